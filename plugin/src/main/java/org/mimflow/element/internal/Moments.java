package org.mimflow.element.internal;

import java.util.Arrays;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * Integrals against products of Legendre polynomials, on a cell or a side, from values at a rule's
 * points. They are the unknowns of the solvers.
 */
public final class Moments {
  public final Quadrature rule;

  /** From a density to the moments of the polynomial with the same sub-cell integrals. */
  public final Table reduced;

  /** From a function to the Legendre coefficients of its projection. */
  final Table projected;

  /** From a weight to the integrals of products of two polynomials, or of two of their duals. */
  public final Table pairs;

  public final Table dualPairs;
  private final int order;

  public Moments(int order, Quadrature rule) {
    this.order = order;
    this.rule = rule;
    this.reduced = Reduction.toMoments(order).times(Reduction.fromValues(order, rule));
    this.projected = Reduction.integrals(rule, x -> Legendre.duals(order, x));
    this.pairs =
        Reduction.integrals(
            rule, x -> Tensors.outer(Legendre.values(order, x), Legendre.values(order, x)));
    this.dualPairs =
        Reduction.integrals(
            rule, x -> Tensors.outer(Legendre.duals(order, x), Legendre.duals(order, x)));
  }

  /** The square matrix, by rows, that one of the pair tables gives for a weight. */
  public double[] matrix(Table table, int axes, double[] weight) {
    double[] paired = Tensors.apply(table.onAxes(axes), weight, 1);
    int size = Tensors.power(order, axes);
    int[] spread = new int[size];
    Arrays.setAll(spread, i -> Tensors.index(Tensors.digits(i, order, axes), order * order));
    double[] matrix = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i * size + j] = paired[spread[i] * order + spread[j]];
      }
    }
    return matrix;
  }

  /**
   * Projects about the first value, so that a constant has no higher modes at all. It changes the
   * values.
   */
  public double[] project(int axes, double[] values) {
    double first = values[0];
    for (int i = 0; i < values.length; i++) {
      values[i] -= first;
    }
    double[] modes = Tensors.apply(projected.onAxes(axes), values, 1);
    modes[0] += first;
    return modes;
  }
}
