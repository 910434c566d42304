package org.mimflow.darcy.internal.post.paths;

import java.util.Arrays;

/**
 * Dormand and Prince's Runge-Kutta pair on a state of reference coordinates and time. One thread
 * uses one.
 */
final class DormandPrince {
  private static final double[][] STAGES = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
  };
  private static final double[] ERRORS = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
  };

  /** Where the last step ended. */
  final double[] next;

  private final int dimension;
  private final double[][] slopes;
  private final double[][] legendre;
  private final double[] rising;

  DormandPrince(int dimension, int extent) {
    this.dimension = dimension;
    this.next = new double[dimension + 1];
    this.slopes = new double[ERRORS.length][dimension + 1];
    this.legendre = new double[3][extent];
    this.rising = new double[extent];
    Arrays.setAll(rising, n -> (n - 1.0) / n);
    for (double[] values : legendre) {
      values[0] = 1;
    }
  }

  /** Writes the values of series at a state's reference point. */
  void evaluate(CellVelocity.Series[] series, double[] state, double[] values) {
    for (int axis = 0; axis < dimension; axis++) {
      double[] p = legendre[axis];
      double x = p[1] = state[axis];
      for (int n = 2; n < p.length; n++) {
        p[n] = x * p[n - 1] + rising[n] * (x * p[n - 1] - p[n - 2]);
      }
    }
    for (int i = 0; i < series.length; i++) {
      values[i] = series[i].at(legendre);
    }
  }

  /** Writes the rates of a state. */
  void rates(CellVelocity cell, double[] state, double[] rates) {
    evaluate(cell.rates(), state, rates);
    for (int i = 0; i < cell.wells().size(); i++) {
      cell.wells().get(i).addTo(state, rates);
    }
  }

  /**
   * Steps from a state whose rates are known, and returns the error: in coordinates, or relative in
   * time.
   */
  double step(CellVelocity cell, double[] state, double[] rates, double length) {
    System.arraycopy(rates, 0, slopes[0], 0, rates.length);
    for (int stage = 0; stage < STAGES.length; stage++) {
      for (int i = 0; i < next.length; i++) {
        next[i] = state[i] + length * combine(STAGES[stage], i);
      }
      rates(cell, next, slopes[stage + 1]);
    }
    double error =
        Math.abs(
            combine(ERRORS, dimension)
                / Math.min(
                    cell.rates()[dimension].coefficients()[0],
                    Math.max(Math.abs(rates[dimension]), Math.abs(nextRates()[dimension]))));
    for (int axis = 0; axis < dimension; axis++) {
      error = Math.max(error, Math.abs(length * combine(ERRORS, axis)));
    }
    return error;
  }

  private double combine(double[] weights, int i) {
    double sum = 0;
    for (int stage = 0; stage < weights.length; stage++) {
      sum += weights[stage] * slopes[stage][i];
    }
    return sum;
  }

  /** The rates where the last step ended. */
  double[] nextRates() {
    return slopes[slopes.length - 1];
  }
}
