package org.mimflow.darcy.internal.steady;

import java.util.function.Supplier;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.matrixfree.MatrixFree;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.nonlinear.NonlinearSolver;
import org.mimflow.element.Form;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Garbage;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;

/** The default solver. */
public final class HybridBackend implements Backend {
  @Override
  public String name() {
    return Settings.DEFAULT_SOLVER;
  }

  @Override
  public Flow solve(Discretization discretization, Settings settings) {
    Model model = discretization.model();
    if (model.isNonlinear()) {
      return NonlinearSolver.solve(discretization, settings);
    }
    Supplier<FormSpace> space =
        Parallel.aside(
            model.traces.isLarge(), () -> new FormSpace(model.mesh, Form.FLUX, model.order));
    LoadCase loads = discretization.steadyLoads();
    Hybridization hybrid =
        new Hybridization(
            discretization, settings, MatrixFree.obstacle(discretization, settings.tolerance()));
    return MatrixFree.of(hybrid)
        .flatMap(method -> method.solve(loads, null, settings.tolerance(), space))
        .orElseGet(
            () -> {
              TraceSolution solution = solve(hybrid, loads, settings);
              // At higher orders the fields are small beside what was set up.
              if (model.order == 1) {
                Garbage.collect();
              }
              return hybrid.recover(solution, space.get(), solution.iterations());
            });
  }

  /** What is set up here is garbage by the time that the fields are recovered. */
  private static TraceSolution solve(Hybridization hybrid, LoadCase loads, Settings settings) {
    CondensedSystem system = hybrid.condense(0, loads.sources());
    TraceSolution solution = system.solve(loads, null, new Tolerance(settings.tolerance(), 0));
    system.close();
    return solution;
  }
}
