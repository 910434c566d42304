package org.mimflow.element.internal;

import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/** Fluxes with no normal part on the reference cell's sides, and a given divergence. */
public final class Bubbles {
  private Bubbles() {}

  /**
   * By axis, at a rule's points: a flux whose divergence has these Legendre moments, but for the
   * mean. Each axis carries a share of a mode in inverse proportion to the energy of its bubble.
   *
   * @param resistances what weighs that energy along each axis
   */
  public static double[][] withDivergence(
      double[] moments, int extent, double[] resistances, Quadrature rule) {
    int dimension = resistances.length;
    double[][] shares = new double[dimension][moments.length];
    double[] ease = new double[dimension];
    for (int mode = 1; mode < moments.length; mode++) {
      double total = 0;
      for (int a = 0, rest = mode; a < dimension; a++, rest /= extent) {
        ease[a] =
            Math.max(0, (2 * (rest % extent) - 1) * (2 * (rest % extent) + 3)) / resistances[a];
        total += ease[a];
      }
      for (int a = 0; a < dimension; a++) {
        shares[a][mode] = moments[mode] * ease[a] / total;
      }
    }
    Table duals = Table.at(rule.points(), x -> Legendre.duals(extent, x));
    Table bubbles = Table.at(rule.points(), x -> Legendre.integratedDuals(extent, x));
    for (int a = 0; a < dimension; a++) {
      Table[] tables = duals.onAxes(dimension);
      tables[a] = bubbles;
      shares[a] = Tensors.apply(tables, shares[a], 1);
    }
    return shares;
  }
}
