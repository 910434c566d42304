package org.mimflow.app.internal.data.shapes;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Envelope;
import org.mimflow.InputException;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.mesh.Mesh;

/** Values at scattered points, interpolated: on triangles in a plane, and by distance in space. */
public final class ScatteredField implements Tabulated {
  private static final int MOST_POINTS = 1_000_000;

  /** The points that a mean by distance takes in. */
  private static final int NEIGHBOURS = 12;

  private final Interpolant interpolant;
  private final int dimension;
  private final Interval all;

  /** This and the interpolant change once, if {@link #keepNear} is called. */
  private @Nullable Vicinity kept;

  /**
   * Points whose value is NaN are left out.
   *
   * @param coordinates by axis and point
   * @param places the file and line of each point
   * @param nearest whether each place takes the value of the nearest point
   */
  public ScatteredField(
      Path file,
      List<double[]> coordinates,
      double[] given,
      IntFunction<String> places,
      boolean nearest,
      Mesh mesh) {
    if (given.length > MOST_POINTS) {
      throw new InputException(
          file
              + " has "
              + given.length
              + " points, and "
              + MOST_POINTS
              + " is the most; thin them, or make a raster of them");
    }
    Map<List<Double>, Integer> distinct = new LinkedHashMap<>();
    Envelope box = new Envelope();
    for (int i : IntStream.range(0, given.length).filter(i -> !Double.isNaN(given[i])).toArray()) {
      List<Double> at = coordinates.stream().map(axis -> axis[i] + 0.0).toList();
      Integer earlier = distinct.putIfAbsent(at, i);
      if (at.contains(Double.NaN) || (earlier != null && given[earlier] != given[i])) {
        throw new InputException(
            places.apply(i)
                + ": this point "
                + (earlier == null
                    ? "lacks a coordinate; fill it in"
                    : "has another value at " + places.apply(earlier) + "; keep one"));
      }
      box.expandToInclude(at.get(0), at.get(1));
    }
    if (distinct.isEmpty()) {
      throw new InputException(file + " has no point with a value; correct 'name'");
    }
    GeoJson.requireNear(file, box, mesh);
    double[][] points =
        distinct.keySet().stream()
            .map(at -> at.stream().mapToDouble(x -> x).toArray())
            .toArray(double[][]::new);
    double[] values = distinct.values().stream().mapToDouble(i -> given[i]).toArray();
    this.dimension = coordinates.size();
    this.all = Interpolant.range(Arrays.stream(values));
    Triangles triangles =
        nearest || dimension == 3 || points.length < 3 ? null : new Triangles(points, values);
    this.interpolant =
        triangles == null || triangles.isEmpty()
            ? new Shepard(points, values, nearest ? 1 : NEIGHBOURS)
            : triangles;
  }

  /** A property of GeoJSON points, in plan. */
  public static ScatteredField of(GeoJson points, String property, boolean nearest, Mesh mesh) {
    List<double[]> coordinates =
        IntStream.range(0, 2)
            .mapToObj(
                axis ->
                    points.features().stream()
                        .mapToDouble(
                            feature -> feature.geometry().getCoordinate().getOrdinate(axis))
                        .toArray())
            .toList();
    return new ScatteredField(
        points.file(),
        coordinates,
        PolygonField.numbers(points, property),
        i -> points.features().get(i).place(),
        nearest,
        mesh);
  }

  @Override
  public double at(double x, double y, double z, double t) {
    double[] place = Arrays.copyOf(new double[] {x, y, z}, dimension);
    if (kept != null) {
      kept.require(place);
    }
    return interpolant.at(place);
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    kept = new Vicinity(boxes, dimension);
    interpolant.keep(kept.tiles());
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return "its points are too large for numbers; correct their coordinates";
  }

  @Override
  public Range over(Hull hull) {
    return hull.isWide()
            || all.width() == 0
            || (kept != null && !kept.holds(hull.lower, hull.upper))
        ? Range.rough(all, null)
        : interpolant.over(
            Arrays.copyOf(hull.lower, dimension), Arrays.copyOf(hull.upper, dimension), hull);
  }
}
