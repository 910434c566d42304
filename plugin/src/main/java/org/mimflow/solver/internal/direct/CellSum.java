package org.mimflow.solver.internal.direct;

import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A symmetric matrix that is a sum over cells.
 *
 * @param starts by face, and one more: where its unknowns start
 * @param readers each gives any cell's matrix, which the caller may spoil and the next call may
 *     overwrite. One thread uses one
 */
public record CellSum(int[] starts, Supplier<IntFunction<CellMatrix>> readers) {
  public int size() {
    return starts[starts.length - 1];
  }

  public int faceOf(int unknown) {
    int low =
        unknown < starts.length - 1 && starts[unknown] == unknown && starts[unknown + 1] > unknown
            ? unknown
            : 0;
    for (int high = starts.length - 1; starts[low + 1] <= unknown; ) {
      int middle = (low + high + 1) >>> 1;
      low = starts[middle] <= unknown ? middle : low;
      high = starts[middle] <= unknown ? high : middle;
    }
    return low;
  }
}
