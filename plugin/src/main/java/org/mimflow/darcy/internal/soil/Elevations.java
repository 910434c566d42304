package org.mimflow.darcy.internal.soil;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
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
    Reader reader =
        new Reader(model, new CellSampler(model.mesh, Lanes.SCALAR, inset(model, grid)), level);
    return cell -> reader.read(cell, 1);
  }

  private static double[][] inset(Model model, double[][] grid) {
    return Arrays.stream(grid)
        .map(axis -> Vectors.scaled(model.problem.isPlanView() ? 1 - INSET : 1, axis))
        .toArray(double[][]::new);
  }

  /** Hears of a cell's, in arrays that the next cell's overwrite. */
  public interface Visitor {
    void visit(int cell, Elevations own);
  }

  /** Reads them above the datum for many cells at once. One thread uses one. */
  public static final class Reader {
    private static final Field NONE = Field.constant(0);

    private final Model model;
    private final double level;
    private final CellSampler sampler;
    private final Coefficients bottoms;
    private final Coefficients tops;

    public Reader(Model model, double[][] grid) {
      this(model, CellSampler.wide(model.mesh, inset(model, grid)), model.datum.level());
    }

    private Reader(Model model, CellSampler sampler, double level) {
      this.model = model;
      this.level = level;
      this.sampler = sampler;
      this.bottoms =
          new Coefficients(
              model.medium, sampler, kind -> new Field[] {requireNonNull(kind.bottom())});
      this.tops =
          new Coefficients(
              model.medium, sampler, kind -> new Field[] {requireNonNullElse(kind.top(), NONE)});
    }

    public void visit(int from, int to, Visitor visitor) {
      Elevations own = new Elevations(new double[sampler.points], new double[sampler.points]);
      for (int first = from; first < to; first += sampler.width) {
        int count = Math.min(sampler.width, to - first);
        Elevations all = read(first, count);
        for (int lane = 0; lane < count; lane++) {
          sampler.bundle.take(all.heights, lane, sampler.points, own.heights, 0);
          sampler.bundle.take(all.layers, lane, sampler.points, own.layers, 0);
          visitor.visit(first + lane, own);
        }
      }
    }

    /** By sample. */
    private Elevations read(int firstCell, int count) {
      boolean plan = model.problem.isPlanView();
      sampler.loadPositions(firstCell, count);
      long topped = 0;
      for (int lane = 0; lane < sampler.width; lane++) {
        Properties kind = model.medium.of(sampler.cells[lane]);
        if (plan && kind.bottom() == null) {
          throw new InputException(
              "no material gives a bottom to "
                  + model.medium.describe(sampler.cells[lane])
                  + ", and a plan view needs one everywhere; add one for it");
        }
        topped |= kind.top() == null ? 0 : 1L << lane;
      }
      double[] heights =
          plan ? bottoms.finite("bottom", 0) : sampler.position[model.dimension - 1].clone();
      double[] layers = topped == 0 ? new double[heights.length] : tops.finite("top", 0);
      for (int i = 0; i < heights.length; i++) {
        layers[i] =
            (topped >> (i & (sampler.width - 1)) & 1) == 0
                ? Double.POSITIVE_INFINITY
                : layers[i] - heights[i];
        if (layers[i] < 0) {
          throw inverted(i, heights[i], heights[i] + layers[i]);
        }
        heights[i] -= level;
      }
      return new Elevations(heights, layers);
    }

    private InputException inverted(int sample, double bottom, double top) {
      return tops.formula(0, sample)
          .error(
              "top is "
                  + Words.number(top)
                  + " at "
                  + Words.point(sampler.point(sample))
                  + ", which is below the bottom of "
                  + Words.number(bottom)
                  + "; raise it, or where the layer pinches out make the two equal");
    }
  }
}
