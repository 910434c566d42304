package org.mimflow.mesh.internal.geometry;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Vectors;

/**
 * The cells of a locally refined mesh. Each is a box in the reference cell of its root, from 0 to 1
 * along each axis, and has nodes of its own about its centre: after thirty levels at map
 * coordinates, positions have no digits left for its shape.
 */
public final class Leaves {
  /**
   * In a root's reference lengths: a point so near to a multiple of 2^-SNAP_LEVEL is taken to be on
   * it.
   */
  private static final double SNAP = 1e-11;

  private static final int SNAP_LEVEL = 12;
  private static final double ON = 1e-9;

  /** One cell. The anchor is a point in it, and the offsets are its nodes less that. */
  public record Leaf(int root, double[] lower, double[] upper, double[] anchor, double[] offsets) {}

  private final List<Leaf> leaves;

  /**
   * A binary tree over runs of leaves: the least root and corner of each, and then the greatest.
   */
  private final double[][] hulls;

  private final int size;

  public Leaves(List<Leaf> leaves) {
    this.leaves = leaves;
    this.size = leaves.size();
    this.hulls = new double[size][];
    if (size > 0) {
      enclose(0, size);
    }
  }

  public Leaf get(int index) {
    return leaves.get(index);
  }

  /** A run's hull is kept at its middle, which is no other run's. */
  private double[] enclose(int from, int to) {
    if (to - from == 1) {
      Leaf leaf = leaves.get(from);
      double[] hull = {leaf.root, 0, 0, 0, leaf.root, 0, 0, 0};
      System.arraycopy(leaf.lower, 0, hull, 1, leaf.lower.length);
      System.arraycopy(leaf.upper, 0, hull, 5, leaf.upper.length);
      return hull;
    }
    int middle = (from + to) >>> 1;
    double[] one = enclose(from, middle);
    double[] other = enclose(middle, to);
    hulls[middle] = new double[one.length];
    Arrays.setAll(
        hulls[middle], i -> i < 4 ? Math.min(one[i], other[i]) : Math.max(one[i], other[i]));
    return hulls[middle];
  }

  /**
   * Visits each leaf that holds a point of a root, with the point's reference coordinates there.
   */
  public void locate(int root, double[] reference, ObjIntConsumer<double[]> visitor) {
    double[] point = {root, 0, 0, 0};
    for (int axis = 0; axis < reference.length; axis++) {
      double x = (1 + reference[axis]) / 2;
      double round = Math.scalb(Math.rint(Math.scalb(x, SNAP_LEVEL)), -SNAP_LEVEL);
      point[1 + axis] = Math.abs(x - round) < SNAP ? round : x;
    }
    if (size > 0) {
      search(0, size, point, visitor);
    }
  }

  private void search(int from, int to, double[] point, ObjIntConsumer<double[]> visitor) {
    if (to - from > 1) {
      int middle = (from + to) >>> 1;
      double[] hull = hulls[middle];
      if (IntStream.range(0, 4)
          .allMatch(i -> point[i] >= hull[i] - ON && point[i] <= hull[4 + i] + ON)) {
        search(from, middle, point, visitor);
        search(middle, to, point, visitor);
      }
      return;
    }
    Leaf leaf = leaves.get(from);
    double[] within = new double[leaf.lower.length];
    Arrays.setAll(
        within,
        axis ->
            2 * (point[1 + axis] - leaf.lower[axis]) / (leaf.upper[axis] - leaf.lower[axis]) - 1);
    if (leaf.root == point[0] && Vectors.largest(within) <= 1 + ON) {
      Arrays.setAll(within, axis -> Math.max(-1, Math.min(1, within[axis])));
      visitor.accept(within, from);
    }
  }
}
