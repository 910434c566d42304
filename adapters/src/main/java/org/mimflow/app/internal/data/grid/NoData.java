package org.mimflow.app.internal.data.grid;

import java.util.Arrays;

/** The number that stands for a missing value. */
public final class NoData {
  /** The largest floats are used as markers, and are printed to as few as six digits. */
  private static final double HUGE = 1e29;

  private static final double ROUNDING = 1e-5;

  private NoData() {}

  /** A marker may have passed through single precision. */
  public static boolean matches(double value, double marker) {
    return value == marker
        || value == (float) marker
        || (Math.abs(marker) > HUGE && Math.abs(value / marker - 1) < ROUNDING);
  }

  /** A copy with NaN in place of a marker, or the array itself if the marker is NaN. */
  public static double[] blanked(double[] values, double marker) {
    return Double.isNaN(marker)
        ? values
        : Arrays.stream(values).map(value -> matches(value, marker) ? Double.NaN : value).toArray();
  }
}
