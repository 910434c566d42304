package org.mimflow.darcy.internal.solution;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.internal.audit.UniformFlow;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.space.internal.CellSampler;

/** Warns of a solution that solves its equations but may mislead. */
public final class Plausibility {
  /**
   * Suction below this share of the pressure of a column as high as the model passes in silence.
   */
  private static final double SUCTION = 0.005;

  /** The residual, over a cell's share of its root, from which a probe there is warned of. */
  private static final double DOUBT = 1e-3;

  private static final String NEGATIVE = "the pressure is negative";

  /** The share of the largest flux that may pass along an axis of zero permeability. */
  private static final double FORCED = 1e-3;

  private Plausibility() {}

  static void check(Flow flow) {
    checkCompartments(flow);
    checkSuction(flow);
    checkSealedAxes(flow);
    // Still water is exact on any cells.
    if (!flow.model().unsteady
        && flow.model()
            .communicator
            .any(Arrays.stream(flow.flux()).anyMatch(value -> value != 0))) {
      UniformFlow.check(flow.model());
    }
  }

  private static void checkCompartments(Flow flow) {
    Model model = flow.model();
    PressureConstraints constraints = flow.constraints();
    if (constraints.partCount > 1 && !constraints.free.isEmpty()) {
      // The same cell is named however the model is cut among ranks.
      double[] earliest =
          IntStream.range(0, constraints.parts.length)
              .mapToDouble(
                  cell ->
                      constraints.free.get(constraints.parts[cell])
                          ? -(double) model.medium.piece().places().applyAsLong(cell)
                          : Double.NEGATIVE_INFINITY)
              .toArray();
      model.warnFirst(
          IntStream.of(model.communicator.largest(earliest))
              .filter(cell -> cell >= 0)
              .mapToObj(
                  cell ->
                      "the pressure is arbitrary in "
                          + Words.count(constraints.free.cardinality(), "part")
                          + " cut off from every given pressure, such as the one that holds "
                          + model.medium.describe(cell)
                          + ", and is reported with a mean of 0. Give a pressure there, or open the wall")
              .findFirst()
              .orElse(""));
    }
  }

  /** Water that has no other way is pressed along a sealed axis, at a pressure without meaning. */
  private static void checkSealedAxes(Flow flow) {
    Model model = flow.model();
    if (model.medium.properties().stream().noneMatch(Properties::maySeal)) {
      return;
    }
    FlowSampler sampler = new FlowSampler(flow, CellSampler.grid(model.dimension, 0));
    double[] forced = new double[model.mesh.cellCount()];
    double largest = 0;
    for (int cell = 0; cell < forced.length; cell++) {
      sampler.load(cell);
      double[] x = CellSampler.point(sampler.geometry.position, 0, 3);
      double[] flux = CellSampler.point(sampler.flux, 0, 3);
      largest = Math.max(largest, Vectors.norm(flux));
      Permeability stated = requireNonNull(model.medium.of(cell).stated());
      for (int axis = 0; axis < model.mesh.spaceDimension(); axis++) {
        boolean sealed = stated.get(axis, axis).at(x[0], x[1], x[2], 0) == 0;
        forced[cell] = Math.max(forced[cell], sealed ? Math.abs(flux[axis]) : 0);
      }
    }
    double limit = FORCED * model.communicator.max(largest)[0];
    int worst = model.communicator.largest(forced);
    String start = "water passes along an axis of zero permeability in ";
    model.warnFirst(
        worst < 0
                || forced[worst] <= limit
                || model.warnings.stream().anyMatch(warning -> warning.startsWith(start))
            ? ""
            : start
                + model.medium.describe(worst)
                + ", since it has no other way or the cells slope, so the result there means little. Give that axis a small permeability");
  }

