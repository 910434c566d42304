package org.mimflow.mesh.internal.msh;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.mimflow.InputException;

/** Picks a file's elements of the highest dimension, and tidies them. */
final class CellElements {
  private CellElements() {}

  static List<Elements> of(MshFile file, List<String> repairs) {
    int dimension = file.ofDimension(3).isEmpty() ? 2 : 3;
    List<Elements> found = file.ofDimension(dimension);
    if (found.isEmpty()) {
      throw new InputException(
          file.path
              + " holds no surface or volume cells. Once a model has any physical group, Gmsh saves only "
              + "what is in one: add a Physical Surface (in 3D a Physical Volume) or set Mesh.SaveAll = 1, and mesh with -2 or -3");
    }
    for (Elements set : found) {
      if (set.type.shape == Shape.PYRAMID) {
        throw new InputException(
            file.path
                + " has "
                + Shape.PYRAMID.count(set.size())
                + ", such as cell "
                + set.tags.get(0)
                + ", which cannot be split into hexahedra. Gmsh puts them where quadrilateral faces meet tetrahedra: "
                + "remove Recombine from those surfaces, or make every volume transfinite or extruded");
      }
    }
    PinchOuts.repair(file, dimension, repairs);
    ElementType quadrilateral = requireNonNull(ElementType.of(3));
    if (dimension == 2 && file.elements.containsKey(quadrilateral)) {
      repairCollapsed(file, file.elementsOf(quadrilateral), repairs);
    }
    return file.ofDimension(dimension);
  }

  /** Some meshers write a triangle as a quadrilateral with one node twice. */
  private static void repairCollapsed(MshFile file, Elements quadrilaterals, List<String> repairs) {
    int collapsed = 0;
    for (int element = 0; element < quadrilaterals.size(); element++) {
      collapsed += repeatedVertex(quadrilaterals, element) < 0 ? 0 : 1;
    }
    if (collapsed == 0) {
      return;
    }
    Elements proper = new Elements(quadrilaterals.type);
    Elements triangles = file.elementsOf(requireNonNull(ElementType.of(2)));
    for (int element = 0; element < quadrilaterals.size(); element++) {
      int repeated = repeatedVertex(quadrilaterals, element);
      Elements target = repeated < 0 ? proper : triangles;
      target.tags.add(quadrilaterals.tags.get(element));
      target.physicals.add(quadrilaterals.physicals.get(element));
      for (int vertex = 0; vertex < 4; vertex++) {
        if (vertex != repeated) {
          target.nodes.add(quadrilaterals.node(element, vertex));
        }
      }
    }
    file.elements.put(proper.type, proper);
    repairs.add(
        "read " + Shape.QUADRILATERAL.count(collapsed) + " with a repeated node as triangles");
  }

  private static int repeatedVertex(Elements quadrilaterals, int element) {
    for (int vertex = 0; vertex < 4; vertex++) {
      if (quadrilaterals.node(element, vertex) == quadrilaterals.node(element, (vertex + 1) % 4)) {
        return vertex;
      }
    }
    return -1;
  }

  /**
   * For each element, the first one with the same nodes. MSH 2 repeats an element for each group
   * that it is in.
   */
  static int[] originals(Elements set, int nodeCount) {
    int[] originals = new int[set.size()];
    int[] sums = new int[set.size()];
    // Elements with one least vertex form a chain. Links are numbered from 1.
    int[] lasts = new int[nodeCount];
    int[] earlier = new int[set.size()];
    int vertices = set.type.shape.vertices().length;
    for (int element = 0; element < originals.length; element++) {
      int least = Integer.MAX_VALUE;
      for (int vertex = 0; vertex < vertices; vertex++) {
        least = Math.min(least, set.node(element, vertex));
        sums[element] += set.node(element, vertex);
      }
      int link = lasts[least];
      while (link > 0
          && !(sums[link - 1] == sums[element] && sameVertices(set, element, link - 1, vertices))) {
        link = earlier[link - 1];
      }
      originals[element] = link > 0 ? link - 1 : element;
      if (link == 0) {
        earlier[element] = lasts[least];
        lasts[least] = element + 1;
      }
    }
    return originals;
  }

  private static boolean sameVertices(Elements set, int one, int other, int vertices) {
    for (int i = 0; i < vertices; i++) {
      boolean shared = false;
      for (int j = 0; j < vertices && !shared; j++) {
        shared = set.node(one, i) == set.node(other, j);
      }
      if (!shared) {
        return false;
      }
    }
    return true;
  }
}
