package org.mimflow.solver.internal.amg;

import java.util.Arrays;
import java.util.function.Supplier;
import org.mimflow.internal.parallel.Parallel;

/**
 * A symmetric matrix of multigrid, in pieces of rows.
 *
 * <p>An entry off the diagonal is one long: the upper half of a double, and its column. The
 * diagonal makes up for that rounding, so row sums stay exact. They are all that ties an island of
 * good conductor to its surroundings. Each row starts with its strong couplings.
 */
final class PackedMatrix {
  static final int PIECE = 1 << 12;

  /** A coupling is strong if it is at least this share of its row's most negative one. */
  private static final double STRONG = 0.25;

  private static final long VALUE_BITS = -1L << 32;

  final int size;
  final double[] diagonal;
  final long[][] pieces;

  /** By row, within its piece. */
  final int[] starts;

  final int[] strongEnds;
  final int[] ends;

  PackedMatrix(int size, Supplier<SparseMatrix.RowWriter> writers) {
    this.size = size;
    this.diagonal = new double[size];
    this.pieces = new long[size / PIECE + 1][0];
    this.starts = new int[size];
    this.strongEnds = new int[size];
    this.ends = new int[size];
    Parallel.forRangeWith(size, PIECE, () -> new Packer(writers.get())::pack);
  }

  /** The entry with the value that is nearest to this one. */
  static long entry(int column, double value) {
    return ((Double.doubleToRawLongBits(value) + (1L << 31)) & VALUE_BITS) | column;
  }

  static int column(long entry) {
    return (int) entry;
  }

  static double value(long entry) {
    return Double.longBitsToDouble(entry & VALUE_BITS);
  }

  /** The sum of some entries' products with a vector. */
  static double product(long[] entries, int from, int to, double[] x) {
    double sum = 0;
    for (int at = from; at != to; at++) {
      sum += value(entries[at]) * x[column(entries[at])];
    }
    return sum;
  }

  /** Takes a multiple of some entries from a vector. */
  static void spread(long[] entries, int from, int to, double factor, double[] y) {
    for (int at = from; at != to; at++) {
      y[column(entries[at])] -= factor * value(entries[at]);
    }
  }

  /** The size of a row's most negative entry. */
  double strongest(int row) {
    long[] piece = piece(row);
    double strongest = 0;
    for (int at = starts[row]; at != strongEnds[row]; at++) {
      strongest = -value(piece[at]) > strongest ? -value(piece[at]) : strongest;
    }
    return strongest;
  }

  long[] piece(int row) {
    return pieces[row >> Integer.numberOfTrailingZeros(PIECE)];
  }

  private final class Packer {
    private final SparseMatrix.RowWriter writer;
    private final SparseAccumulator row = new SparseAccumulator(size);
    private long[] loose = {};
    private long[] piece = {};
    private double lowest;
    private double sum;

    Packer(SparseMatrix.RowWriter writer) {
      this.writer = writer;
    }

    void pack(int from, int to) {
      int filled = 0;
      for (int index = from; index < to; index++) {
        writer.write(index, row);
        if (filled + row.count > piece.length) {
          piece = Arrays.copyOf(piece, 2 * (filled + row.count));
        }
        starts[index] = filled;
        filled = ends[index] = filled + sort(index, round(index), filled);
      }
      pieces[from / PIECE] = Arrays.copyOf(piece, filled);
    }

    /** Empties the row into {@code loose}, and returns its entries. */
    private int round(int index) {
      loose = loose.length < row.count ? new long[row.columns.length] : loose;
      double own = row.take(index);
      double total = own;
      long least = 0;
      int count = 0;
      for (int i = 0; i != row.count; i++) {
        double value = row.take(row.columns[i]);
        long entry = entry(row.columns[i], value);
        own += value - value(entry);
        total += value;
        loose[count] = entry;
        count += value == 0 ? 0 : 1;
        // Among negative doubles the bits rise with the size.
        least = Math.max(least, entry ^ Long.MIN_VALUE);
      }
      row.count = 0;
      diagonal[index] = own;
      lowest = -value(least);
      sum = total;
      return count;
    }

    private int sort(int index, int count, int start) {
      // Smoothing alone settles a row that its diagonal dominates.
      double limit = sum < 0.9 * diagonal[index] ? STRONG * lowest : Double.NEGATIVE_INFINITY;
      int front = start;
      for (int i = 0, back = start + count - 1; i != count; i++) {
        int strong = (int) (Double.doubleToRawLongBits(value(loose[i]) - limit) >>> 63);
        piece[front] = piece[back] = loose[i];
        front += strong;
        back += strong - 1;
      }
      strongEnds[index] = front;
      return count;
    }
  }
}
