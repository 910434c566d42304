package org.mimflow.darcy.internal.adjoint;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.hybrid.AdjointLoads;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.matrixfree.MatrixFree;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.element.Form;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;

/** A steady linear flow that keeps its set-up, so that each gradient takes one more load case. */
public final class SteadyAdjoint {
  /**
   * A derivative needs fewer digits than its value, so the adjoint's tolerance is so many times
   * wider, up to a most.
   */
  private static final double WIDER = 100;

  private static final double WIDEST = 1e-4;

  public final DiscreteSolution solution;
  private final Discretization discretization;
  private final Hybridization hybrid;
  private final Optional<MatrixFree> matrixFree;
  private final Supplier<FormSpace> space;
  private final LoadCase loads;
  private final Settings settings;
  private final Pairing.State state;
  private @Nullable CondensedSystem system;

  /** Solves for the flow. */
  public SteadyAdjoint(Discretization discretization, Settings settings) {
    Model model = discretization.model();
    this.space =
        Parallel.aside(
            model.traces.isLarge(), () -> new FormSpace(model.mesh, Form.FLUX, model.order));
    this.loads = discretization.steadyLoads();
    this.discretization = discretization;
    this.settings = settings;
    this.hybrid =
        new Hybridization(
            discretization,
            settings,
            needsTraces(discretization)
                ? "this sensitivity"
                : MatrixFree.obstacle(discretization, settings.tolerance()));
    this.matrixFree = MatrixFree.of(hybrid);
    this.state = solve(null, settings.tolerance());
    this.solution = new DiscreteSolution(state.flow());
  }

  /**
   * The matrix-free method finds no pressures on faces, which a given flux's derivative and a free
   * part need.
   */
  private static boolean needsTraces(Discretization discretization) {
    return !discretization.constraints().free.isEmpty()
        || discretization.model().problem.boundaries().stream()
            .flatMap(boundary -> boundary.flux().stream())
            .anyMatch(Slopes::hasUnknowns);
  }

  /** An adjoint problem, or without one the flow itself. */
  private Pairing.State solve(@Nullable AdjointLoads adjoint, double tolerance) {
    Optional<Flow> flow =
        matrixFree.flatMap(
            method ->
                adjoint == null
                    ? method.solve(loads, null, tolerance, space)
                    : method.solve(adjoint.loads(), adjoint.forces(), tolerance, space));
    if (flow.isPresent()) {
      return new Pairing.State(flow.get(), new double[discretization.model().traces.size()]);
    }
    system = system == null ? hybrid.condense(0, loads.sources()) : system;
    TraceSolution sides =
        adjoint == null
            ? system.solve(loads, null, new Tolerance(tolerance, 0))
            : system.solveAdjoint(adjoint, new Tolerance(tolerance, 0));
    return new Pairing.State(
        hybrid.recover(sides, space.get(), sides.iterations(), adjoint), sides.values());
  }

  public Gradient gradient(Functional functional) {
    Pairing pairing = new Pairing(discretization);
    Partials partials = pairing.newPartials();
    functional.differentiate(solution, partials);
    addTo(pairing, partials, null);
    return pairing.finish();
  }

  /** Solves under some partials, and more derivatives by the pressure if there are any. */
  public void addTo(Pairing pairing, Partials partials, double @Nullable [] more) {
    Pairing.State adjoint =
        solve(
            partials.loads(discretization, more),
            Math.max(settings.tolerance(), Math.min(WIDEST, WIDER * settings.tolerance())));
    settings.progress().begin("sensitivity");
    pairing.add(state, adjoint, partials, 0);
  }
}
