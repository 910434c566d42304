package org.mimflow.app.internal.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.algorithm.hull.ConcaveHull;
import org.locationtech.jts.densify.Densifier;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.AffineTransformation;
import org.locationtech.jts.simplify.DouglasPeuckerSimplifier;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.darcy.Pathline;
import org.mimflow.internal.util.Samples;

/** The outline in plan of the paths that are followed back from a well. */
public record CaptureZone(String name, Geometry outline) {
  /** The outline may bridge gaps this much wider than the widest between neighbouring ends. */
  private static final double BRIDGE = 1.2;

  /** It follows no detail finer than this share of the zone's size. */
  private static final double FINEST = 0.01;

  private static final int MOST_PATHS = 1000;

  public static List<CaptureZone> of(Results results) {
    List<CaptureZone> zones = new ArrayList<>();
    for (Case.Particles release : results.source().particles()) {
      List<Pathline> paths =
          Stream.iterate(1, i -> i + 1)
              .map(i -> results.paths().get(release.name() + "-" + i))
              .takeWhile(Objects::nonNull)
              .toList();
      if (release.captured() && paths.size() >= 3) {
        int count = Math.min(MOST_PATHS, paths.size());
        Geometry outline =
            outline(
                IntStream.range(0, count)
                    .mapToObj(i -> paths.get(Samples.pick(i, count, paths.size())).points())
                    .toList());
        if (outline instanceof Polygon && !outline.isEmpty()) {
          zones.add(new CaptureZone(release.name(), outline));
        }
      }
    }
    return zones;
  }

  /** The concave hull of the paths, near the origin so that map coordinates cost no digits. */
  private static Geometry outline(List<double[][]> paths) {
    double[] origin = paths.get(0)[0];
    List<Coordinate[]> ways =
        paths.stream()
            .map(
                rows ->
                    Arrays.stream(rows)
                        .map(row -> new Coordinate(row[1] - origin[1], row[2] - origin[2]))
                        .toArray(Coordinate[]::new))
            .toList();
    GeometryFactory shapes = new GeometryFactory();
    Geometry lines =
        shapes.createMultiLineString(
            ways.stream()
                .filter(way -> way.length > 1)
                .map(shapes::createLineString)
                .toArray(LineString[]::new));
    double finest = FINEST * lines.getEnvelopeInternal().getDiameter();
    if (finest == 0) {
      return lines;
    }
    double gap =
        Math.max(
            2 * finest, BRIDGE * widestGap(ways.stream().map(way -> way[way.length - 1]).toList()));
    // Rounding merges the points that crowd at the well, which the triangulation could not tell
    // apart.
    double grain = FINEST * finest;
    Coordinate[] points =
        Arrays.stream(
                Densifier.densify(DouglasPeuckerSimplifier.simplify(lines, grain), finest)
                    .getCoordinates())
            .map(
                at ->
                    new Coordinate(
                        grain * Math.rint(at.x / grain), grain * Math.rint(at.y / grain)))
            .toArray(Coordinate[]::new);
    return AffineTransformation.translationInstance(origin[1], origin[2])
        .transform(ConcaveHull.concaveHullByLength(shapes.createMultiPointFromCoords(points), gap));
  }

  /** The longest edge of the shortest tree that joins some points, by Prim's method. */
  private static double widestGap(List<Coordinate> ends) {
    List<Coordinate> open = new ArrayList<>(ends);
    double[] apart = new double[open.size()];
    Arrays.fill(apart, Double.POSITIVE_INFINITY);
    double widest = 0;
    for (Coordinate joined = open.remove(open.size() - 1); !open.isEmpty(); ) {
      int next = 0;
      for (int i = 0; i < open.size(); i++) {
        apart[i] = Math.min(apart[i], open.get(i).distance(joined));
        next = apart[i] < apart[next] ? i : next;
      }
      widest = Math.max(widest, apart[next]);
      joined = open.set(next, open.get(open.size() - 1));
      apart[next] = apart[open.size() - 1];
      open.remove(open.size() - 1);
    }
    return widest;
  }
}
