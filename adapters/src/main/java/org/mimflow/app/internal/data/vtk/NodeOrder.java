package org.mimflow.app.internal.data.vtk;

import com.carrotsearch.hppc.IntArrayList;
import org.mimflow.internal.poly.Tensors;

/** The order of the nodes in VTK's Lagrange quadrilaterals and hexahedra. */
public final class NodeOrder {
  /** Vertices, edges, faces and interior. Along each axis: at 0, at 1, or running between (*). */
  private static final String QUADRILATERAL = "00 10 11 01 *0 1* *1 0* **";

  private static final String HEXAHEDRON =
      "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 11* 01* 0** 1** *0* *1* **0 **1 ***";

  private NodeOrder() {}

  /**
   * For each of VTK's nodes, its place in a grid with the first axis fastest.
   *
   * @param early whether it is for an XML file before version 2.1, where the edge 01* precedes 11*
   */
  public static int[] of(int dimension, int order, boolean early) {
    String entities =
        dimension == 2
            ? QUADRILATERAL
            : early ? HEXAHEDRON.replace("11* 01*", "01* 11*") : HEXAHEDRON;
    IntArrayList nodes = new IntArrayList();
    for (String entity : entities.split(" ", -1)) {
      for (int node = 0; node < Tensors.power(order + 1, dimension); node++) {
        boolean on = true;
        for (int axis = 0; axis < dimension; axis++) {
          int step = Tensors.digit(node, order + 1, axis);
          on &= entity.charAt(axis) == (step == 0 ? '0' : step == order ? '1' : '*');
        }
        if (on) {
          nodes.add(node);
        }
      }
    }
    return nodes.toArray();
  }
}
