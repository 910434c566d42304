package org.mimflow.solver.internal.dense;

import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;

/**
 * Cholesky's method on one large symmetric matrix, held as the upper triangle of full-length rows.
 * Rows that share their index let the JIT vectorise the updates unaided.
 */
public final class Front {
  private static final int PANEL = 32;
  private static final int SHARED_FROM = 256;

  private final int pivots;

  private final Lanes lanes;

  /** The length of the vectors that it solves for: the size, padded to whole registers. */
  public final int length;

  /**
   * The factor's pivot rows right of their diagonals, each padded with zeros to whole registers.
   */
  private final double[] factor;

  private final double[] inverseDiagonal;

  /** Eliminates the leading rows, and leaves their Schur complement in the others. */
  public Front(Lanes lanes, double[][] rows, int pivots, boolean threaded) {
    int size = rows.length;
    this.lanes = lanes;
    this.pivots = pivots;
    this.length = (size + lanes.width - 1) & -lanes.width;
    double entries = 0;
    for (int k = 0; k < pivots; k++) {
      entries += length - start(k);
    }
    this.factor = new double[Memory.length(entries, "the coarse factor")];
    this.inverseDiagonal = new double[pivots];
    double[] floors = new double[pivots];
    for (int k = 0; k < pivots; k++) {
      floors[k] = Math.ulp(rows[k][k]);
    }
    for (int panel = 0, at = 0; panel < pivots; panel += PANEL) {
      int from = panel;
      int to = Math.min(pivots, panel + PANEL);
      for (int k = from; k < to; k++) {
        update(rows, k, from, k);
        // Round-off can wipe out the pivot of an island that conducts far better than its
        // surroundings.
        double scale = 1 / Math.sqrt(Math.max(rows[k][k], floors[k]));
        for (int j = k; j < size; j++) {
          rows[k][j] *= scale;
        }
        System.arraycopy(rows[k], k + 1, factor, at + k + 1 - start(k), size - k - 1);
        inverseDiagonal[k] = scale;
        at += length - start(k);
      }
      if (threaded && size - to > SHARED_FROM) {
        Parallel.forRange(
            size - to, 16, (low, high) -> updateRows(rows, to + low, to + high, from, to));
      } else {
        updateRows(rows, to, size, from, to);
      }
    }
  }

  private static void updateRows(double[][] rows, int low, int high, int from, int to) {
    for (int i = low; i < high; i++) {
      update(rows, i, from, to);
    }
  }

  /** Four pivot rows at a time; past the end the last is repeated with a factor of zero. */
  private static void update(double[][] rows, int i, int from, int to) {
    for (int k = from; k < to; k += 4) {
      subtract(
          rows[i],
          i,
          rows[k],
          rows[Math.min(k + 1, to - 1)],
          rows[Math.min(k + 2, to - 1)],
          rows[Math.min(k + 3, to - 1)],
          to - k);
    }
  }

  private static void subtract(
      double[] row, int i, double[] a, double[] b, double[] c, double[] d, int count) {
    double p = a[i];
    double q = count > 1 ? b[i] : 0;
    double r = count > 2 ? c[i] : 0;
    double s = count > 3 ? d[i] : 0;
    for (int j = i; j < row.length; j++) {
      row[j] -= (p * a[j] + q * b[j]) + (r * c[j] + s * d[j]);
    }
  }

  private int start(int row) {
    return (row + 1) & -lanes.width;
  }

  /** Forward substitution on a vector of {@link #length} entries. */
  public void forward(double[] x) {
    for (int k = 0, at = 0; k < pivots; at += length - start(k++)) {
      double value = x[k] * inverseDiagonal[k];
      lanes.subtractMultiple(value, factor, at, length - start(k), x, start(k));
      x[k] = value;
    }
  }

  /** Completes {@link #forward}, once the entries after the pivots hold their solution. */
  public void backward(double[] x) {
    for (int k = pivots - 1, at = factor.length; k >= 0; k--) {
      at -= length - start(k);
      x[k] =
          (x[k] - lanes.dotDown(factor, at, x, start(k), length - start(k))) * inverseDiagonal[k];
    }
  }
}
