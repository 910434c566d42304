package org.mimflow.element;

import org.mimflow.InputException;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;

/**
 * The two one-dimensional bases of order N on [-1, 1], from which every space is built.
 *
 * <p>The Lagrange polynomials l_0..l_N belong to the Gauss-Lobatto nodes. The edge polynomials are
 * e_i = -(l_0' + ... + l_i') for i = 0..N-1: the integral of e_i between nodes j and j + 1 is 1 if
 * i = j, and else 0. So the derivative of the sum of u_i l_i is the sum of (u_(i+1) - u_i) e_i.
 */
public final class MimeticBasis {
  private static final int MOST_ORDER = 64;

  private final double[] nodes;
  private final Lagrange lagrange;

  public MimeticBasis(int order) {
    if (order < 1 || order > MOST_ORDER) {
      throw new InputException(
          "the order of a basis must be from 1 to " + MOST_ORDER + ", not " + order);
    }
    this.nodes = Quadrature.lobattoNodes(order);
    this.lagrange = new Lagrange(nodes);
  }

  public int order() {
    return nodes.length - 1;
  }

  /** The N + 1 Gauss-Lobatto nodes, from -1 to 1. */
  public double[] nodes() {
    return nodes.clone();
  }

  /** l_0(x) to l_N(x). */
  public double[] lagrange(double x) {
    return lagrange.values(x);
  }

  /** l_0'(x) to l_N'(x). */
  public double[] lagrangeDerivatives(double x) {
    return lagrange.derivatives(x);
  }

  /** e_0(x) to e_(N-1)(x). */
  public double[] edge(double x) {
    double[] slopes = lagrange.derivatives(x);
    double[] edges = new double[order()];
    double sum = 0;
    for (int i = 0; i < edges.length; i++) {
      sum -= slopes[i];
      edges[i] = sum;
    }
    return edges;
  }
}
