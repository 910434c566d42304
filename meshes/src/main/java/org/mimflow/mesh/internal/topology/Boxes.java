package org.mimflow.mesh.internal.topology;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.internal.geometry.RootCells;

/** The built-in mesh of a box. */
public final class Boxes {
  private static final String[] SIDES = {"left", "right", "bottom", "top", "front", "back"};

  private Boxes() {}

  public static void check(int[] cells, double[] lower, double[] upper) {
    int dimension = cells.length;
    if (dimension < 2 || dimension > 3 || lower.length != dimension || upper.length != dimension) {
      throw new InputException("a box needs cells, lower and upper with 2 entries each, or 3 each");
    }
    double count = 1;
    for (int axis = 0; axis < dimension; axis++) {
      double width = (upper[axis] - lower[axis]) / cells[axis];
      if (cells[axis] < 1 || !Double.isFinite(width) || !(width > 4 * Math.ulp(upper[axis]))) {
        throw new InputException(
            "along each axis a box needs at least one cell, and upper above lower");
      }
      count *= cells[axis];
    }
    String work = "a box of " + Words.number(count) + " cells";
    Memory.require(100 * count, work);
    Memory.length(8 * count, work);
  }

  public static RootCells cells(int[] cells, double[] lower, double[] upper, Adjacency adjacency) {
    int dimension = cells.length;
    int[] nodeStride = new int[dimension + 1];
    nodeStride[0] = 1;
    for (int axis = 0; axis < dimension; axis++) {
      nodeStride[axis + 1] = nodeStride[axis] * (cells[axis] + 1);
    }
    double[] coordinates = new double[3 * nodeStride[dimension]];
    for (int node = 0; node < nodeStride[dimension]; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        int step = node / nodeStride[axis] % (cells[axis] + 1);
        coordinates[3 * node + axis] =
            step == cells[axis]
                ? upper[axis]
                : lower[axis] + (upper[axis] - lower[axis]) * step / cells[axis];
      }
    }
    int sides = 2 * dimension;
    List<RootCells.Members> groups = new ArrayList<>();
    for (int side = 0; side < sides; side++) {
      groups.add(new RootCells.Members(SIDES[side], side + 1, true, new BitSet(), new BitSet()));
    }
    long[] tags = new long[adjacency.across().length / sides];
    int[] nodes = new int[tags.length << dimension];
    for (int cell = 0; cell < tags.length; cell++) {
      tags[cell] = cell + 1L;
      for (int axis = 0, stride = 1; axis < dimension; stride *= cells[axis++]) {
        int step = cell / stride % cells[axis];
        for (int corner = 0; corner < 1 << dimension; corner++) {
          nodes[(cell << dimension) + corner] += (step + (corner >> axis & 1)) * nodeStride[axis];
        }
        for (int end = 0; end < 2; end++) {
          int side = 2 * axis + end;
          if (step == end * (cells[axis] - 1)) {
            groups.get(side).set().set(cell * sides + side);
          } else {
            adjacency.across()[cell * sides + side] =
                (cell + (2 * end - 1) * stride) * sides + (side ^ 1);
          }
        }
      }
    }
    return new RootCells(dimension, 1, coordinates, nodes, tags, groups, List.of());
  }
}
