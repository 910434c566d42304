package org.mimflow.darcy.internal.matrixfree;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.hybrid.CellOperators;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.MassCorrection;
import org.mimflow.darcy.internal.hybrid.Recovery;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.krylov.ConvergenceForecast;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.SolverPlan;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

/**
 * Steady flow at high order without cell matrices, whose cost would grow as N^9 in 3D.
 *
 * <p>It starts from a flux that has the right divergence and boundary flows. MTJ's conjugate
 * gradients then lower its energy among the fluxes that have neither. The preconditioner adds the
 * diagonal of {@link BoxSystem}, the {@link Circulations} around edges, and {@link MeanFlows} on
 * the sides' means. So the iterations grow as the cells differ from uniform boxes, and the method
 * gives way to condensation once that looks cheaper.
 */
public final class MatrixFree {

  /** Round-off would keep the residual from a smaller tolerance. */
  private static final double LEAST_TOLERANCE = 1e-13;

  private final CellOperators cells;
  private final TraceSpace traces;
  private final int modes;
  private final PressureConstraints constraints;

  private final Planner planner;
  private final SolverPlan plan;
  private final Settings settings;
  private final BoxSystem system;
  private final MeanFlows means;
  private final Circulations circulations;
  private final ConstraintOperator sides;
  private final double[] forces;

  /** The cell pressures and the norm of the last preconditioned residual. */
  private double[] pressures = {};

  private double norm;
  private int iterations;

  private MatrixFree(CellOperators cells, Planner planner) {
    this.planner = planner;
    this.cells = cells;
    this.traces = cells.model.traces;
    this.modes = traces.modes.count;
    this.constraints = cells.discretization.constraints();
    this.plan = planner.plan();
    this.settings = planner.settings;
    settings.progress().begin("precondition");
    this.system = new BoxSystem(cells, settings.progress());
    this.means = new MeanFlows(cells.discretization, planner, system.resistances);
    this.circulations = new Circulations(traces, this::isOpen, system.line(), system.resistances);
    this.sides = new ConstraintOperator(traces, system.shares, modes);
    this.forces = new double[traces.faces];
    for (int face = 0; face < traces.faces; face++) {
      Arrays.fill(system.mobilities, face * modes, face * modes + (isOpen(face) ? 1 : modes), 0);
    }
  }

  /** What rules this method out, or nothing. */
  public static String obstacle(Discretization discretization, double tolerance) {
    RobinTerms robin = discretization.robin();
    if (discretization.model().bores.hasUnknowns()) {
      return "a well whose inflow is to be found";
    }
    return !discretization.fitted().isEmpty()
        ? "a permeability or radius that is rough within the cells"
        : !robin.resistances.isEmpty() || !robin.drains.isEmpty() || !robin.exchanges.isEmpty()
            ? "a leakance"
            : tolerance < LEAST_TOLERANCE
                ? "a tolerance below " + Words.number(LEAST_TOLERANCE)
                : "";
  }

  /** Sets up for any load cases, unless the plan is another. */
  public static Optional<MatrixFree> of(Hybridization hybrid) {
    return hybrid.planner.plan().method() == Method.MATRIX_FREE
        ? Optional.of(new MatrixFree(hybrid.cells, hybrid.planner))
        : Optional.empty();
  }

  /**
   * Empty if the plan has become another.
   *
   * @param imposed as {@link AdjointLoads#forces}, or null for the body force
   */
  public Optional<Flow> solve(
      LoadCase loads,
      @Nullable Map<Integer, double[]> imposed,
      double tolerance,
      Supplier<FormSpace> space) {
    if (planner.plan().method() != plan.method()) {
      return Optional.empty();
    }
    iterations = 0;
    Optional<Flow> flow;
    try {
      flow = iterate(loads, imposed, tolerance, space);
    } catch (ResourceException beyondPrecision) {
      flow = Optional.empty();
    }
    if (flow.isEmpty()) {
      planner.tooSlow(plan, iterations);
    }
    return flow;
  }

  /** Whether a face's flow is unknown. */
  private boolean isOpen(int face) {
    return traces.side(face, 1) >= 0 || constraints.given.get(face);
  }

