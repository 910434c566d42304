package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Rectangle2D;
import java.text.DecimalFormat;
import java.text.FieldPosition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnitSource;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.SeriesRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.app.internal.query.Units;
import org.mimflow.app.internal.run.History;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Transect;
import org.mimflow.internal.util.Words;

/** Charts of the profiles, and of the probes against time. */
public final class LinePlots {
  public static final List<Color> COLORS =
      Stream.of(
              0x1f5fa8, 0xd2483c, 0x2e8b57, 0xe08a1e, 0x7b4fa3, 0x17a2b0, 0x8c564b, 0xd45fa6,
              0x555555, 0x9aa11b)
          .map(Color::new)
          .toList();

  private static final int WIDTH = 1100;
  private static final int HEIGHT = 480;

  /** With more curves, a legend would leave no room for them. */
  private static final int MOST_NAMED = 30;

  private LinePlots() {}

  /** One chart for each formula, one above the other. */
  public static Drawing profiles(Results results) {
    Units units = results.source().queries().units();
    Map<String, XYSeriesCollection> charts = new LinkedHashMap<>();
    for (Transect transect : Transect.of(results)) {
      List<String> texts = transect.profile().of().stream().map(ResultFormula::text).toList();
      texts.stream()
          .distinct()
          .forEach(
              text ->
                  charts
                      .computeIfAbsent(text, unused -> new XYSeriesCollection())
                      .addSeries(
                          curve(
                              transect.profile().name(),
                              transect.distances(),
                              transect.values()[texts.indexOf(text)])));
    }
    List<JFreeChart> drawn = new ArrayList<>();
    charts.forEach(
        (text, curves) ->
            drawn.add(
                chart(
                    drawn.isEmpty() ? results.heading("") : "",
                    Units.label("distance", units.length()),
                    Units.label(
                        Words.printable(text), units.of(text, !results.model().datum.isLevel())),
                    curves)));
    return stacked(drawn);
  }

  public static Drawing probes(Results results) {
    Units units = results.source().queries().units();
    List<History.Moment> moments = results.history().moments;
    XYSeriesCollection curves = new XYSeriesCollection();
    for (Case.Probe probe : results.source().probes()) {
      int index = curves.getSeriesCount();
      curves.addSeries(
          curve(
              probe.name(),
              moments.stream().mapToDouble(History.Moment::time).toArray(),
              moments.stream().mapToDouble(moment -> moment.pressures()[index]).toArray()));
    }
    return stacked(
        List.of(
            chart(
                Words.printable(results.title()),
                Units.label("time", units.time()),
                Units.label("pressure", units.pressure()),
                curves)));
  }

  private static XYSeries curve(String name, double[] x, double[] y) {
    XYSeries curve = new XYSeries(name, false);
    IntStream.range(0, x.length)
        .forEach(i -> curve.add(x[i], Double.isFinite(y[i]) ? (Number) y[i] : null, false));
    return curve;
  }

  private static JFreeChart chart(
      String title, String abscissa, String ordinate, XYSeriesCollection curves) {
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setLegendItemLabelGenerator(
        (data, series) -> Words.printable(data.getSeriesKey(series).toString()));
    for (int i = 0; i < curves.getSeriesCount(); i++) {
      renderer.setSeriesPaint(i, COLORS.get(i % COLORS.size()));
      renderer.setSeriesStroke(
          i,
          new BasicStroke(
              2,
              BasicStroke.CAP_BUTT,
              BasicStroke.JOIN_ROUND,
              1,
              i < COLORS.size() ? null : new float[] {3f * i / COLORS.size() + 1, 4},
              0));
    }
    XYPlot plot = new XYPlot(curves, axis(abscissa, 0), axis(ordinate, 0.05), renderer);
    return framed(title, plot, curves.getSeriesCount() <= MOST_NAMED);
  }

  public static NumberAxis axis(String label, double margin) {
    NumberAxis axis = new NumberAxis(label);
    axis.setAutoRangeIncludesZero(false);
    axis.setLowerMargin(margin);
    axis.setUpperMargin(margin);
    axis.setAutoRangeMinimumSize(Double.MIN_NORMAL);
    axis.setStandardTickUnits(new NumberTickUnitSource());
    axis.setNumberFormatOverride(
        new DecimalFormat() {
          @Override
          public StringBuffer format(double number, StringBuffer text, FieldPosition field) {
            return text.append(
                Words.number(
                    Math.abs(number) < 1e-9 * axis.getRange().getLength() ? 0 : number, 9));
          }
        });
    return axis;
  }

  /** A chart in the house style. */
  public static JFreeChart framed(String title, XYPlot plot, boolean legend) {
    Font font = Labels.FONT.deriveFont(15f);
    for (ValueAxis axis : List.of(plot.getDomainAxis(), plot.getRangeAxis())) {
      axis.setLabelFont(font);
      axis.setTickLabelFont(font);
    }
    plot.setSeriesRenderingOrder(SeriesRenderingOrder.FORWARD);
    JFreeChart chart = new JFreeChart(title, font.deriveFont(Font.BOLD, 17), plot, legend);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(10, 8, 8, 24));
    if (legend) {
      chart.getLegend().setItemFont(font);
    }
    return chart;
  }

  private static Drawing stacked(List<JFreeChart> charts) {
    return new Drawing(
        WIDTH,
        HEIGHT * charts.size(),
        pen ->
            IntStream.range(0, charts.size())
                .forEach(
                    i ->
                        charts
                            .get(i)
                            .draw(pen, new Rectangle2D.Double(0, i * HEIGHT, WIDTH, HEIGHT))));
  }
}
