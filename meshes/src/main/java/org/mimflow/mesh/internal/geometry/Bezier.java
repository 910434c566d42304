package org.mimflow.mesh.internal.geometry;

import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/** Cell maps in Bernstein's basis, whose control points enclose the cell and its tangents. */
public final class Bezier {
  private final int dimension;
  private final int order;
  private final Table[] fromNodes;
  private final Table[] halves = new Table[2];

  public Bezier(int dimension, int order) {
    this.dimension = dimension;
    this.order = order;
    this.fromNodes = Table.of(order + 1, this::controlPoints).transpose().onAxes(dimension);
    for (int end = 0; end < 2; end++) {
      // De Casteljau's algorithm: row i of the lower half is the binomial distribution of i.
      double[] entries = new double[(order + 1) * (order + 1)];
      for (int i = 0; i <= order; i++) {
        for (int j = 0; j <= i; j++) {
          int at = i * (order + 1) + j;
          entries[end == 0 ? at : entries.length - 1 - at] = Math.scalb(binomial(i, j), -i);
        }
      }
      halves[end] = new Table(order + 1, order + 1, entries);
    }
  }

  /** Multiplies out one Lagrange polynomial's linear factors, as polynomials in (1 - t) and t. */
  private double[] controlPoints(int node) {
    double[] product = new double[order + 1];
    product[0] = 1;
    for (int other = 0; other <= order; other++) {
      for (int k = order; other != node && k >= 0; k--) {
        product[k] =
            (-other * product[k] + (k == 0 ? 0 : (order - other) * product[k - 1]))
                / (node - other);
      }
    }
    for (int k = 0; k <= order; k++) {
      product[k] /= binomial(order, k);
    }
    return product;
  }

  private static double binomial(int n, int k) {
    return k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
  }

  /** The control points of a cell with these nodes; at order 1 the same array. */
  public double[] control(double[] nodes) {
    return order == 1 ? nodes : Tensors.apply(fromNodes, nodes, 3);
  }

  /** The control points of the part of a cell at one corner. */
  public double[] child(double[] control, int corner) {
    Table[] tables = new Table[dimension];
    for (int axis = 0; axis < dimension; axis++) {
      tables[axis] = halves[corner >> axis & 1];
    }
    return Tensors.apply(tables, control, 3);
  }
}
