package org.mimflow.app.internal.terminal;

/**
 * How far the present stage has come. A stage that cannot tell, such as a factorization, is taken
 * to last about as long as all before it, and nears its end ever more slowly. It never goes back.
 */
final class StageMeter {
  /** The most that is shown on a guess. */
  private static final double MOST_GUESSED = 0.9;

  private final long started;
  private String stage = "";
  private long since;
  private double reported;
  private double shown;

  /** Times are in nanoseconds. */
  StageMeter(long started) {
    this.started = started;
  }

  /** A share of 0 starts a stage, even one that has come before. */
  synchronized void report(String name, double done, long now) {
    if (!name.equals(stage) || (done == 0 && reported > 0)) {
      stage = name;
      since = now;
      shown = 0;
    }
    reported = done;
  }

  synchronized String stage() {
    return stage;
  }

  synchronized int percent(long now) {
    double guess =
        -MOST_GUESSED * Math.expm1(-(double) (now - since) / Math.max(1, since - started));
    shown = Math.max(shown, Math.min(1, reported > 0 ? reported : guess));
    return (int) (100 * shown);
  }
}
