package org.mimflow.app.internal.data.grid;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The values of a grid near some boxes: of each row along x, those from the first to the last that
 * any box needs.
 */
final class RowWindows implements IntToDoubleFunction {
  /**
   * The cells that are kept around a box: for interpolation, and for points just outside the mesh.
   */
  private static final int MARGIN = 2;

  private final int length;
  private final int across;

  /** By row: the first cell that is kept, and where its value is. */
  private final int[] firsts;

  private final int[] starts;
  private final double[] values;

  RowWindows(GridAxis[] axes, IntToDoubleFunction whole, List<double[][]> boxes) {
    this.length = axes[0].cells();
    this.across = axes[1].cells();
    this.firsts = new int[across * axes[2].cells()];
    Arrays.fill(firsts, length);
    int[] ends = new int[firsts.length];
    int[] from = new int[3];
    int[] to = new int[3];
    for (double[][] box : boxes) {
      for (int c = 0; c < 3; c++) {
        int one = axes[c].nearest(box[0][c]);
        int other = axes[c].nearest(box[1][c]);
        from[c] = Math.max(0, Math.min(one, other) - MARGIN);
        to[c] = Math.min(axes[c].cells(), Math.max(one, other) + MARGIN + 1);
      }
      for (int k = from[2]; k < to[2]; k++) {
        for (int row = from[1] + across * k; row < to[1] + across * k; row++) {
          firsts[row] = Math.min(firsts[row], from[0]);
          ends[row] = Math.max(ends[row], to[0]);
        }
      }
    }
    this.starts = new int[firsts.length + 1];
    for (int row = 0; row < firsts.length; row++) {
      starts[row + 1] = starts[row] + Math.max(0, ends[row] - firsts[row]);
    }
    this.values = new double[starts[firsts.length]];
    for (int row = 0; row < firsts.length; row++) {
      for (int i = firsts[row], at = starts[row]; i < ends[row]; i++, at++) {
        values[at] = whole.applyAsDouble(row * length + i);
      }
    }
  }

  private boolean holds(int row, int first, int last) {
    return first >= firsts[row] && last - firsts[row] < starts[row + 1] - starts[row];
  }

  /** Whether it has all of a block of cells. */
  boolean holds(int[] first, int[] last) {
    for (int k = first[2]; k <= last[2]; k++) {
      for (int j = first[1]; j <= last[1]; j++) {
        if (!holds(j + across * k, first[0], last[0])) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public double applyAsDouble(int cell) {
    int row = cell / length;
    int step = cell - row * length;
    if (!holds(row, step, step)) {
      throw new IllegalStateException("a value was asked for far from this rank's cells");
    }
    return values[starts[row] + step - firsts[row]];
  }
}
