package org.mimflow.internal.util;

/**
 * Collects where a stage has just let go of large arrays, so that the next takes their pages and
 * not fresh ones. Java would wait until its first heap is full, which on a large machine is
 * gigabytes.
 */
public final class Garbage {
  /** The least heap in use that is worth a collection. */
  private static final long LEAST = 200_000_000;

  /** The least growth since the last one. */
  private static final double GROWTH = 1.1;

  /** Collections may take this share of the run. */
  private static final double BUDGET = 0.1;

  private static boolean ours;
  private static long start;
  private static long spent;
  private static long left;

  private Garbage() {}

  /** Only a program that has the process to itself may stop it. Until then nothing is collected. */
  public static synchronized void takeCharge() {
    ours = true;
    start = System.nanoTime();
  }

  public static synchronized void collect() {
    long now = System.nanoTime();
    if (ours && used() > Math.max(LEAST, GROWTH * left) && spent < BUDGET * (now - start)) {
      System.gc();
      left = used();
      spent += System.nanoTime() - now;
    }
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
