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
    for (int node = 0; node < nodeStride[dimension]; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        coordinates[3 * node + axis] = axes[axis][node / nodeStride[axis] % (cells[axis] + 1)];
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
