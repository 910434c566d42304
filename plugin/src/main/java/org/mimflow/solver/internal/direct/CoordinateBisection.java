package org.mimflow.solver.internal.direct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.space.internal.TraceSpace;

/** Orders cells so that halving the list, again and again, cuts few faces. */
final class CoordinateBisection {
  static final int LEAF_CELLS = 12;

  /** Below this many cells the longest extent is cut, without trying each axis. */
  private static final int TRIALS_FROM = 32;

  final int[] cells;
  final int[] places;

  private final TraceSpace traces;
  private final double[][] centres;

  CoordinateBisection(TraceSpace traces, double[][] centres) {
    this.traces = traces;
    this.centres = centres;
    this.cells = new int[traces.cells];
    Arrays.setAll(cells, cell -> cell);
    this.places = cells.clone();
    List<int[]> ranges = List.of(new int[] {0, cells.length});
    for (int depth = 0; depth <= EliminationTree.SHARED_DEPTH; depth++) {
      List<int[]> level = ranges;
      boolean last = depth == EliminationTree.SHARED_DEPTH;
      Parallel.forRange(
          level.size(), 1, (i, unused) -> halve(level.get(i)[0], level.get(i)[1], last));
      ranges = new ArrayList<>();
      for (int[] range : level) {
        ranges.add(new int[] {range[0], (range[0] + range[1]) >>> 1});
        ranges.add(new int[] {(range[0] + range[1]) >>> 1, range[1]});
      }
    }
  }

  private void halve(int low, int high, boolean recurse) {
    if (high - low <= LEAF_CELLS) {
      return;
    }
    int middle = (low + high) >>> 1;
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < centres.length; axis++) {
      double cost =
          high - low < TRIALS_FROM
              ? -extent(low, high, centres[axis])
              : cut(low, high, centres[axis]);
      if (cost <= least) {
        best = axis;
        least = cost;
      }
    }
    if (high - low < TRIALS_FROM || best < centres.length - 1) {
      select(low, high, centres[best]);
    }
    if (recurse) {
      halve(low, middle, true);
      halve(middle, high, true);
    }
  }

  private double extent(int low, int high, double[] keys) {
    double least = keys[cells[low]];
    double most = least;
    for (int i = low; i < high; i++) {
      least = Math.min(least, keys[cells[i]]);
      most = Math.max(most, keys[cells[i]]);
    }
    return most - least;
  }

  /** Other threads move cells only within their own ranges, which cannot change the count. */
  private int cut(int low, int high, double[] keys) {
    select(low, high, keys);
    int middle = (low + high) >>> 1;
    int count = 0;
    for (int i = low; i < middle; i++) {
      for (int side = cells[i] * traces.sides, end = side + traces.sides; side < end; side++) {
        int face = traces.faceOf[side];
        int other = traces.twists[side] < 0 ? traces.beyond(face) : traces.cell(face, 0);
        int place = other < 0 ? -1 : places[other];
        count += place >= middle && place < high ? 1 : 0;
      }
    }
    return count;
  }

  /**
   * Hoare's selection of the lower half. Ties go by cell number, which keeps a grid's cuts
   * straight.
   */
  private void select(int low, int high, double[] keys) {
    int middle = (low + high) >>> 1;
    for (int left = low, right = high - 1; left < right; ) {
      int pivot =
          cells[
              left
                  + (int)
                      ((((left + 31L * right) * 0x9E3779B97F4A7C15L) >>> 33) % (right - left + 1))];
      int i = left;
      int j = right;
      while (i <= j) {
        while (before(cells[i], pivot, keys)) {
          i++;
        }
        while (before(pivot, cells[j], keys)) {
          j--;
        }
        if (i <= j) {
          int swapped = cells[i];
          cells[i++] = cells[j];
          cells[j--] = swapped;
        }
      }
      left = j < middle ? i : left;
      right = middle < i ? j : right;
    }
    for (int i = low; i < high; i++) {
      places[cells[i]] = i;
    }
  }

  private static boolean before(int one, int other, double[] keys) {
    float first = (float) keys[one];
    float second = (float) keys[other];
    return first < second || (first == second && one < other);
  }
}
