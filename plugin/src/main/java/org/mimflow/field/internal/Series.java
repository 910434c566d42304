package org.mimflow.field.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.field.Field;

/** A function of time through some readings. The first and the last hold before and after. */
public final class Series implements Field {
  private final double[] times;
  private final double[] values;
  private final boolean lines;

  /**
   * The times must not fall. Of two readings at one time, the later holds from then on.
   *
   * @param lines whether straight lines join the readings; else each holds until the next
   */
  public Series(double[] times, double[] values, boolean lines) {
    // A reading that changes nothing would only cut a time step.
    int last = times.length - 1;
    int[] kept =
        IntStream.rangeClosed(0, last)
            .filter(
                i ->
                    i == 0
                        || values[i] != values[i - 1]
                        || (lines && i < last && values[i] != values[i + 1]))
            .toArray();
    this.times = Arrays.stream(kept).mapToDouble(i -> times[i]).toArray();
    this.values = Arrays.stream(kept).mapToDouble(i -> values[i]).toArray();
    this.lines = lines;
  }

  /** How many readings lie at or before a time. */
  private int passed(double time) {
    int low = 0;
    for (int high = times.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (times[middle] <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public double at(double x, double y, double z, double t) {
    int next = passed(t);
    if (next == 0 || next == times.length || !lines) {
      return values[Math.max(0, next - 1)];
    }
    return values[next - 1]
        + (t - times[next - 1])
            / (times[next] - times[next - 1])
            * (values[next] - values[next - 1]);
  }

  /** The values over a span of time, and its most central break. */
  Range over(double from, double to) {
    Interval range = Interval.between(at(0, 0, 0, from), at(0, 0, 0, to));
    int first = passed(from);
    int end = passed(to);
    for (int i = first; i < end; i++) {
      range = range.union(Interval.of(values[i]));
    }
    boolean moves = range.width() > 0;
    return first < end && moves
        ? new Range(
            range, range.width(), new Switch.Plane(Formula.TIME, times[(first + end) >>> 1]), true)
        : new Range(range, 0, null, moves);
  }
}
