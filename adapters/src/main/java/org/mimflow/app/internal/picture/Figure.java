package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.mimflow.app.internal.query.Units;

/** The sheet around a plot: title, axes, colour bar and caption, with room for all their texts. */
final class Figure {
  static final Color INK = new Color(0x1d232b);

  private static final Font TITLE = Labels.FONT.deriveFont(Font.BOLD, 19f);
  private static final int LEAST_LEFT = 100;
  private static final int LEAST_WIDTH = 900;
  private static final int LEAST_BAR = 220;
  private static final int LINE = 24;
  private static final int BAR_GAP = 36;

  private final View view;
  private final Scale scale;
  private final String unit;
  private final int bar;
  private final int left;
  private final int top;
  private final int width;
  private final int barLabels;
  private final Map<Double, String> upward;
  private final Map<Double, String> colors;
  private final List<String> title;
  private final List<String> quantity;
  private final List<String> caption;

  /** The unit is that of lengths. */
  Figure(View view, Scale scale, String title, String quantity, String unit, String caption) {
    this.view = view;
    this.scale = scale;
    this.unit = unit;
    this.bar = Math.max(view.height, LEAST_BAR);
    this.upward =
        view.point.isOblique() ? Map.of() : view.vertical.ticks(Math.max(4, view.height / 90));
    this.colors = scale.ticks(Math.max(4, bar / 110));
    this.quantity = Labels.wrapped(quantity, Labels.FONT, bar);
    this.left = Math.max(LEAST_LEFT, widest(upward) + 2 * LINE + 8);
    this.barLabels = view.width + BAR_GAP + 34 + widest(colors);
    this.width = Math.max(LEAST_WIDTH, left + barLabels + LINE * (1 + this.quantity.size()));
    this.title = Labels.wrapped(title, TITLE, width - left - LINE);
    this.caption = Labels.wrapped(caption, Labels.SMALL, width - left - LINE);
    this.top = 36 + LINE * Math.max(1, this.title.size());
  }

  private static int widest(Map<Double, String> ticks) {
    return (int)
        Math.ceil(
            ticks.values().stream()
                .mapToDouble(label -> Labels.width(label, Labels.FONT))
                .max()
                .orElse(0));
  }

  /** The plot is drawn with the origin at its top left corner. */
  Drawing around(Consumer<Graphics2D> plot) {
    return new Drawing(
        width,
        top + bar + 3 * LINE + LINE * caption.size(),
        pen -> {
          pen.translate(left, top);
          plot.accept(pen);
          pen.setColor(INK);
          pen.setStroke(new BasicStroke(1));
          pen.setFont(Labels.FONT);
          if (!view.point.isOblique()) {
            drawAxes(pen);
          }
          drawBar(pen);
          lines(pen, TITLE, title, -LINE * title.size() - 2);
          lines(pen, Labels.SMALL, caption, bar + 3 * LINE + 10);
        });
  }

  private static void lines(Graphics2D pen, Font font, List<String> lines, int first) {
    pen.setFont(font);
    for (int i = 0; i < lines.size(); i++) {
      pen.drawString(lines.get(i), 0, first + LINE * i);
    }
  }

  /**
   * {@code anchor} is 0 for text that starts at x, 0.5 for centred text and 1 for text that ends
   * there.
   */
  private static void text(Graphics2D pen, String text, double x, double y, double anchor) {
    pen.drawString(text, (float) (x - anchor * Labels.width(text, pen.getFont())), (float) y);
  }

  /** Centred, and reading upwards. */
  private static void upright(Graphics2D pen, String text, double x, double y) {
    AffineTransform before = pen.getTransform();
    pen.translate(x, y);
    pen.transform(AffineTransform.getQuadrantRotateInstance(-1));
    text(pen, text, 0, 0, 0.5);
    pen.setTransform(before);
  }

  private void drawAxes(Graphics2D pen) {
    Map<Double, String> ticks = view.horizontal.ticks(Math.max(4, view.width / 150));
    double free = Double.NEGATIVE_INFINITY;
    for (Map.Entry<Double, String> tick : ticks.entrySet()) {
      double x = view.x(tick.getKey());
      double half = Labels.width(tick.getValue(), Labels.FONT) / 2;
      pen.draw(new Line2D.Double(x, view.height + 4, x, view.height + 10));
      // Beside a low plot, the bar reaches down past these labels.
      if (x - half > free && (view.height == bar || x + half < view.width + BAR_GAP)) {
        text(pen, tick.getValue(), x, view.height + 30, 0.5);
        free = x + half + LINE / 2.0;
      }
    }
    free = Double.POSITIVE_INFINITY;
    for (Map.Entry<Double, String> tick : upward.entrySet()) {
      double y = view.y(tick.getKey());
      pen.draw(new Line2D.Double(-10, y, -4, y));
      if (y < free) {
        text(pen, tick.getValue(), -14, y + 6, 1);
        free = y - Labels.FONT.getSize();
      }
    }
    text(
        pen,
        Units.label(view.point.label(view.point.across()), unit),
        view.width / 2.0,
        view.height + 54,
        0.5);
    upright(
        pen,
        Units.label(view.point.label(view.point.up()), unit),
        -widest(upward) - LINE - 4,
        view.height / 2.0);
  }

  private void drawBar(Graphics2D pen) {
    int start = view.width + BAR_GAP;
    BufferedImage ramp = new BufferedImage(LINE, bar, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < LINE * bar; i++) {
      int row = i / LINE;
      ramp.setRGB(i % LINE, row, Scale.color(1 - row / (bar - 1.0), 1));
    }
    pen.drawImage(ramp, start, 0, null);
    pen.drawRect(start, 0, LINE, bar);
    colors.forEach(
        (value, label) -> {
          double y = bar * (1 - scale.share(value));
          text(pen, label, start + 34, y + 6, 0);
          pen.draw(new Line2D.Double(start + LINE, y, start + LINE + 5, y));
        });
    for (int i = 0; i < quantity.size(); i++) {
      upright(pen, quantity.get(i), barLabels + LINE * (i + 1.0), bar / 2.0);
    }
  }
}
