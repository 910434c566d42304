package org.mimflow.darcy.internal.adjoint;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.hybrid.AdjointLoads;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.element.Form;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;

/** A steady linear flow that keeps its set-up, so that each gradient takes one more load case. */
public final class SteadyAdjoint {
  public final DiscreteSolution solution;
  private final Discretization discretization;
  private final Hybridization hybrid;
  private final CondensedSystem system;
  private final Tolerance tolerance;
  private final double[] traces;

  /** Solves for the flow. */
  public SteadyAdjoint(Discretization discretization, Settings settings) {
    Model model = discretization.model();
    Supplier<FormSpace> space =
        Parallel.aside(
            model.traces.isLarge(), () -> new FormSpace(model.mesh, Form.FLUX, model.order));
    LoadCase loads = discretization.steadyLoads();
    this.discretization = discretization;
    this.tolerance = new Tolerance(settings.tolerance(), 0);
    this.hybrid = new Hybridization(discretization, settings, "sensitivities");
    this.system = hybrid.condense(0, loads.sources());
    TraceSolution sides = system.solve(loads, null, tolerance);
    this.traces = sides.values();
    this.solution = new DiscreteSolution(hybrid.recover(sides, space.get(), sides.iterations()));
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
    AdjointLoads loads = partials.loads(discretization, more);
    TraceSolution adjoint = system.solveAdjoint(loads, tolerance);
    pairing.add(
        new Pairing.State(solution.flow, traces),
        new Pairing.State(
            hybrid.recover(adjoint, solution.flow.space(), 0, loads), adjoint.values()),
        partials,
        0);
  }
}
