package org.mimflow.internal.poly;

import java.util.Arrays;

/** Small vectors, and the frame that a cell's tangents span in space. */
public final class Vectors {
  private static final double[] ZEROS = new double[512];

  /** Fewer entries than this do not repay the call of a copy. */
  private static final int SHORT = 8;

  private Vectors() {}

  /**
   * Arrays.fill is a plain loop, which the launcher's JIT settings leave several times slower than
   * a copy.
   */
  public static void clear(double[] a, int from, int to) {
    if (to - from < SHORT) {
      for (int at = from; at < to; at++) {
        a[at] = 0;
      }
      return;
    }
    for (int at = from; at < to; at += ZEROS.length) {
      System.arraycopy(ZEROS, 0, a, at, Math.min(ZEROS.length, to - at));
    }
  }

  public static void clear(double[] a) {
    clear(a, 0, a.length);
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = Math.min(a.length, b.length) - 1; i >= 0; i--) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double sum(double[] a) {
    double sum = 0;
    for (double value : a) {
      sum += value;
    }
    return sum;
  }

  public static double sumOfSizes(double[] a) {
    double sum = 0;
    for (double value : a) {
      sum += Math.abs(value);
    }
    return sum;
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** The largest magnitude, or NaN if there is one. */
  public static double largest(double[] a) {
    // Sizes sort as their bits do, with NaN last, and whole numbers compare far sooner.
    long largest = 0;
    for (double value : a) {
      largest = Math.max(largest, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(largest);
  }

  public static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  public static double[] scaled(double factor, double[] a) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      result[i] = factor * a[i];
    }
    return result;
  }

  /** a + factor b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      result[i] = a[i] + factor * b[i];
    }
    return result;
  }

  /** Three vectors in space: the tangents, and after a surface's two its unit normal. */
  public static double[][] frame(double[][] tangents) {
    double[] first = Arrays.copyOf(tangents[0], 3);
    double[] second = Arrays.copyOf(tangents[1], 3);
    if (tangents.length == 3) {
      return new double[][] {first, second, tangents[2]};
    }
    double[] normal = cross(first, second);
    double length = norm(normal);
    return new double[][] {first, second, length == 0 ? normal : scaled(1 / length, normal)};
  }

  public static double determinant(double[][] frame) {
    return dot(cross(frame[0], frame[1]), frame[2]);
  }

  /** The rows of the inverse of the matrix whose columns are the frame. */
  public static double[][] dual(double[][] frame) {
    double scale = 1 / determinant(frame);
    double[][] dual = new double[3][];
    for (int a = 0; a < 3; a++) {
      dual[a] = scaled(scale, cross(frame[(a + 1) % 3], frame[(a + 2) % 3]));
    }
    return dual;
  }
}
