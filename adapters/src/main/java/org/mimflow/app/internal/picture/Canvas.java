package org.mimflow.app.internal.picture;

import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.operation.linemerge.LineMerger;
import org.mimflow.InputException;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/** What a view shows of a model, on which fields become pixels and the cells' sides lines. */
public final class Canvas {
  /**
   * Barycentric coordinates may be this far below zero, which closes the seams between triangles.
   */
  private static final double OVERLAP = 1e-7;

  /** A line this many pixels behind the surface is still on it. */
  private static final double DEPTH_SLACK = 1;

  /** Neighbouring pixels further apart in depth than this are on different sides of an outline. */
  private static final double DEPTH_STEP = 12;

  /**
   * The direction of the light, in a picture's own axes, and the brightness of a side that it
   * misses.
   */
  private static final double[] LIGHT = {-0.3, -0.7, 0.65};

  private static final double SHADOW = 0.7;

  /**
   * So that coarse pixels get true values, a map cuts each sub-cell so often, up to so many points.
   */
  private static final int MAP_PIECES = 8;

  private static final double MAP_POINTS = 1e6;

  public final View view;

  /** The typical size of a cell, in pixels. */
  final double cellSize;

  final BitSet shown;

  private final List<Patches.Patch> patches;
  private final int sides;

  /** By pixel: the depth of the nearest triangle, and its brightness. */
  private final double[] depths;

  private final float[] light;

  /** {@code exact} is for values that will be read as numbers. */
  public Canvas(Model model, View view, PictureStyle style, boolean exact) {
    this.view = view;
    this.shown = model.medium.cells(style.region());
    this.sides = 2 * model.dimension;
    int least =
        exact
            ? (int)
                Math.min(
                    MAP_PIECES * model.order,
                    Math.sqrt(MAP_POINTS / Math.max(1, shown.cardinality())))
            : 1;
    this.patches = new Patches(model, view, shown, least).all;
    this.cellSize = Math.sqrt((double) view.width * view.height / Math.max(1, patches.size()));
    this.depths = new double[view.width * view.height];
    this.light = new float[depths.length];
    Arrays.fill(depths, Double.NEGATIVE_INFINITY);
    patches.forEach(patch -> fill(patch, patch.depth(), depths));
    if (Arrays.stream(depths).noneMatch(Double::isFinite)) {
      throw new InputException(
          style.origin()
              + ": this picture's window, slice or region is outside the model's conducting cells, so it would be blank; move it");
    }
  }

  /** Whether a pixel is on the model. */
  boolean covers(int pixel) {
    return Double.isFinite(depths[pixel]);
  }

  /** A scalar at the centre of every pixel, by rows from the top; NaN outside the mesh. */
  public double[] raster(Quantity quantity) {
    double[] pixels = new double[depths.length];
    Arrays.fill(pixels, Double.NaN);
    Patches.Sampler sampler = new Patches.Sampler(quantity);
    for (Patches.Patch patch : patches) {
      fill(
          patch,
          patch.facets().atVertices(sampler.values(patch.cell(), patch.facets().grid())[0]),
          pixels);
    }
    return pixels;
  }

  private void fill(Patches.Patch patch, double[] values, double[] pixels) {
    int[] triangles = patch.facets().triangles();
    for (int i = 0; i < triangles.length; i += 3) {
      fill(patch, triangles[i], triangles[i + 1], triangles[i + 2], values, pixels);
    }
  }

