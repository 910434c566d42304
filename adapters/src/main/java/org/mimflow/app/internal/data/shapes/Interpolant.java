package org.mimflow.app.internal.data.shapes;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;

/** Values between scattered points. Places have as many coordinates as the points. */
interface Interpolant {
  double at(double[] place);

  /** The values within the box around some places, which are the corners of a convex shape. */
  Range over(double[] lower, double[] upper, double[][] corners);

  static Interval range(DoubleStream values) {
    DoubleSummaryStatistics seen = values.summaryStatistics();
    return new Interval(seen.getMin(), seen.getMax());
  }
}
