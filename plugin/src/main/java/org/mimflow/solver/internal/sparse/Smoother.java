package org.mimflow.solver.internal.sparse;

import org.mimflow.internal.Parallel;

/**
 * Gauss-Seidel sweeps within fixed blocks of rows, and Jacobi between them, so that any number of
 * threads gives one result. Where couplings out of a block are large they are added to the
 * diagonal, which keeps the sweeps convergent (the l1 smoother of Baker, Falgout, Kolev and Yang).
 */
final class Smoother {
  private final int block;
  private final int[] starts;
  private final int[] columns;
  private final double[] values;

  /**
   * A row holds earlier columns of its block, then its diagonal and other blocks' columns, then
   * later ones.
   */
  private final int[] earlierEnds;

  private final int[] laterStarts;
  private final double[] pivots;

  /** Reorders the entries within the matrix's rows, and takes over its diagonal. */
  Smoother(SparseMatrix matrix, double[] diagonal) {
    this.starts = matrix.starts();
    this.columns = matrix.columns();
    this.values = matrix.values();
    this.pivots = diagonal;
    this.block = Math.max(4096, Math.min(1 << 16, (pivots.length + 7) / 8));
    this.earlierEnds = new int[pivots.length];
    this.laterStarts = new int[pivots.length];
    Parallel.forRange(
        pivots.length,
        block,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            arrange(matrix, row, from, to);
          }
        });
  }

  private void arrange(SparseMatrix matrix, int row, int from, int to) {
    int low = starts[row];
    int high = starts[row + 1];
    double outside = 0;
    for (int at = low; at < high; ) {
      int column = columns[at];
      if (column >= from && column < row) {
        matrix.swap(at++, low++);
      } else if (column > row && column < to) {
        matrix.swap(at, --high);
      } else {
        outside += column == row ? 0 : Math.abs(values[at]);
        at++;
      }
    }
    earlierEnds[row] = low;
    laterStarts[row] = high;
    pivots[row] += outside > 2 * pivots[row] / 3 ? outside / 2 : 0;
  }

  /** A forward sweep from zero, and the residual that it leaves. */
  void down(double[] b, double[] x, double[] residual) {
    Parallel.forRange(
        pivots.length,
        block,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            x[row] = (b[row] - sum(starts[row], earlierEnds[row], x)) * (1 / pivots[row]);
          }
        });
    Parallel.forRange(
        pivots.length,
        block,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            residual[row] = pivots[row] * x[row] - sum(earlierEnds[row], starts[row + 1], x);
          }
        });
  }

  /** A backward sweep from x into {@code result}. */
  void up(double[] b, double[] x, double[] result) {
    Parallel.forRange(
        pivots.length,
        block,
        (from, to) -> {
          for (int row = to - 1; row >= from; row--) {
            // Downwards, like the rows, so that the processor can fetch ahead.
            double sum = b[row];
            int at = starts[row + 1] - 1;
            for (int last = laterStarts[row]; at >= last; at--) {
              sum -= values[at] * result[columns[at]];
            }
            for (int last = starts[row]; at >= last; at--) {
              sum -= values[at] * x[columns[at]];
            }
            result[row] = x[row] + sum * (1 / pivots[row]);
          }
        });
  }

  private double sum(int from, int to, double[] x) {
    double sum = 0;
    for (int at = from; at < to; at++) {
      sum += values[at] * x[columns[at]];
    }
    return sum;
  }
}
