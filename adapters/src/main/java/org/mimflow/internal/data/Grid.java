package org.mimflow.internal.data;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.mimflow.InputException;
import org.mimflow.internal.Words;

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

  /** The cell along an axis, or a very negative number outside the grid. */
  long step(int axis, double coordinate) {
    if (axis >= cells.length) {
      return 0;
    }
    double place = (coordinate - origin[axis]) / spacing[axis];
    int step = (int) place;
    return place >= -SLACK && place <= cells[axis] + SLACK
        ? Math.min(step, cells[axis] - 1)
        : Integer.MIN_VALUE;
  }

  String extent() {
    double[] far = origin.clone();
    Arrays.setAll(far, axis -> origin[axis] + cells[axis] * spacing[axis]);
    return "from " + Words.point(origin) + " to " + Words.point(far);
  }
}
