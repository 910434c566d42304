package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Statement;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.TraceSpace;

/** A problem laid onto its mesh, as every solver needs it. */
public final class Model {
  /**
   * Below this many operations, loading and compiling the vector kernels costs more than it saves.
   */
  private static final double VECTORS_FROM = 4e8;

  /** A short transient run iterates as much as so many steady solves. */
  private static final int SOLVES_IN_TIME = 30;

  /** As it was stated, but with the cells split that its bores and hanging faces need split. */
  public final Problem problem;

  /** The cells that take part, parted at barriers and drains. */
  public final Mesh mesh;

  public final int dimension;
  public final int order;

  /** The number of sub-cells, and so of pressure unknowns, in a cell. */
  public final int subCells;

  public final Lanes lanes;
  public final Medium medium;
  public final Conditions conditions;
  public final Datum datum;

  /** The pairs of boundary sides that are one face. */
  public final List<TraceSpace.Pair> periodic;

  public final TraceSpace traces;
  public final Communicator communicator;
  public final HaloExchange halo;
  public final Wells wells;
  public final Bores bores;
  public final Axis axis;

  /** Whether it belongs to a run through time. */
  public final boolean unsteady;

  /**
   * Whether a permeability, viscosity or leakance changes in that run, and the time that they are
   * taken at.
   */
  public final boolean varies;

  public final double time;

  public final List<String> warnings;

  public Model(Problem problem) {
    this(problem, mesh -> List.of());
  }

  /** A model for a transient run, whose initial pressure may be the only one given. */
  public Model(Problem problem, Schedule schedule) {
    this(
        problem,
        mesh -> List.of(),
        schedule.initialPressure().orElse(Field.constant(0)),
        Variation.times(schedule));
  }

  /**
   * {@code pairs} finds, on the cells that take part, more boundary sides to be treated as one
   * face.
   */
  public Model(Problem stated, Function<Mesh, List<TraceSpace.Pair>> pairs) {
    this(stated, pairs, Field.constant(0), new double[0]);
  }

  private Model(
      Problem stated, Function<Mesh, List<TraceSpace.Pair>> pairs, Field level, double[] times) {
    check(stated);
    Statement.check(stated);
    this.unsteady = times.length > 0;
    this.time = 0;
    this.warnings = new ArrayList<>();
    BoreRings rings = new BoreRings(stated, unsteady);
    this.problem =
        stated.piece().communicator().size() > 1 ? stated : Refiner.conforming(rings.refined());

    this.communicator = problem.piece().communicator();

    this.dimension = problem.mesh().dimension();
    this.order = problem.order();
    this.subCells = Tensors.power(order, dimension);
    this.lanes =
        lanesFor(
            problem.mesh().cellCount(),
            dimension,
            order,
            unsteady && !problem.isNonlinear() ? SOLVES_IN_TIME : 1);
    this.medium = Medium.of(problem, warnings);
    this.conditions = new Conditions(medium, problem.boundaries(), problem.periodicity(), times);
    this.varies = Variation.isFound(problem, medium, times);
    this.mesh = conditions.mesh;
    this.datum = Datum.of(problem, medium.piece(), conditions, level);

    this.periodic = new ArrayList<>(conditions.periodic);
    periodic.addAll(pairs.apply(mesh));

    this.traces = new TraceSpace(medium.mesh(), order, conditions.parted, periodic);
    this.halo = new HaloExchange(communicator, traces, medium.piece().contacts());
    this.wells = new Wells(problem, medium);
    this.bores = new Bores(problem, medium, wells, rings, datum);
    this.axis = new Axis(mesh, order, problem.axisymmetric());
  }

  private Model(Model other, double time) {
    this.time = time;
    this.problem = other.problem;
    this.mesh = other.mesh;
    this.dimension = other.dimension;
    this.order = other.order;
    this.subCells = other.subCells;
    this.lanes = other.lanes;
    this.medium = other.medium;
    this.conditions = other.conditions;
    this.datum = other.datum;
    this.periodic = other.periodic;
    this.traces = other.traces;
    this.communicator = other.communicator;
    this.halo = other.halo;
    this.wells = other.wells;
    this.bores = other.bores;
    this.axis = other.axis;
    this.unsteady = other.unsteady;
    this.varies = other.varies;
    this.warnings = other.warnings;
  }

  /** The same, with its permeabilities and leakances at another time. */
  public Model at(double otherTime) {
    return new Model(this, otherTime);
  }

  /** Whether it goes to Newton's method, which also sets up anew as coefficients change. */
  public boolean isNonlinear() {
    return varies || problem.isNonlinear();
  }

