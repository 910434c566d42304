package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;

/** The sheet around a plot: title, axes, colour bar and caption. */
final class Figure {
  static final Color INK = new Color(0x1d232b);

  private static final int RIGHT = 170;
  private static final int BOTTOM = 96;
  private static final int LEAST_WIDTH = 900;
  private static final int LEAST_BAR = 220;

  final BufferedImage image;
  final Graphics2D pen;

  private final View view;
  private final int bar;

  Figure(View view) {
    this.view = view;
    this.bar = Math.max(view.height, LEAST_BAR);
    this.image =
        new BufferedImage(
            Math.max(LEAST_WIDTH, View.LEFT + view.width + RIGHT),
            View.TOP + bar + BOTTOM,
            BufferedImage.TYPE_INT_RGB);
    this.pen = image.createGraphics();
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, image.getWidth(), image.getHeight());
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    pen.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 16));
    pen.translate(View.LEFT, View.TOP);
  }

  /** Pixels that are NaN stay white. */
  void paint(float[] pixels, double offset, Scale scale) {
    for (int i = 0; i < pixels.length; i++) {
      if (!Float.isNaN(pixels[i])) {
        image.setRGB(
            View.LEFT + i % view.width,
            View.TOP + i / view.width,
            Scale.color(scale.share(offset + pixels[i])));
      }
    }
  }

  void draw(java.awt.Shape lines, Color color, double width) {
    pen.setClip(-2, -2, view.width + 4, view.height + 4);
    pen.setColor(color);
    pen.setStroke(new BasicStroke((float) width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    pen.draw(lines);
    pen.setClip(null);
  }

  /** A dot with a label, if it is in view. */
  void mark(double x, double y, String label, Color fill) {
    if (x < -1 || y < -1 || x > view.width + 1 || y > view.height + 1) {
      return;
    }
    Ellipse2D dot = new Ellipse2D.Double(x - 5, y - 5, 10, 10);
    pen.setColor(fill);
    pen.fill(dot);
    pen.setColor(INK);
    pen.setStroke(new BasicStroke(1.5f));
    pen.draw(dot);
    int width = pen.getFontMetrics().stringWidth(label);
    double left = x + 12 + width < view.width ? x + 10 : x - 12 - width;
    double base = Math.max(y - 8, 20);
    pen.setColor(new Color(255, 255, 255, 210));
    pen.fill(new Rectangle2D.Double(left - 3, base - 15, width + 6, 20));
    text(label, left, base, 0);
  }

  /**
   * {@code anchor} is 0 for text that starts at x, 0.5 for centred text and 1 for text that ends
   * there.
   */
  private void text(String text, double x, double y, double anchor) {
    pen.setColor(INK);
    pen.drawString(text, (float) (x - anchor * pen.getFontMetrics().stringWidth(text)), (float) y);
  }

  void annotate(String title, String quantity, Scale scale, String caption) {
    pen.setStroke(new BasicStroke(1));
    view.horizontal
        .ticks(Math.max(2, view.width / 150))
        .forEach(
            (value, label) -> {
              text(label, view.x(value), view.height + 28, 0.5);
              pen.draw(
                  new Line2D.Double(
                      view.x(value), view.height + 4, view.x(value), view.height + 10));
            });
    view.vertical
        .ticks(Math.max(2, view.height / 90))
        .forEach(
            (value, label) -> {
              text(label, -14, view.y(value) + 6, 1);
              pen.draw(new Line2D.Double(-10, view.y(value), -4, view.y(value)));
            });
    text("xyz".substring(view.across, view.across + 1), view.width / 2.0, view.height + 50, 0.5);
    text("xyz".substring(view.up, view.up + 1), -14, -16, 1);
    int left = view.width + 36;
    for (int row = 0; row < bar; row++) {
      pen.setColor(new Color(Scale.color(1 - row / (bar - 1.0))));
      pen.fillRect(left, row, 24, 1);
    }
    scale
        .ticks(Math.max(4, bar / 110))
        .forEach(
            (value, label) -> {
              double y = bar * (1 - scale.share(value));
              text(label, left + 34, y + 6, 0);
              pen.draw(new Line2D.Double(left + 24, y, left + 29, y));
            });
    text(quantity, left, -16, 0);
    pen.drawRect(left, 0, 24, bar);
    pen.setFont(pen.getFont().deriveFont(14f));
    text(
        caption,
        10
            - View.LEFT
            + (image.getWidth() > pen.getFontMetrics().stringWidth(caption) + View.LEFT
                ? View.LEFT - 10
                : 0),
        bar + BOTTOM - 16,
        0);
    pen.setFont(pen.getFont().deriveFont(Font.BOLD, 19f));
    text(title, 0, -34, 0);
  }
}
