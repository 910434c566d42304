package org.mimflow.solver.internal.sparse;

import java.util.Arrays;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Samples;

/**
 * Builds a sparse matrix a few pieces at a time, straight into arrays sized from a sample of rows.
 * Fresh memory costs more than the arithmetic does.
 */
final class RowBuilder {
  private static final int GRAIN = SparseMatrix.GRAIN;

  private record Worker(SparseMatrix.RowWriter writer, Row row) {}

  private final int rowCount;
  private final int columnCount;
  private final Supplier<SparseMatrix.RowWriter> writers;
  private final ConcurrentLinkedQueue<Worker> idle = new ConcurrentLinkedQueue<>();
  private final int[] starts;
  private final int[][] pieceColumns = new int[16 * Parallel.threads()][0];
  private final double[][] pieceValues = new double[pieceColumns.length][0];
  private int[] columns = {};
  private double[] values = {};

  RowBuilder(int rowCount, int columnCount, Supplier<SparseMatrix.RowWriter> writers) {
    this.rowCount = rowCount;
    this.columnCount = columnCount;
    this.writers = writers;
    this.starts = new int[rowCount + 1];
  }

  SparseMatrix build() {
    for (int done = 0; done < rowCount; done += pieceColumns.length * GRAIN) {
      int first = done;
      int count = Math.min(rowCount - done, pieceColumns.length * GRAIN);
      Parallel.forRange(count, GRAIN, (from, to) -> write(from / GRAIN, first + from, first + to));
      for (int index = first; index < first + count; index++) {
        starts[index + 1] =
            Memory.length((double) starts[index] + starts[index + 1], "a sparse matrix");
      }
      if (starts[first + count] > columns.length) {
        grow(
            Memory.length(
                starts[first + count] + 1.06 * estimate(first + count), "a sparse matrix"));
      }
      Parallel.forRange(
          count,
          GRAIN,
          (from, to) -> {
            int length = starts[first + to] - starts[first + from];
            System.arraycopy(pieceColumns[from / GRAIN], 0, columns, starts[first + from], length);
            System.arraycopy(pieceValues[from / GRAIN], 0, values, starts[first + from], length);
          });
    }
    return new SparseMatrix(columnCount, starts, columns, values);
  }

  private void grow(int length) {
    Supplier<int[]> longer = Parallel.aside(length > 1 << 20, () -> Arrays.copyOf(columns, length));
    values = Arrays.copyOf(values, length);
    columns = longer.get();
  }

  private Worker worker() {
    Worker worker = idle.poll();
    worker = worker == null ? new Worker(writers.get(), new Row(columnCount)) : worker;
    worker.row.clear();
    return worker;
  }

  /** The entries of the rows from this one on. */
  private double estimate(int first) {
    Worker worker = worker();
    int samples = Math.min(rowCount - first, 1000);
    for (int i = 0; i < samples; i++) {
      worker.row.start = worker.row.end;
      worker.writer.write(first + Samples.pick(i, samples, rowCount - first), worker.row);
    }
    double entries = (double) worker.row.end * (rowCount - first) / Math.max(1, samples);
    idle.add(worker);
    return entries;
  }

  private void write(int piece, int from, int to) {
    Worker worker = worker();
    Row row = worker.row;
    for (int index = from; index < to; index++) {
      row.start = row.end;
      worker.writer.write(index, row);
      starts[index + 1] = row.end - row.start;
    }
    if (pieceColumns[piece].length < row.end) {
      pieceColumns[piece] = new int[row.end + row.end / 2];
      pieceValues[piece] = new double[pieceColumns[piece].length];
    }
    System.arraycopy(row.columns, 0, pieceColumns[piece], 0, row.end);
    System.arraycopy(row.values, 0, pieceValues[piece], 0, row.end);
    idle.add(worker);
  }
}
