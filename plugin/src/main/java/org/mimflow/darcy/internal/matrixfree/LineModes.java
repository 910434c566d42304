package org.mimflow.darcy.internal.matrixfree;

import java.util.Arrays;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.FluxModes;

/**
 * A basis of the 1D flux space in which the mass matrix is diagonal, but for its two ramps.
 *
 * <p>The bubbles of {@link FluxModes} are rotated into eigenfunctions, and the ramps are made
 * orthogonal to them. Across an axis come the constant and then the bubbles' derivatives, each with
 * the squared norm 1/2. Function n keeps the parity of P_n, so a twisted face only changes places
 * and signs.
 */
final class LineModes {
  /** Jacobi's method converges quadratically; six sweeps serve the highest order. */
  private static final int SWEEPS = 10;

  /** From coefficients in this basis to those of {@link FluxModes}. */
  final Table along;

  final Table across;

  /** Each function's squared norm, along its axis. */
  final double[] masses;

  /** By end, and then by function across: the ramp's derivative. */
  final double[][] slopes;

  LineModes(FluxModes modes) {
    int order = modes.order;
    Quadrature rule = Quadrature.gauss(order + 1);
    Table values = Table.at(rule.points(), modes::along);
    Table mass = Reduction.integrals(rule, modes::along).times(values);
    double[][] functions = new double[order + 1][order + 1];
    for (int n = 0; n <= order; n++) {
      functions[n][n] = n % order == 0 ? 1 : 1 / Math.sqrt(2 * n + 1);
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int i = 1; i < order; i++) {
        for (int j = i + 2; j < order; j += 2) {
          rotate(mass, functions, i, j);
        }
      }
    }
    this.slopes = new double[2][order];
    for (int end = 0; end < 2; end++) {
      slopes[end][0] = 1;
      for (int n = 1; n < order; n++) {
        slopes[end][n] =
            -product(mass, functions[end * order], functions[n])
                / product(mass, functions[n], functions[n]);
        functions[end * order] = Vectors.plus(functions[end * order], slopes[end][n], functions[n]);
      }
    }
    this.masses = Arrays.stream(functions).mapToDouble(own -> product(mass, own, own)).toArray();
    this.along = Table.of(order + 1, n -> functions[n]).transpose();
    this.across =
        Table.of(order, n -> Arrays.copyOf(n == 0 ? new double[] {1} : functions[n], order))
            .transpose();
  }

  /** Makes two functions orthogonal, and keeps their derivatives so. */
  private static void rotate(Table mass, double[][] functions, int i, int j) {
    double[] one = functions[i];
    double[] other = functions[j];
    double angle =
        Math.atan2(
                2 * product(mass, one, other),
                product(mass, one, one) - product(mass, other, other))
            / 2;
    functions[i] = Vectors.plus(Vectors.scaled(Math.cos(angle), one), Math.sin(angle), other);
    functions[j] = Vectors.plus(Vectors.scaled(Math.cos(angle), other), -Math.sin(angle), one);
  }

  private static double product(Table mass, double[] one, double[] other) {
    return Vectors.dot(one, Tensors.apply(new Table[] {mass}, other, 1));
  }
}
