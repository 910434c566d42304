package org.mimflow.element.internal;

import java.util.function.DoubleFunction;
import org.mimflow.element.MimeticBasis;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;

/** Integration between Gauss-Lobatto nodes. */
public final class Reduction {
  private Reduction() {}

  /** From Legendre moments 0 to {@code count - 1} of a polynomial to its sub-interval integrals. */
  public static Table fromMoments(int order, int count) {
    double[] nodes = Quadrature.lobattoNodes(order);
    return Table.of(
        order,
        i ->
            Vectors.plus(
                Legendre.integratedDuals(count, nodes[i + 1]),
                -1,
                Legendre.integratedDuals(count, nodes[i])));
  }

  /** From values at a rule's points to the sub-interval integrals of their interpolant. */
  public static Table fromValues(int order, Quadrature rule) {
    return fromMoments(order, rule.size())
        .times(integrals(rule, x -> Legendre.values(rule.size(), x)));
  }

  /** From sub-interval integrals to Legendre moments: the inverse of {@link #fromMoments}. */
  public static Table toMoments(int order) {
    Quadrature rule = Quadrature.gauss(order);
    return integrals(rule, x -> Legendre.values(order, x))
        .times(Table.at(rule.points(), new MimeticBasis(order)::edge));
  }

  /** From a function's values at a rule's points to its integrals against each test function. */
  public static Table integrals(Quadrature rule, DoubleFunction<double[]> tests) {
    return Table.of(
            rule.size(), q -> Vectors.scaled(rule.weights()[q], tests.apply(rule.points()[q])))
        .transpose();
  }
}
