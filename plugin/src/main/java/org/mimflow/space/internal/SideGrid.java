package org.mimflow.space.internal;

import org.mimflow.element.FormElement;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Twist;

/** Numbers a tensor grid on a side of a cell, first face axis fastest. */
public final class SideGrid {
  private SideGrid() {}

  /** Where a point of the grid is in the cell, whose upper sides have the index {@code last}. */
  public static int[] position(int dimension, int side, int point, int extent, int last) {
    int[] position = new int[dimension];
    position[side / 2] = side % 2 * last;
    for (int axis = 0; axis < dimension - 1; axis++) {
      position[Twist.cellAxis(side, axis)] = Tensors.digit(point, extent, axis);
    }
    return position;
  }

  /** The number that the side beyond gives to the point at a position in the cell. */
  public static int beyond(int[] position, int side, int twist, int extent) {
    int point = 0;
    for (int axis = 0; axis < position.length - 1; axis++) {
      int step = position[Twist.cellAxis(side, axis)];
      point +=
          (Twist.reverses(twist, axis) ? extent - 1 - step : step)
              * Tensors.power(extent, Twist.target(twist, axis));
    }
    return point;
  }

  /** For each side, its sub-faces among a flux element's functions. */
  public static int[][] subFaces(FormElement element) {
    int order = element.order();
    int[][] functions =
        new int[2 * element.dimension()][Tensors.power(order, element.dimension() - 1)];
    for (int side = 0; side < functions.length; side++) {
      for (int i = 0; i < functions[side].length; i++) {
        functions[side][i] =
            element.function(side / 2, position(element.dimension(), side, i, order, order));
      }
    }
    return functions;
  }
}
