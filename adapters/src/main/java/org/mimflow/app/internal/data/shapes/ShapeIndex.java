package org.mimflow.app.internal.data.shapes;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.RectangleLineIntersector;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.index.strtree.ItemDistance;
import org.locationtech.jts.index.strtree.STRtree;
import org.mimflow.field.internal.Hull;

/** Answers where a point or a segment of the plan lies against some features. */
public final class ShapeIndex {
  private record Area(int feature, Envelope box, IndexedPointInAreaLocator locator) {}

  private static final ItemDistance APART =
      (one, other) -> ((LineSegment) one.getItem()).distance((LineSegment) other.getItem());

  private STRtree areas = new STRtree();

  /** The lines, the polygons' outlines, and the points as segments of no length. */
  private STRtree edges = new STRtree();

  /** This and the trees change once, if {@link #keepNear} is called. */
  private @Nullable Vicinity kept;

  public ShapeIndex(List<GeoJson.Feature> features) {
    for (int i = 0; i < features.size(); i++) {
      Geometry shape = features.get(i).geometry();
      Geometry outline = shape instanceof Polygon ? shape.getBoundary() : shape;
      if (shape instanceof Polygon) {
        Area area = new Area(i, shape.getEnvelopeInternal(), new IndexedPointInAreaLocator(shape));
        areas.insert(area.box, area);
      }
      for (int part = 0; part < outline.getNumGeometries(); part++) {
        Coordinate[] points = outline.getGeometryN(part).getCoordinates();
        for (int end = Math.min(1, points.length - 1); end >= 0 && end < points.length; end++) {
          LineSegment edge = new LineSegment(points[Math.max(0, end - 1)], points[end]);
          edges.insert(new Envelope(edge.p0, edge.p1), edge);
        }
      }
    }
    areas.build();
    edges.build();
  }

  /**
   * Lets go of the polygons that meet none of some boxes, and the edges that are nearest to none.
   */
  void keepNear(List<double[][]> boxes) {
    Vicinity vicinity = new Vicinity(boxes, 2);
    List<Envelope> plans = new ArrayList<>();
    List<Envelope> reaches = new ArrayList<>();
    for (Vicinity.Tile tile : vicinity.tiles()) {
      Envelope reach = new Envelope(tile.plan().centre());
      reach.expandBy(toEdge(tile.plan().centre()) + tile.diameter());
      plans.add(tile.plan());
      reaches.add(reach);
    }
    areas = within(areas, plans, item -> ((Area) item).box);
    edges =
        within(
            edges, reaches, item -> new Envelope(((LineSegment) item).p0, ((LineSegment) item).p1));
    kept = vicinity;
  }

  /** A tree of the items that meet any of some boxes. */
  static STRtree within(STRtree whole, List<Envelope> boxes, Function<Object, Envelope> extent) {
    STRtree part = new STRtree();
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Envelope box : boxes) {
      whole.query(
          box,
          item -> {
            if (seen.add(item)) {
              part.insert(extent.apply(item), item);
            }
          });
    }
    part.build();
    return part;
  }

  /** Whether it still answers throughout a hull. */
  boolean covers(Hull hull) {
    return kept == null || kept.holds(hull.lower, hull.upper);
  }

  /** The last polygon that holds a point, or -1. */
  public int polygonAt(double x, double y) {
    if (kept != null) {
      kept.require(x, y);
    }
    Coordinate point = new Coordinate(x, y);
    int last = -1;
    for (Object item : areas.query(new Envelope(point))) {
      Area area = (Area) item;
      last =
          area.feature > last
                  && area.locator.locate(point) != org.locationtech.jts.geom.Location.EXTERIOR
              ? area.feature
              : last;
    }
    return last;
  }

  /** To the nearest feature; 0 within a polygon. */
  public double distance(double x, double y) {
    return polygonAt(x, y) >= 0 ? 0 : toEdge(new Coordinate(x, y));
  }

  private double toEdge(Coordinate point) {
    return ((LineSegment)
            edges.nearestNeighbour(new Envelope(point), new LineSegment(point, point), APART))
        .distance(point);
  }

  /** The edges that meet a box. */
  List<LineSegment> edgesIn(Envelope box) {
    RectangleLineIntersector test = new RectangleLineIntersector(box);
    List<?> near = edges.query(box);
    return near.stream()
        .map(LineSegment.class::cast)
        .filter(edge -> test.intersects(edge.p0, edge.p1))
        .toList();
  }

  /** Whether any edge meets the segment between two points. */
  public boolean crosses(double[] from, double[] to) {
    LineSegment way = new LineSegment(from[0], from[1], to[0], to[1]);
    return edgesIn(new Envelope(way.p0, way.p1)).stream()
        .anyMatch(edge -> edge.intersection(way) != null);
  }
}
