package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.IntList;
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

  /** Vertices, edges, faces and interior. Along each axis: at 0, at 1, or running between (*). */
  private static final String QUADRILATERAL_NODES = "00 10 11 01 *0 1* *1 0* **";

  /** In files before version 2.1 the edge 01* precedes 11*, and VTK 9 swaps them as it reads. */
  private static final String HEXAHEDRON_NODES =
      "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 01* 11* 0** 1** *0* *1* **0 **1 ***";

  /** A name such as site.linear.vtu asks for sub-cells. */
  static VtkCells of(Model model, Path file) {
    return String.valueOf(file.getFileName()).matches("(?is).*\\.linear\\.[^.]*")
        ? linear(model.dimension, Quadrature.lobattoNodes(model.order))
        : lagrange(model.dimension, Math.max(model.order, model.mesh.geometryOrder()));
  }

  private static VtkCells lagrange(int dimension, int order) {
    int[] points = nodeOrder(dimension, order);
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
        Arrays.stream(nodeOrder(dimension, 1))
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

  /** For each of VTK's nodes, its place in a grid with the first axis fastest. */
  private static int[] nodeOrder(int dimension, int order) {
    IntList nodes = new IntList();
    for (String entity : (dimension == 2 ? QUADRILATERAL_NODES : HEXAHEDRON_NODES).split(" ", -1)) {
      for (int node = 0; node < Tensors.power(order + 1, dimension); node++) {
        boolean on = true;
        for (int axis = 0; axis < dimension; axis++) {
          int step = Tensors.digit(node, order + 1, axis);
          on &= entity.charAt(axis) == (step == 0 ? '0' : step == order ? '1' : '*');
        }
        if (on) {
          nodes.add(node);
        }
      }
    }
    return nodes.toArray();
  }
}
