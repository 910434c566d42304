package org.mimflow.app.internal.data.grid;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Switch;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;

/** One value for each cell of a grid. */
public final class GridField implements Tabulated {
  /** A block of more cells takes its range from {@link BlockRanges}. */
  private static final int MOST_SCANNED = 1 << 10;

  final GridAxis[] axes;
  final int[] strides;

  /** By cell. It changes once, if {@link #keepNear} is called. */
  IntToDoubleFunction values;

  private final String name;
  private final Grid grid;
  private final double[][] meshBounds;
  private final BlockRanges ranges;
  private final Optional<Tabulated> presence;

  private GridField(String name, Grid grid, IntToDoubleFunction values, double[][] meshBounds) {
    this.name = name;
    this.grid = grid;
    this.values = values;
    this.meshBounds = meshBounds;
    this.axes = new GridAxis[] {grid.axis(0), grid.axis(1), grid.axis(2)};
    this.strides = new int[] {1, axes[0].cells(), axes[0].cells() * axes[1].cells()};
    this.ranges = new BlockRanges(grid, values);
    this.presence =
        ranges.hasGaps
            ? Optional.of(
                new GridField(
                    name,
                    grid,
                    cell -> Double.isNaN(values.applyAsDouble(cell)) ? 0 : 1,
                    meshBounds))
            : Optional.empty();
  }

  static GridField of(String name, Grid grid, double[] values, double[][] meshBounds) {
    return new GridField(name, grid, cell -> values[cell], meshBounds);
  }

  /** The same with its values as unknowns, and with others in their place if there are any. */
  public AdjustableField adjustable(double @Nullable [] others) {
    return new AdjustableField(
        name, grid, others == null ? this : of(name, grid, others, meshBounds));
  }

  int cell(double x, double y, double z) {
    int i = axes[0].step(x);
    int j = axes[1].step(y);
    int k = axes[2].step(z);
    return (i | j | k) < 0 ? -1 : i + strides[1] * j + strides[2] * k;
  }

  @Override
  public double at(double x, double y, double z, double t) {
    int cell = cell(x, y, z);
    return cell < 0 ? Double.NaN : values.applyAsDouble(cell);
  }

  @Override
  public Optional<Tabulated> presence() {
    return presence;
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    if (grid.size() > MOST_SCANNED) {
      values = new RowWindows(axes, values, boxes);
      presence.ifPresent(mask -> mask.keepNear(boxes));
    }
  }

  public boolean coversMesh() {
    return Arrays.stream(meshBounds).allMatch(corner -> cell(corner[0], corner[1], corner[2]) >= 0);
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return cell(x, y, z) < 0
        ? shortfall()
        : "the field "
            + Words.quote(name)
            + " has no data there; say what holds instead, as in \"if("
            + name
            + " > 0, "
            + name
            + ", 0)\"";
  }

  public String shortfall() {
    int count = grid.axes().size();
    return "the grid of field "
        + Words.quote(name)
        + " does not cover the mesh: it reaches "
        + grid.extent()
        + ", and the mesh from "
        + Words.point(Arrays.copyOf(meshBounds[0], count))
        + " to "
        + Words.point(Arrays.copyOf(meshBounds[1], count))
        + ". Correct its spacing or origin";
  }

  @Override
  public Range over(Hull hull) {
    if (hull.isWide()) {
      return Range.rough(ranges.all, null);
    }
    int[] first = new int[3];
    int[] last = new int[3];
    for (int c = 0; c < 3; c++) {
      int one = axes[c].nearest(hull.lower[c]);
      int other = axes[c].nearest(hull.upper[c]);
      first[c] = Math.min(one, other);
      last[c] = Math.max(one, other);
    }
    return over(first, last);
  }

  @Override
  public boolean isLevelOver(Hull hull) {
    boolean inOne = !ranges.hasGaps;
    for (int c = 0; inOne && c != 3; c++) {
      inOne = axes[c].nearest(hull.lower[c]) == axes[c].nearest(hull.upper[c]);
    }
    return inOne || Tabulated.super.isLevelOver(hull);
  }

  /** The range of a block of cells, and a central plane across which the value changes. */
  Range over(int[] first, int[] last) {
    int count = (last[0] - first[0] + 1) * (last[1] - first[1] + 1) * (last[2] - first[2] + 1);
    if (values instanceof RowWindows kept && !kept.holds(first, last)) {
      return Range.rough(ranges.over(first, last), null);
    }
    if (count == 1) {
      double value = values.applyAsDouble(first[0] + strides[1] * first[1] + strides[2] * first[2]);
      return Range.smooth(BlockRanges.range(value, value));
    }
    if (count > MOST_SCANNED) {
      Interval range = ranges.over(first, last);
      if (range.width() == 0) {
        return Range.smooth(range);
      }
      Switch plane = planeOnCentreLines(first, last);
      if (plane != null) {
        return Range.rough(range, plane);
      }
    }
    return scan(first, last);
  }

  /** Looks along the longest axis first. */
  private @Nullable Switch planeOnCentreLines(int[] first, int[] last) {
    return IntStream.range(0, 3)
        .boxed()
        .sorted(Comparator.comparingInt(axis -> first[axis] - last[axis]))
        .map(
            axis -> {
              int[] from = new int[3];
              Arrays.setAll(from, c -> c == axis ? first[c] : (first[c] + last[c]) >>> 1);
              int[] to = from.clone();
              to[axis] = last[axis];
              return scan(from, to).cause();
            })
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private Range scan(int[] first, int[] last) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    Switch.Plane plane = null;
    int best = 0;
    int[] at = new int[3];
    for (at[2] = first[2]; at[2] <= last[2]; at[2]++) {
      for (at[1] = first[1]; at[1] <= last[1]; at[1]++) {
        for (at[0] = first[0]; at[0] <= last[0]; at[0]++) {
          int index = at[0] + strides[1] * at[1] + strides[2] * at[2];
          double value = values.applyAsDouble(index);
          low = value < low ? value : low;
          high = value > high ? value : high;
          for (int c = 0; c < 3; c++) {
            int depth = Math.min(at[c] - first[c], last[c] + 1 - at[c]);
            if (depth > best
                && Double.compare(value, values.applyAsDouble(index - strides[c])) != 0) {
              best = depth;
              plane = new Switch.Plane(c, axes[c].edge(at[c]));
            }
          }
        }
      }
    }
    return Range.rough(BlockRanges.range(low, high), plane);
  }
}
