package org.mimflow.app.internal.data;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/** A regular grid of cells, x fastest. A negative spacing counts downwards from the origin. */
public record Grid(int[] cells, double[] spacing, double[] origin) {
  /** How far outside the grid, in cells, a point still belongs to it. */
  private static final double SLACK = 1e-6;

  public Grid {
    if (cells.length < 1
        || cells.length > 3
        || spacing.length != cells.length
        || origin.length != cells.length) {
      throw new InputException(
          "a grid needs cells, spacing and any origin with the same number of entries, up to 3");
    }
    double count = 1;
    for (int axis = 0; axis < cells.length; axis++) {
      if (cells[axis] < 1 || spacing[axis] == 0) {
        throw new InputException(
            "a grid needs at least one cell along each axis, and a spacing that is not 0");
      }
      count *= cells[axis];
    }
    if (count > 2e9) {
      throw new InputException("a grid may have at most 2e9 cells, not " + Words.number(count));
    }
  }

  public int size() {
    return Arrays.stream(cells).reduce(1, (a, b) -> a * b);
  }

  /** Refuses any other number of values. */
  void requireCount(long count, String source) {
    if (count != size()) {
      String shape =
          Arrays.stream(cells).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
      throw new InputException(
          source
              + " has "
              + count
              + " values, but the grid has "
              + shape
              + " = "
              + size()
              + " cells; correct grid.cells or the file");
    }
  }

  record Axis(double origin, double spacing, int cells) {
    /** The cell that holds a coordinate, or -1. */
    int step(double coordinate) {
      double place = (coordinate - origin) / spacing;
      return place >= -SLACK && place <= cells + SLACK ? Math.min((int) place, cells - 1) : -1;
    }

    /** The cell nearest to a coordinate. */
    int nearest(double coordinate) {
      return Math.max(0, Math.min((int) ((coordinate - origin) / spacing), cells - 1));
    }
  }

  /** Along an axis that the grid lacks, one cell holds everything. */
  Axis axis(int axis) {
    return axis < cells.length
        ? new Axis(origin[axis], spacing[axis], cells[axis])
        : new Axis(0, Double.POSITIVE_INFINITY, 1);
  }

  String extent() {
    double[] far = origin.clone();
    Arrays.setAll(far, axis -> origin[axis] + cells[axis] * spacing[axis]);
    return "from " + Words.point(origin) + " to " + Words.point(far);
  }
}
