package org.mimflow.app.internal.picture;

import static java.util.Objects.requireNonNull;

import java.awt.Color;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.PictureStyle;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * A picture of a 2D solution: colours, curved cell edges, material outlines, flow net, wells and
 * paths.
 */
public final class PngFormat implements OutputFormat {
  private static final int MOST_PATHS = 400;
  private static final int MOST_MARKS = 40;

  @Override
  public String extension() {
    return ".png";
  }

  @Override
  public void check(Case source) {
    if (source.unrefined().mesh().dimension() != 2) {
      throw new InputException(
          source.file()
              + ": a .png shows 2D solutions only; write a .vtu file and open it in ParaView");
    }
  }

  @Override
  public void write(Results results, Path file) {
    save(file, () -> draw(results));
  }

  /** Draws and writes an image, with a plain message where Java cannot draw. */
  static void save(Path file, Supplier<BufferedImage> drawing) {
    System.setProperty("java.awt.headless", "true");
    try {
      new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics().getFontMetrics();
    } catch (LinkageError | InternalError | RuntimeException missing) {
      throw new InputException(
          "cannot draw "
              + file
              + ": Java finds no fonts; install some (Debian: apt install fontconfig fonts-dejavu-core libharfbuzz0b)",
          missing);
    }
    BufferedImage image = drawing.get();
    ImageIO.setUseCache(false);
    AtomicFile.write(file, out -> ImageIO.write(image, "png", out));
  }

  private static BufferedImage draw(Results results) {
    PictureStyle style = results.source().picture();
    Model model = results.model();
    View view = new View(model.mesh, style);
    Canvas canvas = new Canvas(model, view);
    Figure figure = new Figure(view);
    Quantity shown = quantity(results, style.color());
    double offset = canvas.typical(shown);
    float[] pixels = canvas.raster(shown, offset);
    Scale scale =
        Scale.of(pixels, offset, !shown.name().equals("pressure") && !shown.name().equals("head"));
    figure.paint(pixels, offset, scale);
    Mesh mesh = model.mesh;
    if (style.cells() && canvas.cellSize >= 7) {
      figure.draw(
          canvas.sides(side -> mesh.neighbour(side / 4, side % 4) > side / 4),
          new Color(30, 35, 45, style.flowNet() ? 50 : 130),
          0.8);
    }
    List<String> caption = new ArrayList<>();
    if (style.flowNet()) {
      FlowNet net = new FlowNet(results, canvas, view);
      figure.draw(net.equipotentials, new Color(0x8c1d18), 1.1);
      figure.draw(net.streamlines, new Color(0x0b3a80), 1.5);
      caption.addAll(net.legend);
    }
    List<Pathline> paths = List.copyOf(results.paths().values());
    if (!paths.isEmpty()) {
      int shownPaths = Math.min(paths.size(), MOST_PATHS);
      figure.draw(
          FlowNet.lines(
              IntStream.range(0, shownPaths)
                  .mapToObj(i -> paths.get((int) ((long) i * paths.size() / shownPaths)))
                  .toList(),
              view),
          new Color(0x0b3a80),
          shownPaths > 100 ? 0.6 : 1.3);
      caption.add(
          "blue: "
              + (shownPaths < paths.size() ? shownPaths + " of " : "")
              + Words.count(paths.size(), "particle path"));
    }
    outline(results, canvas, figure, view);
    if (view.exaggeration != 1) {
      caption.add("vertical scale \u00d7 " + Words.number(view.exaggeration));
    }
    String title =
        Words.printable(results.title())
            + (results.source().schedule() == null
                ? ""
                : " at t = " + Words.number(results.solution().time()));
    figure.annotate(title, shown.name(), scale, String.join(";   ", caption));
    return figure.image;
  }

  private static void outline(Results results, Canvas canvas, Figure figure, View view) {
    Model model = results.model();
    Mesh mesh = model.mesh;
    int[] kinds = model.medium.kinds();
    figure.draw(
        canvas.sides(
            side ->
                mesh.neighbour(side / 4, side % 4) > side / 4
                    && kinds[mesh.neighbour(side / 4, side % 4)] != kinds[side / 4]),
        Figure.INK,
        1.1);
    figure.draw(canvas.sides(side -> mesh.neighbour(side / 4, side % 4) < 0), Figure.INK, 1.6);
    BitSet barriers = new BitSet();
    model.conditions.rules.forEach(
        rule ->
            barriers.set(
                4 * rule.cell() + rule.side(),
                model.medium.mesh().neighbour(rule.cell(), rule.side()) >= 0));
    figure.draw(canvas.sides(barriers::get), Figure.INK, 4);
    for (Well well : model.problem.wells().stream().limit(MOST_MARKS).toList()) {
      Path2D screen = new Path2D.Float();
      double[][] path = well.path();
      for (int i = 0; i < path.length; i++) {
        Canvas.extend(screen, i > 0, view.x(path[i][view.across]), view.y(path[i][view.up]));
      }
      figure.draw(screen, Figure.INK, 4);
      figure.mark(
          view.x(path[0][view.across]),
          view.y(path[0][view.up]),
          Words.printable(well.name()),
          Figure.INK);
    }
    for (Case.Probe probe : results.source().probes().stream().limit(MOST_MARKS).toList()) {
      figure.mark(
          view.x(probe.at()[view.across]),
          view.y(probe.at()[view.up]),
          Words.printable(probe.name()),
          Color.WHITE);
    }
  }

  private static Quantity quantity(Results results, String color) {
    Flow flow = results.solution().flow;
    int axes = flow.model().mesh.spaceDimension();
    return switch (color) {
      case "head" -> Quantity.head(flow);
      case "speed" -> logarithm(color, Quantity.flux(flow), Vectors::norm);
      case "permeability" ->
          logarithm(color, Quantity.permeability(flow.model()), k -> (k[0] + k[4] + k[8]) / axes);
      case "error" ->
          logarithm(
              "error share",
              Quantity.errorShare(requireNonNull(results.bounds())),
              share -> share[0]);
      default -> Quantity.pressure(flow);
    };
  }

  private static Quantity logarithm(
      String name, Quantity quantity, ToDoubleFunction<double[]> size) {
    return Quantity.scalar(
        name,
        grid -> {
          IntFunction<double[][]> sampler = quantity.on().apply(grid);
          return cell -> {
            double[][] components = sampler.apply(cell);
            double[] values = new double[grid[0].length * grid[1].length];
            Arrays.setAll(
                values,
                i ->
                    Math.log10(
                        Math.max(
                            1e-60,
                            size.applyAsDouble(
                                CellSampler.point(components, i, components.length)))));
            return values;
          };
        });
  }
}