  /** Writes the pixels in which a triangle is the nearest so far. */
  private void fill(Patches.Patch patch, int a, int b, int c, double[] values, double[] pixels) {
    double[] x = patch.x();
    double[] y = patch.y();
    double[] z = patch.depth();
    double area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    float brightness = view.point.isOblique() && values == z ? brightness(patch, a, b, c) : 0;
    int lastRow = (int) Math.min(view.height - 1, Math.max(y[a], Math.max(y[b], y[c])));
    int lastColumn = (int) Math.min(view.width - 1, Math.max(x[a], Math.max(x[b], x[c])));
    for (int row = (int) Math.max(0, Math.min(y[a], Math.min(y[b], y[c])));
        row <= lastRow && Math.abs(area) > OVERLAP * OVERLAP;
        row++) {
      for (int column = (int) Math.max(0, Math.min(x[a], Math.min(x[b], x[c])));
          column <= lastColumn;
          column++) {
        double u =
            ((column + 0.5 - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row + 0.5 - y[a])) / area;
        double v =
            ((x[b] - x[a]) * (row + 0.5 - y[a]) - (column + 0.5 - x[a]) * (y[b] - y[a])) / area;
        int pixel = row * view.width + column;
        if (u >= -OVERLAP
            && v >= -OVERLAP
            && u + v <= 1 + OVERLAP
            && z[a] + u * (z[b] - z[a]) + v * (z[c] - z[a]) >= depths[pixel]) {
          pixels[pixel] = values[a] + u * (values[b] - values[a]) + v * (values[c] - values[a]);
          light[pixel] = brightness == 0 ? light[pixel] : brightness;
        }
      }
    }
  }

  private static float brightness(Patches.Patch patch, int a, int b, int c) {
    double[][] at = {patch.x(), patch.y(), patch.depth()};
    double[] first = CellSampler.point(at, a, 3);
    double[] normal =
        Vectors.cross(
            Vectors.plus(CellSampler.point(at, b, 3), -1, first),
            Vectors.plus(CellSampler.point(at, c, 3), -1, first));
    return (float)
        (SHADOW
            + (1 - SHADOW)
                * Math.max(
                    0, Math.signum(normal[2]) * Vectors.dot(normal, LIGHT) / Vectors.norm(normal)));
  }

  double brightness(int pixel) {
    return view.point.isOblique() ? light[pixel] : 1;
  }

  /** Whether two pixels show parts of the surface that adjoin. */
  boolean adjoin(int pixel, int other) {
    return !view.point.isOblique() || Math.abs(depths[pixel] - depths[other]) < DEPTH_STEP;
  }

  /**
   * The visible lines in which the sides of cells, numbered {@code 2 dimension cell + side}, meet
   * the view.
   */
  Path2D sides(IntPredicate chosen) {
    Path2D lines = new Path2D.Float();
    for (Patches.Patch patch : patches) {
      int[] edges = patch.facets().edges();
      for (int side = 0; side < sides; side++) {
        List<LineString> pieces = new ArrayList<>();
        for (int i = chosen.test(sides * patch.cell() + side) ? 0 : edges.length;
            i < edges.length;
            i += 3) {
          if (edges[i + 2] == side && isVisible(patch, edges[i], edges[i + 1])) {
            pieces.add(
                Contours.SHAPES.createLineString(
                    new Coordinate[] {rounded(patch, edges[i]), rounded(patch, edges[i + 1])}));
          }
        }
        LineMerger merger = new LineMerger();
        merger.add(pieces);
        for (Object line : merger.getMergedLineStrings()) {
          Contours.append(lines, Contours.simplified((LineString) line));
        }
      }
    }
    return lines;
  }

  private static Coordinate rounded(Patches.Patch patch, int vertex) {
    return new Coordinate((float) patch.x()[vertex], (float) patch.y()[vertex]);
  }

  private boolean isVisible(Patches.Patch patch, int a, int b) {
    int column = (int) ((patch.x()[a] + patch.x()[b]) / 2);
    int row = (int) ((patch.y()[a] + patch.y()[b]) / 2);
    double depth = (patch.depth()[a] + patch.depth()[b]) / 2 + DEPTH_SLACK;
    if (column < 1 || row < 1 || column >= view.width - 1 || row >= view.height - 1) {
      return true;
    }
    return IntStream.range(0, 9)
        .anyMatch(i -> depth >= depths[(row + i / 3 - 1) * view.width + column + i % 3 - 1]);
  }
}
