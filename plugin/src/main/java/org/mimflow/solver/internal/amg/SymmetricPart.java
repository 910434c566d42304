package org.mimflow.solver.internal.amg;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * The mean of an M-matrix and its transpose, with the diagonal that keeps the sums of its columns,
 * which are what leaks. Where the two are alike, as while all ground is wet, its {@link Multigrid}
 * takes two thirds of the iterations of {@link Aggregation}, each for less work.
 */
public record SymmetricPart(SparseMatrix matrix) {
  /** The most by which a row's couplings may differ from its column's, as a share of them. */
  private static final double MOST_SKEW = 0.04;

  /** With fewer rows, the gain is less than the cost of compiling a second multigrid. */
  private static final int LEAST_ROWS = 30_000;

  /** The multigrid that suits a matrix. It may reorder the entries within each row. */
  public static LinearMap multigridFor(SparseMatrix matrix) {
    SymmetricPart part = new SymmetricPart(matrix);
    int size = matrix.rowCount();
    return size >= LEAST_ROWS && Parallel.sum(size, SparseMatrix.GRAIN, part::skewRows) == 0
        ? Multigrid.of(size, () -> part::write)
        : Aggregation.of(matrix);
  }

  private double skewRows(int from, int to) {
    int count = 0;
    for (int row = from; row != to && count == 0; row++) {
      double skew = 0;
      double size = 0;
      for (int at = matrix.starts()[row]; at != matrix.starts()[row + 1]; at++) {
        int column = matrix.columns()[at];
        double value = column == row ? 0 : matrix.values()[at];
        skew += column == row ? 0 : Math.abs(value - matrix.mirrored(row, column));
        size -= value;
      }
      count += skew <= MOST_SKEW * size ? 0 : 1;
    }
    return count;
  }

  private void write(int index, SparseAccumulator row) {
    double leak = 0;
    double couplings = 0;
    for (int at = matrix.starts()[index]; at != matrix.starts()[index + 1]; at++) {
      int column = matrix.columns()[at];
      double mirrored = matrix.mirrored(index, column);
      leak += mirrored;
      if (column != index) {
        double mean = (matrix.values()[at] + mirrored) / 2;
        row.add(column, mean);
        couplings -= mean;
      }
    }
    row.add(index, couplings + (leak > 0 ? leak : 0));
  }
}
