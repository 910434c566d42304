package org.mimflow.solver.internal;

/** Follows an iteration's way to its goal, and tells when another method would get there sooner. */
public final class Pace {
  /** No rate is judged before so many iterations. */
  private static final int GRACE = 25;

  private final double start;
  private final double whole;
  private final double patience;
  private final Progress progress;
  private int iterations;

  /** The other method costs as much as {@code patience} iterations. */
  public Pace(double start, double goal, double patience, Progress progress) {
    this.start = start;
    this.whole = Math.log(goal / start);
    this.patience = patience;
    this.progress = progress;
  }

  /**
   * Takes one iteration's residual. Returns whether, at the rate so far, the rest would exceed the
   * patience.
   */
  public boolean isTooSlow(double norm) {
    double done = Math.max(1e-3, Math.log(norm / start) / whole);
    progress.advance(done);
    return ++iterations > Math.max(GRACE, patience / 10)
        && iterations * (1 - done) > patience * done;
  }
}
