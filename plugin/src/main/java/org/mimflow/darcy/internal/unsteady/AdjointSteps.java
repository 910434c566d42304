package org.mimflow.darcy.internal.unsteady;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.Pairing;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.adjoint.SteadyAdjoint;
import org.mimflow.darcy.internal.hybrid.AdjointLoads;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;

/**
 * Walks back through the steps of a linear run, with the transpose of {@link Sdirk}. Only each
 * step's first pressure was kept, and its stages are solved again.
 *
 * <p>With c = 1 / (DIAGONAL length), stage i solves c S p_i + div q_i = sources + carried_i. It
 * carries c S times the step's first pressure, and a_ij / DIAGONAL of each earlier uptake c S p_j -
 * carried_j.
 */
final class AdjointSteps {
  /** Near rest, residuals are judged against this share of the largest adjoint flow so far. */
  private static final double REST = 1e-6;

  /** An accepted step of the period between two stops, and the state that it began with. */
  record Stride(
      double from,
      double to,
      double start,
      double end,
      double length,
      boolean closing,
      double[] pressure,
      Tolerance tolerance) {}

  private final Discretization discretization;
  private final Hybridization hybrid;
  private final FormSpace space;
  private final Functional functional;
  private final Pairing pairing;
  private double leastFlow;

  /**
   * The derivatives by the pressure at the time that has been reached; null until the functional
   * has read any flow.
   */
  private double @Nullable [] byPressure;

  AdjointSteps(Hybridization hybrid, FormSpace space, Functional functional) {
    this.discretization = hybrid.cells.discretization;
    this.hybrid = hybrid;
    this.space = space;
    this.functional = functional;
    this.pairing = new Pairing(discretization);
  }

  /** Whether the functional depends on a step, given that all later ones have been passed. */
  boolean needs(Stride stride) {
    return byPressure != null || isRead(stride);
  }

  private boolean isRead(Stride stride) {
    return stride.closing && functional.reads(stride.to);
  }

  /** {@code times} are those of the stages' data. */
  void pass(Stride stride, CondensedSystem system, List<LoadCase> loads, double[] times) {
    Sdirk step = new Sdirk(discretization, system, stride.length, stride.pressure);
    step.run(loads, new double[discretization.model().traces.size()], stride.tolerance);
    double factor = 1 / (Sdirk.DIAGONAL * stride.length);
    double[][] rows = Sdirk.TABLEAU.rows();
    double[][] byCarried = new double[rows.length][];
    double[] byHeld = new double[stride.pressure.length];
    for (int stage = rows.length - 1; stage >= 0; stage--) {
      boolean last = stage == rows.length - 1;
      TraceSolution sides = step.stages.get(stage);
      Flow flow = hybrid.recover(sides.at(last ? stride.end : times[stage]), space, 0);
      Partials partials = pairing.newPartials();
      if (last && isRead(stride)) {
        functional.differentiate(new DiscreteSolution(flow), partials);
      }
      double[] byUptake = new double[byHeld.length];
      for (int later = stage + 1; later < rows.length; later++) {
        ThreadedVector.combine(rows[later][stage] / Sdirk.DIAGONAL, byCarried[later], 1, byUptake);
      }
      AdjointLoads driven =
          partials.loads(
              discretization, last ? byPressure : discretization.stored(factor, byUptake));
      TraceSolution adjoint =
          system.solveAdjoint(driven, new Tolerance(stride.tolerance.relative(), leastFlow));
      leastFlow = Math.max(leastFlow, REST * Vectors.largest(adjoint.flows()));
      pairing.add(
          new Pairing.State(flow, sides.values()),
          new Pairing.State(hybrid.recover(adjoint, space, 0, driven), adjoint.values()),
          partials,
          times[stage]);
      byCarried[stage] = Vectors.plus(adjoint.pressures(), -1, byUptake);
      pairing.addStorage(
          -factor, byCarried[stage], Vectors.plus(sides.pressures(), -1, stride.pressure));
      ThreadedVector.combine(1, byCarried[stage], 1, byHeld);
    }
    byPressure = discretization.stored(factor, byHeld);
  }

  /** For a run that began with a steady flow. */
  Gradient finish(SteadyAdjoint start) {
    start.addTo(pairing, firstPartials(() -> start.solution), byPressure);
    return pairing.finish();
  }

  /** For one that began with a given pressure. */
  Gradient finish(Field initial, Supplier<DiscreteSolution> start) {
    double[] own = firstPartials(start).initialPressure();
    pairing.addInitialPressure(
        initial, byPressure == null ? own : Vectors.plus(byPressure, 1, own));
    return pairing.finish();
  }

  private Partials firstPartials(Supplier<DiscreteSolution> start) {
    Partials partials = pairing.newPartials();
    if (functional.reads(0)) {
      functional.differentiate(start.get(), partials);
    }
    return partials;
  }
}
