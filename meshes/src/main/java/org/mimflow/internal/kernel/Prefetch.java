package org.mimflow.internal.kernel;

/**
 * Brings part of an array into the cache, by reading one number of each line. Kernels that take
 * turns at several arrays wait for memory at every turn, while a bare sweep has many lines under
 * way at once. Java has no instruction for it.
 */
public final class Prefetch {
  /** Enough for a sweep to reach full speed, and little beside a second-level cache. */
  static final int BYTES = 1 << 16;

  private static final int LINE_BYTES = 64;

  /**
   * Threads would contend for a field that they all wrote, so it is written for these bits only.
   */
  private static final long RARE_BITS = 0x1234567;

  @SuppressWarnings("UnusedVariable")
  private static long sink;

  private Prefetch() {}

  /** Reads so many numbers, or up to the end. */
  public static void of(double[] values, int from, int count) {
    long bits = 0;
    for (int i = from, end = Math.min(values.length, from + count);
        i < end;
        i += LINE_BYTES / Double.BYTES) {
      bits |= Double.doubleToRawLongBits(values[i]);
    }
    keep(bits);
  }

  public static void of(float[] values, int from, int count) {
    int bits = 0;
    for (int i = from, end = Math.min(values.length, from + count);
        i < end;
        i += LINE_BYTES / Float.BYTES) {
      bits |= Float.floatToRawIntBits(values[i]);
    }
    keep(bits);
  }

  /** Takes the bits of what was read, which the JIT would otherwise leave unread. */
  public static void keep(long bits) {
    if (bits == RARE_BITS) {
      sink = bits;
    }
  }
}
