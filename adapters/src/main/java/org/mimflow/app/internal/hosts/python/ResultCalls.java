package org.mimflow.app.internal.hosts.python;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.InputException;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.app.internal.output.SymmetricSystem;
import org.mimflow.app.internal.output.VtkCells;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Solution;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** What Python's Result asks of a solved case. */
final class ResultCalls {
  private static final int POINTS_PER_TASK = 256;

  /** A plot has about this many patches, unless the mesh has more cells. */
  private static final double PLOT_PATCHES = 40_000;

  /** As a share of the reference cell; far below a pixel. */
  private static final double INSET = 1e-4;

  private ResultCalls() {}

  static Wire.Array sample(Results results, Request request, Runnable checkpoint) {
    Solution solution = results.solution();
    List<double[]> points = request.list("points", double[].class);
    int axes = solution.mesh().spaceDimension();
    if (!points.isEmpty() && (points.get(0).length < axes || points.get(0).length > 3)) {
      throw new InputException(
          "points need "
              + axes
              + " coordinates on this mesh, not "
              + points.get(0).length
              + "; give one point a row");
    }
    boolean flux = request.text("call").equals("flux");
    int width = flux ? axes : 1;
    double[] values = new double[width * points.size()];
    Parallel.forRange(
        points.size(),
        POINTS_PER_TASK,
        (from, to) -> {
          checkpoint.run();
          for (int i = from; i < to; i++) {
            double[] at = points.get(i);
            double[] value = flux ? solution.flux(at) : new double[] {solution.pressure(at)};
            System.arraycopy(value, 0, values, width * i, width);
          }
        });
    return new Wire.Array(values, points.size(), width);
  }

  /** By the names of the files that {@code export} writes. */
  static Map<String, Object> matrices(Results results) {
    if (results.source().schedule() != null) {
      throw new InputException(
          results.source().file() + ": the matrices are those of steady flow; remove [time]");
    }
    SymmetricSystem system =
        results.source().blamed(() -> new SymmetricSystem(results.solution().flow));
    return Map.of(
        "incidence", sparse(system.incidence),
        "mass", sparse(system.mass),
        "pairing", sparse(system.pairing),
        "system", sparse(system.matrix),
        "outflows", sparse(system.outflows),
        "rhs", system.rightSide,
        "solution", system.solution);
  }

  private static Map<String, Object> sparse(CompRowMatrix matrix) {
    return Map.of(
        "data", matrix.getData(),
        "indices", matrix.getColumnIndices(),
        "starts", matrix.getRowPointers(),
        "shape", List.of(matrix.numRows(), matrix.numColumns()));
  }

  /** A field of the .vtu, on a grid of small straight patches in each cell. */
  static Map<String, Object> surface(Results results, String name) {
    Model model = results.model();
    if (model.mesh.spaceDimension() != 2) {
      throw new InputException(
          "a plot shows plane solutions only; write a .vtu file and open it in ParaView");
    }
    List<Quantity> known =
        Stream.concat(Quantity.atPoints(results).stream(), Quantity.atCentres(results).stream())
            .toList();
    List<String> names = known.stream().map(Quantity::name).toList();
    if (!names.contains(name)) {
      throw new InputException(
          "this result has no field " + Words.quote(name) + Words.suggest(name, names));
    }
    int cells = model.mesh.cellCount();
    int finest = 2 * Math.max(model.order, model.mesh.geometryOrder());
    int intervals = Math.max(1, Math.min(finest, (int) Math.sqrt(PLOT_PATCHES / cells)));
    double[] nodes = Lagrange.evenNodes(intervals);
    VtkCells patches = VtkCells.linear(2, nodes);
    // Data that jump at a face are read from within the cell.
    double[][] within = VtkCells.linear(2, Vectors.scaled(1 - INSET, nodes)).grid();
    return Map.of(
        "points", onGrid(Quantity.position(model), patches.grid(), cells),
        "values", onGrid(known.get(names.indexOf(name)), within, cells),
        "patches", Arrays.asList(patches.connectivity()));
  }

  private static Wire.Array onGrid(Quantity quantity, double[][] grid, int cells) {
    int points = grid[0].length * grid[1].length;
    int width = quantity.components();
    double[] values = new double[Memory.length((double) cells * points * width, "the plot")];
    IntFunction<double[][]> sampler = quantity.on().apply(grid);
    for (int cell = 0, at = 0; cell < cells; cell++) {
      double[][] components = sampler.apply(cell);
      for (int i = 0; i < points * width; i++) {
        values[at++] = components[i % width][i / width];
      }
    }
    return new Wire.Array(values, cells, points, width);
  }
}
