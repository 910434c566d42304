package org.mimflow.app.internal.data.table;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.internal.util.Words;

/** Puts the rows of a table where its columns x, y and z say. */
public final class Placement {
  private Placement() {}

  /** Along an axis that has no column, the rows keep the order in which they come. */
  public static double[] inGridOrder(Columns table, Grid grid, double[] values) {
    int[] cells = grid.cells();
    List<Integer> named =
        IntStream.range(0, 3)
            .filter(axis -> table.coordinate("xyz".charAt(axis)) > 0)
            .boxed()
            .toList();
    if (named.isEmpty()) {
      return values;
    }
    int[] places = new int[values.length];
    IntArrayList free = new IntArrayList();
    free.add(0);
    for (int axis = 0, stride = 1; axis < cells.length; stride *= cells[axis++]) {
      // A section's table may call its second axis z.
      int letter = cells.length == 2 && axis == 1 && !named.contains(1) ? 2 : axis;
      if (named.contains(letter) && cells[axis] > 1) {
        int[] steps = steps(table, grid, grid.axis(axis), "xyz".charAt(letter));
        for (int row = 0; row < places.length; row++) {
          places[row] += stride * steps[row];
        }
      } else {
        for (int i = 0, count = free.size(); i < count * (cells[axis] - 1); i++) {
          free.add(free.get(i) + stride);
        }
      }
    }
    double[] placed = new double[values.length];
    int[] taken = new int[values.length];
    for (int row = 0; row < values.length; row++) {
      if (taken[places[row]] == free.size()) {
        throw table.error(
            row,
            "an earlier row lies in the same cell of the grid; give one row for each cell, or correct the grid");
      }
      placed[places[row] + free.get(taken[places[row]]++)] = values[row];
    }
    return placed;
  }

  /**
   * The cell of each coordinate. They may be those of the centres, or of the cells' first or last
   * edges, so they are measured from the one nearest to the origin.
   */
  private static int[] steps(Columns table, Grid grid, GridAxis axis, char name) {
    double[] coordinates = table.values(Integer.toString(table.coordinate(name)));
    double[] places = Arrays.stream(coordinates).map(axis::place).toArray();
    double first = Math.max(0, Math.min(1, Arrays.stream(places).min().orElseThrow()));
    int[] steps = new int[places.length];
    for (int row = 0; row < steps.length; row++) {
      steps[row] = (int) Math.round(places[row] - first);
      if (steps[row] < 0 || steps[row] >= axis.cells() || axis.step(coordinates[row]) < 0) {
        throw table.error(
            row,
            name
                + " = "
                + Words.number(coordinates[row], 9)
                + " is outside the grid, which reaches "
                + grid.extent()
                + "; correct its origin or spacing. If the rows are in grid order and that column is no position, rename it");
      }
    }
    return steps;
  }
}
