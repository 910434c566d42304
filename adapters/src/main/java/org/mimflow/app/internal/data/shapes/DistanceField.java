package org.mimflow.app.internal.data.shapes;

import java.util.List;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Tabulated;

/** The distance in plan to the nearest of some features. */
public record DistanceField(ShapeIndex index) implements Tabulated {
  @Override
  public double at(double x, double y, double z, double t) {
    return index.distance(x, y);
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    index.keepNear(boxes);
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return "its distance is too large for a number; correct the coordinates";
  }

  /** A distance changes no faster than the place does. */
  @Override
  public Range over(Hull hull) {
    double radius = Math.hypot(hull.upper[0] - hull.lower[0], hull.upper[1] - hull.lower[1]) / 2;
    if (!Double.isFinite(radius) || !index.covers(hull)) {
      return Range.rough(new Interval(0, Double.POSITIVE_INFINITY), null);
    }
    double middle =
        index.distance(
            hull.lower[0] / 2 + hull.upper[0] / 2, hull.lower[1] / 2 + hull.upper[1] / 2);
    Interval range = new Interval(Math.max(0, middle - radius), middle + radius);
    return middle > radius ? Range.smooth(range) : Range.rough(range, null);
  }
}
