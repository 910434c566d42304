package org.mimflow.app.internal.picture;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.app.internal.query.Units;
import org.mimflow.app.internal.run.ResultSampler;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/**
 * What a picture or a map shows of a solution.
 *
 * @param logarithmic whether it is best seen on such a scale
 * @param flowing whether it means nothing above a sharp water table
 */
public record Layer(Quantity quantity, String unit, boolean logarithmic, boolean flowing) {
  private static final int USUAL_CONTOURS = 14;
  private static final int MOST_CONTOURS = 500;

  /** The lines on which it is a multiple of a step, and its value at each pixel. */
  public record Levels(Layer layer, double step, List<Contours.Line> lines, double[] values) {}

  /** A picture's colour. */
  public static Layer of(Results results, PictureStyle style) {
    if (style.color().equals("error")) {
      double[] shares = requireNonNull(results.bounds()).shares();
      return new Layer(Quantity.byCell("error share", cell -> shares[cell]), "", true, false);
    }
    if (style.color().equals("sensitivity")) {
      return sensitivity(results, style);
    }
    ResultFormula formula = results.source().queries().color(style);
    Quantity quantity =
        Quantity.scalar(
            Words.printable(formula.text()),
            grid -> new ResultSampler(results.solution().flow, formula, grid)::values);
    String unit =
        style.unit().isEmpty()
            ? results
                .source()
                .queries()
                .units()
                .of(formula.text(), !results.model().datum.isLevel())
            : style.unit();
    return new Layer(
        quantity,
        unit,
        List.of("speed", "permeability").contains(formula.text()),
        formula.used().stream()
            .anyMatch(name -> name.matches("pressure|head|speed|.*(flux|gradient).*")));
  }

  /** For a unit of area or volume, so that it does not show the cells' sizes. */
  private static Layer sensitivity(Results results, PictureStyle style) {
    double[] byCell = results.sensitivityMap();
    Model model = results.model();
    CellSampler sampler = model.sampler(Quadrature.gauss(2));
    double[] densities = new double[byCell.length];
    for (int cell = 0; cell < densities.length; cell++) {
      sampler.load(cell, 1);
      // The weights of this rule are 1.
      densities[cell] =
          byCell[cell]
              / Arrays.stream(
                      model.timesVolume(
                          sampler, Quadrature.gauss(2).tensorWeights(model.dimension)))
                  .sum();
    }
    String name =
        "d "
            + Words.printable(requireNonNull(results.sensitivity()).key())
            + " / d ln K, by "
            + (model.dimension == 2 && !model.problem.axisymmetric() ? "area" : "volume");
    return new Layer(Quantity.byCell(name, cell -> densities[cell]), style.unit(), false, false);
  }

  /**
   * Of the colour, if that is a formula of the user's; and else of head, or without gravity
   * pressure.
   */
  public static Levels contours(Results results, PictureStyle style, Canvas canvas) {
    boolean own = !style.color().isEmpty() && !PictureStyle.COLORS.contains(style.color());
    boolean level = results.model().datum.isLevel() && !style.color().equals("head");
    Layer layer = of(results, own ? style : style.withColor(level ? "pressure" : "head"));
    double[] values = layer.raster(results, canvas);
    Scale range = Scale.of(values, false);
    double step =
        style.contours() > 0
            ? style.contours()
            : Scale.roundStep(range.high() - range.low(), USUAL_CONTOURS);
    if ((range.high() - range.low()) / step > MOST_CONTOURS) {
      throw new InputException(
          style.origin()
              + ": the values reach from "
              + Words.number(range.low())
              + " to "
              + Words.number(range.high())
              + ", which makes more than "
              + MOST_CONTOURS
              + " contours; raise 'contours'");
    }
    boolean flat =
        Scale.isFlat(values) || (!own && Vectors.largest(results.solution().flow.flux()) == 0);
    return new Levels(
        layer, step, flat ? List.of() : Contours.of(canvas, values, range, step), values);
  }

  /** Its value at each pixel. */
  public double[] raster(Results results, Canvas canvas) {
    double[] values = canvas.raster(quantity);
    return flowing ? drained(results, canvas, values) : values;
  }

  /** Blanks the pixels above a sharp water table. */
  static double[] drained(Results results, Canvas canvas, double[] values) {
    if (results.model().problem.waterTable()) {
      double[] depths =
          canvas.raster(
              Quantity.ofWetness(
                  results.solution().flow,
                  "",
                  wetness ->
                      wetness.isSharp()
                          ? wetness.depths()
                          : new double[wetness.pressureHead.length]));
      Arrays.setAll(values, i -> depths[i] < 0 ? Double.NaN : values[i]);
    }
    return values;
  }

  /** The water table, or in a plan view the edge of the dry ground. */
  public static List<Contours.Line> waterTable(Results results, Canvas canvas) {
    return !results.model().problem.waterTable()
        ? List.of()
        : Contours.of(
            canvas,
            canvas.raster(Quantity.ofWetness(results.solution().flow, "", Wetness::depths)),
            new Scale(-1, 1, false),
            2);
  }

  String label() {
    return Units.label(quantity.name(), unit);
  }
}
