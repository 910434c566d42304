package org.mimflow.space.internal.subcell;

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
  private final double[][] moments;

  /** {@code across} is the axis across a side, or -1 in a cell. */
  public Projection(Quadrature rule, int dimension, int across, int functions) {
    this.rule = rule;
    this.across = across;
    this.axes = across < 0 ? dimension : dimension - 1;
    this.moments = new double[functions][Tensors.power(rule.size(), axes)];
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
    for (int function = 0; function < values.length; function++) {
      if (Vectors.largest(values[function]) != 0) {
        double[] part = Tensors.apply(tests, values[function], 1);
        for (int mode = 0; mode < part.length; mode++) {
          moments[function][mode] += part[mode];
        }
      }
    }
  }

  public double integral(int function) {
    return moments[function][0];
  }

  public double[] values(int function) {
    return Tensors.apply(
        Table.at(rule.points(), x -> Legendre.duals(rule.size(), x)).onAxes(axes),
        moments[function],
        1);
  }
}
