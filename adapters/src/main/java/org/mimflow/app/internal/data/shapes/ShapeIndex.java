package org.mimflow.app.internal.data.shapes;

import java.util.List;
import org.locationtech.jts.algorithm.RectangleLineIntersector;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.index.strtree.ItemDistance;
import org.locationtech.jts.index.strtree.STRtree;

/** Answers where a point or a segment of the plan lies against some features. */
public final class ShapeIndex {
  private record Area(int feature, IndexedPointInAreaLocator locator) {}

  private static final ItemDistance APART =
      (one, other) -> ((LineSegment) one.getItem()).distance((LineSegment) other.getItem());

  private final STRtree areas = new STRtree();

  /** The lines, the polygons' outlines, and the points as segments of no length. */
  private final STRtree edges = new STRtree();

  public ShapeIndex(List<GeoJson.Feature> features) {
    for (int i = 0; i < features.size(); i++) {
      Geometry shape = features.get(i).geometry();
      Geometry outline = shape instanceof Polygon ? shape.getBoundary() : shape;
      if (shape instanceof Polygon) {
        areas.insert(
            shape.getEnvelopeInternal(), new Area(i, new IndexedPointInAreaLocator(shape)));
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

  /** The last polygon that holds a point, or -1. */
  public int polygonAt(double x, double y) {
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
    Coordinate point = new Coordinate(x, y);
    return polygonAt(x, y) >= 0
        ? 0
        : ((LineSegment)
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
