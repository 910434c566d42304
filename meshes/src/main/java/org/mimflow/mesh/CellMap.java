package org.mimflow.mesh;

import org.mimflow.InputException;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * The polynomial map from the reference cell [-1, 1]^d onto one cell. Points and vectors in space
 * always have three components.
 */
public final class CellMap {
  private static final int NEWTON_STEPS = 40;

  private final Lagrange basis;
  private final int dimension;
  private final double[] anchor;
  private final double[] offsets;

  /** Nodes are held relative to a nearby anchor, so that map coordinates cost no digits. */
  CellMap(Lagrange basis, int dimension, double[] anchor, double[] offsets) {
    this.basis = basis;
    this.dimension = dimension;
    this.anchor = anchor;
    this.offsets = offsets;
  }

  /** Where a reference point lies in space. */
  public double[] position(double... reference) {
    return Vectors.plus(anchor, 1, combine(reference, -1));
  }

  /** The Jacobian by columns: entry {@code [a]} is the derivative along reference axis a. */
  public double[][] tangents(double... reference) {
    double[][] tangents = new double[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      tangents[axis] = combine(reference, axis);
    }
    return tangents;
  }

  private double[] combine(double[] reference, int differentiated) {
    if (reference.length != dimension) {
      throw new InputException("a reference point needs " + dimension + " coordinates");
    }
    double[][] factors = new double[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      factors[axis] =
          axis == differentiated
              ? basis.derivatives(reference[axis])
              : basis.values(reference[axis]);
    }
    double[] weights = Tensors.outer(factors);
    double[] sum = new double[3];
    for (int node = 0; node < weights.length; node++) {
      for (int c = 0; c < 3; c++) {
        sum[c] += weights[node] * offsets[3 * node + c];
      }
    }
    return sum;
  }

  /** The reference point within the cell that Newton's method finds nearest to a point in space. */
  double[] invert(double[] point, double[] start) {
    double[] target = Vectors.plus(point, -1, anchor);
    double[] reference = start.clone();
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double[] miss = Vectors.plus(target, -1, combine(reference, -1));
      double[][] dual = Vectors.dual(Vectors.frame(tangents(reference)));
      double moved = 0;
      for (int axis = 0; axis < dimension; axis++) {
        double change = Vectors.dot(dual[axis], miss);
        // A step back towards the centre gets away from a corner where the map is singular.
        double next = Double.isFinite(change) ? reference[axis] + change : 0.99 * reference[axis];
        next = Math.max(-1, Math.min(1, next));
        moved = Math.max(moved, Math.abs(next - reference[axis]));
        reference[axis] = next;
      }
      if (moved < 1e-11) {
        break;
      }
    }
    return reference;
  }

  /** The largest distance of a node from the first along any axis. */
  double size() {
    double size = 0;
    for (int i = 0; i < offsets.length; i++) {
      size = Math.max(size, Math.abs(offsets[i] - offsets[i % 3]));
    }
    return size;
  }
}
