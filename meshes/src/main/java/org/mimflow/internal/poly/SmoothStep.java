package org.mimflow.internal.poly;

/** The cubic that goes from 0 to 1 with no slope at either end, for x between 0 and 1. */
public final class SmoothStep {
  private SmoothStep() {}

  public static double at(double x) {
    return x * x * (3 - 2 * x);
  }

  public static double slope(double x) {
    return 6 * x * (1 - x);
  }
}
