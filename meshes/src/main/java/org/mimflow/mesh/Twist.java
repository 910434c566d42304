package org.mimflow.mesh;

/**
 * How the coordinates on a face, as one cell sees it, turn into those of the cell beyond it.
 *
 * <p>Side {@code 2a} of a cell is where reference coordinate a is -1, and side {@code 2a + 1} where
 * it is +1. A side's own coordinates are the remaining ones in rising order. In a twist, bit 0
 * reverses the first of them, bit 1 reverses the second, and bit 2 then swaps the two.
 */
public final class Twist {
  private Twist() {}

  /** Whether a coordinate of the face runs the other way in the neighbour. */
  public static boolean reverses(int twist, int faceAxis) {
    return (twist >> faceAxis & 1) == 1;
  }

  /** Which of the neighbour's face coordinates one of ours becomes. */
  public static int target(int twist, int faceAxis) {
    return faceAxis ^ (twist >> 2);
  }

  /** The twist that leads back. Undoing a swap also swaps which coordinates are reversed. */
  public static int inverse(int twist) {
    return twist < 4 ? twist : 4 | (twist & 1) << 1 | (twist >> 1 & 1);
  }

  /** The cell axis that a side's coordinate runs along. */
  public static int cellAxis(int side, int faceAxis) {
    return faceAxis < side / 2 ? faceAxis : faceAxis + 1;
  }

  /** The neighbour's reference coordinates of a point on one of our sides. */
  public static double[] carry(double[] reference, int side, int neighbourSide, int twist) {
    double[] carried = new double[reference.length];
    carried[neighbourSide / 2] = 2 * (neighbourSide % 2) - 1;
    for (int axis = 0; axis < reference.length - 1; axis++) {
      double along = reference[cellAxis(side, axis)];
      carried[cellAxis(neighbourSide, target(twist, axis))] =
          reverses(twist, axis) ? -along : along;
    }
    return carried;
  }
}
