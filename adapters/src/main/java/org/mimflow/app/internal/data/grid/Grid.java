package org.mimflow.app.internal.data.grid;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** A rectilinear grid of cells, numbered with x fastest. */
public record Grid(List<GridAxis> axes) {
  public static final double MOST_CELLS = 2e9;

  public Grid {
    if (axes.isEmpty() || axes.size() > 3) {
      throw new InputException("a grid needs from 1 to 3 axes");
    }
    double count = axes.stream().mapToDouble(GridAxis::cells).reduce(1, (a, b) -> a * b);
    if (count > MOST_CELLS) {
      throw new InputException(
          "a grid may have at most 2e9 cells, not "
              + Words.number(count)
              + "; cut it down to what the model needs");
    }
  }

  public int[] cells() {
    return axes.stream().mapToInt(GridAxis::cells).toArray();
  }

  public int size() {
    return axis(0).cells() * axis(1).cells() * axis(2).cells();
  }

  /** Along an axis that the grid lacks, one cell holds everything. */
  public GridAxis axis(int axis) {
    return axis < axes.size() ? axes.get(axis) : GridAxis.ENDLESS;
  }

  /** Room for a value in each cell, if memory has it. */
  public double[] newValues(Object source) {
    Memory.require(8.0 * size(), "reading " + size() + " cells from " + source, InputFiles.CURE);
    return new double[size()];
  }

  /** A grid of one layer as a plan, or of one row as a section; any other as it is. */
  public Grid flattened() {
    int thin =
        axes.size() < 3
            ? -1
            : axis(2).cells() == 1 ? 2 : axis(1).cells() == 1 ? 1 : axis(0).cells() == 1 ? 0 : -1;
    return new Grid(
        IntStream.range(0, axes.size()).filter(a -> a != thin).mapToObj(axes::get).toList());
  }

  public static String shape(int[] cells) {
    return Arrays.stream(cells).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
  }

  /** Refuses any other number of values. */
  public void requireCount(long count, String source) {
    if (count != size()) {
      throw new InputException(
          source
              + " has "
              + count
              + " values, but the grid has "
              + shape(cells())
              + " = "
              + size()
              + " cells; correct grid.cells or the file");
    }
  }

  public String extent() {
    return "from "
        + Words.point(axes.stream().mapToDouble(axis -> axis.edge(0)).toArray())
        + " to "
        + Words.point(axes.stream().mapToDouble(axis -> axis.edge(axis.cells())).toArray());
  }
}
