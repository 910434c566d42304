package org.mimflow.darcy.internal.unsteady;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.poly.Vectors;

/**
 * What one driver does in time at one place, or in all places at once.
 *
 * @param switches where it may jump or bend
 * @param breaks those, and the ends of the stretches on which it is smooth
 * @param marks the breaks beside stretches in which it changes enough to matter
 * @param peak the ends of the stretch in which it has the most effect
 * @param complete whether the search came to an end
 */
record Features(
    double[] switches, double[] breaks, double[] marks, double[] peak, boolean complete) {
  /** The most cuts at switches, and the most halvings, for one formula. */
  static final int MOST_CUTS = 500_000;

  /**
   * A sampled difference so many times those near it may be a jump, or so many times the mean a
   * pulse.
   */
  private static final double STANDS_OUT = 8;

  private static final double PULSE = 64;

  /** Times nearer than this to a switch count as on it. */
  static double margin(double end) {
    return 32 * Math.ulp(end);
  }

  private record Span(Hull places, double end) implements Subdivision.Domain {
    @Override
    public Hull hull(double[] lower, double[] upper) {
      return places.during(lower[0], upper[0]);
    }

    @Override
    public double[] point(double[] time) {
      return new double[] {places.lower[0], places.lower[1], places.lower[2], time[0]};
    }

    @Override
    public double margin(double time) {
      return Features.margin(end);
    }
  }

  /** Finds them by interval arithmetic. Changes below a share of the largest do not matter. */
  static Features of(Enclosure formula, Hull places, double end, double share) {
    Span span = new Span(places, end);
    Subdivision.Piece run = new Subdivision.Piece(new double[] {0}, new double[] {end});
    Subdivision pieces =
        new Subdivision(formula, span, run, new Subdivision.Effort(0, MOST_CUTS, MOST_CUTS));
    double[] switches =
        pieces.cuts.stream()
            .filter(Subdivision.Cut::exact)
            .mapToDouble(Subdivision.Cut::at)
            .toArray();
    if (pieces.cuts.size() - switches.length == MOST_CUTS || switches.length == MOST_CUTS) {
      return new Features(
          switches.length == MOST_CUTS ? new double[0] : switches,
          new double[0],
          new double[0],
          new double[0],
          false);
    }
    double[] breaks = pieces.breaks(0);
    double[] changes = new double[breaks.length - 1];
    double[] peak = {};
    double most = 0;
    for (int i = 0; i < changes.length; i++) {
      Subdivision.Piece inner = Subdivision.inside(span, run.along(0, breaks[i], breaks[i + 1]));
      Interval values = formula.over(span.hull(inner.lower(), inner.upper()))[0].values();
      changes[i] = inner.width(0) * values.width();
      if (inner.width(0) * values.magnitude() > most) {
        most = inner.width(0) * values.magnitude();
        peak = new double[] {breaks[i], breaks[i + 1]};
      }
    }
    double least = share * Arrays.stream(changes).filter(Double::isFinite).max().orElse(0);
    double[] marks =
        IntStream.range(1, changes.length)
            .filter(i -> Math.max(changes[i - 1], changes[i]) > least)
            .mapToDouble(i -> breaks[i])
            .toArray();
    return new Features(switches, breaks, marks, peak, true);
  }

  /** Finds those of a Java function that show at so many even samples. */
  static Features sampled(DoubleUnaryOperator function, double end, int samples) {
    double step = end / samples;
    double[] values =
        IntStream.rangeClosed(0, samples)
            .mapToDouble(i -> function.applyAsDouble(i * step))
            .toArray();
    double[] changes =
        IntStream.range(0, samples).mapToDouble(i -> Math.abs(values[i + 1] - values[i])).toArray();
    double mean = Arrays.stream(changes).filter(Double::isFinite).average().orElse(0);
    double noise = Subdivision.NEGLIGIBLE * Vectors.largest(values);
    DoubleArrayList switches = new DoubleArrayList();
    DoubleArrayList marks = new DoubleArrayList();
    for (int i = 0; i < samples; i++) {
      double near = Math.min(changes[Math.max(0, i - 2)], changes[Math.min(samples - 1, i + 2)]);
      double jump =
          changes[i] > STANDS_OUT * near + noise
              ? jump(function, i * step, (i + 1) * step)
              : Double.NaN;
      if (!Double.isNaN(jump)) {
        switches.add(jump);
      } else if (changes[i] > PULSE * mean + noise) {
        marks.add(i * step);
      }
    }
    return new Features(switches.toArray(), marks.toArray(), marks.toArray(), new double[0], true);
  }

  /** Follows the larger change by bisection, and returns NaN if it fades. */
  private static double jump(DoubleUnaryOperator function, double from, double to) {
    double before = function.applyAsDouble(from);
    double after = function.applyAsDouble(to);
    double least = Math.abs(after - before) / 2;
    for (double margin = Math.ulp(to); to - from > margin && Math.abs(after - before) > least; ) {
      double middle = from / 2 + to / 2;
      double value = function.applyAsDouble(middle);
      if (Math.abs(value - before) > Math.abs(after - value)) {
        to = middle;
        after = value;
      } else {
        from = middle;
        before = value;
      }
    }
    return Math.abs(after - before) > least ? to : Double.NaN;
  }
}
