package org.mimflow.solver.internal.krylov;

import java.util.Arrays;
import org.mimflow.internal.util.Progress;

/** Follows an iteration's way to its goal, and tells when another method would get there sooner. */
public final class ConvergenceForecast {
  /** No rate is judged before so many iterations. */
  private static final int GRACE = 25;

  private final double start;
  private final double patience;
  private final Progress progress;
  private int iterations;

  /** By iteration: the logarithm of the greatest fall so far. */
  private double[] history = new double[GRACE];

  /** The other method costs as much as {@code patience} iterations. */
  public ConvergenceForecast(double start, double patience, Progress progress) {
    this.start = start;
    this.patience = patience;
    this.progress = progress;
  }

  /**
   * Takes one iteration's residual, and the goal as it now stands. Returns whether the rest would
   * exceed the patience, at the rate of the later half so far: the first iterations flatter a slow
   * method.
   */
  public boolean isTooSlow(double norm, double goal) {
    double done = Math.max(history[iterations], Math.log(start / norm));
    double whole = Math.log(start / goal);
    progress.advance(done / whole);
    if (++iterations == history.length) {
      history = Arrays.copyOf(history, 2 * iterations);
    }
    history[iterations] = done;
    return iterations > Math.max(GRACE, patience / 10)
        && iterations / 2.0 * (whole - done) > patience * (done - history[iterations / 2]);
  }

  public int iterations() {
    return iterations;
  }
}
