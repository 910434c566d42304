package org.mimflow.app.internal.data.grid;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Switch;
import org.mimflow.field.internal.Tabulated;

/**
 * A grid's values, linear along each axis between knots and level beyond the last. Knots without
 * data leave their weight to the others.
 */
final class InterpolatedField implements Tabulated {
  private final GridField cells;

  /** The spans between knots; null along an axis with one knot. */
  private final @Nullable GridAxis[] spans = new GridAxis[3];

  InterpolatedField(GridField cells, List<double[]> knots) {
    this.cells = cells;
    for (int c = 0; c < knots.size(); c++) {
      spans[c] = knots.get(c).length > 1 ? GridAxis.ofEdges(knots.get(c)) : null;
    }
  }

  /** In knots from the first. */
  private double place(int axis, double coordinate) {
    GridAxis along = spans[axis];
    return along == null ? 0 : Math.max(0, Math.min(along.cells(), along.place(coordinate)));
  }

  @Override
  public double at(double x, double y, double z, double t) {
    if (Double.isNaN(cells.at(x, y, z, t))) {
      return Double.NaN;
    }
    double[] places = {place(0, x), place(1, y), place(2, z)};
    double sum = 0;
    double total = 0;
    for (int corner = 0; corner < 8; corner++) {
      double weight = 1;
      int index = 0;
      for (int c = 0; c < 3; c++) {
        int knot = (int) places[c] + (corner >> c & 1);
        weight *= 1 - Math.abs(places[c] - knot);
        index += knot * cells.strides[c];
      }
      double value = weight > 0 ? cells.values.applyAsDouble(index) : Double.NaN;
      if (!Double.isNaN(value)) {
        sum += weight * value;
        total += weight;
      }
    }
    return sum / total;
  }

  @Override
  public Range over(Hull hull) {
    if (hull.isWide()) {
      return cells.over(hull);
    }
    int[] first = new int[3];
    int[] last = new int[3];
    Switch bend = null;
    int most = 0;
    for (int c = 0; c < 3; c++) {
      GridAxis along = spans[c];
      if (along != null) {
        double one = along.place(hull.lower[c]);
        double other = along.place(hull.upper[c]);
        // The knots that lie strictly within the hull.
        int from = (int) Math.max(0, Math.floor(Math.min(one, other)) + 1);
        int to = (int) Math.min(along.cells(), Math.ceil(Math.max(one, other)) - 1);
        first[c] = Math.max(0, Math.min(along.cells(), from - 1));
        last[c] = Math.max(first[c], Math.min(along.cells(), to + 1));
        if (to - from + 1 > most) {
          most = to - from + 1;
          bend = new Switch.Plane(c, along.edge((from + to) >>> 1));
        }
      }
    }
    Interval range = cells.over(first, last).values();
    if (bend != null) {
      return Range.rough(range, bend);
    }
    // A multilinear function has its extremes at the corners of a box.
    DoubleSummaryStatistics seen =
        IntStream.range(0, 8)
            .mapToDouble(k -> at(end(hull, k, 0), end(hull, k, 1), end(hull, k, 2), 0))
            .summaryStatistics();
    return Range.smooth(
        Double.isNaN(seen.getMin()) ? range : new Interval(seen.getMin(), seen.getMax()));
  }

  private static double end(Hull hull, int corner, int axis) {
    return (corner >> axis & 1) == 0 ? hull.lower[axis] : hull.upper[axis];
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    cells.keepNear(boxes);
  }

  @Override
  public Optional<Tabulated> presence() {
    return cells.presence();
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return cells.whyUndefined(x, y, z);
  }
}
