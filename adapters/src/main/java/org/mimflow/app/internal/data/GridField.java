package org.mimflow.app.internal.data;

import java.util.Arrays;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Switch;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** One value for each cell of a grid. */
public final class GridField implements Tabulated {
  private final String name;
  private final Grid grid;
  private final double[] values;
  private final double[][] meshBounds;
  private final Grid.Axis alongX;
  private final Grid.Axis alongY;
  private final Grid.Axis alongZ;
  private final Interval all;

  public GridField(String name, Grid grid, double[] values, Mesh mesh) {
    this.name = name;
    this.grid = grid;
    this.values = values;
    this.meshBounds = mesh.bounds();
    this.alongX = grid.axis(0);
    this.alongY = grid.axis(1);
    this.alongZ = grid.axis(2);
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      low = value < low ? value : low;
      high = value > high ? value : high;
    }
    this.all = new Interval(low, high);
  }

  @Override
  public double at(double x, double y, double z, double t) {
    int i = alongX.step(x);
    int j = alongY.step(y);
    int k = alongZ.step(z);
    return (i | j | k) < 0 ? Double.NaN : values[i + alongX.cells() * (j + alongY.cells() * k)];
  }

  public boolean coversMesh() {
    return Arrays.stream(meshBounds)
        .noneMatch(corner -> Double.isNaN(at(corner[0], corner[1], corner[2], 0)));
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    int axes = grid.cells().length;
    return "the grid of field "
        + Words.quote(name)
        + " does not cover the mesh: it reaches "
        + grid.extent()
        + ", and the mesh from "
        + Words.point(Arrays.copyOf(meshBounds[0], axes))
        + " to "
        + Words.point(Arrays.copyOf(meshBounds[1], axes))
        + ". Correct its spacing or origin";
  }

  @Override
  public Range over(Hull hull) {
    if (hull.isWide()) {
      return Range.rough(all, null);
    }
    Grid.Axis[] axes = {alongX, alongY, alongZ};
    int[] first = new int[3];
    int[] last = new int[3];
    boolean single = true;
    for (int c = 0; c < 3; c++) {
      int one = axes[c].nearest(hull.lower[c]);
      int other = axes[c].nearest(hull.upper[c]);
      first[c] = Math.min(one, other);
      last[c] = Math.max(one, other);
      single &= one == other;
    }
    return single
        ? Range.smooth(
            Interval.of(values[first[0] + alongX.cells() * (first[1] + alongY.cells() * first[2])]))
        : scan(axes, first, last);
  }

  /** The range of a block of cells, and the most central plane across which the value changes. */
  private Range scan(Grid.Axis[] axes, int[] first, int[] last) {
    int[] strides = {1, alongX.cells(), alongX.cells() * alongY.cells()};
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    Switch.Plane plane = null;
    int best = 0;
    int[] at = new int[3];
    for (at[2] = first[2]; at[2] <= last[2]; at[2]++) {
      for (at[1] = first[1]; at[1] <= last[1]; at[1]++) {
        for (at[0] = first[0]; at[0] <= last[0]; at[0]++) {
          int index = at[0] + strides[1] * at[1] + strides[2] * at[2];
          low = Math.min(low, values[index]);
          high = Math.max(high, values[index]);
          for (int c = 0; c < 3; c++) {
            int depth = Math.min(at[c] - first[c], last[c] + 1 - at[c]);
            if (depth > best && values[index] != values[index - strides[c]]) {
              best = depth;
              plane = new Switch.Plane(c, axes[c].origin() + at[c] * axes[c].spacing());
            }
          }
        }
      }
    }
    return Range.rough(new Interval(low, high), plane);
  }
}
