package org.mimflow.app.internal.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.run.CaptureZone;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Samples;
import org.mimflow.internal.util.Words;

/** A picture of a solution: colours, cell edges, material outlines, flow net, wells and paths. */
public final class Scene {
  private static final int MOST_PATHS = 400;
  private static final int MOST_MARKS = 400;

  /** Smaller cells, in pixels, get no edges. */
  private static final int LEAST_CELL = 7;

  /** A logarithmic scale shows anything smaller, and zero, as this. */
  private static final double TINY = 1e-60;

  private static final Color RED = new Color(0x8c1d18);
  private static final Color BLUE = new Color(0x0b3a80);
  private static final Color GREEN = new Color(0x0a5c2b);

  private static final Color CYAN = new Color(0x00a0e0);
  private static final Color DRY = new Color(0xece6da);

  private record Stroke(Path2D lines, Color color, double width) {}

  private record Mark(double[] at, String name, Color fill) {}

  private final Results results;
  private final Model model;
  private final View view;
  private final Canvas canvas;
  private final List<Stroke> strokes = new ArrayList<>();
  private final List<Mark> marks = new ArrayList<>();
  private final List<String> caption = new ArrayList<>();
  private final Layer.@Nullable Levels levels;

  private Scene(Results results, PictureStyle style) {
    this.results = results;
    this.model = results.model();
    this.view = View.picture(model.mesh, style);
    this.canvas = new Canvas(model, view, style, false);
    caption.add(view.point.caption());
    if (style.cells() && canvas.cellSize >= LEAST_CELL) {
      sides((cell, other) -> other > cell, new Color(30, 35, 45, style.flowNet() ? 50 : 130), 0.8);
    }
    this.levels = style.flowNet() ? Layer.contours(results, style, canvas) : null;
    if (levels != null) {
      addFlowNet(levels);
    }
    if (!view.point.cuts() || view.point.isMap()) {
      addPaths(List.copyOf(results.paths().values()));
    }
    List<Contours.Line> table = Layer.waterTable(results, canvas);
    if (!table.isEmpty()) {
      strokes.add(new Stroke(Contours.path(table), CYAN, 3));
      caption.add(
          "light blue: " + (model.problem.isPlanView() ? "edge of dry ground" : "water table"));
    }
    addOutlines();
    addMarks();
    caption.add(
        view.exaggeration == 1 ? "" : "vertical scale \u00d7 " + Words.number(view.exaggeration));
  }

  /** Refuses, before the solve, a picture that could show nothing. */
  public static void check(Case source, PictureStyle style) {
    View.picture(source.unrefined().mesh(), style);
  }

  public static Drawing draw(Results results, PictureStyle style) {
    Scene scene = new Scene(results, style);
    Layer shown = Layer.of(results, style);
    double[] pixels = shown.raster(results, scene.canvas);
    if (shown.logarithmic()) {
      Arrays.setAll(pixels, i -> Math.log10(Math.max(TINY, pixels[i])));
    }
    Scale scale =
        style.color().equals("sensitivity")
            ? Scale.aboutZero(pixels)
            : Scale.of(pixels, shown.logarithmic());
    BufferedImage image =
        new BufferedImage(scene.view.width, scene.view.height, BufferedImage.TYPE_INT_RGB);
    int[] colors =
        IntStream.range(0, pixels.length)
            .map(
                i ->
                    Double.isNaN(pixels[i])
                        ? (scene.canvas.covers(i) ? DRY : Color.WHITE).getRGB()
                        : Scale.color(scale.share(pixels[i]), scene.canvas.brightness(i)))
            .toArray();
    image.getRaster().setDataElements(0, 0, image.getWidth(), image.getHeight(), colors);
    String caption =
        scene.caption.stream().filter(part -> !part.isEmpty()).collect(Collectors.joining(";  "));
    return new Figure(
            scene.view,
            scale,
            results.heading(style.title()),
            shown.label(),
            results.source().queries().units().length(),
            caption)
        .around(pen -> scene.paint(pen, image));
  }

