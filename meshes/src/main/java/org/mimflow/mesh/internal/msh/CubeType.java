package org.mimflow.mesh.internal.msh;

import org.mimflow.internal.poly.Tensors;

/**
 * Gmsh's complete quadrilateral or hexahedron of one order, for writing.
 *
 * @param nodes for each of Gmsh's nodes, its place in a grid with the first axis fastest
 */
public record CubeType(int number, int order, int[] nodes) {
  /** The type of this order, or of the highest that Gmsh has. */
  public static CubeType atMost(int dimension, int order) {
    Shape shape = dimension == 2 ? Shape.QUADRILATERAL : Shape.HEXAHEDRON;
    for (int number = 1; number < ElementType.NUMBERS; number++) {
      ElementType type = ElementType.of(number);
      if (type != null && type.shape == shape && type.complete && type.order == order) {
        return new CubeType(
            number,
            order,
            type.lattice().stream().mapToInt(node -> Tensors.index(node, order + 1)).toArray());
      }
    }
    return atMost(dimension, order - 1);
  }
}
