package org.mimflow.solver.internal.amg;

import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;

/**
 * Chooses a matrix's coarse unknowns, within fixed blocks of rows. Those that most others lean on
 * come first, and each is coarse unless it leans on a coarse one. Ruge and Stüben's running counts
 * would save few iterations.
 */
final class Coarsening {
  static final int FINE = -1;

  private static final int LEAST_BLOCK = 1 << 16;
  private static final int MOST_LEANING = 63;

  private final PackedMatrix matrix;
  private final int[] coarse;
  private final int from;
  private final int to;

  /** For each of the block's unknowns, how many of its rows are strongly coupled to that one. */
  private final byte[] leaning;

  /** Each unknown's coarse number, or FINE. */
  static int[] of(PackedMatrix matrix) {
    int[] coarse = new int[matrix.size];
    Parallel.forRange(
        matrix.size,
        Math.max(LEAST_BLOCK, matrix.size / 4 + 1),
        (from, to) -> new Coarsening(matrix, coarse, from, to).split());
    for (int row = 0, count = 0; row < coarse.length; row++) {
      coarse[row] = coarse[row] == FINE ? FINE : count++;
    }
    return coarse;
  }

  private Coarsening(PackedMatrix matrix, int[] coarse, int from, int to) {
    this.matrix = matrix;
    this.coarse = coarse;
    this.from = from;
    this.to = to;
    this.leaning = new byte[to - from];
  }

  private void split() {
    Arrays.fill(coarse, from, to, FINE);
    for (int row = from; row < to; row++) {
      countLeaning(row);
    }
    for (int row : mostLeanedOnFirst()) {
      // Interpolation reaches two steps, which will do for an unknown that no other needs.
      if (matrix.strongEnds[row] > matrix.starts[row]
          && !reachesCoarse(row, leaning[row - from] == 0)) {
        coarse[row] = 0;
      }
    }
  }

  private void countLeaning(int row) {
    long[] piece = matrix.piece(row);
    for (int at = matrix.starts[row]; at != matrix.strongEnds[row]; at++) {
      int near = PackedMatrix.column(piece[at]);
      if (holds(near) && leaning[near - from] < MOST_LEANING) {
        leaning[near - from]++;
      }
    }
  }

  private int[] mostLeanedOnFirst() {
    int[] next = new int[MOST_LEANING + 2];
    for (byte count : leaning) {
      next[MOST_LEANING - count + 1]++;
    }
    for (int rank = 1; rank < next.length; rank++) {
      next[rank] += next[rank - 1];
    }
    int[] order = new int[leaning.length];
    for (int i = 0; i < order.length; i++) {
      order[next[MOST_LEANING - leaning[i]]++] = from + i;
    }
    return order;
  }

  private boolean holds(int row) {
    return row >= from && row < to;
  }

  private boolean reachesCoarse(int row, boolean inTwoSteps) {
    long[] piece = matrix.piece(row);
    for (int at = matrix.starts[row]; at != matrix.strongEnds[row]; at++) {
      int near = PackedMatrix.column(piece[at]);
      if ((holds(near) && coarse[near] != FINE) || (inTwoSteps && reachesCoarse(near, false))) {
        return true;
      }
    }
    return false;
  }
}
