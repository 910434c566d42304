package org.mimflow.solver.internal.sparse;

import org.mimflow.solver.internal.dense.Front;
import org.mimflow.solver.internal.dense.Lanes;

/** One symmetric V-cycle of classical algebraic multigrid. Its cost is linear in the unknowns. */
public final class Multigrid implements LinearMap {
  private static final int DIRECT_SIZE = 200;

  private final Smoother smoother;
  private final SparseMatrix interpolation;
  private final SparseMatrix restriction;
  private final LinearMap coarser;
  private final double[] smoothed;
  private final double[] coarseResidual;
  private final double[] correction;

  private Multigrid(SparseMatrix matrix) {
    interpolation = new Coarsening(matrix).interpolation();
    restriction = interpolation.transpose();
    smoother = new Smoother(matrix);
    coarser = of(restriction.times(matrix, interpolation));
    smoothed = new double[matrix.rowCount()];
    coarseResidual = new double[restriction.rowCount()];
    correction = new double[restriction.rowCount()];
  }

  /** An approximate inverse of a positive definite matrix, whose rows it reorders within. */
  public static LinearMap of(SparseMatrix matrix) {
    int size = matrix.rowCount();
    if (size > DIRECT_SIZE) {
      return new Multigrid(matrix);
    }
    double[][] rows = new double[size][size];
    for (int row = 0; row < size; row++) {
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        rows[row][matrix.columns()[at]] = matrix.values()[at];
      }
    }
    Front factor = new Front(Lanes.SCALAR, rows, size, false);
    return (b, x) -> {
      System.arraycopy(b, 0, x, 0, size);
      factor.forward(x);
      factor.backward(x);
    };
  }

  @Override
  public void apply(double[] b, double[] x) {
    smoother.down(b, smoothed, x);
    restriction.multiply(x, coarseResidual, false);
    coarser.apply(coarseResidual, correction);
    interpolation.multiply(correction, smoothed, true);
    smoother.up(b, smoothed, x);
  }
}
