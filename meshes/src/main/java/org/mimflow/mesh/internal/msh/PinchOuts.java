package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.internal.util.Words;

/**
 * Where a layer pinches out, files have edges of no length between distinct nodes, and cells of no
 * volume. This joins those nodes and leaves out those cells, so that the cells around them meet.
 */
final class PinchOuts {
  /** An edge below this share of its element's longest has no length. */
  private static final double NO_LENGTH = 1e-12;

  /** The pairs of vertices, in Gmsh's order, that the edges along each axis join. */
  private static final int[][][] QUADRILATERAL = {{{0, 1}, {3, 2}}, {{0, 3}, {1, 2}}};

  private static final int[][][] HEXAHEDRON = {
    {{0, 1}, {3, 2}, {4, 5}, {7, 6}},
    {{0, 3}, {1, 2}, {4, 7}, {5, 6}},
    {{0, 4}, {1, 5}, {2, 6}, {3, 7}}
  };

  private static final int[][][] PRISM = {{{0, 3}, {1, 4}, {2, 5}}};

  private PinchOuts() {}

  static void repair(MshFile file, int dimension, List<String> repairs) {
    IntArrayList pairs = new IntArrayList();
    file.ofDimension(dimension).forEach(set -> findEmptyEdges(file, set, pairs));
    if (pairs.size() == 0) {
      return;
    }
    DisjointSets same = new DisjointSets(file.nodeTags.size());
    for (int i = 0; i < pairs.size(); i += 2) {
      same.join(pairs.get(i), pairs.get(i + 1));
    }
    int before = file.ofDimension(dimension).stream().mapToInt(Elements::size).sum();
    file.elements.replaceAll((type, set) -> joined(set, same));
    int flat = before - file.ofDimension(dimension).stream().mapToInt(Elements::size).sum();
    if (flat == before) {
      throw new InputException(
          file.path + ": every cell is flat, so its Jacobian vanishes. Mesh the model again");
    }
    if (flat > 0
        || IntStream.range(0, pairs.size())
            .anyMatch(i -> same.find(pairs.get(i)) != pairs.get(i))) {
      repairs.add(
          "joined the ends of edges that have no length, and left out "
              + Words.count(flat, "flat cell"));
    }
  }

  private static int[][][] edges(Elements set) {
    Shape shape = set.type.shape;
    return shape == Shape.QUADRILATERAL
        ? QUADRILATERAL
        : shape == Shape.HEXAHEDRON
            ? HEXAHEDRON
            : shape == Shape.PRISM
                ? PRISM
                : shape.dimension() == 1 ? new int[][][] {{{0, 1}}} : new int[0][][];
  }

  private static void findEmptyEdges(MshFile file, Elements set, IntArrayList pairs) {
    int[][] edges = Arrays.stream(edges(set)).flatMap(Arrays::stream).toArray(int[][]::new);
    for (int element = 0; element < set.size(); element++) {
      double least =
          NO_LENGTH
              * (apart(file, set.node(element, 0), set.node(element, 1))
                  + apart(file, set.node(element, 0), set.node(element, 2)));
      for (int[] edge : edges) {
        if (apart(file, set.node(element, edge[0]), set.node(element, edge[1])) <= least) {
          pairs.add(set.node(element, edge[0]));
          pairs.add(set.node(element, edge[1]));
        }
      }
    }
  }

  private static double apart(MshFile file, int one, int other) {
    DoubleArrayList at = file.coordinates;
    return Math.abs(at.get(3 * one) - at.get(3 * other))
        + Math.abs(at.get(3 * one + 1) - at.get(3 * other + 1))
        + Math.abs(at.get(3 * one + 2) - at.get(3 * other + 2));
  }

  /** An element is flat if all its edges along one axis have collapsed. */
  private static Elements joined(Elements set, DisjointSets same) {
    Elements kept = new Elements(set.type);
    for (int element = 0; element < set.size(); element++) {
      int first = element * set.nodeCount;
      int[] nodes =
          IntStream.range(first, first + set.nodeCount)
              .map(i -> same.find(set.nodes.get(i)))
              .toArray();
      if (Arrays.stream(edges(set))
          .noneMatch(
              axis -> Arrays.stream(axis).allMatch(edge -> nodes[edge[0]] == nodes[edge[1]]))) {
        kept.tags.add(set.tags.get(element));
        kept.physicals.add(set.physicals.get(element));
        Arrays.stream(nodes).forEach(kept.nodes::add);
      }
    }
    return kept;
  }
}