  private static void check(Problem problem) {
    Mesh mesh = problem.mesh();
    Problem.checkOrder(problem.order(), mesh.dimension());
    MemoryEstimate.require(mesh.cellCount(), mesh.dimension(), problem.order());
    double[] gravity = problem.fluid().gravity();
    if (gravity.length > 0
        && (gravity.length < mesh.spaceDimension()
            || gravity.length > 3
            || !Double.isFinite(Vectors.norm(gravity)))) {
      throw new InputException(
          "gravity on this mesh needs " + mesh.spaceDimension() + " finite components");
    }
    if (problem.axisymmetric()) {
      double[][] bounds = mesh.bounds();
      if (mesh.spaceDimension() != 2 || bounds[0][0] < -1e-9 * bounds[1][0]) {
        throw new InputException(
            "an axisymmetric model needs a mesh in the x-y plane with x >= 0: x is the radius, and y the axis");
      }
      if (gravity.length > 0 && gravity[0] != 0) {
        throw new InputException(
            "in an axisymmetric model gravity must lie along the axis, which is y");
      }
    }
  }

  /** The kernels that are quickest for a problem of this size, and so many solves. */
  private static Lanes lanesFor(double cells, int dimension, int order, int solves) {
    double size = dimension * Math.pow(order, dimension - 1) * (order + 1);
    boolean large =
        cells * (size * size * size / 3 + solves * (60 * size * size + 3000)) > VECTORS_FROM;
    boolean fits =
        MemoryEstimate.workspace(dimension, order) * 8 < Runtime.getRuntime().maxMemory() / 4.0;
    return large && fits && cells >= 8 ? Lanes.widest() : Lanes.SCALAR;
  }

  /** What an area or length of the mesh stands for: 2 pi r around an axis, and else 1. */
  public double ring(CellSampler sampler, int sample) {
    return problem.axisymmetric() ? 2 * Math.PI * Math.max(0, sampler.position[0][sample]) : 1;
  }

  /**
   * Multiplies values at a sampler's points by the volume that a unit of reference volume stands
   * for there.
   */
  public double[] timesVolume(CellSampler sampler, double[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = values[i] * sampler.determinant(i) * ring(sampler, i);
    }
    return values;
  }

  /**
   * The rule for data and errors. It integrates a cell's volume exactly, and a linear pressure on
   * its sides.
   */
  public Quadrature fineRule() {
    return Quadrature.gauss(Math.max(order + 3, dimension * mesh.geometryOrder()));
  }

  /** A rule that also fits the products of two pressures to a rough weight. */
  public Quadrature pairRule() {
    return Quadrature.gauss(Math.max(fineRule().size(), 2 * order - 1));
  }

  /**
   * Adds the warning of the first rank that has one, unless it is known. All ranks must call it.
   */
  public void warnFirst(String warning) {
    warn(communicator.first(warning));
  }

  /** Adds a warning that all ranks have, unless it is empty or known. */
  public void warn(String warning) {
    if (!warning.isEmpty() && !warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /**
   * The mesh before it was parted, unless periodic or hanging faces join cells that it does not.
   */
  public @Nullable Mesh plainMesh() {
    return periodic.isEmpty() && traces.hanging.isEmpty() ? medium.mesh() : null;
  }

  /** As {@link Parallel#aside}, in a large model. Ranks talk to each other from one thread only. */
  public <T> Supplier<T> aside(Supplier<T> task) {
    return Parallel.aside(traces.isLarge() && communicator.size() == 1, task);
  }

  public CellSampler sampler(Quadrature rule) {
    return new CellSampler(mesh, Lanes.SCALAR, CellSampler.grid(dimension, rule.points()));
  }

  /** This rank's cells that hold a point, which some rank must have. */
  public List<Location> locate(String what, double... point) {
    return locate(communicator, problem.mesh(), mesh, what, point);
  }

  /** The mean of so many values over the cells of all ranks that hold a point. */
  public double[] mean(List<Location> places, int count, Function<Location, double[]> values) {
    double[] sums = new double[count + 1];
    for (Location place : places) {
      sums = Vectors.plus(sums, 1, Arrays.copyOf(values.apply(place), count + 1));
    }
    sums[count] = places.size();
    communicator.sum(sums);
    return Vectors.scaled(1 / sums[count], Arrays.copyOf(sums, count));
  }

  static List<Location> locate(
      Communicator communicator, Mesh whole, Mesh active, String what, double... point) {
    List<Location> found = active.locate(point);
    if (!communicator.any(!found.isEmpty())) {
      double[][] bounds = whole.bounds();
      int count = whole.spaceDimension();
      throw new InputException(
          what
              + " at "
              + Words.point(point)
              + (communicator.any(!whole.locate(point).isEmpty())
                  ? " is in a cell of zero permeability"
                  : " is outside the mesh, which lies between "
                      + Words.point(Arrays.copyOf(bounds[0], count))
                      + " and "
                      + Words.point(Arrays.copyOf(bounds[1], count)))
              + "; move it");
    }
    return found;
  }
}
