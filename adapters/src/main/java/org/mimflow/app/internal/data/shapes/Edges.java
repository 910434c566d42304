package org.mimflow.app.internal.data.shapes;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.LineSegment;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Switch;

/** The edges at which a field jumps or bends, along which quadrature cuts a cell. */
final class Edges {
  private Edges() {}

  /** The middle one of the edges whose lines have points of a hull on both sides, if any has. */
  static @Nullable Switch parting(List<LineSegment> edges, Hull hull) {
    List<Switch.Line> lines =
        edges.stream()
            .map(
                edge ->
                    new Switch.Line(
                        edge.p0.x, edge.p0.y, edge.p1.x - edge.p0.x, edge.p1.y - edge.p0.y))
            .filter(line -> parts(line, hull.points))
            .toList();
    return lines.isEmpty() ? null : lines.get(lines.size() / 2);
  }

  private static boolean parts(Switch.Line line, double[] points) {
    boolean left = false;
    boolean right = false;
    for (int at = 0; at < points.length; at += 3) {
      double side = line.side(points[at], points[at + 1]);
      left |= side < 0;
      right |= side > 0;
    }
    return left && right;
  }
}
