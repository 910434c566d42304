package org.mimflow.internal.poly;

/** The Lagrange polynomials of a set of nodes. */
public final class Lagrange {
  private final double[] nodes;
  private final double[] scales;

  public Lagrange(double[] nodes) {
    this.nodes = nodes.clone();
    this.scales = new double[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      double product = 1;
      for (int j = 0; j < nodes.length; j++) {
        product *= i == j ? 1 : nodes[i] - nodes[j];
      }
      scales[i] = product;
    }
  }

  /** order + 1 evenly spaced points from -1 to 1. */
  public static double[] evenNodes(int order) {
    double[] nodes = new double[order + 1];
    for (int i = 0; i <= order; i++) {
      nodes[i] = (2.0 * i - order) / order;
    }
    return nodes;
  }

  public double[] values(double x) {
    return evaluate(x, false);
  }

  public double[] derivatives(double x) {
    return evaluate(x, true);
  }

  /** The product rule, factor by factor: it has no division that could fail at a node. */
  private double[] evaluate(double x, boolean derivative) {
    double[] result = new double[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      double value = 1;
      double slope = 0;
      for (int j = 0; j < nodes.length; j++) {
        if (j != i) {
          slope = slope * (x - nodes[j]) + value;
          value *= x - nodes[j];
        }
      }
      result[i] = (derivative ? slope : value) / scales[i];
    }
    return result;
  }
}
