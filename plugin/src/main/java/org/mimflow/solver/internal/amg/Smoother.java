package org.mimflow.solver.internal.amg;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.ShortArrayList;
import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;

/**
 * Gauss-Seidel sweeps within fixed blocks of rows, and Jacobi between them, so that any number of
 * threads gives one result. Where couplings out of a block are large they are added to the
 * diagonal, which keeps the sweeps convergent (the l1 smoother of Baker, Falgout, Kolev and Yang).
 *
 * <p>A sweep waits for memory. So it reads only a block's lower triangle, and uses each entry for
 * its mirror image too. It also leaves out faint couplings, which on rough data are most of a
 * coarse level's. Their rows keep their sums, and the coarser levels still have them.
 */
final class Smoother {
  /** A coupling is faint below this share of both its diagonal entries. */
  private static final double FAINT = 0.01;

  private static final int PIECE = PackedMatrix.PIECE;

  private final int block;
  private final long[][] pieces;

  /** By row, within its piece: where its lower triangle starts and ends. */
  private final int[] starts;

  private final int[] ends;
  private final double[] inversePivots;

  /**
   * By piece: the rows, counted from its first, of the rest of the matrix. That is what the
   * triangles and the pivots leave, and it follows the triangles in their piece.
   */
  private final short[][] restRows;

  /** Takes over the matrix, and spoils it. */
  Smoother(PackedMatrix matrix) {
    this.block = PIECE * Math.min(64, 1 + matrix.size / (8 * PIECE));
    this.pieces = matrix.pieces;
    this.starts = matrix.starts;
    this.ends = matrix.ends;
    this.inversePivots = new double[matrix.size];
    this.restRows = new short[pieces.length][];
    Parallel.forRangeWith(
        ends.length,
        PIECE,
        () -> {
          LongArrayList outside = new LongArrayList();
          ShortArrayList rows = new ShortArrayList();
          return (from, to) -> arrange(matrix.diagonal, from, to, outside, rows);
        });
  }

  private void arrange(
      double[] diagonal, int from, int to, LongArrayList outside, ShortArrayList rows) {
    long[] piece = pieces[from / PIECE];
    outside.elementsCount = rows.elementsCount = 0;
    int filled = 0;
    for (int row = from; row < to; row++) {
      int start = filled;
      filled = arrange(diagonal, piece, row, filled, outside);
      starts[row] = start;
      ends[row] = filled;
      while (rows.size() < outside.size()) {
        rows.add((short) (row - from));
      }
    }
    if (filled + outside.size() > piece.length) {
      piece = pieces[from / PIECE] = Arrays.copyOf(piece, filled + outside.size());
    }
    System.arraycopy(outside.buffer, 0, piece, filled, outside.size());
    restRows[from / PIECE] = rows.toArray();
  }

  private int arrange(double[] diagonal, long[] piece, int row, int filled, LongArrayList outside) {
    int first = row - row % block;
    double own = diagonal[row];
    double pivot = own;
    double leaving = 0;
    for (int at = starts[row]; at != ends[row]; at++) {
      long entry = piece[at];
      int column = PackedMatrix.column(entry);
      double size = Math.abs(PackedMatrix.value(entry));
      // All bits are set if it is faint, which cannot be predicted.
      long faint =
          (Double.doubleToRawLongBits(size - FAINT * own)
                  & Double.doubleToRawLongBits(size - FAINT * diagonal[column]))
              >> 63;
      pivot += PackedMatrix.value(entry & faint);
      if (column >= first && column - first < block) {
        piece[filled] = entry;
        filled += ((column - row) & ~(int) faint) >>> 31;
      } else if (faint == 0) {
        outside.add(entry);
        leaving += size;
      }
    }
    pivot = Math.max(pivot, own / 2);
    if (leaving > 2 * pivot / 3) {
      long excess = PackedMatrix.entry(row, -leaving / 2);
      outside.add(excess);
      pivot -= PackedMatrix.value(excess);
    }
    inversePivots[row] = 1 / pivot;
    return filled;
  }

  /** A forward sweep from zero, and the residual that it leaves. */
  void down(double[] b, double[] x, double[] residual) {
    Parallel.forRange(
        ends.length,
        block,
        (from, to) -> {
          for (int first = from; first < to; first += PIECE) {
            forward(first, Math.min(to, first + PIECE), b, x, residual);
          }
        });
    Parallel.forRange(ends.length, block, (from, to) -> subtractRest(from, to, x, residual));
  }

  private void forward(int from, int to, double[] b, double[] x, double[] residual) {
    long[] piece = pieces[from / PIECE];
    for (int row = from; row != to; row++) {
      double value =
          (b[row] - PackedMatrix.product(piece, starts[row], ends[row], x)) * inversePivots[row];
      x[row] = value;
      residual[row] = 0;
      PackedMatrix.spread(piece, starts[row], ends[row], value, residual);
    }
  }

  /** A backward sweep from x into {@code result}. */
  void up(double[] b, double[] x, double[] result) {
    Parallel.forRange(
        ends.length,
        block,
        (from, to) -> {
          System.arraycopy(b, from, result, from, to - from);
          subtractRest(from, to, x, result);
          for (int first = (to - 1) / PIECE * PIECE; first >= from; first -= PIECE) {
            backward(first, Math.min(to, first + PIECE), x, result);
          }
        });
  }

  private void backward(int from, int to, double[] x, double[] result) {
    long[] piece = pieces[from / PIECE];
    for (int row = to - 1; row != from - 1; row--) {
      double value =
          (result[row] - PackedMatrix.product(piece, starts[row], ends[row], x))
              * inversePivots[row];
      result[row] = value;
      PackedMatrix.spread(piece, starts[row], ends[row], value, result);
    }
  }

  private void subtractRest(int from, int to, double[] x, double[] y) {
    for (int piece = from / PIECE; piece <= (to - 1) / PIECE; piece++) {
      int first = piece * PIECE;
      subtract(pieces[piece], ends[Math.min(to, first + PIECE) - 1], restRows[piece], first, x, y);
    }
  }

  /** In a method of its own, the loop has registers enough. */
  private static void subtract(
      long[] entries, int at, short[] rows, int first, double[] x, double[] y) {
    for (int i = 0; i != rows.length; i++) {
      long entry = entries[at + i];
      y[first + rows[i]] -= PackedMatrix.value(entry) * x[PackedMatrix.column(entry)];
    }
  }
}
