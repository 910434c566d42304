package org.mimflow.app.internal.fit;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.Size2D;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.picture.Drawing;
import org.mimflow.app.internal.picture.LinePlots;
import org.mimflow.app.internal.query.Units;
import org.mimflow.app.internal.run.Results;
import org.mimflow.internal.util.Words;

/**
 * Draws observed against computed values, and in a transient case both against time. Each kind of
 * quantity has its own row.
 */
public final class FitPlot {
  private static final int SIDE = 560;
  private static final int WIDE = 800;
  private static final int HEADING = 64;
  private static final int MOST_ROWS = 8;

  /** Times that span this factor get a logarithmic axis, unless they are evenly spaced. */
  private static final double DECADES = 30;

  private static final Ellipse2D DOT = new Ellipse2D.Double(-3.5, -3.5, 7, 7);

  private FitPlot() {}

  public static void write(Path file, Fit fit, Results results) {
    Case source = results.source();
    Units units = source.queries().units();
    Map<String, List<Fit.Series>> kinds =
        fit.series.stream()
            .collect(
                Collectors.groupingBy(
                    one ->
                        Units.label(
                            Words.printable(one.observation().subject().kind()),
                            units.of(
                                one.observation().subject().kind().replaceFirst("^-", ""),
                                !results.model().datum.isLevel())),
                    LinkedHashMap::new,
                    Collectors.toList()));
    int left = fit.series.stream().anyMatch(one -> one.computed().length > 1) ? WIDE : 0;
    int width = Math.max(left + SIDE, WIDE);
    int rows = Math.min(kinds.size(), MOST_ROWS);
    Drawing.save(
        file,
        () ->
            new Drawing(
                width,
                HEADING + SIDE * rows,
                pen -> {
                  TextTitle heading =
                      new TextTitle(
                          Words.printable(results.title()) + "\n" + fit.caption(),
                          new Font(Font.SANS_SERIF, Font.BOLD, 17));
                  heading.setMaximumLinesToDisplay(2);
                  Size2D size =
                      heading.arrange(
                          pen,
                          new RectangleConstraint(
                              new org.jfree.data.Range(0, width),
                              new org.jfree.data.Range(0, HEADING)));
                  heading.draw(
                      pen,
                      new Rectangle2D.Double(
                          (width - size.width) / 2, 14, size.width, size.height));
                  int top = HEADING;
                  for (Map.Entry<String, List<Fit.Series>> kind :
                      kinds.entrySet().stream().limit(rows).toList()) {
                    if (left > 0) {
                      againstTime(kind.getKey(), kind.getValue(), units)
                          .draw(pen, new Rectangle2D.Double(0, top, left, SIDE));
                    }
                    scatter(kind.getKey(), kind.getValue(), left == 0)
                        .draw(pen, new Rectangle2D.Double(left, top, width - left, SIDE));
                    top += SIDE;
                  }
                }));
  }

  private static XYSeries series(Object key, double[] x, double[] y) {
    XYSeries series = new XYSeries(key.toString(), false);
    IntStream.range(0, x.length).forEach(i -> series.add(x[i], y[i], false));
    return series;
  }

  /**
   * Adds each observation as dots or as a line, in its colour, or all in one if they are too many
   * to name.
   */
  private static void add(
      XYPlot plot, List<Fit.Series> all, Function<Fit.Series, XYSeries> points, boolean dots) {
    XYSeriesCollection data = new XYSeriesCollection();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(!dots, dots);
    renderer.setDefaultSeriesVisibleInLegend(dots);
    renderer.setLegendItemLabelGenerator(
        (unused, i) -> Words.printable(all.get(i).observation().name()));
    for (int i = 0; i < all.size(); i++) {
      data.addSeries(points.apply(all.get(i)));
      renderer.setSeriesPaint(i, LinePlots.COLORS.get(isNamed(all) ? i : 0));
      renderer.setSeriesShape(i, DOT);
      renderer.setSeriesStroke(i, new BasicStroke(2));
    }
    plot.setRenderer(plot.getDatasetCount(), renderer);
    plot.setDataset(plot.getDatasetCount(), data);
  }

  private static boolean isNamed(List<Fit.Series> all) {
    return all.size() <= LinePlots.COLORS.size();
  }

  private static JFreeChart againstTime(String quantity, List<Fit.Series> all, Units units) {
    double[] times =
        all.stream()
            .flatMapToDouble(one -> Arrays.stream(one.observation().times()))
            .sorted()
            .distinct()
            .toArray();
    double last = times[times.length - 1];
    boolean logarithmic =
        times[0] > 0 && last > DECADES * times[0] && times[times.length / 2] < last / 3;
    String label = Units.label("time", units.time());
    XYPlot plot =
        new XYPlot(
            null,
            logarithmic ? decades(label, times[0], last) : LinePlots.axis(label, 0.02),
            LinePlots.axis(quantity, 0.05),
            null);
    add(
        plot,
        all,
        one ->
            series(one.observation().name(), one.observation().times(), one.observation().values()),
        true);
    add(
        plot,
        all,
        one -> series(one.observation().name(), one.observation().times(), one.computed()),
        false);
    return LinePlots.framed("observed as dots, computed as lines", plot, isNamed(all));
  }

  private static LogAxis decades(String label, double first, double last) {
    LogAxis axis = new LogAxis(label);
    axis.setRange(Math.pow(10, Math.floor(Math.log10(first))), last * 1.2);
    axis.setTickUnit(new NumberTickUnit(1, LinePlots.axis("", 0).getNumberFormatOverride(), 9));
    axis.setMinorTickMarksVisible(true);
    axis.setNumberFormatOverride(
        new DecimalFormat("0.############", DecimalFormatSymbols.getInstance(Locale.ROOT)));
    return axis;
  }

  private static JFreeChart scatter(String quantity, List<Fit.Series> all, boolean legend) {
    XYPlot plot =
        new XYPlot(
            null,
            LinePlots.axis("observed " + quantity, 0),
            LinePlots.axis("computed " + quantity, 0),
            null);
    add(
        plot,
        all,
        one -> series(one.observation().name(), one.observation().values(), one.computed()),
        true);
    DoubleSummaryStatistics seen =
        all.stream()
            .flatMapToDouble(
                one ->
                    DoubleStream.concat(
                        Arrays.stream(one.observation().values()), Arrays.stream(one.computed())))
            .summaryStatistics();
    double margin =
        Math.max(
            0.05 * (seen.getMax() - seen.getMin()),
            seen.getMax() == 0 ? 1e-12 : 1e-3 * Math.abs(seen.getMax()));
    margin =
        all.stream()
            .flatMapToDouble(one -> Arrays.stream(one.observation().errors()))
            .filter(Double::isFinite)
            .reduce(margin, Math::max);
    double low = seen.getMin() - margin;
    double high = seen.getMax() + margin;
    plot.getDomainAxis().setRange(low, high);
    plot.getRangeAxis().setRange(low, high);
    plot.addAnnotation(
        new XYLineAnnotation(low, low, high, high, new BasicStroke(1), Color.DARK_GRAY));
    return LinePlots.framed("computed against observed", plot, legend && isNamed(all));
  }
}
