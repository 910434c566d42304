package org.mimflow.app.internal.data.deck;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.mimflow.app.internal.data.grid.Grid;

/** I1, I2, J1, J2, K1 and K2, counted from 1. An end that is 0 is the grid's. */
record Box(int[] ends) {
  static final Box WHOLE = new Box(new int[6]);

  boolean isWhole() {
    return Arrays.stream(ends).allMatch(end -> end == 0);
  }

  int first(int axis) {
    return Math.max(1, ends[2 * axis]) - 1;
  }

  /** The cells along each axis. */
  int[] extents(int[] dimensions, Edit edit) {
    int[] extents = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      int last = ends[2 * axis + 1] == 0 ? dimensions[axis] : ends[2 * axis + 1];
      extents[axis] = last - first(axis);
      if (extents[axis] < 1 || last > dimensions[axis]) {
        throw edit.error(
            "the box "
                + Arrays.toString(ends)
                + " is empty or outside the grid of "
                + Grid.shape(dimensions)
                + " cells; correct it, or give the deck its DIMENS");
      }
    }
    return extents;
  }

  int size(int[] dimensions, Edit edit) {
    return Arrays.stream(extents(dimensions, edit)).reduce(1, (a, b) -> a * b);
  }

  /** From a cell's number within the box to its number in the grid. */
  IntUnaryOperator cells(int[] dimensions, Edit edit) {
    int[] n = extents(dimensions, edit);
    return isWhole()
        ? i -> i
        : i ->
            first(0)
                + i % n[0]
                + dimensions[0]
                    * (first(1) + i / n[0] % n[1] + dimensions[1] * (first(2) + i / n[0] / n[1]));
  }
}
