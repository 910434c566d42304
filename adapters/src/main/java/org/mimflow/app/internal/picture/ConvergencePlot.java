package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Charts of errors on a logarithmic axis, side by side. */
public final class ConvergencePlot {
  private static final int WIDTH = 680;
  private static final int HEIGHT = 560;
  private static final int[] COLORS = {
    0x1f5fa8, 0xd2483c, 0x2e8b57, 0xe08a1e, 0x7b4fa3, 0x17a2b0, 0x8c564b, 0xd45fa6, 0x555555,
    0x9aa11b
  };

  /** Each curve maps a whole number, such as the order, to an error. */
  public record Chart(String title, String abscissa, Map<String, Map<Integer, Double>> curves) {}

  private ConvergencePlot() {}

  /** Draws rows of charts. */
  public static void write(Path file, List<List<Chart>> rows) {
    PngFormat.save(
        file,
        () -> {
          BufferedImage image =
              new BufferedImage(
                  WIDTH * rows.get(0).size(), HEIGHT * rows.size(), BufferedImage.TYPE_INT_RGB);
          for (int row = 0; row < rows.size(); row++) {
            for (int column = 0; column < rows.get(row).size(); column++) {
              chart(rows.get(row).get(column))
                  .draw(
                      image.createGraphics(),
                      new Rectangle2D.Double(column * WIDTH, row * HEIGHT, WIDTH, HEIGHT));
            }
          }
          return image;
        });
  }

  private static JFreeChart chart(Chart chart) {
    XYSeriesCollection data = new XYSeriesCollection();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    chart.curves.forEach(
        (name, errors) -> {
          XYSeries series = new XYSeries(name);
          errors.forEach((x, error) -> series.add(x, error > 0 ? error : null));
          int index = data.getSeriesCount();
          boolean reference = name.startsWith("interpolation");
          renderer.setSeriesPaint(
              index, reference ? Color.BLACK : new Color(COLORS[index % COLORS.length]));
          renderer.setSeriesStroke(
              index,
              new BasicStroke(
                  2,
                  BasicStroke.CAP_BUTT,
                  BasicStroke.JOIN_ROUND,
                  1,
                  reference ? new float[] {6, 5} : null,
                  0));
          renderer.setSeriesShapesVisible(index, !reference);
          data.addSeries(series);
        });
    Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 15);
    NumberAxis abscissa = new NumberAxis(chart.abscissa);
    abscissa.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    abscissa.setAutoRangeIncludesZero(false);
    LogAxis ordinate = new LogAxis("error");
    double[] errors =
        chart.curves.values().stream()
            .flatMap(curve -> curve.values().stream())
            .filter(error -> error > 0)
            .mapToDouble(Math::log10)
            .sorted()
            .toArray();
    double low = errors.length == 0 ? -16 : Math.floor(errors[0] - 0.05);
    double high = errors.length == 0 ? 0 : Math.ceil(errors[errors.length - 1] + 0.05);
    ordinate.setRange(Math.pow(10, low), Math.pow(10, high));
    ordinate.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / 10)));
    ordinate.setNumberFormatOverride(
        new java.text.DecimalFormat(
            "0E0", java.text.DecimalFormatSymbols.getInstance(Locale.ROOT)));
    for (org.jfree.chart.axis.Axis axis : List.of(abscissa, ordinate)) {
      axis.setLabelFont(font);
      axis.setTickLabelFont(font);
    }
    XYPlot plot = new XYPlot(data, abscissa, ordinate, renderer);
    plot.setSeriesRenderingOrder(org.jfree.chart.plot.SeriesRenderingOrder.FORWARD);
    JFreeChart drawn = new JFreeChart(chart.title, font.deriveFont(Font.BOLD, 17), plot, true);
    drawn.setBackgroundPaint(Color.WHITE);
    drawn.getLegend().setItemFont(font);
    drawn.setPadding(new org.jfree.chart.ui.RectangleInsets(10, 8, 8, 14));
    return drawn;
  }
}
