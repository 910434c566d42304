package org.mimflow.solver.internal.amg;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.ShortArrayList;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;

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

  /** By turn in the {@link SweepOrder}: the row, and where its triangle ends within its piece. */
  private final int[] order;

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
    // Nothing reads the strong couplings' ends any more, so their array is free.
    this.order = matrix.strongEnds;
    this.ends = matrix.ends;
    this.inversePivots = new double[matrix.size];
    this.restRows = new short[pieces.length][];
    Parallel.forRangeWith(matrix.size, PIECE, () -> new Arranger(matrix)::arrange);
  }

  /** One thread uses one. */
  private final class Arranger {
    private final PackedMatrix matrix;
    private final SweepOrder sweep = new SweepOrder();
    private final LongArrayList outside = new LongArrayList();
    private final ShortArrayList rows = new ShortArrayList();

    /** A piece's triangle in the rows' own order: its entries, the rows' starts, and pivots. */
    private long[] triangle = {};

    private final int[] firsts = new int[PIECE + 1];
    private final double[] pivots = new double[PIECE];

    Arranger(PackedMatrix matrix) {
      this.matrix = matrix;
    }

    void arrange(int from, int to) {
      long[] piece = pieces[from / PIECE];
      triangle = triangle.length < piece.length ? new long[2 * piece.length] : triangle;
      outside.elementsCount = rows.elementsCount = 0;
      for (int row = from; row < to; row++) {
        firsts[row - from + 1] = split(piece, row, firsts[row - from]);
        while (rows.size() < outside.size()) {
          rows.add((short) (row - from));
        }
      }
      int length = firsts[to - from];
      if (length + outside.size() > piece.length) {
        piece = pieces[from / PIECE] = new long[length + outside.size()];
      }
      sweep.sort(from, to, triangle, firsts, order);
      lay(from, to, piece);
      System.arraycopy(outside.buffer, 0, piece, length, outside.size());
      restRows[from / PIECE] = rows.toArray();
    }

    /** Returns where the row's part of the triangle ends. */
    private int split(long[] piece, int row, int filled) {
      int first = row - row % block;
      double own = matrix.diagonal[row];
      double pivot = own;
      double leaving = 0;
      for (int at = matrix.starts[row]; at != matrix.ends[row]; at++) {
        long entry = piece[at];
        int column = PackedMatrix.column(entry);
        double size = Math.abs(PackedMatrix.value(entry));
        // All bits are set if it is faint, which cannot be predicted.
        long faint =
            (Double.doubleToRawLongBits(size - FAINT * own)
                    & Double.doubleToRawLongBits(size - FAINT * matrix.diagonal[column]))
                >> 63;
        pivot += PackedMatrix.value(entry & faint);
        if (column >= first && column - first < block) {
          triangle[filled] = entry;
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
      pivots[row % PIECE] = pivot;
      return filled;
    }

    private void lay(int from, int to, long[] piece) {
      for (int turn = from, filled = 0; turn < to; turn++) {
        int i = order[turn] - from;
        inversePivots[turn] = 1 / pivots[i];
        for (int at = firsts[i]; at != firsts[i + 1]; at++) {
          piece[filled++] = triangle[at];
        }
        ends[turn] = filled;
      }
    }
  }

  /** A forward sweep from zero, and the residual that it leaves. */
  void down(double[] b, double[] x, double[] residual) {
    Parallel.forRange(
        order.length,
        block,
        (from, to) -> {
          for (int first = from; first < to; first += PIECE) {
            forward(first, Math.min(to, first + PIECE), b, x, residual);
          }
        });
    Parallel.forRange(order.length, block, (from, to) -> subtractRest(from, to, x, residual));
  }

  private void forward(int from, int to, double[] b, double[] x, double[] residual) {
    long[] piece = pieces[from / PIECE];
    System.arraycopy(b, from, x, from, to - from);
    Vectors.clear(residual, from, to);
    for (int turn = from, start = 0; turn != to; turn++) {
      int row = order[turn];
      int end = ends[turn];
      double value = (x[row] - PackedMatrix.product(piece, start, end, x)) * inversePivots[turn];
      x[row] = value;
      PackedMatrix.spread(piece, start, end, value, residual);
      start = end;
    }
  }

  /** A backward sweep from x into {@code result}. */
  void up(double[] b, double[] x, double[] result) {
    Parallel.forRange(
        order.length,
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
    for (int turn = to - 1, end = ends[turn]; turn != from - 1; turn--) {
      int row = order[turn];
      int start = turn == from ? 0 : ends[turn - 1];
      double value =
          (result[row] - PackedMatrix.product(piece, start, end, x)) * inversePivots[turn];
      result[row] = value;
      PackedMatrix.spread(piece, start, end, value, result);
      end = start;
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
