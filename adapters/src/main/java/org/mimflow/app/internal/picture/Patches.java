package org.mimflow.app.internal.picture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * Cuts what a view shows of a mesh into triangles of a few pixels: its cells, its outer sides, or a
 * slice.
 */
final class Patches {
  private static final int MOST_PIECES = 128;

  /** A slice samples whole cells, at about so many points in all. */
  private static final double SLICE_POINTS = 1e6;

  /** A cell may bulge beyond its sampled points by this share of its size. */
  private static final double BULGE = 0.25;

  /** The triangles of one cell or side, with their vertices as {@link View#project} gives them. */
  record Patch(int cell, Facets facets, double[] x, double[] y, double[] depth) {}

  /** Samples a quantity on any grids. */
  static final class Sampler {
    private final Quantity quantity;
    private final IdentityHashMap<double[][], IntFunction<double[][]>> byGrid =
        new IdentityHashMap<>();

    Sampler(Quantity quantity) {
      this.quantity = quantity;
    }

    double[][] values(int cell, double[][] grid) {
      return byGrid.computeIfAbsent(grid, quantity.on()).apply(cell);
    }
  }

  final List<Patch> all = new ArrayList<>();

  private final View view;
  private final int dimension;
  private final int leastPieces;
  private final Sampler positions;
  private final Map<List<Integer>, double[][]> grids = new HashMap<>();
  private final IdentityHashMap<double[][], Facets> whole = new IdentityHashMap<>();

  Patches(Model model, View view, BitSet shown, int leastPieces) {
    this.view = view;
    this.dimension = model.dimension;
    this.leastPieces = leastPieces;
    this.positions = new Sampler(Quantity.position(model));
    if (view.point.cuts()) {
      slice(shown, model.mesh.geometryOrder() > 1);
      return;
    }
    Mesh mesh = model.medium.mesh();
    for (int cell : shown.stream().toArray()) {
      for (int side = dimension == 2 ? -1 : 0; side < (dimension == 2 ? 0 : 6); side++) {
        if (side < 0 || isExposed(mesh.neighbours(cell, side), shown)) {
          int pieces = pieces(project(cell, grid(side, 2)), 2, MOST_PIECES);
          if (pieces > 0) {
            double[][] grid = grid(side, pieces);
            add(cell, whole.computeIfAbsent(grid, Facets::of), project(cell, grid));
          }
        }
      }
    }
  }

  private void slice(BitSet shown, boolean curved) {
    int[] cut =
        shown.stream()
            .filter(
                cell -> {
                  DoubleSummaryStatistics depths =
                      Arrays.stream(project(cell, grid(-1, curved ? 2 : 1))[2]).summaryStatistics();
                  double slack = curved ? BULGE * (depths.getMax() - depths.getMin()) : 0;
                  return depths.getMin() < slack && depths.getMax() >= -slack;
                })
            .toArray();
    int most = (int) Math.min(MOST_PIECES / 4.0, Math.cbrt(SLICE_POINTS / Math.max(1, cut.length)));
    for (int cell : cut) {
      int pieces = pieces(project(cell, grid(-1, 2)), 4, most);
      if (pieces > 0) {
        double[][] at = project(cell, grid(-1, pieces));
        add(cell, Facets.cut(grid(-1, pieces), at[2]), at);
      }
    }
  }

  /** Of the whole cell if the side is negative. */
  private double[][] grid(int side, int pieces) {
    return grids.computeIfAbsent(
        List.of(side, pieces),
        unused ->
            side < 0
                ? CellSampler.grid(dimension, Lagrange.evenNodes(pieces))
                : CellSampler.sideGrid(dimension, side, Lagrange.evenNodes(pieces)));
  }

  private double[][] project(int cell, double[][] grid) {
    double[][] at = positions.values(cell, grid);
    double[][] seen = new double[3][at[0].length];
    for (int i = 0; i < at[0].length; i++) {
      double[] pixels = view.project(CellSampler.point(at, i, 3));
      for (int c = 0; c < 3; c++) {
        seen[c][i] = pixels[c];
      }
    }
    return seen;
  }

  /**
   * A power of two that leaves pieces of about so many pixels; 0 for a cell that is out of view.
   */
  private int pieces(double[][] coarse, int pixels, int most) {
    DoubleSummaryStatistics x = Arrays.stream(coarse[0]).summaryStatistics();
    DoubleSummaryStatistics y = Arrays.stream(coarse[1]).summaryStatistics();
    double size = Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin());
    boolean inView =
        x.getMax() > -size
            && x.getMin() < view.width + size
            && y.getMax() > -size
            && y.getMin() < view.height + size;
    return inView
        ? Integer.highestOneBit(
            (int) Math.max(1, Math.min(most, Math.max(leastPieces, size / pixels))))
        : 0;
  }

  private void add(int cell, Facets facets, double[][] at) {
    if (facets.triangles().length > 0) {
      all.add(
          new Patch(
              cell,
              facets,
              facets.atVertices(at[0]),
              facets.atVertices(at[1]),
              facets.atVertices(at[2])));
    }
  }

  private static boolean isExposed(int[] beyond, BitSet shown) {
    return beyond.length == 0 || !Arrays.stream(beyond).allMatch(shown::get);
  }
}
