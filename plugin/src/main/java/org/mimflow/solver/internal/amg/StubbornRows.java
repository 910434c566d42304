package org.mimflow.solver.internal.amg;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.internal.util.Samples;

/**
 * Further Gauss-Seidel sweeps on the few rows that smooth worst, between a level's smoother and its
 * coarse correction. The faces of a nearly flat cell have large positive couplings, and with them
 * rough errors that cost little energy. No coarse level holds those, and a few such cells would set
 * the pace of the whole iteration.
 */
final class StubbornRows {
  static final StubbornRows NONE = new StubbornRows(List.of());

  /**
   * A row's {@link #stubbornness} must be above this. Boxes reach 1/8, and an M-matrix has none.
   */
  private static final double LEAST = 0.2;

  /**
   * At most this share of all rows gets one sweep, half as many a second, a third as many a third,
   * and so on.
   */
  private static final double SHARE = 0.08;

  private static final int MOST_SWEEPS = 32;
  private static final int SAMPLES = 5000;

  /** Rows that are coupled are in one part, and threads share the parts. */
  private static final int PARTS = 8;

  private final List<Part> parts;

  private StubbornRows(List<Part> parts) {
    this.parts = parts;
  }

  static StubbornRows of(PackedMatrix matrix) {
    double[] limits = limits(matrix);
    if (limits.length == 0) {
      return NONE;
    }
    byte[] sweeps = new byte[matrix.size];
    Parallel.forRange(
        matrix.size,
        PackedMatrix.PIECE,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            double own = stubbornness(matrix, row);
            while (sweeps[row] < MOST_SWEEPS && own > limits[sweeps[row]]) {
              sweeps[row]++;
            }
          }
        });
    int[] places = new int[matrix.size];
    IntArrayList[] rows = parted(matrix, sweeps, places);
    Part[] parts = new Part[PARTS];
    Parallel.forRange(
        PARTS,
        1,
        (part, unused) -> parts[part] = new Part(matrix, rows[part].toArray(), sweeps, places));
    return new StubbornRows(List.of(parts));
  }

  /** By sweep: the stubbornness that earns it. Empty if a sample finds no row that needs one. */
  private static double[] limits(PackedMatrix matrix) {
    int picks = Math.min(SAMPLES, matrix.size);
    DoubleArrayList found = new DoubleArrayList();
    for (int i = 0; i < picks; i++) {
      double own = stubbornness(matrix, Samples.pick(i, picks, matrix.size));
      if (own > LEAST) {
        found.add(own);
      }
    }
    double[] rising = found.toArray();
    Arrays.sort(rising);
    double[] limits = new double[rising.length == 0 ? 0 : MOST_SWEEPS];
    for (int sweep = 0; sweep < limits.length; sweep++) {
      int at = rising.length - 1 - (int) (picks * SHARE / (sweep + 1));
      limits[sweep] = at < 0 ? LEAST : rising[at];
    }
    return limits;
  }

  /** The sum of squares of a row's positive couplings, with the diagonal scaled to 1. */
  private static double stubbornness(PackedMatrix matrix, int row) {
    long[] piece = matrix.piece(row);
    double sum = 0;
    for (int at = matrix.strongEnds[row]; at != matrix.ends[row]; at++) {
      double value = PackedMatrix.value(piece[at] & ~(piece[at] >> 63));
      sum += value / matrix.diagonal[PackedMatrix.column(piece[at])] * value;
    }
    return sum / matrix.diagonal[row];
  }

  /** Lists each part's rows, and writes their places in it. */
  private static IntArrayList[] parted(PackedMatrix matrix, byte[] sweeps, int[] places) {
    IntArrayList all = new IntArrayList();
    for (int row = 0; row < sweeps.length; row++) {
      if (sweeps[row] > 0) {
        places[row] = all.size();
        all.add(row);
      }
    }
    DisjointSets coupled = new DisjointSets(all.size());
    for (int i = 0; i < all.size(); i++) {
      join(matrix, all.get(i), sweeps, places, coupled);
    }
    int[] labels = coupled.labels();
    IntArrayList[] parts = new IntArrayList[PARTS];
    Arrays.setAll(parts, part -> new IntArrayList());
    for (int i = 0; i < labels.length; i++) {
      IntArrayList part = parts[labels[i] % PARTS];
      places[all.get(i)] = part.size();
      part.add(all.get(i));
    }
    return parts;
  }

  private static void join(
      PackedMatrix matrix, int row, byte[] sweeps, int[] places, DisjointSets coupled) {
    for (int at = matrix.starts[row]; at != matrix.ends[row]; at++) {
      int other = PackedMatrix.column(matrix.piece(row)[at]);
      if (sweeps[other] > 0) {
        coupled.join(places[row], places[other]);
      }
    }
  }

  /** Improves x, and keeps its residual up to date. */
  void down(double[] x, double[] residual) {
    Parallel.forRange(parts.size(), 1, (part, unused) -> parts.get(part).down(x, residual));
    // Two parts may border on one row.
    for (Part part : parts) {
      part.update(residual);
    }
  }

  /** The transpose of {@link #down}. */
  void up(double[] x) {
    Parallel.forRange(parts.size(), 1, (part, unused) -> parts.get(part).up(x));
  }

  /** Some rows, with a copy of their couplings to each other that stays in the cache. */
  private static final class Part {
    private final int[] rows;

    /** By row: its whole row of the matrix, and then its entries within the part, by place. */
    private final long[] entries;

    private final int[] starts;
    private final double[] diagonal;

    /** The places in the order of their turns. */
    private final int[] turns;

    private final double[] loads;
    private final double[] left;
    private final double[] change;

    Part(PackedMatrix matrix, int[] rows, byte[] sweeps, int[] places) {
      this.rows = rows;
      this.starts = new int[2 * rows.length + 1];
      this.diagonal = new double[rows.length];
      this.loads = new double[rows.length];
      this.left = new double[rows.length];
      this.change = new double[rows.length];
      LongArrayList list = new LongArrayList();
      for (int i = 0; i < rows.length; i++) {
        take(matrix, i, sweeps, places, list);
      }
      this.entries = list.toArray();
      this.turns = turns(sweeps);
    }

    private void take(PackedMatrix matrix, int i, byte[] sweeps, int[] places, LongArrayList list) {
      int row = rows[i];
      long[] piece = matrix.piece(row);
      diagonal[i] = matrix.diagonal[row];
      list.add(piece, matrix.starts[row], matrix.ends[row] - matrix.starts[row]);
      starts[2 * i + 1] = list.size();
      for (int at = matrix.starts[row]; at != matrix.ends[row]; at++) {
        int other = PackedMatrix.column(piece[at]);
        if (sweeps[other] > 0) {
          list.add(PackedMatrix.entry(places[other], PackedMatrix.value(piece[at])));
        }
      }
      starts[2 * i + 2] = list.size();
    }

    private int[] turns(byte[] sweeps) {
      IntArrayList list = new IntArrayList();
      for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        for (int i = 0; i < rows.length; i++) {
          if (sweeps[rows[i]] > sweep) {
            list.add(i);
          }
        }
      }
      return list.toArray();
    }

    void down(double[] x, double[] residual) {
      for (int i = 0; i < rows.length; i++) {
        left[i] = residual[rows[i]];
        // The smoother leaves out faint couplings, so its residual must give the load.
        loads[i] = left[i] + product(i, x);
      }
      sweep(x, 0, 1);
    }

    void update(double[] residual) {
      for (int i = 0; i < rows.length; i++) {
        residual[rows[i]] -= diagonal[i] * change[i];
        PackedMatrix.spread(entries, starts[2 * i], starts[2 * i + 1], change[i], residual);
      }
    }

    void up(double[] x) {
      for (int i = 0; i < rows.length; i++) {
        left[i] = loads[i] - product(i, x);
      }
      sweep(x, turns.length - 1, -1);
    }

    private double product(int i, double[] x) {
      return diagonal[i] * x[rows[i]]
          + PackedMatrix.product(entries, starts[2 * i], starts[2 * i + 1], x);
    }

    /** Adds to x the change that what is left of the loads asks for. */
    private void sweep(double[] x, int first, int step) {
      Vectors.clear(change);
      for (int turn = first; turn >= 0 && turn < turns.length; turn += step) {
        int i = turns[turn];
        change[i] =
            (left[i] - PackedMatrix.product(entries, starts[2 * i + 1], starts[2 * i + 2], change))
                / diagonal[i];
      }
      for (int i = 0; i < rows.length; i++) {
        x[rows[i]] += change[i];
      }
    }
  }
}
