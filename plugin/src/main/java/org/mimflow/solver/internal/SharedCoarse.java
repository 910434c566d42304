package org.mimflow.solver.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.SparseMatrix;

/**
 * A cluster's multigrid on the system of face means. It takes each rank's part of a residual, and
 * gives both ranks of a shared face the same value.
 */
final class SharedCoarse implements LinearMap {
  final Cluster.Solver solver;
  private final Seam seam;
  private final int[] owned;
  private final double[] residual;
  private final double[] solution;

  SharedCoarse(CoarseSystem system, Seam seam, Cluster cluster) {
    this.seam = seam;
    double[] numbers = new double[system.size()];
    Arrays.fill(numbers, 1);
    seam.keepOwned(numbers, 1);
    this.owned = IntStream.range(0, numbers.length).filter(face -> numbers[face] > 0).toArray();
    int first = cluster.number(owned.length)[0];
    for (int i = 0; i < owned.length; i++) {
      numbers[owned[i]] = first + i;
    }
    seam.spread(numbers, 1);
    this.solver =
        cluster.solver(
            SparseMatrix.build(system.size(), system.size(), system::writer),
            Arrays.stream(numbers).mapToInt(number -> (int) number).toArray(),
            owned.length);
    this.residual = new double[owned.length];
    this.solution = new double[owned.length];
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, x, 0, b.length);
    seam.sum(x, 1);
    for (int i = 0; i < owned.length; i++) {
      residual[i] = x[owned[i]];
    }
    solver.apply(residual, solution);
    for (int i = 0; i < owned.length; i++) {
      x[owned[i]] = solution[i];
    }
    seam.spread(x, 1);
  }
}
