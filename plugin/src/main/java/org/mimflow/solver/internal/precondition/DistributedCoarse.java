package org.mimflow.solver.internal.precondition;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.solver.internal.amg.SparseMatrix;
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
  private final int[] owned;
  private final double[] residual;
  private final double[] solution;

  public DistributedCoarse(CoarseSystem system, ParallelLibrary library) {
    this.halo = system.structure.halo;
    double[] numbers = new double[system.size()];
    Arrays.fill(numbers, 1);
    halo.keepOwned(numbers, 1);
    this.owned = IntStream.range(0, numbers.length).filter(face -> numbers[face] > 0).toArray();
    int first = library.number(owned.length)[0];
    for (int i = 0; i < owned.length; i++) {
      numbers[owned[i]] = first + i;
    }
    halo.spread(numbers, 1);
    this.solver =
        library.solver(
            SparseMatrix.build(system.size(), system.size(), system::writer),
            Arrays.stream(numbers).mapToInt(number -> (int) number).toArray(),
            owned.length);
    this.residual = new double[owned.length];
    this.solution = new double[owned.length];
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, x, 0, b.length);
    halo.sum(x, 1);
    for (int i = 0; i < owned.length; i++) {
      residual[i] = x[owned[i]];
    }
    solver.apply(residual, solution);
    for (int i = 0; i < owned.length; i++) {
      x[owned[i]] = solution[i];
    }
    halo.spread(x, 1);
  }
}
