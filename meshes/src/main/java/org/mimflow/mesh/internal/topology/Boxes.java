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

  /** The nodes of equal cells along each axis. */
  public static double[][] evenAxes(int[] cells, double[] lower, double[] upper) {
    int dimension = cells.length;
    if (dimension < 2 || dimension > 3 || lower.length != dimension || upper.length != dimension) {
      throw new InputException("a box needs cells, lower and upper with 2 entries each, or 3 each");
    }
    for (int axis = 0; axis < dimension; axis++) {
      double width = (upper[axis] - lower[axis]) / cells[axis];
      if (cells[axis] < 1 || !Double.isFinite(width) || !(width > 4 * Math.ulp(upper[axis]))) {
        throw new InputException(
            "along each axis a box needs at least one cell, and upper above lower");
      }
    }
    count(cells);
    double[][] axes = new double[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      axes[axis] = new double[cells[axis] + 1];
      for (int step = 0; step <= cells[axis]; step++) {
        axes[axis][step] =
            step == cells[axis]
                ? upper[axis]
                : lower[axis] + (upper[axis] - lower[axis]) * step / cells[axis];
      }
    }
    return axes;
  }

  /** The cells between the nodes along each axis. */
  public static int[] cellsAlong(double[][] axes) {
    int[] cells = new int[axes.length];
    boolean valid = axes.length == 2 || axes.length == 3;
    for (int axis = 0; axis < axes.length; axis++) {
      cells[axis] = axes[axis].length - 1;
      valid &= cells[axis] > 0;
      for (int i = 0; i < cells[axis]; i++) {
        valid &=
            axes[axis][i + 1] > axes[axis][i] && Double.isFinite(axes[axis][i + 1] - axes[axis][i]);
      }
    }
    if (!valid) {
      throw new InputException(
          "a box needs 2 or 3 axes, each with two or more positions in rising order");
    }
    return cells;
  }

  /** The number of cells, if they fit in memory. */
  public static int count(int[] cells) {
    double count = 1;
    for (int along : cells) {
      count *= along;
    }
    String work = "a box of " + Words.number(count) + " cells";
    Memory.require(100 * count, work);
    return Memory.length(8 * count, work) / 8;
  }

  public static RootCells cells(double[][] axes, Adjacency adjacency) {
    int[] cells = cellsAlong(axes);
    int dimension = cells.length;
    int[] nodeStride = new int[dimension + 1];
    nodeStride[0] = 1;
    for (int axis = 0; axis < dimension; axis++) {
      nodeStride[axis + 1] = nodeStride[axis] * (cells[axis] + 1);
    }
    double[] coordinates = new double[3 * nodeStride[dimension]];
    int[] steps = new int[dimension];
    for (int node = 0; node < nodeStride[dimension]; node++, advance(steps, cells, 1)) {
      for (int axis = 0; axis != dimension; axis++) {
        coordinates[3 * node + axis] = axes[axis][steps[axis]];
      }
    }
    int sides = 2 * dimension;
    List<RootCells.Members> groups = new ArrayList<>();
    for (int side = 0; side < sides; side++) {
      groups.add(new RootCells.Members(SIDES[side], side + 1, true, new BitSet(), new BitSet()));
    }
    long[] tags = new long[adjacency.across().length / sides];
    int[] nodes = new int[tags.length << dimension];
    int[] corners = new int[1 << dimension];
    for (int axis = 0; axis < dimension; axis++) {
      for (int corner = 0; corner < corners.length; corner++) {
        corners[corner] += (corner >> axis & 1) * nodeStride[axis];
      }
    }
    for (int cell = 0; cell < tags.length; cell++, advance(steps, cells, 0)) {
      tags[cell] = cell + 1L;
      addNodes(cell, steps, nodeStride, corners, nodes);
      connect(cell, steps, cells, adjacency.across(), groups);
    }
    return new RootCells(dimension, 1, coordinates, nodes, tags, groups, List.of());
  }

  /**
   * Counts on through the cells, or with one more along each axis the nodes, and back to the first.
   */
  private static void advance(int[] steps, int[] cells, int more) {
    for (int axis = 0; axis != steps.length && ++steps[axis] == cells[axis] + more; axis++) {
      steps[axis] = 0;
    }
  }

  private static void addNodes(int cell, int[] steps, int[] strides, int[] corners, int[] nodes) {
    int first = 0;
    for (int axis = 0; axis != steps.length; axis++) {
      first += steps[axis] * strides[axis];
    }
    for (int corner = 0; corner != corners.length; corner++) {
      nodes[cell * corners.length + corner] = first + corners[corner];
    }
  }

  private static void connect(
      int cell, int[] steps, int[] cells, int[] across, List<RootCells.Members> groups) {
    int sides = 2 * steps.length;
    for (int side = 0, stride = sides;
        side != sides;
        stride *= (side & 1) == 0 ? 1 : cells[side >> 1], side++) {
      if (steps[side >> 1] == (side & 1) * (cells[side >> 1] - 1)) {
        groups.get(side).set().set(cell * sides + side);
      } else {
        across[cell * sides + side] = cell * sides + (2 * (side & 1) - 1) * stride + (side ^ 1);
      }
    }
  }
}
