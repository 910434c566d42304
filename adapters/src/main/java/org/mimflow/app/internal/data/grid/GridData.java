package org.mimflow.app.internal.data.grid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.mesh.Mesh;

/**
 * One value for each cell of a grid; NaN where there are no data.
 *
 * @param knots for each axis, the places between which the values are interpolated; or none, if
 *     each holds throughout its cell
 */
public record GridData(Grid grid, double[] values, List<double[]> knots) {
  public GridData(Grid grid, double[] values) {
    this(grid, values, List.of());
  }

  /** Values at nodes, each of which owns the cell that reaches halfway to the next. */
  public static GridData atNodes(List<double[]> nodes, double[] values) {
    List<GridAxis> axes = new ArrayList<>();
    for (double[] along : nodes) {
      double[] edges = new double[along.length + 1];
      Arrays.setAll(
          edges, i -> along[Math.max(0, i - 1)] / 2 + along[Math.min(i, along.length - 1)] / 2);
      axes.add(GridAxis.ofEdges(edges));
    }
    return new GridData(new Grid(axes), values, nodes);
  }

  /** The same values, taken to be at the cells' centres. */
  public GridData interpolated() {
    return knots.isEmpty()
        ? new GridData(
            grid,
            values,
            grid.axes().stream()
                .map(axis -> IntStream.range(0, axis.cells()).mapToDouble(axis::centre).toArray())
                .toList())
        : this;
  }

  /** See {@link Grid#flattened}. Values at nodes have no axis of one cell. */
  public GridData flattened() {
    return knots.isEmpty() ? new GridData(grid.flattened(), values) : this;
  }

  public Tabulated field(String name, Mesh mesh) {
    GridField cells = GridField.of(name, grid, values, mesh.bounds());
    return knots.isEmpty() ? cells : new InterpolatedField(cells, knots);
  }
}
