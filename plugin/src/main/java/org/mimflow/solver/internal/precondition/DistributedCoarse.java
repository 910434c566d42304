package org.mimflow.solver.internal.precondition;

import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.trace.CoarseSystem;

/**
 * A cluster's multigrid on the system of face means. It takes each rank's part of a residual, and
 * gives both ranks of a shared face the same value.
 */
public final class DistributedCoarse implements LinearMap {
  public final ParallelLibrary.Solver solver;
  private final HaloExchange halo;
  private final DistributedRows rows;

  public DistributedCoarse(CoarseSystem system, ParallelLibrary library) {
    this.halo = system.structure.halo;
    this.rows =
        new DistributedRows(
            library,
            SparseMatrix.build(system.size(), system.size(), system::writer),
            vector -> halo.keepOwned(vector, 1),
            vector -> halo.spread(vector, 1));
    this.solver = rows.solver;
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, x, 0, b.length);
    halo.sum(x, 1);
    rows.cycle(x, x);
    halo.spread(x, 1);
  }
}
