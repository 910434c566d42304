package org.mimflow.app.internal.picture;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import org.mimflow.internal.util.Words;

/**
 * Values as colours, on a linear or a logarithmic scale. A logarithmic one takes logarithms to base
 * 10.
 */
record Scale(double low, double high, boolean logarithmic) {
  /** From blue through pale yellow to red; light enough everywhere for dark lines. */
  private static final int[] RAMP = {
    0x3f73b8, 0x6fb0d4, 0xb4e0dc, 0xf7f3c2, 0xfbc672, 0xf08a4b, 0xd2483c
  };

  private static final double MOST_DECADES = 9;

  /** The share of the values that a scale about zero holds. */
  private static final double SHOWN = 0.99;

  private static DoubleSummaryStatistics range(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
  }

  /** Whether values differ by no more than round-off. */
  static boolean isFlat(double[] values) {
    DoubleSummaryStatistics seen = range(values);
    return !(seen.getMax() - seen.getMin() > 1e-12 * Math.abs(seen.getMax()));
  }

  static Scale of(double[] values, boolean logarithmic) {
    DoubleSummaryStatistics seen = range(values);
    double low = seen.getMin();
    double high = seen.getMax();
    if (logarithmic ? !(high - low > 1e-4) : isFlat(values)) {
      double middle = high >= low ? high : 0;
      double margin = logarithmic || middle == 0 ? 1 : Math.abs(middle) / 10;
      return new Scale(middle - margin, middle + margin, logarithmic);
    }
    return new Scale(logarithmic ? Math.max(low, high - MOST_DECADES) : low, high, logarithmic);
  }

  /**
   * With 0 in the middle, so that the colour tells the sign. The largest values lie beyond it, or
   * one singular cell would pale all others.
   */
  static Scale aboutZero(double[] values) {
    double[] sizes =
        Arrays.stream(values)
            .filter(value -> Double.isFinite(value) && value != 0)
            .map(Math::abs)
            .sorted()
            .toArray();
    double end = sizes.length == 0 ? 1 : sizes[(int) (SHOWN * (sizes.length - 1))];
    return new Scale(-end, end, false);
  }

  double share(double value) {
    return Math.max(0, Math.min(1, (value - low) / (high - low)));
  }

  static int color(double share, double brightness) {
    double place = share * (RAMP.length - 1);
    int lower = Math.min((int) place, RAMP.length - 2);
    int color = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = RAMP[lower] >> shift & 0xff;
      int to = RAMP[lower + 1] >> shift & 0xff;
      color |= (int) Math.round(brightness * (from + (place - lower) * (to - from))) << shift;
    }
    return color;
  }

  /** 1, 2 or 5 times a power of ten, which cuts a span into about so many parts. */
  static double roundStep(double span, int parts) {
    double decade = Math.pow(10, Math.floor(Math.log10(span / parts)));
    double ratio = span / parts / decade;
    return decade * (ratio < 1.5 ? 1 : ratio < 3.3 ? 2 : ratio < 7.2 ? 5 : 10);
  }

  /** Round values within the scale, and their labels. */
  Map<Double, String> ticks(int parts) {
    Map<Double, String> ticks = new TreeMap<>();
    if (logarithmic && high - low < 2) {
      new Scale(Math.pow(10, low), Math.pow(10, high), false)
          .ticks(4)
          .forEach((value, label) -> ticks.put(Math.log10(value), label));
      return ticks;
    }
    double step =
        logarithmic ? Math.max(1, roundStep(high - low, parts)) : roundStep(high - low, parts);
    for (long i = (long) Math.ceil(low / step - 1e-3); i * step <= high + 1e-3 * step; i++) {
      int digits = 1 + Long.toString(Math.abs(i)).length();
      ticks.put(
          i * step,
          logarithmic
              ? Words.number(Math.pow(10, i * step), 1)
              : Words.number(i * step, Math.abs(high) < 1e8 && step >= 1 ? 9 : digits));
    }
    return ticks;
  }
}
