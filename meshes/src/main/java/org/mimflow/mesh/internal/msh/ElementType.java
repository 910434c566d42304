package org.mimflow.mesh.internal.msh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of Gmsh's numbered element types. An incomplete one has nodes on its edges only. */
final class ElementType {
  static final int NUMBERS = 138;
  private static final @Nullable ElementType[] BY_NUMBER = new ElementType[NUMBERS];

  static {
    // Type numbers by rising order, from 1 for complete elements and from 2 for incomplete ones.
    define(Shape.POINT, true, 15);
    define(Shape.LINE, true, 1, 8, 26, 27, 28, 62, 63, 64, 65, 66);
    define(Shape.TRIANGLE, true, 2, 9, 21, 23, 25, 42, 43, 44, 45, 46);
    define(Shape.TRIANGLE, false, 0, 20, 22, 24, 52, 53, 54, 55, 56);
    define(Shape.QUADRILATERAL, true, 3, 10, 36, 37, 38, 47, 48, 49, 50, 51);
    define(Shape.QUADRILATERAL, false, 16, 39, 40, 41, 57, 58, 59, 60, 61);
    define(Shape.TETRAHEDRON, true, 4, 11, 29, 30, 31, 71, 72, 73, 74, 75);
    define(Shape.TETRAHEDRON, false, 0, 137, 32, 33, 79, 80, 81, 82, 83);
    define(Shape.HEXAHEDRON, true, 5, 12, 92, 93, 94, 95, 96, 97, 98);
    define(Shape.HEXAHEDRON, false, 17, 99, 100, 101, 102, 103, 104, 105);
    define(Shape.PRISM, true, 6, 13, 90, 91, 106, 107, 108, 109, 110);
    define(Shape.PRISM, false, 18, 111, 112, 113, 114, 115, 116, 117);
    define(Shape.PYRAMID, true, 7, 14, 118, 119, 120, 121, 122, 123, 124);
    define(Shape.PYRAMID, false, 19, 125, 126, 127, 128, 129, 130, 131);
  }

  final Shape shape;
  final int order;
  final boolean complete;

  private ElementType(Shape shape, int order, boolean complete) {
    this.shape = shape;
    this.order = order;
    this.complete = complete;
  }

  private static void define(Shape shape, boolean complete, int... numbers) {
    for (int i = 0; i < numbers.length; i++) {
      BY_NUMBER[numbers[i]] = new ElementType(shape, i + (complete ? 1 : 2), complete);
    }
  }

  static @Nullable ElementType of(long number) {
    return number > 0 && number < BY_NUMBER.length ? BY_NUMBER[(int) number] : null;
  }

  int nodeCount() {
    if (shape == Shape.PYRAMID && complete) {
      return (order + 1) * (order + 2) * (2 * order + 3) / 6;
    }
    return lattice().size();
  }

  /** The nodes' reference coordinates on [0, 1], times the order. */
  List<int[]> lattice() {
    return lattice(shape, order, complete);
  }

  /** Gmsh lists vertices, then the inner nodes of edges, of faces and of the cell, recursively. */
  private static List<int[]> lattice(Shape shape, int order, boolean complete) {
    int[][] vertices = shape.vertices();
    List<int[]> nodes = new ArrayList<>();
    if (order <= 0) {
      return order < 0 ? nodes : List.of(vertices[0]);
    }
    for (int[] vertex : vertices) {
      nodes.add(place(vertex, order, vertex, 0, vertex, 0));
    }
    for (int[] edge : shape.edges()) {
      for (int i = 1; i < order; i++) {
        nodes.add(place(vertices[edge[0]], order, vertices[edge[1]], i, vertices[edge[1]], 0));
      }
    }
    if (!complete || shape.dimension() < 2) {
      return nodes;
    }
    for (int[] face : shape.faces()) {
      for (int[] at : interior(face.length == 3 ? Shape.TRIANGLE : Shape.QUADRILATERAL, order)) {
        nodes.add(
            place(
                vertices[face[0]],
                order,
                vertices[face[1]],
                at[0],
                vertices[face[face.length - 1]],
                at[1]));
      }
    }
    nodes.addAll(interior(shape, order));
    return nodes;
  }

  private static List<int[]> interior(Shape shape, int order) {
    List<int[]> nodes = new ArrayList<>();
    if (shape == Shape.PRISM) {
      for (int[] base : interior(Shape.TRIANGLE, order)) {
        for (int[] height : interior(Shape.LINE, order)) {
          nodes.add(new int[] {base[0], base[1], height[0]});
        }
      }
      return nodes;
    }
    for (int[] inner : lattice(shape, order - 1 - shape.factors()[0], true)) {
      int[] node = new int[inner.length];
      Arrays.setAll(node, axis -> inner[axis] + 1);
      nodes.add(node);
    }
    return nodes;
  }

  /** From a vertex, i steps towards a second and j steps towards a third. */
  private static int[] place(int[] from, int order, int[] second, int i, int[] third, int j) {
    int[] node = new int[from.length];
    for (int axis = 0; axis < node.length; axis++) {
      node[axis] =
          order * from[axis] + i * (second[axis] - from[axis]) + j * (third[axis] - from[axis]);
    }
    return node;
  }
}
