package org.mimflow.internal.util;

import java.util.LinkedHashMap;
import java.util.Map;

/** Times the stages of a run, and tells a listener how far each has come. */
public final class Progress {
  /** Hears of a stage, and of the share of it that is done. */
  @FunctionalInterface
  public interface Listener {
    void report(String stage, double done);
  }

  private final Listener listener;
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private String stage = "";
  private long since;

  public Progress(Listener listener) {
    this.listener = listener;
  }

  public static Progress silent() {
    return new Progress((stage, done) -> {});
  }

  /** Ends the current stage and starts the next. A stage may come more than once. */
  public void begin(String next) {
    long now = System.nanoTime();
    if (!stage.isEmpty()) {
      seconds.put(stage, seconds.getOrDefault(stage, 0.0) + (now - since) / 1e9);
    }
    stage = next;
    since = now;
    advance(0);
  }

  public void advance(double done) {
    listener.report(stage, done);
  }

  /** The time spent so far, by stage. */
  public Map<String, Double> seconds() {
    begin(stage);
    return new LinkedHashMap<>(seconds);
  }
}