  private Optional<Flow> iterate(
      LoadCase loads,
      @Nullable Map<Integer, double[]> imposed,
      double tolerance,
      Supplier<FormSpace> space) {
    settings.progress().begin("solve");
    TraceSolver.Result start = means.solve(loads);
    double[] flows = new double[sides.twoSidedLength];
    for (int i = 0; i < traces.size(); i++) {
      flows[2 * i] = loads.outflows()[i];
    }
    for (int face = 0; face < traces.faces; face++) {
      shift(flows, face, start.flows()[2 * face] - flows[2 * face * modes]);
    }
    double[] residual = residual(loads, imposed, flows);
    for (int face = 0; face < traces.faces; face++) {
      // Equal to the drop in pressure, but free of its round-off.
      residual[face * modes] += means.force(start.flows(), face);
    }
    double[] change = new double[system.size];
    double relative = minimize(residual, change, throughput(flows), tolerance);
    if (!(relative <= tolerance)) {
      return Optional.empty();
    }
    for (int face = 0; face < traces.faces; face++) {
      shift(flows, face, change[face * modes]);
    }
    TraceSolution result =
        new TraceSolution(
            loads,
            start.values(),
            flows,
            Vectors.plus(start.inner(), 1, pressures),
            loads.sources(),
            iterations,
            relative);
    new MassCorrection(cells, 0, face -> means.conductances[face]).balance(result);
    return Optional.of(
        Recovery.of(
            cells,
            system.shares,
            result,
            space.get(),
            settings.progress(),
            planner.effort(iterations, relative),
            worker -> {
              Recovery.Interior interior = system.adding(change, worker.mass);
              return firstCell -> {
                worker.mass.impose(imposed);
                interior.add(firstCell);
              };
            }));
  }

  /** Sends more through an open face, from its first side. */
  private void shift(double[] flows, int face, double flow) {
    if (isOpen(face)) {
      flows[2 * face * modes] += flow;
      flows[2 * face * modes + 1] -= traces.side(face, 1) < 0 ? 0 : flow;
    }
  }

  /** As in {@link TraceSolver}. */
  private double throughput(double[] flows) {
    double through =
        constraints.given.stream().mapToDouble(face -> Math.abs(flows[2 * face * modes])).sum();
    return Math.max(through, Math.sqrt(ThreadedVector.dot(flows, flows) / 2));
  }

  /** The force on the first flux, but for that of the mean pressures. */
  private double[] residual(
      LoadCase loads, @Nullable Map<Integer, double[]> imposed, double[] flows) {
    FluxModes basis = cells.modes;
    int width = cells.model.lanes.width;
    return system.test(
        (mass, firstCell) -> {
          double[] reduced = new double[basis.size * width];
          sides.gatherSides(firstCell, flows, reduced);
          mass.addReduced(reduced, basis.firstSide, basis.size);
          mass.addDivergence(loads.sources());
          mass.impose(imposed);
          mass.updateForce();
          sides.gather(firstCell, loads.values(), reduced);
          for (int i = basis.firstSide; i < basis.size - traces.sides; i++) {
            cells.model.lanes.subtractMultiple(
                1, reduced, i * width, width, mass.force, basis.own[i] * width);
          }
        });
  }

  /**
   * Finds the change of flux that cancels a force. Returns the true residual, as a flow and over
   * the whole flow.
   */
  private double minimize(double[] force, double[] change, double firstFlow, double tolerance) {
    double[] scratch = new double[system.size];
    double[] residual = force.clone();
    precondition(residual, scratch);
    double first = norm;
    double flow = Math.max(firstFlow, first);
    double target = 0.7 * tolerance * flow;
    if (first > target) {

      ConvergenceForecast forecast =
          new ConvergenceForecast(first, planner.plan().patience(), settings.progress());
      iterations =
          new StoppingCriterion(unused -> norm <= target || forecast.isTooSlow(norm, target))
              .run(
                  new CG(new ThreadedVector(scratch)),
                  system::multiply,
                  this::precondition,
                  residual,
                  change);
      system.multiply(change, residual);
      ThreadedVector.combine(1, force, -1, residual);
      precondition(residual, scratch);
    }
    return norm == 0 ? 0 : norm / flow;
  }

  /**
   * It also takes from the residual what cell pressures can balance, which would otherwise swamp it
   * (Gould, Hribar and Nocedal's residual update).
   */
  private void precondition(double[] residual, double[] flux) {
    for (int face = 0; face < traces.faces; face++) {
      forces[face] = isOpen(face) ? residual[face * modes] : 0;
    }
    TraceSolver.Result response = means.respond(forces);
    pressures = response.inner();
    double squares =
        Parallel.sum(flux.length, Parallel.GRAIN, (from, to) -> scale(residual, flux, from, to));
    for (int face = 0; face < traces.faces; face++) {
      flux[face * modes] = isOpen(face) ? response.flows()[2 * face] : 0;
      residual[face * modes] = means.force(response.flows(), face);
    }
    circulations.add(residual, flux);
    norm = Math.sqrt(squares + cells.model.lanes.dot(flux, flux, 0, traces.size()));
  }

  /** Returns the sum of squares of the cells' own amplitudes. */
  private double scale(double[] residual, double[] flux, int from, int to) {
    for (int i = from; i < to; i++) {
      flux[i] = system.mobilities[i] * residual[i];
    }
    int first = Math.min(to, Math.max(from, traces.size()));
    return cells.model.lanes.dot(flux, flux, first, to);
  }
}