  private void addFlowNet(Layer.Levels levels) {
    if (!levels.lines().isEmpty()) {
      strokes.add(new Stroke(Contours.path(levels.lines()), RED, 1.1));
      caption.add(
          ("red: "
                  + levels.layer().quantity().name()
                  + " every "
                  + Words.number(levels.step())
                  + " "
                  + levels.layer().unit())
              .strip());
    }
    if (model.dimension == 2 && results.paths().isEmpty()) {
      FlowNet net = new FlowNet(results, canvas, levels.step());
      strokes.add(new Stroke(net.streamlines, BLUE, 1.5));
      caption.add(net.legend);
    }
  }

  private void addPaths(List<Pathline> paths) {
    int count = Math.min(paths.size(), MOST_PATHS);
    if (count > 0) {
      strokes.add(
          new Stroke(
              FlowNet.lines(
                  IntStream.range(0, count)
                      .mapToObj(i -> paths.get(Samples.pick(i, count, paths.size())))
                      .toList(),
                  view),
              BLUE,
              count > 100 ? 0.6 : 1.3));
      caption.add(
          "blue: "
              + (count < paths.size() ? count + " of " : "")
              + Words.count(paths.size(), "particle path")
              + (model.dimension == 3 ? ", at any depth" : ""));
    }
    List<CaptureZone> zones =
        count > 0 && view.point.isMap() && !model.problem.axisymmetric()
            ? CaptureZone.of(results)
            : List.of();
    for (CaptureZone zone : zones) {
      strokes.add(
          new Stroke(
              line(
                  Arrays.stream(zone.outline().getCoordinates())
                      .map(at -> new double[] {at.x, at.y}),
                  view),
              GREEN,
              2.5));
    }
    caption.add(zones.isEmpty() ? "" : "green: " + Words.count(zones.size(), "capture zone"));
  }

  static Path2D line(Stream<double[]> points, View view) {
    Coordinate[] pixels =
        points
            .map(view::project)
            .map(at -> new Coordinate(at[0], at[1]))
            .toArray(Coordinate[]::new);
    Path2D line = new Path2D.Float();
    Contours.append(
        line,
        pixels.length < 2 ? pixels : Contours.simplified(Contours.SHAPES.createLineString(pixels)));
    return line;
  }

  /** The test takes a cell and the one beyond a side, which is -1 if it is absent or not shown. */
  private void sides(BiPredicate<Integer, Integer> chosen, Color color, double width) {
    int sides = 2 * model.dimension;
    strokes.add(
        new Stroke(
            canvas.sides(
                side -> {
                  int[] others = model.mesh.neighbours(side / sides, side % sides);
                  return others.length == 0
                      ? chosen.test(side / sides, -1)
                      : Arrays.stream(others)
                          .anyMatch(
                              other ->
                                  chosen.test(side / sides, canvas.shown.get(other) ? other : -1));
                }),
            color,
            width));
  }

  private void addOutlines() {
    int[] kinds = model.medium.kinds();
    sides((cell, other) -> other > cell && kinds[other] != kinds[cell], Figure.INK, 1.1);
    sides((cell, other) -> other < 0, Figure.INK, 1.6);
    BitSet barriers = new BitSet();
    model.conditions.rules.forEach(
        rule ->
            barriers.set(
                2 * model.dimension * rule.cell() + rule.side(),
                model.medium.mesh().neighbour(rule.cell(), rule.side()) >= 0));
    strokes.add(new Stroke(canvas.sides(barriers::get), Figure.INK, 4));
  }

  private void addMarks() {
    for (Well well :
        model.problem.wells().stream()
            .filter(well -> isNear(well.path()))
            .limit(MOST_MARKS)
            .toList()) {
      strokes.add(new Stroke(line(Arrays.stream(well.path()), view), Figure.INK, 4));
      marks.add(new Mark(view.project(well.path()[0]), well.name(), Figure.INK));
    }
    results.source().probes().stream()
        .filter(probe -> isNear(probe.at()))
        .limit(MOST_MARKS)
        .forEach(probe -> marks.add(new Mark(view.project(probe.at()), probe.name(), Color.WHITE)));
    results.source().calibration().observations().stream()
        .map(Calibration.Observation::subject)
        .filter(Calibration.Point.class::isInstance)
        .map(point -> ((Calibration.Point) point).at())
        .filter(this::isNear)
        .limit(MOST_MARKS)
        .forEach(at -> marks.add(new Mark(view.project(at), "", Color.WHITE)));
    marks.removeIf(
        mark ->
            mark.at[0] < -1
                || mark.at[1] < -1
                || mark.at[0] > view.width + 1
                || mark.at[1] > view.height + 1);
  }

