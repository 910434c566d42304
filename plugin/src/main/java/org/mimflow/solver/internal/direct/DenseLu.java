package org.mimflow.solver.internal.direct;

import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;

/**
 * Gaussian elimination of the leading unknowns of a dense matrix, without pivoting: its matrices
 * are definite, or near to diagonally dominant.
 */
public final class DenseLu {
  /** Each is padded to whole registers. They become U, and after it the Schur complement. */
  public final double[][] rows;

  private final double[][] lower;
  private final Lanes lanes;
  private final int pivots;

  public DenseLu(Lanes lanes, int size, int pivots) {
    this.lanes = lanes;
    this.pivots = pivots;
    this.rows = new double[size][];
    this.lower = new double[size][];
    for (int i = 0; i < size; i++) {
      rows[i] = new double[(size + lanes.width - 1) & -lanes.width];
      lower[i] = new double[Math.min(i, pivots)];
    }
  }

  public void clear() {
    for (double[] row : rows) {
      Vectors.clear(row);
    }
  }

  public void eliminate() {
    for (int i = 0; i < rows.length; i++) {
      double floor = Math.ulp(rows[i][i]);
      eliminate(rows[i], lower[i]);
      // Round-off can wipe out the pivot of an island that conducts far better than its
      // surroundings.
      if (i < pivots && Math.abs(rows[i][i]) < floor) {
        rows[i][i] = floor;
      }
    }
  }

  private void eliminate(double[] row, double[] factors) {
    int k = 0;
    for (; k + 4 <= factors.length; k += 4) {
      double[] a = rows[k];
      double[] b = rows[k + 1];
      double[] c = rows[k + 2];
      double p = factors[k] = row[k] / a[k];
      double q = factors[k + 1] = (row[k + 1] - p * a[k + 1]) / b[k + 1];
      double r = factors[k + 2] = (row[k + 2] - p * a[k + 2] - q * b[k + 2]) / c[k + 2];
      double s =
          factors[k + 3] =
              (row[k + 3] - p * a[k + 3] - q * b[k + 3] - r * c[k + 3]) / rows[k + 3][k + 3];
      if (p != 0 || q != 0 || r != 0 || s != 0) {
        lanes.subtractFour(rows, k, factors, row);
      }
    }
    for (; k < factors.length; k++) {
      factors[k] = row[k] / rows[k][k];
      if (factors[k] != 0) {
        int start = k & -lanes.width;
        lanes.subtractMultiple(factors[k], rows[k], start, row.length - start, row, start);
      }
    }
    Vectors.clear(row, 0, factors.length);
  }

  /** Applies the inverse of L, which leaves the Schur complement's right side after the pivots. */
  public void forward(double[] b) {
    for (int i = 1; i < rows.length; i++) {
      b[i] -= Lanes.SCALAR.dot(lower[i], b, 0, lower[i].length);
    }
  }

  /** Solves for all columns of a matrix with padded rows, in place, if all unknowns are pivots. */
  public void solve(double[][] b) {
    for (int i = 1; i < pivots; i++) {
      subtract(lower[i], 0, i, b, b[i]);
    }
    for (int i = pivots - 1; i >= 0; i--) {
      double[] row = b[i];
      subtract(rows[i], i + 1, pivots, b, row);
      double inverse = 1 / rows[i][i];
      for (int j = 0; j != row.length; j++) {
        row[j] *= inverse;
      }
    }
  }

  private void subtract(double[] factors, int from, int to, double[][] b, double[] row) {
    for (int k = from; k != to; k++) {
      if (factors[k] != 0) {
        lanes.subtractMultiple(factors[k], b[k], 0, row.length, row, 0);
      }
    }
  }

  /** Then finds the leading unknowns, given the others. */
  public void backward(double[] b) {
    for (int k = pivots - 1; k >= 0; k--) {
      b[k] = (b[k] - Lanes.SCALAR.dot(rows[k], b, k + 1, rows.length)) / rows[k][k];
    }
  }
}
