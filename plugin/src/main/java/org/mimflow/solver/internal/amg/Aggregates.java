package org.mimflow.solver.internal.amg;

import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;

/**
 * Joins the unknowns of a symmetric matrix in small, strongly coupled groups, each of which has one
 * coarse value. That coarsens far quicker than {@link Interpolation}. Such steps overrate the
 * energy of a smooth function, so the coarse correction is raised (Braess, 1995).
 */
final class Aggregates implements Transfer {
  private static final int MOST_MEMBERS = 8;
  private static final double OVERCORRECTION = 1.4;

  /**
   * A newcomer's pull must be at least this share of the strongest coupling that it or the group
   * has.
   */
  private static final double STRONG = 0.3;

  /**
   * Groups grow within blocks of rows, one thread each. A block of only a few layers of a grid
   * would cut many groups short, so they are as large as leaves two, within these limits.
   */
  private static final int LEAST_BLOCK = 1 << 17;

  private static final int MOST_BLOCK = 1 << 19;
  private static final int FREE = -1;

  /** By unknown: its group, or FREE if smoothing alone settles it. */
  private final int[] groups;

  /** The rows of a block. No group reaches out of its own, so threads can add to them. */
  private final int block;

  Aggregates(PackedMatrix matrix) {
    int size = matrix.size;
    this.groups = new int[size];
    this.block = Math.max(LEAST_BLOCK, Math.min(MOST_BLOCK, size / 2 + 1));
    int[] counts = new int[size / block + 2];
    Parallel.forRange(
        size, block, (from, to) -> counts[from / block + 1] = new Growth(matrix, from, to).run());
    for (int i = 1; i < counts.length; i++) {
      counts[i] += counts[i - 1];
    }
    for (int row = block; row < size; row++) {
      groups[row] += groups[row] == FREE ? 0 : counts[row / block];
    }
  }

  /**
   * Grows the groups of one block of rows. A coupling pulls by its size over the square of the
   * steps from the seed.
   */
  private final class Growth {
    private final PackedMatrix matrix;
    private final int from;
    private final int to;

    /** The neighbours of the growing group, their steps from its seed, and their pulls. */
    private final int[] near = new int[256];

    private final int[] steps = new int[near.length];
    private final double[] pulls = new double[near.length];
    private int count;

    /** By row of the block: one more than its place among those, or 0. */
    private final short[] places;

    Growth(PackedMatrix matrix, int from, int to) {
      this.matrix = matrix;
      this.from = from;
      this.to = to;
      this.places = new short[to - from];
    }

    int run() {
      Arrays.fill(groups, from, to, FREE);
      int made = 0;
      for (int row = from; row < to; row++) {
        if (groups[row] == FREE && matrix.strongEnds[row] > matrix.starts[row] && grow(row, made)) {
          made++;
        }
      }
      return made;
    }

    /**
     * Returns whether it has made a group. A seed that stays alone joins that of a strong
     * neighbour, if it can.
     */
    private boolean grow(int seed, int group) {
      double strongest = take(seed, 0, group);
      int size = 1;
      for (int best;
          size < MOST_MEMBERS
              && (best = best()) >= 0
              && pulls[best] >= STRONG * strongest * steps[best] * steps[best]; ) {
        double pull = pulls[best];
        pulls[best] = 0;
        if (pull >= STRONG * matrix.strongest(near[best])) {
          strongest = Math.max(strongest, take(near[best], steps[best], group));
          size++;
        }
      }
      while (count > 0) {
        places[near[--count] - from] = 0;
      }
      long[] piece = matrix.piece(seed);
      for (int at = matrix.starts[seed]; size == 1 && at < matrix.strongEnds[seed]; at++) {
        int other = PackedMatrix.column(piece[at]);
        if (other >= from
            && other < to
            && groups[other] != FREE
            && -PackedMatrix.value(piece[at]) == strongest) {
          groups[seed] = groups[other];
          return false;
        }
      }
      return true;
    }

    /** Returns the row's strongest coupling. */
    private double take(int row, int step, int group) {
      groups[row] = group;
      long[] piece = matrix.piece(row);
      double strongest = 0;
      for (int at = matrix.starts[row]; at != matrix.ends[row]; at++) {
        int other = PackedMatrix.column(piece[at]);
        double coupling = -PackedMatrix.value(piece[at]);
        strongest = coupling > strongest ? coupling : strongest;
        if (other >= from && other < to && groups[other] == FREE && count < near.length) {
          if (places[other - from] == 0) {
            near[count] = other;
            steps[count] = step + 1;
            pulls[count] = 0;
            places[other - from] = (short) ++count;
          }
          pulls[places[other - from] - 1] += coupling;
        }
      }
      return strongest;
    }

    private int best() {
      int best = -1;
      double most = 0;
      for (int i = 0; i != count; i++) {
        double merit = pulls[i] / (steps[i] * steps[i]);
        if (merit > most) {
          best = i;
          most = merit;
        }
      }
      return best;
    }
  }

  @Override
  public PackedMatrix coarsen(PackedMatrix matrix) {
    SparseMatrix pattern = SparseMatrix.members(groups);
    int[] members = pattern.columns();
    int[] starts = pattern.starts();
    return new PackedMatrix(
        starts.length - 1,
        () ->
            (group, row) -> {
              double own = 0;
              for (int i = starts[group]; i != starts[group + 1]; i++) {
                int member = members[i];
                long[] piece = matrix.piece(member);
                own += matrix.diagonal[member];
                for (int at = matrix.starts[member]; at != matrix.ends[member]; at++) {
                  int other = groups[PackedMatrix.column(piece[at])];
                  if (other == group) {
                    own += PackedMatrix.value(piece[at]);
                  } else if (other != FREE) {
                    row.add(other, PackedMatrix.value(piece[at]) / OVERCORRECTION);
                  }
                }
              }
              row.add(group, own / OVERCORRECTION);
            });
  }

  @Override
  public void restrict(double[] fine, double[] coarse) {
    Vectors.clear(coarse);
    Parallel.forRange(
        fine.length,
        block,
        (from, to) -> {
          for (int first = from; first < to; first += PackedMatrix.PIECE) {
            add(first, Math.min(to, first + PackedMatrix.PIECE), fine, coarse);
          }
        });
  }

  /** Group by group, the processor would guess each one's size wrongly. */
  private void add(int from, int to, double[] fine, double[] coarse) {
    for (int row = from; row < to; row++) {
      if (groups[row] != FREE) {
        coarse[groups[row]] += fine[row];
      }
    }
  }

  @Override
  public void prolong(double[] coarse, double[] fine) {
    Parallel.forRange(
        fine.length,
        Parallel.GRAIN,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            fine[row] += groups[row] == FREE ? 0 : coarse[groups[row]];
          }
        });
  }
}
