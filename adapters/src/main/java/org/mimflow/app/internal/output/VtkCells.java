package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.app.internal.data.vtk.NodeOrder;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;

/**
 * How one of our cells becomes VTK's: as one Lagrange cell, or as its sub-cells.
 *
 * @param type VTK's number for the kind of cell
 * @param grid the reference points at which fields are sampled
 * @param points those that are written, as places in the grid with the first axis fastest
 * @param connectivity the points of each of VTK's cells, as places among those written
 * @param centres a reference point for each of VTK's cells
 */
public record VtkCells(
    byte type, double[][] grid, int[] points, int[][] connectivity, double[][] centres) {
  private static final byte QUADRILATERAL = 9;
  private static final byte HEXAHEDRON = 12;
  private static final byte LAGRANGE_QUADRILATERAL = 70;
  private static final byte LAGRANGE_HEXAHEDRON = 72;

  /** A name such as site.linear.vtu asks for sub-cells. */
  static VtkCells of(Model model, Path file) {
    return String.valueOf(file.getFileName()).matches("(?is).*\\.linear\\.[^.]*")
        ? linear(model.dimension, Quadrature.lobattoNodes(model.order))
        : lagrange(model.dimension, Math.max(model.order, model.mesh.geometryOrder()));
  }

  private static VtkCells lagrange(int dimension, int order) {
    int[] points = NodeOrder.of(dimension, order, true);
    return new VtkCells(
        dimension == 2 ? LAGRANGE_QUADRILATERAL : LAGRANGE_HEXAHEDRON,
        CellSampler.grid(dimension, Lagrange.evenNodes(order)),
        points,
        new int[][] {IntStream.range(0, points.length).toArray()},
        CellSampler.grid(dimension, 0));
  }

  /** Straight cells between these reference coordinates. */
  public static VtkCells linear(int dimension, double[] nodes) {
    int intervals = nodes.length - 1;
    int[] corners =
        Arrays.stream(NodeOrder.of(dimension, 1, true))
            .map(corner -> Tensors.index(Tensors.digits(corner, 2, dimension), nodes.length))
            .toArray();
    int[][] connectivity = new int[Tensors.power(intervals, dimension)][];
    for (int cell = 0; cell < connectivity.length; cell++) {
      int first = Tensors.index(Tensors.digits(cell, intervals, dimension), nodes.length);
      connectivity[cell] = Arrays.stream(corners).map(corner -> first + corner).toArray();
    }
    double[] middles = new double[intervals];
    Arrays.setAll(middles, i -> (nodes[i] + nodes[i + 1]) / 2);
    return new VtkCells(
        dimension == 2 ? QUADRILATERAL : HEXAHEDRON,
        CellSampler.grid(dimension, nodes),
        IntStream.range(0, Tensors.power(nodes.length, dimension)).toArray(),
        connectivity,
        CellSampler.grid(dimension, middles));
  }
}
