package org.mimflow.mesh.internal.geometry;

import com.carrotsearch.hppc.IntArrayList;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * Decides whether a cell's Jacobian determinant keeps one sign.
 *
 * <p>The tangents lie in the hulls of the control points' differences. If, in the cell's mean
 * frame, each difference is dominated by its own axis, then every Jacobian is diagonally dominant
 * and so regular. Where that fails, the cell is halved and its parts are tried.
 */
public final class JacobianSign {
  /** Deeper parts are accepted on their corners alone: the determinant touches zero there. */
  private static final int DEEPEST = 5;

  /** The same for a cell with a collapsed edge, all along which the determinant is zero. */
  private static final int DEEPEST_COLLAPSED = 1;

  private final int dimension;
  private final int order;
  private final int[] strides;
  private final int[][] edgeStarts;
  private final Bezier bezier;

  public JacobianSign(int dimension, int order) {
    this.dimension = dimension;
    this.order = order;
    this.bezier = new Bezier(dimension, order);
    this.strides = new int[dimension];
    this.edgeStarts = new int[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      strides[axis] = 3 * Tensors.power(order + 1, axis);
      IntArrayList starts = new IntArrayList();
      for (int node = 0; node < Tensors.power(order + 1, dimension); node++) {
        if (Tensors.digit(node, order + 1, axis) < order) {
          starts.add(3 * node);
        }
      }
      edgeStarts[axis] = starts.toArray();
    }
  }

  /**
   * +1 or -1, or 0 if the sign changes or the cell is flat. A surface cell's is that of its
   * normal's z.
   */
  public int of(double[] nodes) {
    return of(nodes, false);
  }

  /** The same for a cell that may have a collapsed edge. */
  public int of(double[] nodes, boolean collapsed) {
    double[] control = bezier.control(nodes);
    double[][] frame = meanFrame(control);
    double determinant = Vectors.determinant(frame);
    double scale = Vectors.norm(frame[0]) * Vectors.norm(frame[1]) * Vectors.norm(frame[2]);
    if (!(Math.abs(determinant) > 1e-13 * scale)
        || !keeps(
            control,
            frame,
            frame[2],
            determinant,
            0,
            collapsed ? DEEPEST_COLLAPSED + order / 2 : DEEPEST)) {
      return 0;
    }
    return (dimension == 3 ? determinant : frame[2][2]) < 0 ? -1 : 1;
  }

  /** The frame of the mean differences of nodes or control points. */
  public double[][] meanFrame(double[] control) {
    double[][] tangents = new double[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      double x = 0;
      double y = 0;
      double z = 0;
      for (int at : edgeStarts[axis]) {
        x += control[at + strides[axis]] - control[at];
        y += control[at + strides[axis] + 1] - control[at + 1];
        z += control[at + strides[axis] + 2] - control[at + 2];
      }
      double share = 1.0 / edgeStarts[axis].length;
      tangents[axis] = new double[] {share * x, share * y, share * z};
    }
    return dimension == 3 ? tangents : Vectors.frame(tangents);
  }

  /** {@code typical} is the whole cell's determinant, scaled to this part. */
  private boolean keeps(
      double[] control, double[][] frame, double[] normal, double typical, int depth, int deepest) {
    if (dominant(control, frame)) {
      return dimension == 3
          ? Vectors.determinant(frame) / typical > 0
          : Vectors.dot(frame[2], normal) > 0;
    }
    for (int corner = 0; corner < 1 << dimension; corner++) {
      // Coordinates rounded in a file can bend a straight corner slightly past 180 degrees.
      if (cornerDeterminant(control, corner, normal) / typical < -1e-7) {
        return false;
      }
    }
    for (int corner = 0; depth < deepest && corner < 1 << dimension; corner++) {
      double[] child = bezier.child(control, corner);
      double[] nearNormal = depth > 0 && dimension == 2 ? frame[2] : normal;
      if (!keeps(
          child,
          meanFrame(child),
          nearNormal,
          Math.scalb(typical, -dimension),
          depth + 1,
          deepest)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Dominance may hold as the columns stand, or after some scaling of the axes, which thin warped
   * cells need. The second is so if the identity less the largest ratios has positive leading
   * minors.
   */
  private boolean dominant(double[] control, double[][] frame) {
    double[][] dual = Vectors.dual(frame);
    double[][] comparison = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    boolean asItStands = true;
    for (int axis = 0; axis < dimension; axis++) {
      for (int at : edgeStarts[axis]) {
        int next = at + strides[axis];
        double x = control[next] - control[at];
        double y = control[next + 1] - control[at + 1];
        double z = control[next + 2] - control[at + 2];
        double own = dual[axis][0] * x + dual[axis][1] * y + dual[axis][2] * z;
        if (!(own > 0)) {
          return false;
        }
        double margin = 1;
        for (int turn = 1; turn < dimension; turn++) {
          int other = axis + turn - (axis + turn < dimension ? 0 : dimension);
          double ratio =
              Math.abs(dual[other][0] * x + dual[other][1] * y + dual[other][2] * z) / own;
          margin -= ratio;
          comparison[axis][other] = Math.min(comparison[axis][other], -ratio);
        }
        asItStands &= margin > 0;
      }
    }
    return asItStands
        || (comparison[0][1] * comparison[1][0] < 1 && Vectors.determinant(comparison) > 0);
  }

  private double cornerDeterminant(double[] control, int corner, double[] normal) {
    int at = 0;
    for (int axis = 0; axis < dimension; axis++) {
      at += (corner >> axis & 1) * order * strides[axis];
    }
    double[][] frame = {normal, normal, normal};
    for (int axis = 0; axis < dimension; axis++) {
      int start = at - (corner >> axis & 1) * strides[axis];
      frame[axis] = new double[3];
      for (int c = 0; c < 3; c++) {
        frame[axis][c] = control[start + strides[axis] + c] - control[start + c];
      }
    }
    return Vectors.determinant(frame);
  }
}