  /** A section shows only what lies in the cells that it cuts. */
  private boolean isNear(double[]... points) {
    if (!view.point.cuts() || view.point.isMap()) {
      return true;
    }
    DoubleSummaryStatistics depths =
        Arrays.stream(points)
            .flatMap(at -> model.mesh.locate(at).stream())
            .flatMapToDouble(
                place ->
                    IntStream.range(0, 8)
                        .mapToDouble(
                            corner ->
                                view.beyond(
                                    model
                                        .mesh
                                        .map(place.cell())
                                        .position(
                                            Tensors.gridPoint(new double[] {-1, 1}, 3, corner)))))
            .summaryStatistics();
    return depths.getMin() <= 0 && depths.getMax() >= 0;
  }

  private void paint(Graphics2D pen, BufferedImage image) {
    pen.drawImage(image, 0, 0, null);
    pen.setClip(-2, -2, view.width + 4, view.height + 4);
    for (Stroke stroke : strokes) {
      pen.setColor(stroke.color);
      pen.setStroke(
          new BasicStroke((float) stroke.width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
      pen.draw(stroke.lines);
    }
    pen.setClip(null);
    Labels labels = new Labels(pen, new Rectangle2D.Double(0, 0, view.width, view.height));
    pen.setStroke(new BasicStroke(1.5f));
    for (Mark mark : marks) {
      Ellipse2D dot = new Ellipse2D.Double(mark.at[0] - 5, mark.at[1] - 5, 10, 10);
      pen.setColor(mark.fill);
      pen.fill(dot);
      pen.setColor(Figure.INK);
      pen.draw(dot);
      labels.reserve(dot.getBounds2D());
    }
    if (view.point.isOblique()) {
      drawCompass(pen, labels);
    }
    marks.stream()
        .filter(mark -> !mark.name.isEmpty())
        .forEach(
            mark ->
                labels.putBeside(Words.printable(mark.name), Figure.INK, mark.at[0], mark.at[1]));
    if (levels != null) {
      for (Contours.Line line : levels.lines()) {
        labels.putAlong(
            Words.number(line.level(), 9),
            RED,
            line.points(),
            box -> isAlone(levels, line.level(), box));
      }
    }
  }

  /** Whether a box is on the model, and no contour of another level passes through it. */
  private boolean isAlone(Layer.Levels all, double level, Rectangle2D box) {
    return IntStream.range(0, 9)
        .allMatch(
            i -> {
              int across = i % 3;
              int down = i / 3;
              int column = (int) (box.getX() + across * box.getWidth() / 2);
              int row = (int) (box.getY() + down * box.getHeight() / 2);
              return column >= 0
                  && row >= 0
                  && column < view.width
                  && row < view.height
                  && Math.abs(all.values()[row * view.width + column] - level) < all.step();
            });
  }

  /** The directions of x, y and z, in the margin at the bottom left. */
  private void drawCompass(Graphics2D pen, Labels labels) {
    double length = 34;
    double x = -50;
    double y = view.height - 10.0;
    labels.reserve(new Rectangle2D.Double(x, y - 2 * length, 2 * length, 2 * length));
    pen.setFont(Labels.FONT);
    for (int c = 0; c < 3; c++) {
      double dx = length * view.point.across()[c];
      double dy = -length * view.point.up()[c];
      pen.draw(new Line2D.Double(x, y, x + dx, y + dy));
      pen.drawString(
          "xyz".substring(c, c + 1), (float) (x + 1.3 * dx - 4), (float) (y + 1.3 * dy + 5));
    }
  }
}
