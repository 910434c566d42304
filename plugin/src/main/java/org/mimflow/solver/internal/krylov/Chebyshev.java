package org.mimflow.solver.internal.krylov;

/**
 * A few steps of Chebyshev's iteration with a multigrid cycle. Unlike conjugate gradients they are
 * one symmetric matrix, and so can serve inside a preconditioner.
 */
public final class Chebyshev implements LinearMap {
  private static final int STEPS = 2;

  /** The cycle times the matrix has eigenvalues up to 1. Those below this converge more slowly. */
  private static final double LOWEST = 0.3;

  private final LinearMap matrix;
  private final LinearMap cycle;
  private final double[] residual;
  private final double[] change;

  public Chebyshev(int size, LinearMap matrix, LinearMap cycle) {
    this.matrix = matrix;
    this.cycle = cycle;
    this.residual = new double[size];
    this.change = new double[size];
  }

  /** Each step removes the error at one root of the polynomial. */
  @Override
  public void apply(double[] b, double[] x) {
    cycle.apply(b, x);
    ThreadedVector.combine(0, x, 1 / root(0), x);
    for (int step = 1; step < STEPS; step++) {
      matrix.apply(x, residual);
      ThreadedVector.combine(1, b, -1, residual);
      cycle.apply(residual, change);
      ThreadedVector.combine(1 / root(step), change, 1, x);
    }
  }

  private static double root(int step) {
    return (1 + LOWEST + (1 - LOWEST) * Math.cos(Math.PI * (step + 0.5) / STEPS)) / 2;
  }
}
