package org.mimflow.app.internal.data.grid;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.mimflow.field.internal.Interval;

/**
 * The least and greatest value of each tile of a grid's layers, which spare a scan of its cells.
 */
final class BlockRanges {
  /** A tile has 2^SHIFT cells along x and y. */
  private static final int SHIFT = 5;

  final Interval all;
  final boolean hasGaps;

  private final int across;
  private final int up;
  private final double[] lows;
  private final double[] highs;

  BlockRanges(Grid grid, IntToDoubleFunction values) {
    int nx = grid.axis(0).cells();
    int ny = grid.axis(1).cells();
    this.across = ((nx - 1) >> SHIFT) + 1;
    this.up = ((ny - 1) >> SHIFT) + 1;
    this.lows = new double[across * up * grid.axis(2).cells()];
    this.highs = new double[lows.length];
    Arrays.fill(lows, Double.POSITIVE_INFINITY);
    Arrays.fill(highs, Double.NEGATIVE_INFINITY);
    boolean gaps = false;
    for (int row = 0, rows = grid.size() / nx; row < rows; row++) {
      gaps |= takeRow(values, row * nx, nx, across * ((row % ny >> SHIFT) + up * (row / ny)));
    }
    this.hasGaps = gaps;
    this.all = over(new int[3], new int[] {nx - 1, ny - 1, grid.axis(2).cells() - 1});
  }

  /** Returns whether the row has a gap. */
  private boolean takeRow(IntToDoubleFunction values, int start, int length, int firstTile) {
    boolean gaps = false;
    for (int i = 0; i < length; i++) {
      double value = values.applyAsDouble(start + i);
      int tile = firstTile + (i >> SHIFT);
      lows[tile] = value < lows[tile] ? value : lows[tile];
      highs[tile] = value > highs[tile] ? value : highs[tile];
      gaps |= Double.isNaN(value);
    }
    return gaps;
  }

  /** Holds the values of a block of cells, and perhaps more. */
  Interval over(int[] first, int[] last) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int k = first[2]; k <= last[2]; k++) {
      for (int j = first[1] >> SHIFT; j <= last[1] >> SHIFT; j++) {
        for (int i = first[0] >> SHIFT; i <= last[0] >> SHIFT; i++) {
          low = Math.min(low, lows[i + across * (j + up * k)]);
          high = Math.max(high, highs[i + across * (j + up * k)]);
        }
      }
    }
    return range(low, high);
  }

  /** Where there are no data, any one value serves as their range. */
  static Interval range(double low, double high) {
    return low <= high ? new Interval(low, high) : Interval.of(1);
  }
}