  /** Under gravity the pressure is taken to be that above the air's. */
  private static void checkSuction(Flow flow) {
    Model model = flow.model();
    if (model.datum.isLevel()
        || model.warnings.stream().anyMatch(warning -> warning.startsWith(NEGATIVE))) {
      return;
    }

    double[] suctions = new double[model.mesh.cellCount()];
    double[][] grid =
        CellSampler.grid(model.dimension, Quadrature.gauss(Math.min(3, model.order + 1)).points());
    Parallel.forRangeWith(
        suctions.length,
        1024,
        () -> {
          FlowSampler sampler = new FlowSampler(flow, grid);
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              if (!flow.constraints().free.get(flow.constraints().parts[cell])) {
                suctions[cell] = -Arrays.stream(sampler.pressure(cell)).min().orElseThrow();
              }
            }
          };
        });
    double[][] bounds = model.mesh.bounds();
    double column =
        IntStream.range(0, 3)
            .mapToDouble(c -> Math.abs(model.datum.weight()[c]) * (bounds[1][c] - bounds[0][c]))
            .sum();
    int worst = model.communicator.largest(suctions);
    model.warnFirst(
        worst < 0 || suctions[worst] <= SUCTION * column
            ? ""
            : NEGATIVE
                + ", down to "
                + Words.number(-suctions[worst], 3)
                + " in "
                + model.medium.describe(worst)
                + ". Real ground would drain there, but this model keeps it saturated and lets water flow through it; end the mesh at the water table");
  }

  /** Warns if the values at a point, which this rank's places hold, stand for nothing there. */
  public static void checkProbe(
      Discretization discretization, String probe, List<Location> places) {
    Model model = discretization.model();
    String problem = "";
    if (!areJoined(model, places)) {
      problem =
          " lies on a barrier or a slit, and gives the mean of both sides; move it to the side that it is meant for";
    }
    for (Location place : places) {
      if (problem.isEmpty() && discretization.fitted().smooths(place.cell())) {
        problem =
            " lies in "
                + model.medium.describe(place.cell())
                + ", which is too large to resolve its permeability or its radii, so the values there are smoothed; make the cells smaller there";
      }
    }
    model.warnFirst(problem.isEmpty() ? "" : probe + problem);
  }

  /** Warns of a point in a cell so small that an iteration leaves its flux in doubt. */
  public static void checkDepth(Flow flow, String probe, List<Location> places) {
    Model model = flow.model();
    double least =
        places.stream()
            .flatMapToDouble(
                place ->
                    IntStream.range(0, model.dimension)
                        .mapToDouble(axis -> model.mesh.share(place.cell(), axis)))
            .min()
            .orElse(1);
    boolean doubted =
        model.traces.hanging.isDeep
            && !flow.effort().plan().equals(Method.DIRECT.toString())
            && flow.effort().residual() > DOUBT * least;
    model.warnFirst(
        doubted
            ? probe
                + " lies in a cell whose flow is below the solver's tolerance, so its flux may be far off; lower --tolerance, or add --plan direct"
            : "");
  }

  /** Whether the pressure is continuous between all the cells. */
  private static boolean areJoined(Model model, List<Location> places) {
    Mesh whole = model.medium.mesh();
    List<Integer> cells = places.stream().map(Location::cell).toList();
    Set<List<Integer>> walls =
        model.conditions.rules.stream()
            .filter(rule -> cells.contains(rule.cell()))
            .filter(
                rule ->
                    rule.kind() == Conditions.Kind.FLUX || rule.kind() == Conditions.Kind.BARRIER)
            .map(rule -> List.of(rule.cell(), rule.side()))
            .collect(Collectors.toSet());
    DisjointSets joined = new DisjointSets(cells.size());
    for (int i = 0; i < cells.size(); i++) {
      for (int side = 0; side < 2 * model.dimension; side++) {

        // A rank's cells may meet only by way of another's.
        boolean elsewhere = model.communicator.size() > 1 && walls.isEmpty();
        if (elsewhere) {
          joined.join(i, 0);
        }
        for (int other : whole.neighbours(cells.get(i), side)) {
          if (cells.contains(other) && !walls.contains(List.of(cells.get(i), side))) {
            joined.join(i, cells.indexOf(other));
          }
        }
      }
    }
    return Arrays.stream(joined.labels()).allMatch(label -> label == 0);
  }
}
