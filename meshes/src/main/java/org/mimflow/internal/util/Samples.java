package org.mimflow.internal.util;

/** Picks a few of many things, the same in every run. */
public final class Samples {
  /** Multiples of this, modulo 1, spread evenly for any count. */
  public static final double GOLDEN = 0.6180339887498949;

  private Samples() {}

  /**
   * The index of pick i. Multiples of the golden ratio fall evenly on any regular pattern; with as
   * many picks as things, each is taken once.
   */
  public static int pick(int i, int picks, int count) {
    return picks == count ? i : (int) (i * GOLDEN % 1 * count);
  }
}
