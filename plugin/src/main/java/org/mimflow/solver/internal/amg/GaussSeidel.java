package org.mimflow.solver.internal.amg;

import org.mimflow.internal.parallel.Parallel;

/**
 * As {@link Smoother}, for an M-matrix that need not be symmetric: Gauss-Seidel sweeps within fixed
 * blocks of rows, and Jacobi between them.
 */
final class GaussSeidel {

  private static final int BLOCKS = 8;
  private static final int LEAST_BLOCK = 1 << 12;

  private final SparseMatrix matrix;
  private final int block;
  private final double[] inversePivots;

  /**
   * A row has the columns before it in its block, then those outside, those after it, and last the
   * diagonal. By row: where the first three end.
   */
  private final int[] ends;

  /** Reorders the entries within each row. */
  GaussSeidel(SparseMatrix matrix) {
    int size = matrix.rowCount();
    this.matrix = matrix;
    this.block = Math.max(LEAST_BLOCK, size / BLOCKS + 1);
    this.inversePivots = new double[size];
    this.ends = new int[3 * size];
    Parallel.forRange(
        size,
        block,
        (from, to) -> {
          for (int row = from; row != to; row++) {
            arrange(row, from, to);
          }
        });
  }

  private void arrange(int row, int from, int to) {
    int[] columns = matrix.columns();
    double[] values = matrix.values();
    int end = matrix.starts()[row + 1];
    int filled = matrix.starts()[row];
    for (int part = 0; part < 3; part++) {
      for (int at = filled; at != end; at++) {
        int column = columns[at];
        if (part == (column < from || column >= to ? 1 : column < row ? 0 : column > row ? 2 : 3)) {
          double value = values[at];
          columns[at] = columns[filled];
          values[at] = values[filled];
          columns[filled] = column;
          values[filled++] = value;
        }
      }
      ends[3 * row + part] = filled;
    }
    inversePivots[row] = filled == end ? 0 : 1 / values[filled];
  }

  /** A sweep from zero. */
  void forward(double[] b, double[] x) {
    Parallel.forRange(
        x.length,
        block,
        (from, to) -> {
          for (int row = from; row != to; row++) {
            x[row] =
                (b[row] - matrix.product(matrix.starts()[row], ends[3 * row], x))
                    * inversePivots[row];
          }
        });
  }

  /** What that sweep leaves in a row. */
  double residual(int row, double[] x) {
    return -matrix.product(ends[3 * row], ends[3 * row + 2], x);
  }

  void backward(double[] b, double[] x, double[] result) {
    Parallel.forRange(
        x.length,
        block,
        (from, to) -> {
          for (int row = to - 1; row != from - 1; row--) {
            int middle = ends[3 * row + 1];
            result[row] =
                (b[row]
                        - matrix.product(matrix.starts()[row], middle, x)
                        - matrix.product(middle, ends[3 * row + 2], result))
                    * inversePivots[row];
          }
        });
  }
}
