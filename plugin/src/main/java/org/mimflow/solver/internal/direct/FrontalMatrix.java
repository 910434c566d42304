package org.mimflow.solver.internal.direct;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;

/**
 * Cholesky's method on one large symmetric matrix, held as the upper triangle of full-length rows.
 */
public final class FrontalMatrix {
  private static final int PANEL = 32;

  /** The most rows of one {@link Lanes#subtractRows}. */
  private static final int TOGETHER = 4;

  private static final int SHARED_FROM = 256;

  /** Each is padded to whole registers. What lies left of the diagonal means nothing. */
  public final double[][] rows;

  private final Lanes lanes;
  private final int length;

  /**
   * Rows that serve one matrix after another, which spares the cache and the collector. One thread
   * uses one.
   */
  static final class Room {
    /** Complements of more rows are few, and are not rounded up to be used again. */
    private static final int LARGEST = 2048;

    private static final double GROWTH = 1.3;

    private double[][] rows = {};

    /**
     * By the logarithm of their length: arrays for complements, which their parents have given
     * back.
     */
    private final List<Deque<double[]>> spares =
        Stream.<Deque<double[]>>generate(ArrayDeque::new).limit(Integer.SIZE).toList();

    /** An array for the complement of so many rows. */
    double[] borrow(int size) {
      int length = triangle(size);
      if (size > LARGEST) {
        return new double[length];
      }
      int power = Integer.SIZE - Integer.numberOfLeadingZeros(length);
      double[] spare = spares.get(power).poll();
      return spare == null ? new double[1 << power] : spare;
    }

    void giveBack(double[] spare, int size) {
      if (size <= LARGEST) {
        spares.get(Integer.numberOfTrailingZeros(spare.length)).push(spare);
      }
    }

    /** It overwrites the last one. No later one is likely to have more rows than {@code most}. */
    FrontalMatrix zeros(Lanes lanes, int size, int most) {
      if (size > rows.length) {
        // The old rows go first, since both may not fit.
        rows = new double[0][];
        rows = new FrontalMatrix(lanes, Math.max(size, Math.min(most, (int) (GROWTH * size)))).rows;
      }
      FrontalMatrix front = new FrontalMatrix(lanes, Arrays.copyOf(rows, size), size);
      for (int i = 0; i < size; i++) {
        Vectors.clear(rows[i], i & -lanes.width, front.length);
      }
      return front;
    }
  }

  public FrontalMatrix(Lanes lanes, int size) {
    this(lanes, size, size);
  }

  /** Further columns undergo forward substitution as it is eliminated. */
  public FrontalMatrix(Lanes lanes, int size, int columns) {
    this(lanes, new double[size][], columns);
    for (int i = 0; i < size; i++) {
      rows[i] = new double[length];
    }
  }

  private FrontalMatrix(Lanes lanes, double[][] rows, int columns) {
    this.lanes = lanes;
    this.rows = rows;
    this.length = (columns + lanes.width - 1) & -lanes.width;
  }

  /**
   * Turns the leading rows into the factor's, and the others into their Schur complement. Returns
   * whether every pivot stayed above round-off.
   */
  public boolean eliminate(int pivots, boolean threaded) {
    boolean sound = true;
    double[] floors = new double[pivots];
    for (int k = 0; k < pivots; k++) {
      floors[k] = Math.ulp(rows[k][k]);
    }
    for (int panel = 0; panel < pivots; panel += PANEL) {
      int from = panel;
      int to = Math.min(pivots, panel + PANEL);
      for (int k = from; k < to; k++) {
        update(k, k + 1, from, k);
        // Round-off can wipe out the pivot of an island that conducts far better than its
        // surroundings.
        sound &= rows[k][k] > floors[k];
        normalize(rows[k], k, Math.sqrt(Math.max(rows[k][k], floors[k])));
      }
      if (threaded && rows.length - to > SHARED_FROM) {
        Parallel.forRange(
            rows.length - to, 16, (low, high) -> update(to + low, to + high, from, to));
      } else {
        update(to, rows.length, from, to);
      }
    }
    return sound;
  }

  /** The entries of a triangle of so many rows. */
  public static int triangle(int size) {
    return Memory.length(size * (size + 1.0) / 2, "a front of the factorization");
  }

  /** Writes the upper triangle of the rows after the pivots, each from its diagonal on. */
  public double[] complement(int pivots, double[] triangle) {
    for (int i = pivots, at = 0; i < rows.length; at += rows.length - i++) {
      System.arraycopy(rows[i], i, triangle, at, rows.length - i);
    }
    return triangle;
  }

  private void normalize(double[] row, int k, double root) {
    double scale = 1 / root;
    for (int j = k + 1; j < length; j++) {
      row[j] *= scale;
    }
    row[k] = root;
  }

  private void update(int low, int high, int from, int to) {
    for (int i = low; from < to && i < high; i += TOGETHER) {
      lanes.subtractRows(rows, length, i, Math.min(i + TOGETHER, high) - 1, from, to);
    }
  }
}
