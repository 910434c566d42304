package org.mimflow.darcy;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/** The time span of a transient run, which starts at t = 0. It is immutable. */
public final class Schedule {
  private final double end;
  private final @Nullable Field initialPressure;
  private final double[] outputs;
  private final double[] breakpoints;
  private final double tolerance;
  private final double longestStep;

  private Schedule(
      double end,
      @Nullable Field initialPressure,
      double[] outputs,
      double[] breakpoints,
      double tolerance,
      double longestStep) {
    if (!(end > 0 && end < Double.POSITIVE_INFINITY)) {
      throw new InputException("the end time must be positive, not " + Words.number(end));
    }
    if (!(tolerance >= 1e-12 && tolerance < 1)) {
      throw new InputException("the tolerance of time steps must be from 1e-12 to below 1");
    }
    if (!(longestStep >= end * 1e-7)) {
      throw new InputException("the longest step must be at least 1e-7 of the end time");
    }
    for (double time : outputs) {
      if (!(time >= 0 && time <= end)) {
        throw new InputException(
            "the output time " + Words.number(time) + " must be from 0 to the end");
      }
    }
    if (!Double.isFinite(Vectors.largest(breakpoints))) {
      throw new InputException("breakpoints must be finite times");
    }
    this.end = end;
    this.initialPressure = initialPressure;
    this.outputs = outputs;
    this.breakpoints = breakpoints;
    this.tolerance = tolerance;
    this.longestStep = longestStep;
  }

  /** A run from the steady flow at t = 0. */
  public static Schedule until(double end) {
    return new Schedule(end, null, new double[0], new double[0], 1e-5, end / 16);
  }

  /** Starts from this pressure instead. */
  public Schedule withInitialPressure(Field pressure) {
    return new Schedule(end, pressure, outputs, breakpoints, tolerance, longestStep);
  }

  public Schedule withInitialPressure(double value) {
    return withInitialPressure(Field.constant(value));
  }

  /** Times at which a step must end. For 0 the listener hears of a step of no length. */
  public Schedule withOutputs(double... times) {
    return new Schedule(end, initialPressure, times.clone(), breakpoints, tolerance, longestStep);
  }

  /**
   * Times at which a Java function among the data jumps or bends; a step ends at each within the
   * run. Formulas need none. Name both ends of a short pulse, which sampling could miss.
   */
  public Schedule withBreakpoints(double... times) {
    return new Schedule(end, initialPressure, outputs, times.clone(), tolerance, longestStep);
  }

  /**
   * The error allowed in a step, relative to the run's largest change of pressure; 1e-5 unless set.
   */
  public Schedule withTolerance(double value) {
    return new Schedule(end, initialPressure, outputs, breakpoints, value, longestStep);
  }

  /** A sixteenth of the run unless set. */
  public Schedule withLongestStep(double value) {
    return new Schedule(end, initialPressure, outputs, breakpoints, tolerance, value);
  }

  public double end() {
    return end;
  }

  public Optional<Field> initialPressure() {
    return Optional.ofNullable(initialPressure);
  }

  public double[] outputs() {
    return outputs.clone();
  }

  public double[] breakpoints() {
    return breakpoints.clone();
  }

  public double tolerance() {
    return tolerance;
  }

  public double longestStep() {
    return longestStep;
  }

  @Override
  public String toString() {
    return "from "
        + (initialPressure == null ? "steady flow" : "the pressure " + Formula.of(initialPressure))
        + " until t = "
        + Words.number(end);
  }
}
