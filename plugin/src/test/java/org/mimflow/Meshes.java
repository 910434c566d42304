package org.mimflow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Mesh;

/** Curved meshes of [-1, 1]^d for tests. */
public final class Meshes {
  private Meshes() {}

  /** Cells of the given geometry order, moved by a map, each turned and mirrored at random. */
  public static Mesh mapped(
      int dimension, int cells, int order, long seed, UnaryOperator<double[]> map) {
    Random random = new Random(seed);
    return mapped(dimension, cells, order, cell -> random.nextInt(48), map);
  }

  /** {@code symmetry} picks for each cell one of the cube's 48 symmetries. */
  public static Mesh mapped(
      int dimension, int cells, int order, IntUnaryOperator symmetry, UnaryOperator<double[]> map) {
    int extent = cells * order + 1;
    double[] coordinates =
        IntStream.range(0, Tensors.power(extent, dimension))
            .mapToObj(
                node ->
                    map.apply(
                        Arrays.copyOf(
                            Tensors.gridPoint(Lagrange.evenNodes(extent - 1), dimension, node), 3)))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int perCell = Tensors.power(order + 1, dimension);
    int[] nodes = new int[Tensors.power(cells, dimension) * perCell];
    for (int cell = 0; cell < nodes.length / perCell; cell++) {
      int choice = symmetry.applyAsInt(cell);
      for (int node = 0; node < perCell; node++) {
        int[] place = new int[dimension];
        for (int axis = 0; axis < dimension; axis++) {
          int source = (choice / 8 + (choice < 24 ? axis : dimension - axis)) % dimension;
          int step = Tensors.digit(node, order + 1, source);
          place[axis] =
              order * Tensors.digit(cell, cells, axis)
                  + ((choice >> axis & 1) == 0 ? step : order - step);
        }
        nodes[cell * perCell + node] = Tensors.index(place, extent);
      }
    }
    return Mesh.of(dimension, order, coordinates, nodes);
  }

  /** The unit square moved by a map, with the sides left, right, bottom and top. */
  public static Mesh section(int across, int up, UnaryOperator<double[]> map) {
    double[] coordinates =
        IntStream.range(0, (across + 1) * (up + 1))
            .mapToObj(
                node ->
                    Arrays.copyOf(
                        map.apply(
                            new double[] {
                              (double) (node % (across + 1)) / across,
                              (double) Math.floorDiv(node, across + 1) / up
                            }),
                        3))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] nodes =
        IntStream.range(0, across * up)
            .map(cell -> cell + cell / across)
            .flatMap(
                first -> IntStream.of(first, first + 1, first + across + 1, first + across + 2))
            .toArray();
    Mesh mesh = Mesh.of(2, 1, coordinates, nodes);
    List<IntPredicate> borders =
        List.of(
            cell -> cell % across == 0,
            cell -> cell % across == across - 1,
            cell -> cell < across,
            cell -> cell >= across * (up - 1));
    for (int side = 0; side < 4; side++) {
      BitSet members = new BitSet();
      for (int cell : IntStream.range(0, across * up).filter(borders.get(side)).toArray()) {
        members.set(4 * cell + side);
      }
      mesh =
          mesh.withGroup(
              List.of("left", "right", "bottom", "top").get(side), side + 1, true, members);
    }
    return mesh;
  }

  /** The paper's deformation, which leaves the boundary in place. */
  public static UnaryOperator<double[]> warp(int dimension, double size) {
    return x -> {
      double shift =
          IntStream.range(0, dimension)
              .mapToDouble(a -> Math.sin(Math.PI * x[a]))
              .reduce(size, (a, b) -> a * b);
      return new double[] {x[0] + shift, x[1] + shift, x[2] + (dimension == 3 ? shift : 0)};
    };
  }

  public static Mesh warped(int dimension, int cells, int order, long seed) {
    return mapped(dimension, cells, order, seed, warp(dimension, 0.1));
  }

  public static Mesh box(int dimension, int cells) {
    int[] counts = new int[dimension];
    Arrays.fill(counts, cells);
    return Mesh.box(
        counts,
        Arrays.copyOf(new double[] {-1, -1, -1}, dimension),
        Arrays.copyOf(new double[] {1, 1, 1}, dimension));
  }
}
