package org.mimflow.mesh.internal.msh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.topology.Stitcher;

/** A $Periodic section: which nodes are copies of which, and so which faces. */
final class Periodic {
  /** Transforms are the same if their entries agree to this share of the largest. */
  private static final double SAME = 1e-8;

  /** An entity's nodes and their masters, by index, under a 4 x 4 transform. */
  private record Link(long dimension, double[] transform, Map<Integer, Integer> masters) {}

  private final List<Link> links = new ArrayList<>();

  /** Before version 4 the section is text even in a binary file. */
  void read(MshInput in, double version) {
    boolean binary = in.binary;
    in.binary &= version >= 4.1;
    for (int left = in.count(in.size(), "periodic links"); left > 0; left--) {
      long dimension = in.integer();
      in.integer();
      in.integer();
      boolean named = !in.binary && in.scanner.peek() == 'A';
      if (named) {
        in.scanner.word();
      }
      double[] transform =
          new double[version >= 4.1 ? in.count(in.size(), "transform entries") : named ? 16 : 0];
      Arrays.setAll(transform, unused -> in.real());
      Map<Integer, Integer> masters = new LinkedHashMap<>();
      for (int pairs = in.count(in.size(), "periodic nodes"); pairs > 0; pairs--) {
        int node = in.file.nodeIndex.find(in.size());
        int master = in.file.nodeIndex.find(in.size());
        if (node >= 0 && master >= 0) {
          masters.put(node, master);
        }
      }
      if (!masters.isEmpty()) {
        links.add(
            new Link(
                dimension, transform.length == 16 ? transform : shift(in.file, masters), masters));
      }
    }
    in.binary = binary;
  }

  private static double[] shift(MshFile file, Map<Integer, Integer> masters) {
    Map.Entry<Integer, Integer> first = masters.entrySet().iterator().next();
    double[] transform = new double[16];
    for (int c = 0; c < 4; c++) {
      transform[5 * c] = 1;
      transform[4 * c + 3] +=
          c == 3
              ? 0
              : file.coordinates.get(3 * first.getKey() + c)
                  - file.coordinates.get(3 * first.getValue() + c);
    }
    return transform;
  }

  boolean linksFaces(int meshDimension) {
    return links.stream().anyMatch(link -> link.dimension == meshDimension - 1);
  }

  /**
   * The links of one transform together, since a face's may leave the nodes on its rim to others.
   */
  List<Map<Integer, Integer>> byTransform() {
    List<Link> merged = new ArrayList<>();
    for (Link link : links) {
      Optional<Link> known =
          merged.stream()
              .filter(
                  other ->
                      Vectors.largest(Vectors.plus(other.transform, -1, link.transform))
                          <= SAME * Vectors.largest(link.transform))
              .findFirst();
      known.ifPresentOrElse(
          other -> other.masters.putAll(link.masters),
          () -> merged.add(new Link(link.dimension, link.transform, new HashMap<>(link.masters))));
    }
    return merged.stream().map(Link::masters).toList();
  }

  /** Pairs each boundary side whose corners are all copies with the side of their masters. */
  static void pair(Stitcher stitcher, List<Map<Integer, Integer>> maps) {
    int sides = 2 * stitcher.cells().dimension();
    int[] across = stitcher.adjacency().across();
    int[] ours = new int[1 << (sides / 2 - 1)];
    int[] theirs = new int[ours.length];
    BitSet paired = new BitSet();
    for (Map<Integer, Integer> masters : maps) {
      for (int side = 0; side < across.length; side++) {
        if (across[side] >= 0 || paired.get(side)) {
          continue;
        }
        stitcher.corners(side / sides, side % sides, ours);
        int[] images = Arrays.stream(ours).map(node -> masters.getOrDefault(node, -1)).toArray();
        int copy =
            Arrays.stream(images).anyMatch(node -> node < 0) ? -1 : stitcher.findSide(images);
        if (copy >= 0 && copy != side && across[copy] < 0 && !paired.get(copy)) {
          stitcher.corners(copy / sides, copy % sides, theirs);
          paired.set(side);
          paired.set(copy);
          stitcher
              .cells()
              .periodic()
              .add(new RootCells.Pair(side, copy, Stitcher.twist(images, theirs)));
        }
      }
    }
  }
}
