package org.mimflow.app.internal.data.shapes;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;

/** Values between scattered points. Places have as many coordinates as the points. */
interface Interpolant {
  double at(double[] place);

  /** The values within the box around a hull, between these two corners. */
  Range over(double[] lower, double[] upper, Hull hull);

  /** Lets go of the points that bear on no place in some tiles. */
  void keep(List<Vicinity.Tile> tiles);

  static Interval range(DoubleStream values) {
    DoubleSummaryStatistics seen = values.summaryStatistics();
    return new Interval(seen.getMin(), seen.getMax());
  }
}
