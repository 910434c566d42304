package org.mimflow.app.internal.picture;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Tensors;

/**
 * Triangles within a cell. Each vertex lies between two points of a grid in the reference cell, so
 * any field on that grid gives values on them.
 *
 * @param ends the two points of each vertex
 * @param shares how far each vertex is from its first point to its second
 * @param triangles three vertices for each
 * @param edges for each edge that lies on a side of the cell, its two vertices and that side
 */
record Facets(double[][] grid, int[] ends, double[] shares, int[] triangles, int[] edges) {
  /** Kuhn's six tetrahedra of a cube, by corner. They match across the cubes of a grid. */
  private static final int[][] TETRAHEDRA = {
    {0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}
  };

  /** All of a 2D cell, or one side of a 3D one, from a square grid. */
  static Facets of(double[][] grid) {
    Builder facets = new Builder(grid);
    int extent = Math.max(grid[0].length, grid[1].length);
    for (int point = 0; point < extent * extent; point++) {
      facets.vertex(point, point, 0);
    }
    for (int j = 0; j < extent - 1; j++) {
      for (int at = j * extent; at < (j + 1) * extent - 1; at++) {
        facets.polygon(at, at + 1, at + extent + 1, at + extent);
      }
    }
    return facets.build();
  }

  /** Where a function on a cubic grid is zero, by marching tetrahedra. */
  static Facets cut(double[][] grid, double[] level) {
    Builder facets = new Builder(grid);
    int extent = grid[0].length;
    int[] steps =
        IntStream.range(0, 8)
            .map(corner -> Tensors.index(Tensors.digits(corner, 2, 3), extent))
            .toArray();
    for (int first = 0; first < level.length - steps[7]; first++) {
      int below = 0;
      for (int step : steps) {
        below += level[first + step] < 0 ? 1 : 0;
      }
      if (below % 8 != 0 && first % extent < extent - 1 && first / extent % extent < extent - 1) {
        for (int[] corners : TETRAHEDRA) {
          facets.cut(
              new int[] {
                first + steps[corners[0]],
                first + steps[corners[1]],
                first + steps[corners[2]],
                first + steps[corners[3]]
              },
              level);
        }
      }
    }
    return facets.build();
  }

  /** From values on the grid to those at the vertices. */
  double[] atVertices(double[] values) {
    double[] taken = new double[shares.length];
    Arrays.setAll(
        taken,
        v -> values[ends[2 * v]] + shares[v] * (values[ends[2 * v + 1]] - values[ends[2 * v]]));
    return taken;
  }

  private static final class Builder {
    private final double[][] grid;
    private final IntArrayList ends = new IntArrayList();
    private final DoubleArrayList shares = new DoubleArrayList();
    private final IntArrayList triangles = new IntArrayList();
    private final IntArrayList edges = new IntArrayList();

    /** For each vertex, the cell's sides that it lies on, as bits. */
    private final IntArrayList sides = new IntArrayList();

    Builder(double[][] grid) {
      this.grid = grid;
    }

    /** An axis along which the grid has one point has no sides to draw. */
    private int sidesOf(int point) {
      int bits = 0;
      for (int axis = 0; axis < grid.length; point /= grid[axis++].length) {
        int last = grid[axis].length - 1;
        int step = point % (last + 1);
        bits |= last == 0 ? 0 : (step == 0 ? 1 : step == last ? 2 : 0) << (2 * axis);
      }
      return bits;
    }

    int vertex(int from, int to, double share) {
      ends.add(from);
      ends.add(to);
      shares.add(share);
      sides.add(sidesOf(from) & sidesOf(to));
      return sides.size() - 1;
    }

    void polygon(int... loop) {
      for (int i = 0; i < loop.length; i++) {
        int next = loop[(i + 1) % loop.length];
        int common = sides.get(loop[i]) & sides.get(next);
        if (common != 0) {
          IntStream.of(loop[i], next, Integer.numberOfTrailingZeros(common)).forEach(edges::add);
        }
        if (i >= 2) {
          triangles.add(loop[0]);
          triangles.add(loop[i - 1]);
          triangles.add(loop[i]);
        }
      }
    }

    void cut(int[] points, double[] level) {
      int[] loop = new int[4];
      int count = 0;
      for (int low : points) {
        for (int high : points) {
          if (level[low] < 0 && level[high] >= 0) {
            loop[count++] = vertex(low, high, level[low] / (level[low] - level[high]));
          }
        }
      }
      if (count > 0) {
        polygon(
            count == 3 ? Arrays.copyOf(loop, 3) : new int[] {loop[0], loop[1], loop[3], loop[2]});
      }
    }

    Facets build() {
      return new Facets(
          grid, ends.toArray(), shares.toArray(), triangles.toArray(), edges.toArray());
    }
  }
}
