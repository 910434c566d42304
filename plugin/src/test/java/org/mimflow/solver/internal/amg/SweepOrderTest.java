package org.mimflow.solver.internal.amg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SweepOrderTest {
  private static final int PIECE = PackedMatrix.PIECE;

  @Test
  void eachRowComesOnceAndAfterItsColumns() {
    Random random = new Random(5);
    SweepOrder sweep = new SweepOrder();
    int[] order = new int[3 * PIECE];
    // One chain through a whole piece, long rows that reach before theirs, and a short last piece.
    int[][] pieces = {{PIECE, 1, 1}, {PIECE, 40, 900}, {77, 4, 30}};
    for (int piece = 0; piece < pieces.length; piece++) {
      int from = piece * PIECE;
      int count = pieces[piece][0];
      int[] starts = new int[count + 1];
      long[] entries = new long[count * pieces[piece][1]];
      for (int i = 0; i < count; i++) {
        starts[i + 1] = starts[i] + (from + i == 0 ? 0 : 1 + random.nextInt(pieces[piece][1]));
        for (int at = starts[i]; at < starts[i + 1]; at++) {
          entries[at] = PackedMatrix.entry(from + i - 1 - random.nextInt(pieces[piece][2]), -1);
        }
      }
      sweep.sort(from, from + count, entries, starts, order);

      int[] rows = Arrays.copyOfRange(order, from, from + count);
      assertArrayEquals(
          IntStream.range(from, from + count).toArray(), Arrays.stream(rows).sorted().toArray());
      boolean[] done = new boolean[count];
      for (int row : rows) {
        for (int at = starts[row - from]; at < starts[row - from + 1]; at++) {
          int column = PackedMatrix.column(entries[at]);
          assertTrue(column < from || done[column - from], row + " precedes " + column);
        }
        done[row - from] = true;
      }
    }
  }

  @Test
  void rowsThatAreFreeOfEachOtherGoByLength() {
    int[] starts = {0, 3, 4, 4, 6, 7};
    long[] entries = new long[7];
    int[] order = new int[PIECE + 5];
    new SweepOrder().sort(PIECE, PIECE + 5, entries, starts, order);
    assertArrayEquals(
        new int[] {2, 1, 4, 3, 0}, Arrays.stream(order).skip(PIECE).map(i -> i - PIECE).toArray());
  }
}
