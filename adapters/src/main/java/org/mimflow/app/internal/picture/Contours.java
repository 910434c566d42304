package org.mimflow.app.internal.picture;

import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.simplify.DouglasPeuckerSimplifier;

/**
 * The lines on which a raster is a multiple of a step, by marching squares between its pixels'
 * centres.
 */
public final class Contours {
  static final GeometryFactory SHAPES = new GeometryFactory();

  /** Lines are straightened by at most this share of a pixel. */
  private static final double TOLERANCE = 0.05;

  /** A level within this share of a step of the range's end would only trace the boundary. */
  private static final double MARGIN = 0.05;

  /** One line, in pixels. */
  public record Line(double level, Coordinate[] points) {}

  private final double[] values;
  private final int width;

  /**
   * For each multiple of the step, the crossing that follows each crossing, with higher values on
   * one hand. Crossing 2 p lies between pixel p and the next to the right, and 2 p + 1 the next
   * below.
   */
  private final Map<Long, Map<Integer, Integer>> links = new TreeMap<>();

  private Contours(double[] values, int width) {
    this.values = values;
    this.width = width;
  }

  static List<Line> of(Canvas canvas, double[] values, Scale range, double step) {
    int width = canvas.view.width;
    Contours contours = new Contours(values, width);
    for (int pixel = 0; pixel < values.length - width - 1; pixel++) {
      double low =
          Math.min(
              Math.min(values[pixel], values[pixel + 1]),
              Math.min(values[pixel + width], values[pixel + width + 1]));
      double high =
          Math.max(
              Math.max(values[pixel], values[pixel + 1]),
              Math.max(values[pixel + width], values[pixel + width + 1]));
      high = Math.min(high, range.high() - MARGIN * step);
      for (long level = (long) Math.ceil(Math.max(low, range.low() + MARGIN * step) / step);
          level * step <= high;
          level++) {
        if (pixel % width < width - 1
            && canvas.adjoin(pixel, pixel + width + 1)
            && canvas.adjoin(pixel + 1, pixel + width)) {
          contours.link(pixel, level, level * step);
        }
      }
    }
    List<Line> lines = new ArrayList<>();
    contours.links.forEach((level, next) -> contours.follow(level * step, next, lines));
    return lines;
  }

  /** Joins each rise through the level, on the way round a square, to the next fall. */
  private void link(int pixel, long multiple, double level) {
    int[] corners = {pixel, pixel + 1, pixel + width + 1, pixel + width};
    int[] crossings = {2 * pixel, 2 * (pixel + 1) + 1, 2 * (pixel + width), 2 * pixel + 1};
    for (int i = 0; i < 4; i++) {
      if (values[corners[i]] < level && values[corners[(i + 1) % 4]] >= level) {
        int fall = i + 1;
        while (values[corners[(fall + 1) % 4]] >= level) {
          fall++;
        }
        links
            .computeIfAbsent(multiple, unused -> new LinkedHashMap<>())
            .put(crossings[i], crossings[fall % 4]);
      }
    }
  }

  /** Open lines go first, from their ends; loops are what is left. */
  private void follow(double level, Map<Integer, Integer> next, List<Line> lines) {
    Set<Integer> reached = new HashSet<>(next.values());
    for (int start :
        next.keySet().stream().sorted(Comparator.comparing(reached::contains)).toList()) {
      List<Coordinate> points = new ArrayList<>();
      for (Integer at = start; at != null; at = next.remove(at)) {
        int pixel = at / 2;
        int down = at % 2;
        int row = pixel / width;
        double share =
            (level - values[pixel]) / (values[pixel + (down == 1 ? width : 1)] - values[pixel]);
        points.add(
            new Coordinate(pixel % width + 0.5 + (1 - down) * share, row + 0.5 + down * share));
      }
      if (points.size() > 1) {
        lines.add(
            new Line(
                level, simplified(SHAPES.createLineString(points.toArray(Coordinate[]::new)))));
      }
    }
  }

  static Coordinate[] simplified(LineString line) {
    return DouglasPeuckerSimplifier.simplify(line, TOLERANCE).getCoordinates();
  }

  static void append(Path2D lines, Coordinate[] points) {
    for (int i = 0; i < points.length; i++) {
      if (i == 0) {
        lines.moveTo(points[i].x, points[i].y);
      } else {
        lines.lineTo(points[i].x, points[i].y);
      }
    }
  }

  static Path2D path(List<Line> lines) {
    Path2D path = new Path2D.Float();
    lines.forEach(line -> append(path, line.points));
    return path;
  }
}
