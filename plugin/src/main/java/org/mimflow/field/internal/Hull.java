package org.mimflow.field.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.mesh.Mesh;

/**
 * A convex set of places over a span of time: the hull of some points, or with none the box alone.
 * Its maker may overwrite it for the next set.
 */
public final class Hull {
  /** The box around it, in x, y, z and t. */
  public final double[] lower = new double[4];

  public final double[] upper = new double[4];

  /** x, y and z of each point. */
  public final double[] points;

  /** Those of the points that are corners of the shape within the hull. */
  public final int[] corners;

  /** The mesh, if the shape lies in one cell of it. */
  public @Nullable Mesh mesh;

  public int cell;

  public Hull(int count, int... corners) {
    this.points = new double[3 * count];
    this.corners = corners;
  }

  /** The box between two corners in space, at t = 0. */
  public static Hull box(double[] lower, double[] upper) {
    Hull box = new Hull(0);
    System.arraycopy(lower, 0, box.lower, 0, 3);
    System.arraycopy(upper, 0, box.upper, 0, 3);
    return box;
  }

  public Hull during(double from, double to) {
    lower[Formula.TIME] = from;
    upper[Formula.TIME] = to;
    return this;
  }

  /** Whether it is a mere box, which may hold a whole table, and not a shape or a single place. */
  public boolean isWide() {
    return points.length == 0 && !Arrays.equals(lower, 0, 3, upper, 0, 3);
  }

  /** The corners of the shape, or the single place. */
  public double[][] corners() {
    return points.length == 0
        ? new double[][] {Arrays.copyOf(lower, 3)}
        : Arrays.stream(corners)
            .mapToObj(point -> Arrays.copyOfRange(points, 3 * point, 3 * point + 3))
            .toArray(double[][]::new);
  }

  /** Fits the box to the points. */
  public void fitBox() {
    for (int c = 0; c < 3; c++) {
      double low = points[c];
      double high = low;
      for (int i = c + 3; i < points.length; i += 3) {
        low = points[i] < low ? points[i] : low;
        high = points[i] > high ? points[i] : high;
      }
      lower[c] = low;
      upper[c] = high;
    }
  }

  /** The range of a x + b y + c z + d t + e, which takes its extremes at the points. */
  Interval ofLinear(double[] form) {
    Interval sum = Interval.of(form[4]);
    for (int c = points.length == 0 ? 0 : 3; c < 4; c++) {
      sum = sum.plus(Interval.of(form[c]).times(new Interval(lower[c], upper[c])));
    }
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < points.length; i += 3) {
      double value = form[0] * points[i] + form[1] * points[i + 1] + form[2] * points[i + 2];
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return points.length == 0 ? sum : sum.plus(new Interval(low, high));
  }
}
