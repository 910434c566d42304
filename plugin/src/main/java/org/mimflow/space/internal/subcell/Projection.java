package org.mimflow.space.internal.subcell;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * Fits moments. The L2 projection of a rough function onto the polynomials of degree below n has
 * its integrals against all of them, so a Gauss rule of n points takes those integrals exactly from
 * the projection's values. Code that knows only that rule thus integrates rough data.
 */
public final class Projection {
  private final Quadrature rule;
  private final int across;
  private final int axes;

  /** From moments to values at the rule's points. */
  private final Table duals;

  /** By function: those values, or nothing while it is zero. */
  private final double[][] projected;

  /** {@code across} is the axis across a side, or -1 in a cell. */
  public Projection(Quadrature rule, int dimension, int across, int functions) {
    this.rule = rule;
    this.across = across;
    this.axes = across < 0 ? dimension : dimension - 1;
    this.duals = Table.at(rule.points(), x -> Legendre.duals(rule.size(), x));
    this.projected = new double[functions][0];
  }

  /** Adds a panel's part, given each function's values on it. An empty array stands for zeros. */
  public void add(Panel panel, double[]... values) {
    Table[] tests =
        IntStream.range(0, panel.axes().length)
            .filter(axis -> axis != across)
            .mapToObj(
                axis ->
                    Reduction.integrals(panel.axes()[axis], x -> Legendre.values(rule.size(), x)))
            .toArray(Table[]::new);
    add(tests, values);
  }

  /**
   * Adds functions that are constant on the boxes between some breaks along each axis of a cell.
   */
  public void addSteps(double[][] breaks, double[]... values) {
    Table[] tests = new Table[breaks.length];
    for (int axis = 0; axis < tests.length; axis++) {
      double[] own = breaks[axis];
      tests[axis] =
          Table.of(
                  own.length - 1,
                  step -> Vectors.plus(primitives(own[step + 1]), -1, primitives(own[step])))
              .transpose();
    }
    add(tests, values);
  }

  /** The integral of P_n is (P_n+1 - P_n-1) / (2 n + 1). */
  private double[] primitives(double x) {
    double[] values = Legendre.values(rule.size() + 1, x);
    double[] primitives = new double[rule.size()];
    Arrays.setAll(primitives, n -> (values[n + 1] - (n == 0 ? 0 : values[n - 1])) / (2 * n + 1));
    return primitives;
  }

  private void add(Table[] tests, double[][] values) {
    Arrays.setAll(tests, axis -> duals.times(tests[axis]));
    for (int function = 0; function < values.length; function++) {
      if (Vectors.largest(values[function]) != 0) {
        double[] part = Tensors.apply(tests, values[function], 1);
        projected[function] =
            projected[function].length == 0 ? part : Vectors.plus(projected[function], 1, part);
      }
    }
  }

  public double integral(int function) {
    return Vectors.dot(rule.tensorWeights(axes), projected[function]);
  }

  public double[] values(int function) {
    return Arrays.copyOf(projected[function], Tensors.power(rule.size(), axes));
  }
}
