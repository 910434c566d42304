package org.mimflow.solver.internal.amg;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.direct.CellMatrix;
import org.mimflow.solver.internal.direct.CellSum;

/** A matrix in compressed rows, with each row's entries in any order. */
public record SparseMatrix(int columnCount, int[] starts, int[] columns, double[] values) {
  static final int GRAIN = 2048;

  /** Fills in one row. */
  @FunctionalInterface
  public interface RowWriter {
    void write(int index, SparseAccumulator row);
  }

  /** Builds the rows in parallel, with one writer for each thread. */
  public static SparseMatrix build(int rowCount, int columnCount, Supplier<RowWriter> writers) {
    int[] starts = new int[rowCount + 1];
    int[][] columns = new int[rowCount / GRAIN + 1][0];
    double[][] values = new double[columns.length][0];
    Parallel.forRangeWith(
        rowCount,
        GRAIN,
        () -> {
          RowWriter writer = writers.get();
          SparseAccumulator row = new SparseAccumulator(columnCount);
          IntArrayList places = new IntArrayList();
          DoubleArrayList numbers = new DoubleArrayList();
          return (from, to) -> {
            places.elementsCount = numbers.elementsCount = 0;
            for (int index = from; index < to; index++) {
              writer.write(index, row);
              starts[index + 1] = row.moveTo(places, numbers);
            }
            columns[from / GRAIN] = places.toArray();
            values[from / GRAIN] = numbers.toArray();
          };
        });
    for (int index = 0; index < rowCount; index++) {
      starts[index + 1] =
          Memory.length((double) starts[index] + starts[index + 1], "a sparse matrix");
    }
    SparseMatrix matrix =
        new SparseMatrix(
            columnCount, starts, new int[starts[rowCount]], new double[starts[rowCount]]);
    for (int piece = 0; piece < columns.length; piece++) {
      System.arraycopy(
          columns[piece], 0, matrix.columns, starts[piece * GRAIN], columns[piece].length);
      System.arraycopy(
          values[piece], 0, matrix.values, starts[piece * GRAIN], values[piece].length);
    }
    return matrix;
  }

  public static SparseMatrix of(CellGraph graph, CellSum sum) {
    return build(
        sum.size(),
        sum.size(),
        () -> writer(face -> graph.ends()[2 * face], face -> graph.ends()[2 * face + 1], sum));
  }

  /** One thread's writer of the rows of a sum over cells, given each face's two. */
  public static RowWriter writer(IntUnaryOperator first, IntUnaryOperator second, CellSum sum) {
    IntFunction<CellMatrix> reader = sum.readers().get();
    return (index, row) -> {
      int face = sum.faceOf(index);
      addRows(index, reader.apply(first.applyAsInt(face)), row);
      int other = second.applyAsInt(face);
      if (other >= 0 && other != first.applyAsInt(face)) {
        addRows(index, reader.apply(other), row);
      }
    };
  }

  private static void addRows(int index, CellMatrix matrix, SparseAccumulator row) {
    int[] unknowns = matrix.unknowns();
    for (int i = 0; i < unknowns.length; i++) {
      for (int j = 0; unknowns[i] == index && j < unknowns.length; j++) {
        if (matrix.entries()[i * unknowns.length + j] != 0) {
          row.add(unknowns[j], matrix.entries()[i * unknowns.length + j]);
        }
      }
    }
  }

  /** Shares an MTJ matrix's arrays. */
  public static SparseMatrix of(CompRowMatrix matrix) {
    return new SparseMatrix(
        matrix.numColumns(), matrix.getRowPointers(), matrix.getColumnIndices(), matrix.getData());
  }

  /** A pattern with no values: by aggregate, the rows that have it. A row with none has -1. */
  static SparseMatrix members(int[] aggregates) {
    int count = 0;
    for (int aggregate : aggregates) {
      count = Math.max(count, aggregate + 1);
    }
    int[] next = new int[count + 2];
    for (int aggregate : aggregates) {
      next[aggregate + 2] += aggregate < 0 ? 0 : 1;
    }
    for (int i = 2; i < next.length; i++) {
      next[i] += next[i - 1];
    }
    int[] rows = new int[next[count + 1]];
    for (int row = 0; row < aggregates.length; row++) {
      if (aggregates[row] >= 0) {
        rows[next[aggregates[row] + 1]++] = row;
      }
    }
    return new SparseMatrix(aggregates.length, Arrays.copyOf(next, count + 1), rows, new double[0]);
  }

  public int rowCount() {
    return starts.length - 1;
  }

  /** Adds a multiple of one of our rows to another. */
  public void addRow(double factor, int index, SparseAccumulator row) {
    for (int at = starts[index]; at < starts[index + 1]; at++) {
      row.add(columns[at], factor * values[at]);
    }
  }

  /** The entry across the diagonal. */
  double mirrored(int row, int column) {
    for (int at = starts[column]; at != starts[column + 1]; at++) {
      if (columns[at] == row) {
        return values[at];
      }
    }
    return 0;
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
        () ->
            (index, row) -> {
              for (int at = starts[index]; at < starts[index + 1]; at++) {
                for (int on = middle.starts[columns[at]];
                    on < middle.starts[columns[at] + 1];
                    on++) {
                  right.addRow(values[at] * middle.values[on], middle.columns[on], row);
                }
              }
            });
  }

  /** One row times a vector. */
  double product(int row, double[] x) {
    return product(starts[row], starts[row + 1], x);
  }

  /** Some entries times a vector. */
  double product(int from, int to, double[] x) {
    double sum = 0;
    for (int at = from; at != to; at++) {
      sum += values[at] * x[columns[at]];
    }
    return sum;
  }

  /** y = A x, plus the old y if {@code add}. */
  public void multiply(double[] x, double[] y, boolean add) {
    Parallel.forRange(
        rowCount(),
        GRAIN,
        (from, to) -> {
          for (int row = from; row != to; row++) {
            y[row] = product(row, x) + (add ? y[row] : 0);
          }
        });
  }
}
