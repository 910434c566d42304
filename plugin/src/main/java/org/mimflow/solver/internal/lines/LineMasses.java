package org.mimflow.solver.internal.lines;

import org.jspecify.annotations.Nullable;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.TraceSpace;

/**
 * The flux mass matrices M of the lowest order, over each cell's outflows. In a box only opposite
 * sides are coupled, so the rest, which crosses the axes, is kept apart and only where there is
 * any.
 */
public final class LineMasses {
  /** What crosses may be this share of the rest at most. */
  private static final double MOST_CROSSING = 0.12;

  private static final int RUN = 8;

  final int sides;

  /** By cell and axis: the entry of the lower side, that between the two, and that of the upper. */
  final double[] along;

  private final int cells;

  private final double negligible;

  /**
   * By run of cells, unless it has none: each cell's entries that cross, by rows of the lower
   * triangle.
   */
  private final double[] @Nullable [] across;

  private volatile double crossing;

  /** Crossing entries below the share {@code negligible} are dropped. */
  public LineMasses(TraceSpace traces, double negligible) {
    this.sides = traces.sides;
    this.negligible = negligible;
    this.along = new double[Memory.length(1.5 * traces.cells * sides, "the cells' matrices")];
    this.cells = traces.cells;
    this.across = new double[traces.cells / RUN + 1][];
  }

  /**
   * Where an entry of the lower triangle is in a matrix to {@link #store}: by pair of axes, and
   * then by their ends.
   */
  public static int at(int side, int other) {
    int axis = side >> 1;
    return 2 * axis * (axis + 1) + 4 * (other >> 1) + 2 * (side & 1) + (other & 1);
  }

  /** Takes a cell's matrix from one lane of a batch. Returns whether it is definite. */
  public boolean store(int cell, double[] matrix, int width, int lane) {
    boolean definite = true;
    double least = Double.POSITIVE_INFINITY;
    for (int side = 0, at = 3 * (cell * sides / 2); side != sides; side += 2, at += 3) {
      int from = at(side, side) * width + lane;
      double lower = along[at] = matrix[from];
      double mutual = along[at + 1] = matrix[from + 2 * width];
      double upper = along[at + 2] = matrix[from + 3 * width];
      definite &= lower > 0 && mutual / lower * mutual < upper;
      least = lower < least ? lower : least;
      least = upper < least ? upper : least;
    }
    double sizes = 0;
    for (int side = 2; side != sides; side += 2) {
      for (int at = at(side, 0) * width + lane, end = at + 2 * side * width;
          at != end;
          at += width) {
        sizes += Math.abs(matrix[at]);
      }
    }
    if (sizes > negligible * least) {
      storeAcross(cell, matrix, width, lane);
    }
    return definite;
  }

  private synchronized double[] room(int cell, double share) {
    crossing = Math.max(crossing, share);
    double[] run = across[cell / RUN];
    return run == null ? (across[cell / RUN] = new double[RUN * pairs()]) : run;
  }

  private int pairs() {
    return sides * (sides - 2) / 2;
  }

  private void storeAcross(int cell, double[] matrix, int width, int lane) {
    double squares = 0;
    for (int side = 2; side < sides; side++) {
      for (int other = 0; other < (side & -2); other++) {
        double entry = matrix[at(side, other) * width + lane];
        squares += entry / own(cell * sides + side) * (entry / own(cell * sides + other));
      }
    }
    double share = Math.sqrt(squares);
    if (!(share > negligible)) {
      return;
    }
    double[] known = across[cell / RUN];
    double[] run = known == null || share > crossing ? room(cell, share) : known;
    for (int side = 2, at = cell % RUN * pairs(); side < sides; side++) {
      for (int other = 0; other < (side & -2); other++) {
        run[at++] = matrix[at(side, other) * width + lane];
      }
    }
  }

  /** The largest share of what crosses, by which a pass that leaves it out misses. */
  double crossing() {
    return crossing;
  }

  public boolean areBoxes() {
    return crossing < MOST_CROSSING;
  }

  /** The diagonal entry of a side, numbered {@code sides * cell + side}. */
  double own(int side) {
    return along[3 * (side >> 1) + 2 * (side & 1)];
  }

  /** The entry between a side and the one opposite. */
  double mutual(int side) {
    return along[3 * (side >> 1) + 1];
  }

  /** A side's resistance in the two-point scheme. */
  double lumped(int side) {
    return own(side) + Math.abs(mutual(side));
  }

  /** Adds to a vector by side the product of what crosses with another. */
  void addAcross(double[] outflows, double[] drops) {
    Parallel.forRange(
        crossing == 0 ? 0 : cells,
        Parallel.GRAIN,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            double[] run = across[cell / RUN];
            if (run != null) {
              addAcross(run, cell, outflows, drops);
            }
          }
        });
  }

  private void addAcross(double[] run, int cell, double[] outflows, double[] drops) {
    int first = cell * sides;
    for (int side = 2, at = cell % RUN * pairs(); side < sides; side++) {
      for (int other = 0; other < (side & -2); other++, at++) {
        drops[first + side] += run[at] * outflows[first + other];
        drops[first + other] += run[at] * outflows[first + side];
      }
    }
  }
}
