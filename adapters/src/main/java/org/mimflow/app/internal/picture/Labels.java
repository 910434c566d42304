package org.mimflow.app.internal.picture;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.font.FontRenderContext;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.text.WordUtils;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.linearref.LengthIndexedLine;

/** Writes texts within a frame, each only where it covers no other. */
final class Labels {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 16);
  static final Font SMALL = FONT.deriveFont(14f);

  private static final FontRenderContext METRICS = new FontRenderContext(null, true, false);
  private static final Color BACKING = new Color(255, 255, 255, 215);
  private static final int PAD = 3;

  /** A contour is labelled if it is this many labels long, and again after so many pixels. */
  private static final double SHORTEST = 2.5;

  private static final double SPACING = 900;

  /** The places along a contour that are tried for one label. */
  private static final int TRIES = 24;

  private final Graphics2D pen;
  private final Rectangle2D frame;
  private final List<Rectangle2D> taken = new ArrayList<>();

  Labels(Graphics2D pen, Rectangle2D frame) {
    this.pen = pen;
    this.frame = frame;
  }

  static double width(String text, Font font) {
    return font.getStringBounds(text, METRICS).getWidth();
  }

  /** A text in lines of at most a width, broken at spaces where it has them. */
  static List<String> wrapped(String text, Font font, double width) {
    int letters = Math.max(1, text.length());
    while (letters > 1
        && WordUtils.wrap(text, letters, "\n", true)
            .lines()
            .anyMatch(line -> width(line, font) > width)) {
      letters = letters * 19 / 20;
    }
    return WordUtils.wrap(text, letters, "\n", true).lines().toList();
  }

  void reserve(Rectangle2D area) {
    taken.add(area);
  }

  private static Rectangle2D box(String text, Font font, double x, double y) {
    double width = width(text, font) + 2 * PAD;
    return new Rectangle2D.Double(
        x - width / 2, y - font.getSize() / 2.0 - 1, width, font.getSize() + 2.0);
  }

  /** Centred on a point; returns whether there was room. */
  boolean put(String text, Font font, Color color, double x, double y) {
    Rectangle2D box = box(text, font, x, y);
    if (!frame.contains(box) || taken.stream().anyMatch(box::intersects)) {
      return false;
    }
    taken.add(box);
    pen.setColor(BACKING);
    pen.fill(box);
    pen.setColor(color);
    pen.setFont(font);
    pen.drawString(text, (float) (box.getX() + PAD), (float) (y + 0.36 * font.getSize()));
    return true;
  }

  /** At the first free corner or side of a mark. */
  boolean putBeside(String text, Color color, double x, double y) {
    double reach = width(text, FONT) / 2 + 4 * PAD;
    double[][] offsets = {
      {reach, -14},
      {-reach, -14},
      {reach, 14},
      {-reach, 14},
      {0, -19},
      {0, 19},
      {reach, 0},
      {-reach, 0}
    };
    return Arrays.stream(offsets)
        .anyMatch(offset -> put(text, FONT, color, x + offset[0], y + offset[1]));
  }

  /** Only where a test of the label's box shows that it can be meant for no other contour. */
  void putAlong(String text, Color color, Coordinate[] points, Predicate<Rectangle2D> clear) {
    LengthIndexedLine line = new LengthIndexedLine(Contours.SHAPES.createLineString(points));
    double length = line.getEndIndex();
    int count = length < SHORTEST * width(text, SMALL) ? 0 : (int) Math.ceil(length / SPACING);
    for (int label = 0; label < count; label++) {
      for (int attempt = 0; attempt < TRIES; attempt++) {
        // Outwards from the middle of this label's stretch.
        double share = 0.5 + (attempt % 2 == 0 ? attempt : -attempt - 1) / (2.0 * TRIES + 2);
        Coordinate at = line.extractPoint(length * (label + share) / count);
        if (clear.test(box(text, SMALL, at.x, at.y)) && put(text, SMALL, color, at.x, at.y)) {
          break;
        }
      }
    }
  }
}
