package org.mimflow.app.internal.data.shapes;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Envelope;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Switch;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;

/** One value in each of some polygons of the plan, and another outside them. */
public final class PolygonField implements Tabulated {
  private final String source;
  private final ShapeIndex index;

  /** Outside the polygons, and then in each. */
  private final double[] values;

  private final Interval all;
  private final Optional<Tabulated> presence;

  private PolygonField(String source, ShapeIndex index, double[] values) {
    this.source = source;
    this.index = index;
    this.values = values;
    DoubleSummaryStatistics seen =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    this.all = new Interval(seen.getMin(), seen.getMax());
    this.presence =
        seen.getCount() == values.length
            ? Optional.empty()
            : Optional.of(
                new PolygonField(
                    source,
                    index,
                    Arrays.stream(values).map(value -> Double.isNaN(value) ? 0 : 1).toArray()));
  }

  /** 1 within and 0 outside; or a property's value within, and no data outside. */
  public static PolygonField of(GeoJson shapes, @Nullable String property) {
    double[] values =
        property == null
            ? shapes.features().stream().mapToDouble(feature -> 1).toArray()
            : numbers(shapes, property);
    return new PolygonField(
        shapes.file().toString(),
        new ShapeIndex(shapes.features()),
        DoubleStream.concat(
                DoubleStream.of(property == null ? 0 : Double.NaN), Arrays.stream(values))
            .toArray());
  }

  /** NaN for a feature that leaves it empty. */
  static double[] numbers(GeoJson shapes, String property) {
    shapes.requireProperty(property);
    double[] values = new double[shapes.features().size()];
    for (int i = 0; i < values.length; i++) {
      GeoJson.Feature feature = shapes.features().get(i);
      String text = feature.properties().getOrDefault(property, "").strip();
      values[i] = Numerals.parse(text);
      if (Double.isNaN(values[i]) && (!text.isEmpty() || values.length == 1)) {
        throw new InputException(
            feature.place()
                + ": "
                + Words.quote(property)
                + " is "
                + Words.quote(text)
                + ", which is not a number; correct it, or pick features by it with 'select'");
      }
    }
    return values;
  }

  @Override
  public double at(double x, double y, double z, double t) {
    return values[1 + index.polygonAt(x, y)];
  }

  @Override
  public Optional<Tabulated> presence() {
    return presence;
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    index.keepNear(boxes);
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return "no polygon of "
        + source
        + " gives a value there; say what holds instead, as in \"if(k > 0, k, 1)\"";
  }

  @Override
  public Range over(Hull hull) {
    if (hull.isWide() || !index.covers(hull)) {
      return Range.rough(all, null);
    }
    Envelope box = new Envelope(hull.lower[0], hull.upper[0], hull.lower[1], hull.upper[1]);
    Switch edge = Edges.parting(index.edgesIn(box), hull);
    if (edge == null) {
      double[][] corners = hull.corners();
      double[] last = corners[corners.length - 1];
      double value = at(corners[0][0] / 2 + last[0] / 2, corners[0][1] / 2 + last[1] / 2, 0, 0);
      return Range.smooth(Interval.of(Double.isNaN(value) ? all.low() : value));
    }
    return Range.rough(all, edge);
  }
}
