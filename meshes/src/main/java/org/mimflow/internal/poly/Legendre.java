package org.mimflow.internal.poly;

import java.util.Arrays;

/** Legendre polynomials P_n on [-1, 1], with P_n(1) = 1. */
public final class Legendre {
  private Legendre() {}

  /** P_0(x) to P_(count - 1)(x), by Bonnet's recursion. */
  public static double[] values(int count, double x) {
    double[] p = new double[count];
    for (int n = 0; n < count; n++) {
      p[n] = n == 0 ? 1 : n == 1 ? x : ((2 * n - 1) * x * p[n - 1] - (n - 1) * p[n - 2]) / n;
    }
    return p;
  }

  /** All products of P_0 to P_(count - 1) over a point's coordinates, first axis fastest. */
  public static double[] products(int count, double[] point) {
    double[][] factors = new double[point.length][];
    Arrays.setAll(factors, axis -> values(count, point[axis]));
    return Tensors.outer(factors);
  }

  /** P_n'(x), from P_n' = P_(n-2)' + (2n - 1) P_(n-1). */
  public static double derivative(int n, double x) {
    double[] p = values(n, x);
    double sum = 0;
    for (int k = n - 1; k >= 0; k -= 2) {
      sum += (2 * k + 1) * p[k];
    }
    return sum;
  }

  /** The polynomials (n + 1/2) P_n, whose integrals against P_m are 1 if m = n and else 0. */
  public static double[] duals(int count, double x) {
    double[] p = values(count, x);
    for (int n = 0; n < count; n++) {
      p[n] *= n + 0.5;
    }
    return p;
  }

  /** The integrals of the {@link #duals} from -1 to x. */
  public static double[] integratedDuals(int count, double x) {
    double[] p = values(count + 1, x);
    double[] integrals = new double[count];
    for (int n = 0; n < count; n++) {
      integrals[n] = (p[n + 1] - (n == 0 ? -1 : p[n - 1])) / 2;
    }
    return integrals;
  }
}
