package org.mimflow.app.internal.data.vtk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.internal.util.Words;

/** What a VTK file, or one piece of it, holds: a lattice or a list of cells, and arrays on them. */
final class VtkPiece {
  private static final int PIXEL = 8;
  private static final int VOXEL = 11;

  /** An array, which is decoded when it is asked for. */
  record Data(int components, boolean atPoints, Supplier<double[]> values) {}

  final Map<String, Data> arrays = new LinkedHashMap<>();

  /** A lattice's coordinates along x, y and z; empty for any other dataset. */
  final List<double[]> axes = new ArrayList<>();

  double[] points = {};
  double[] connectivity = {};

  /** Where each cell's points end in the connectivity. */
  double[] ends = {};

  double[] types = {};

  /** See {@link NodeOrder#of}. */
  boolean early;

  /** Cell data go before point data of the same name. */
  void add(String name, Data data) {
    arrays.merge(name, data, (old, fresh) -> old.atPoints ? fresh : old);
  }

  /** The points along each axis, if memory can hold such a lattice. */
  static int[] counts(double[] given) {
    double all = Arrays.stream(given).reduce(1, (a, b) -> a * b);
    if (given.length != 3
        || Arrays.stream(given).anyMatch(count -> !(count >= 1))
        || all > VtkFile.MOST_BYTES) {
      throw new InputException(
          "its dimensions " + Words.point(given) + " cannot be right; save it again");
    }
    return Arrays.stream(given).mapToInt(count -> (int) count).toArray();
  }

  void setLattice(int[] counts, double[] origin, double[] spacing) {
    axes.clear();
    for (int c = 0; c < 3; c++) {
      int axis = c;
      axes.add(
          IntStream.range(0, counts[c])
              .mapToDouble(i -> origin[axis] + i * spacing[axis])
              .toArray());
    }
  }

  /** Lists the cells of a structured grid, whose points may lie anywhere. */
  void connect(int[] counts) {
    int[] strides = {1, counts[0], counts[0] * counts[1]};
    int[] used = IntStream.range(0, 3).filter(c -> counts[c] > 1).toArray();
    if (points.length != 3L * strides[2] * counts[2] || used.length < 2) {
      throw new InputException(
          "its points do not fill a grid of " + Grid.shape(counts) + "; save it again");
    }
    int[] firsts =
        IntStream.range(0, points.length / 3)
            .filter(
                point ->
                    Arrays.stream(used)
                        .allMatch(c -> point / strides[c] % counts[c] < counts[c] - 1))
            .toArray();
    int corners = 1 << used.length;
    connectivity =
        IntStream.range(0, firsts.length * corners)
            .mapToDouble(
                i ->
                    firsts[i / corners]
                        + IntStream.range(0, used.length)
                            .map(a -> (i >> a & 1) * strides[used[a]])
                            .sum())
            .toArray();
    ends = IntStream.rangeClosed(1, firsts.length).mapToDouble(cell -> cell * corners).toArray();
    types = Arrays.stream(firsts).mapToDouble(first -> used.length == 2 ? PIXEL : VOXEL).toArray();
  }

  /** An array's values, which must be as many as the points or the cells. */
  double[] values(String name) {
    Data data = arrays.get(name);
    if (data == null) {
      throw new InputException(
          "one of its pieces lacks the array " + Words.quote(name) + "; save it again");
    }
    long places =
        axes.isEmpty()
            ? data.atPoints ? points.length / 3 : types.length
            : axes.stream()
                .mapToLong(axis -> data.atPoints ? axis.length : Math.max(1, axis.length - 1))
                .reduce(1, (a, b) -> a * b);
    double[] values = data.values.get();
    if (data.components < 1 || values.length != places * data.components) {
      throw new InputException(
          "the array "
              + Words.quote(name)
              + " has "
              + values.length
              + " values for "
              + places
              + (data.atPoints ? " points" : " cells")
              + "; save the file again");
    }
    return values;
  }
}
