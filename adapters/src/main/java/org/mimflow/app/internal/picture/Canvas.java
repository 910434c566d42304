package org.mimflow.app.internal.picture;

import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * A 2D mesh cut into triangles of a few pixels, on which fields become pixels and contour lines.
 */
final class Canvas {
  private static final int MOST_PIECES = 128;

  /** A cell's pixel coordinates on a square grid of {@code extent} points an axis. */
  private record Patch(int cell, int extent, double[] x, double[] y) {}

  /** The typical size of a cell, in pixels. */
  final double cellSize;

  private final View view;
  private final List<Patch> patches = new ArrayList<>();

  Canvas(Model model, View view) {
    this.view = view;
    Sampler positions = new Sampler(Quantity.position(model));
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      Patch coarse = patch(positions, cell, 3);
      double[] x = range(coarse.x);
      double[] y = range(coarse.y);
      double size = Math.max(x[1] - x[0], y[1] - y[0]);
      if (x[1] > -size && x[0] < view.width + size && y[1] > -size && y[0] < view.height + size) {
        patches.add(
            patch(
                positions,
                cell,
                1 + Integer.highestOneBit((int) Math.max(1, Math.min(MOST_PIECES, size / 2)))));
      }
    }
    this.cellSize = Math.sqrt((double) view.width * view.height / Math.max(1, patches.size()));
  }

  private static double[] range(double[] values) {
    return new double[] {
      Arrays.stream(values).min().orElseThrow(), Arrays.stream(values).max().orElseThrow()
    };
  }

  private Patch patch(Sampler positions, int cell, int extent) {
    double[][] at = positions.values(cell, extent);
    return new Patch(
        cell,
        extent,
        Arrays.stream(at[view.across]).map(view::x).toArray(),
        Arrays.stream(at[view.up]).map(view::y).toArray());
  }

  /** Samples a quantity on grids of any extent. */
  private static final class Sampler {
    private final Quantity quantity;
    private final Map<Integer, IntFunction<double[][]>> byExtent = new HashMap<>();

    Sampler(Quantity quantity) {
      this.quantity = quantity;
    }

    /**
     * The grid lies just inside the cell, where a coefficient that jumps at its sides has the
     * cell's value.
     */
    double[][] values(int cell, int extent) {
      return byExtent
          .computeIfAbsent(
              extent,
              unused ->
                  quantity
                      .on()
                      .apply(
                          CellSampler.grid(
                              2, Vectors.scaled(1 - 1e-6, Lagrange.evenNodes(extent - 1)))))
          .apply(cell);
    }
  }

  private interface Triangle {
    void visit(Patch patch, double[] values, int a, int b, int c);
  }

  private void forEachTriangle(Quantity quantity, Triangle visitor) {
    Sampler sampler = new Sampler(quantity);
    for (Patch patch : patches) {
      double[] values = sampler.values(patch.cell, patch.extent)[0];
      for (int j = 0; j < patch.extent - 1; j++) {
        for (int at = j * patch.extent; at < (j + 1) * patch.extent - 1; at++) {
          visitor.visit(patch, values, at, at + 1, at + patch.extent + 1);
          visitor.visit(patch, values, at, at + patch.extent + 1, at + patch.extent);
        }
      }
    }
  }

  /** A value of a scalar, from which {@link #raster} counts so that floats keep its differences. */
  double typical(Quantity quantity) {
    double value =
        patches.isEmpty() ? 0 : new Sampler(quantity).values(patches.get(0).cell, 2)[0][0];
    return Double.isFinite(value) ? value : 0;
  }

  /** A scalar less an offset at every pixel, by rows; NaN outside the mesh. */
  float[] raster(Quantity quantity, double offset) {
    float[] pixels = new float[view.width * view.height];
    Arrays.fill(pixels, Float.NaN);
    forEachTriangle(
        quantity,
        (patch, values, a, b, c) -> fill(patch.x, patch.y, values, a, b, c, offset, pixels));
    return pixels;
  }

  private void fill(
      double[] x, double[] y, double[] values, int a, int b, int c, double offset, float[] pixels) {
    double area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    int lastRow = (int) Math.min(view.height - 1, Math.max(y[a], Math.max(y[b], y[c])));
    int lastColumn = (int) Math.min(view.width - 1, Math.max(x[a], Math.max(x[b], x[c])));
    for (int row = (int) Math.max(0, Math.min(y[a], Math.min(y[b], y[c]))); row <= lastRow; row++) {
      for (int column = (int) Math.max(0, Math.min(x[a], Math.min(x[b], x[c])));
          column <= lastColumn;
          column++) {
        double u =
            ((column + 0.5 - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row + 0.5 - y[a])) / area;
        double v =
            ((x[b] - x[a]) * (row + 0.5 - y[a]) - (column + 0.5 - x[a]) * (y[b] - y[a])) / area;
        // A little overlap closes the gaps between the inset grids.
        if (u >= -1e-3 && v >= -1e-3 && u + v <= 1 + 1e-3) {
          u = Math.max(0, u);
          v = Math.max(0, v);
          pixels[row * view.width + column] =
              (float)
                  (values[a] - offset + u * (values[b] - values[a]) + v * (values[c] - values[a]));
        }
      }
    }
  }

  /** The lines on which a scalar is a multiple of a step, strictly within a scale. */
  Path2D contours(Quantity quantity, Scale range, double step) {
    Path2D lines = new Path2D.Float();
    forEachTriangle(
        quantity,
        (patch, values, a, b, c) -> {
          double low =
              Math.max(
                  range.low() + step / 20, Math.min(values[a], Math.min(values[b], values[c])));
          double high =
              Math.min(
                  range.high() - step / 20, Math.max(values[a], Math.max(values[b], values[c])));
          for (long level = (long) Math.ceil(low / step); level * step <= high; level++) {
            cut(patch, values, new int[] {a, b, c, a}, level * step, lines);
          }
        });
    return lines;
  }

  private static void cut(Patch patch, double[] values, int[] loop, double level, Path2D lines) {
    boolean started = false;
    for (int i = 0; i < 3; i++) {
      int from = loop[i];
      int to = loop[i + 1];
      if ((values[from] < level) != (values[to] < level)) {
        double share = (level - values[from]) / (values[to] - values[from]);
        extend(
            lines,
            started,
            patch.x[from] + share * (patch.x[to] - patch.x[from]),
            patch.y[from] + share * (patch.y[to] - patch.y[from]));
        started = true;
      }
    }
  }

  static void extend(Path2D lines, boolean started, double x, double y) {
    if (started) {
      lines.lineTo(x, y);
    } else {
      lines.moveTo(x, y);
    }
  }

  /** The curved sides, numbered {@code 4 cell + side}, that pass a test. */
  Path2D sides(IntPredicate chosen) {
    Path2D lines = new Path2D.Float();
    for (Patch patch : patches) {
      for (int side = 0; side < 4; side++) {
        for (int i = 0, count = chosen.test(4 * patch.cell + side) ? patch.extent : 0;
            i < count;
            i++) {
          int fixed = side % 2 * (patch.extent - 1);
          int at = side < 2 ? i * patch.extent + fixed : fixed * patch.extent + i;
          extend(lines, i > 0, patch.x[at], patch.y[at]);
        }
      }
    }
    return lines;
  }
}
