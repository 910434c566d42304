package org.mimflow.solver.internal.amg;

import java.util.Arrays;

/**
 * Puts a piece of a lower triangle in the order in which it is quickest to sweep. In their own
 * order, each row would wait for the one before, and the processor would guess its length wrongly.
 *
 * <p>So rows go by level, which is one more than the highest level among their columns, and within
 * a level by length. The sweep gives the same values but for round-off. One thread uses one.
 */
final class SweepOrder {
  private static final int PIECE = PackedMatrix.PIECE;

  /** Longer rows count as this long, since one wrong guess matters little to them. */
  private static final int LONGEST = 15;

  /** By row of the piece, after a zero for all earlier rows. */
  private final int[] levels = new int[PIECE + 1];

  private final int[] keys = new int[PIECE];

  /** By key. A long chain has 16 keys a row, which {@link SparseMatrix#members} would make anew. */
  private int[] places = {};

  /**
   * Lists the rows from {@code from} to {@code to}, at those places of {@code order}.
   *
   * @param starts by row of the piece, and one more: where its entries start
   */
  void sort(int from, int to, long[] entries, int[] starts, int[] order) {
    int highest = 0;
    for (int i = 0; i < to - from; i++) {
      int level = level(entries, starts[i], starts[i + 1], from);
      levels[i + 1] = level + 1;
      keys[i] = level * (LONGEST + 1) + Math.min(LONGEST, starts[i + 1] - starts[i]);
      highest = Math.max(highest, keys[i]);
    }
    places = places.length < highest + 2 ? new int[2 * highest + 2] : places;
    Arrays.fill(places, 0, highest + 2, 0);
    for (int i = 0; i < to - from; i++) {
      places[keys[i] + 1]++;
    }
    for (int key = 0; key < highest; key++) {
      places[key + 1] += places[key];
    }
    for (int i = 0; i < to - from; i++) {
      order[from + places[keys[i]]++] = from + i;
    }
  }

  private int level(long[] entries, int start, int end, int firstRow) {
    int level = 0;
    for (int at = start; at != end; at++) {
      level = Math.max(level, levels[Math.max(0, PackedMatrix.column(entries[at]) - firstRow + 1)]);
    }
    return level;
  }
}
