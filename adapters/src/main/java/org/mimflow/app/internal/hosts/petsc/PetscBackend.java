package org.mimflow.app.internal.hosts.petsc;

import org.mimflow.InputException;
import org.mimflow.darcy.internal.Backend;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.darcy.internal.hybrid.HybridBackend;
import org.mimflow.solver.internal.Cluster;

/** Hybridization of a model that has been cut among PETSc's ranks. */
public final class PetscBackend implements Backend {
  public static final String NAME = "petsc";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Flow solve(Model model, Settings settings) {
    if (!(model.team instanceof Cluster)) {
      throw new InputException("the solver 'petsc' is for 'mimflow solve' alone; use the default");
    }
    return new HybridBackend().solve(model, settings);
  }
}
