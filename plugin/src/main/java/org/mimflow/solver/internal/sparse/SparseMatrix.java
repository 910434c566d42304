package org.mimflow.solver.internal.sparse;

import java.util.Arrays;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.internal.Parallel;

/**
 * A matrix in compressed rows, with each row's entries in any order. The arrays may have room to
 * spare.
 */
public record SparseMatrix(int columnCount, int[] starts, int[] columns, double[] values) {
  static final int GRAIN = 2048;

  /** Fills in one row. */
  @FunctionalInterface
  public interface RowWriter {
    void write(int index, Row row);
  }

  /** Builds the rows in parallel, with one writer for each thread. */
  public static SparseMatrix build(int rowCount, int columnCount, Supplier<RowWriter> writers) {
    return new RowBuilder(rowCount, columnCount, writers).build();
  }

  /** Shares an MTJ matrix's arrays. */
  public static SparseMatrix of(CompRowMatrix matrix) {
    return new SparseMatrix(
        matrix.numColumns(), matrix.getRowPointers(), matrix.getColumnIndices(), matrix.getData());
  }

  public int rowCount() {
    return starts.length - 1;
  }

  /** Exchanges two entries of one row. */
  void swap(int one, int other) {
    int column = columns[one];
    double value = values[one];
    columns[one] = columns[other];
    values[one] = values[other];
    columns[other] = column;
    values[other] = value;
  }

  public double[] diagonal() {
    double[] diagonal = new double[rowCount()];
    Parallel.forRange(
        diagonal.length,
        GRAIN,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            for (int at = starts[row]; at < starts[row + 1]; at++) {
              diagonal[row] += columns[at] == row ? values[at] : 0;
            }
          }
        });
    return diagonal;
  }

  public SparseMatrix transpose() {
    int[] next = new int[columnCount + 2];
    int count = starts[rowCount()];
    for (int at = 0; at < count; at++) {
      next[columns[at] + 2]++;
    }
    for (int column = 0; column < columnCount; column++) {
      next[column + 2] += next[column + 1];
    }
    int[] rows = new int[count];
    double[] moved = new double[count];
    for (int row = 0; row < rowCount(); row++) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        int place = next[columns[at] + 1]++;
        rows[place] = row;
        moved[place] = values[at];
      }
    }
    return new SparseMatrix(rowCount(), Arrays.copyOf(next, columnCount + 1), rows, moved);
  }

  /** This times the middle times the right, row by row and with no product in between. */
  public SparseMatrix times(SparseMatrix middle, SparseMatrix right) {
    return build(
        rowCount(),
        right.columnCount,
        () -> {
          Row partial = new Row(middle.columnCount);
          return (index, row) -> {
            partial.clear();
            for (int at = starts[index]; at < starts[index + 1]; at++) {
              partial.add(values[at], middle, columns[at]);
            }
            for (int at = 0; at < partial.end; at++) {
              row.add(partial.values[at], right, partial.columns[at]);
            }
          };
        });
  }

  /** y = A x, plus the old y if {@code add}. */
  public void multiply(double[] x, double[] y, boolean add) {
    Parallel.forRange(
        rowCount(),
        GRAIN,
        (from, to) -> {
          for (int row = from, at = starts[from]; row < to; row++) {
            double sum = add ? y[row] : 0;
            for (int end = starts[row + 1]; at < end; at++) {
              sum += values[at] * x[columns[at]];
            }
            y[row] = sum;
          }
        });
  }
}
