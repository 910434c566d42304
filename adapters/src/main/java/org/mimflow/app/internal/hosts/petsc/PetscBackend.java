package org.mimflow.app.internal.hosts.petsc;

import org.mimflow.InputException;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.darcy.internal.steady.HybridBackend;
import org.mimflow.solver.internal.plan.Settings;

/** Hybridization of a model that has been cut among PETSc's ranks. */
public final class PetscBackend implements Backend {
  public static final String NAME = "petsc";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Flow solve(Discretization discretization, Settings settings) {
    if (settings.library() == null) {
      throw new InputException("the solver 'petsc' is for 'mimflow solve' alone; use the default");
    }
    return new HybridBackend().solve(discretization, settings);
  }
}
