package org.mimflow.darcy.internal.soil;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/**
 * What the pressure head is measured from at some points of a cell: their height, or in a plan view
 * the aquifer's bottom.
 *
 * @param layers in a plan view, how far the top is above the bottom; infinite where there is none
 */
public record Elevations(double[] heights, double[] layers) {
  /** A bottom may jump at a face, so it is read this far within the cell, in reference lengths. */
  private static final double INSET = 1e-7;

  /** Reads them on one grid, less a level. One thread uses one. */
  public static IntFunction<Elevations> reader(Model model, double[][] grid, double level) {
    boolean plan = model.problem.isPlanView();
    CellSampler sampler =
        new CellSampler(
            model.mesh,
            Lanes.SCALAR,
            Arrays.stream(grid)
                .map(axis -> Vectors.scaled(plan ? 1 - INSET : 1, axis))
                .toArray(double[][]::new));
    Coefficients bottoms =
        new Coefficients(
            model.medium, sampler, kind -> new Field[] {requireNonNull(kind.bottom())});
    Coefficients tops =
        new Coefficients(model.medium, sampler, kind -> new Field[] {requireNonNull(kind.top())});
    double[] unbounded = new double[sampler.points];
    Arrays.fill(unbounded, Double.POSITIVE_INFINITY);
    return cell -> {
      sampler.loadPositions(cell, 1);
      if (plan && model.medium.of(cell).bottom() == null) {
        throw new InputException(
            "no material gives a bottom to "
                + model.medium.describe(cell)
                + ", and a plan view needs one everywhere; add one for it");
      }
      double[] heights =
          plan ? bottoms.finite("bottom", 0) : sampler.position[model.dimension - 1].clone();
      double[] layers =
          model.medium.of(cell).top() == null
              ? unbounded
              : Vectors.plus(tops.finite("top", 0), -1, heights);
      for (int i = 0; i < heights.length; i++) {
        if (layers[i] < 0) {
          throw tops.formula(0, i)
              .error(
                  "top is "
                      + Words.number(heights[i] + layers[i])
                      + " at "
                      + Words.point(sampler.point(i))
                      + ", which is below the bottom of "
                      + Words.number(heights[i])
                      + "; raise it, or where the layer pinches out make the two equal");
        }
        heights[i] -= level;
      }
      return new Elevations(heights, layers);
    };
  }
}
