package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.geom.Rectangle2D;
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

  /** Each curve maps a whole number, such as the order, to an error. */
  public record Chart(String title, String abscissa, Map<String, Map<Integer, Double>> curves) {}

  private ConvergencePlot() {}

  /** Draws rows of charts. */
  public static void write(Path file, List<List<Chart>> rows) {
    int columns = rows.get(0).size();
    Drawing.save(
        file,
        () ->
            new Drawing(
                WIDTH * columns,
                HEIGHT * rows.size(),
                pen -> {
                  for (int row = 0; row < rows.size(); row++) {
                    for (int column = 0; column < rows.get(row).size(); column++) {
                      chart(rows.get(row).get(column))
                          .draw(
                              pen,
                              new Rectangle2D.Double(column * WIDTH, row * HEIGHT, WIDTH, HEIGHT));
                    }
                  }
                }));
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
              index,
              reference ? Color.BLACK : LinePlots.COLORS.get(index % LinePlots.COLORS.size()));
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
    return LinePlots.framed(chart.title, new XYPlot(data, abscissa, ordinate, renderer), true);
  }
}
