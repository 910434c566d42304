package org.mimflow.solver.internal.sparse;

import java.util.stream.IntStream;
import org.mimflow.solver.internal.dense.Factor;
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
    double[] diagonal = matrix.diagonal();
    interpolation = new Coarsening(matrix, diagonal).interpolation();
    restriction = interpolation.transpose();
    coarser = of(restriction.times(matrix, interpolation));
    smoother = new Smoother(matrix, diagonal);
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
    Front front = new Front(Lanes.SCALAR, size);
    for (int row = 0; row < size; row++) {
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        front.rows[row][matrix.columns()[at]] = matrix.values()[at];
      }
    }
    front.eliminate(size, false);
    Factor factor = new Factor(Factor.entries(size, size));
    factor.add(front, size, IntStream.range(0, size).toArray());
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
