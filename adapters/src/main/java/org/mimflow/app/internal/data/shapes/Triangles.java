package org.mimflow.app.internal.data.shapes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.RectangleLineIntersector;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.Triangle;
import org.locationtech.jts.index.strtree.STRtree;
import org.locationtech.jts.triangulate.DelaunayTriangulationBuilder;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Switch;

/**
 * Linear interpolation on the Delaunay triangles of points in a plane. Beyond them, the value is
 * that of the nearest place on their outline.
 */
final class Triangles implements Interpolant {
  /** A barycentric coordinate may be this far below zero within its triangle. */
  private static final double ROUND_OFF = 1e-10;

  /** A box that meets more triangles gets the range of all the points. */
  private static final int MOST_LISTED = 256;

  private STRtree tree = new STRtree();
  private final List<LineSegment> outline = new ArrayList<>();
  private final Interval all;

  /** The triangulation tells points apart best near this origin. Each point's z is its value. */
  private final double[] origin;

  Triangles(double[][] points, double[] values) {
    this.origin = points[0];
    this.all = Interpolant.range(Arrays.stream(values));
    DelaunayTriangulationBuilder builder = new DelaunayTriangulationBuilder();
    builder.setSites(
        IntStream.range(0, points.length)
            .mapToObj(
                i -> new Coordinate(points[i][0] - origin[0], points[i][1] - origin[1], values[i]))
            .toList());
    Set<LineSegment> single = new LinkedHashSet<>();
    for (Object item : builder.getSubdivision().getTriangleCoordinates(false)) {
      Coordinate[] loop = (Coordinate[]) item;
      tree.insert(extent(loop), loop);
      for (int i = 0; i < 3; i++) {
        if (!single.remove(new LineSegment(loop[i + 1], loop[i]))) {
          single.add(new LineSegment(loop[i], loop[i + 1]));
        }
      }
    }
    tree.build();
    outline.addAll(single);
  }

  private static Envelope extent(Coordinate[] loop) {
    Envelope box = new Envelope(loop[0], loop[1]);
    box.expandToInclude(loop[2]);
    return box;
  }

  /** The outline stays. */
  @Override
  public void keep(List<Vicinity.Tile> tiles) {
    tree =
        ShapeIndex.within(
            tree,
            tiles.stream()
                .map(tile -> new Envelope(local(tile.lower()), local(tile.upper())))
                .toList(),
            item -> extent((Coordinate[]) item));
  }

  /** As when the points lie on one line. */
  boolean isEmpty() {
    return outline.isEmpty();
  }

  private Coordinate local(double[] place) {
    return new Coordinate(place[0] - origin[0], place[1] - origin[1]);
  }

  private List<Coordinate[]> near(Envelope box) {
    List<Coordinate[]> found = new ArrayList<>();
    tree.query(box, item -> found.add((Coordinate[]) item));
    return found;
  }

  /** NaN outside the triangle. */
  private static double within(Coordinate[] loop, Coordinate point) {
    double area = Triangle.signedArea(loop[0], loop[1], loop[2]);
    double value = 0;
    for (int i = 0; i < 3; i++) {
      double share = Triangle.signedArea(point, loop[i], loop[i + 1]) / area;
      value += share >= -ROUND_OFF ? share * loop[(i + 2) % 3].z : Double.NaN;
    }
    return value;
  }

  @Override
  public double at(double[] place) {
    Coordinate point = local(place);
    for (Coordinate[] loop : near(new Envelope(point))) {
      double value = within(loop, point);
      if (!Double.isNaN(value)) {
        return value;
      }
    }
    LineSegment edge =
        Collections.min(outline, Comparator.comparingDouble(one -> one.distance(point)));
    return edge.p0.z + edge.segmentFraction(point) * (edge.p1.z - edge.p0.z);
  }

  @Override
  public Range over(double[] lower, double[] upper, Hull hull) {
    double[][] corners = hull.corners();
    Envelope box = new Envelope(local(lower), local(upper));
    List<Coordinate[]> near = near(box);
    Interval atCorners = Interpolant.range(Arrays.stream(corners).mapToDouble(this::at));
    if (near.size() > MOST_LISTED) {
      return Range.rough(all, null);
    }
    if (near.stream()
        .anyMatch(
            loop ->
                Arrays.stream(corners)
                    .noneMatch(corner -> Double.isNaN(within(loop, local(corner)))))) {
      return Range.smooth(atCorners);
    }
    // A place beyond the outline takes its value from an edge that is nearly the nearest to the
    // box.
    Coordinate first = local(lower);
    double reach =
        outline.stream().mapToDouble(edge -> edge.distance(first)).min().orElseThrow()
            + 2 * first.distance(local(upper));
    boolean beyond =
        Arrays.stream(corners)
            .anyMatch(
                corner ->
                    near.stream().allMatch(loop -> Double.isNaN(within(loop, local(corner)))));
    Stream<Coordinate> edges =
        outline.stream()
            .filter(edge -> beyond && edge.distance(first) <= reach)
            .flatMap(edge -> Stream.of(edge.p0, edge.p1));
    return Range.rough(
        Interpolant.range(
                Stream.concat(edges, near.stream().flatMap(Arrays::stream))
                    .mapToDouble(point -> point.z))
            .union(atCorners),
        bend(near, box, hull));
  }

  /** An edge of some triangles that parts a hull within a box. */
  private @Nullable Switch bend(List<Coordinate[]> triangles, Envelope box, Hull hull) {
    RectangleLineIntersector test = new RectangleLineIntersector(box);
    List<LineSegment> edges = new ArrayList<>();
    for (Coordinate[] loop : triangles) {
      for (int i = 0; i < 3; i++) {
        if (test.intersects(loop[i], loop[i + 1])) {
          edges.add(
              new LineSegment(
                  loop[i].x + origin[0],
                  loop[i].y + origin[1],
                  loop[i + 1].x + origin[0],
                  loop[i + 1].y + origin[1]));
        }
      }
    }
    return Edges.parting(edges, hull);
  }
}
