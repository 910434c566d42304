package org.mimflow.solver.internal.lines;

import java.util.function.IntToDoubleFunction;
import org.mimflow.internal.kernel.Prefetch;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.lines.Lines.Strip;
import org.mimflow.space.internal.TraceSpace;

/**
 * The mass matrix of the flows, which is tridiagonal along each of the {@link Lines}, as L D L'. So
 * the flows that given pressures drive, M^-1 E' p, cost two sweeps.
 */
final class LineFactors {
  private final Lines lines;
  private final int[] entries;
  private final int sides;

  /** By flow: the inverse of D, which is 0 at a closed end, and L's entry to it from the next. */
  private final double[] factors;

  /**
   * {@code ends} gives the resistance beyond a line's outer side: 0 at a given pressure, and
   * infinite where it is closed.
   */
  LineFactors(Lines lines, LineMasses masses, IntToDoubleFunction ends) {
    this.entries = lines.entries;
    this.lines = lines;
    this.sides = masses.sides;
    this.factors = new double[Memory.length(2.0 * lines.flows(), "the flows")];
    lines.forEach((strip, pivots) -> factorize(strip, masses, ends, pivots));
  }

  private void factorize(
      Strip strip, LineMasses masses, IntToDoubleFunction ends, double[] pivots) {
    int width = strip.width();
    int at = 2 * strip.firstFlow();
    for (int line = 0; line != width; line++) {
      pivots[line] = ends.applyAsDouble(lines.inlet(strip, line));
    }
    for (int k = 0; k != strip.steps(); k++, at += 2) {
      int side = entries[strip.firstStep() + k];
      factors[at] = 1 / (pivots[k] + masses.own(side));
      factors[at + 1] = -masses.mutual(side) * factors[at];
      pivots[k + width] = masses.own(side ^ 1) + masses.mutual(side) * factors[at + 1];
    }
    for (int line = 0; line != width; line++, at += 2) {
      factors[at] =
          1 / (pivots[strip.steps() + line] + ends.applyAsDouble(lines.outlet(strip, line)));
    }
  }

  /** Turns the drops along a strip into its flows. */
  void solve(Strip strip, double[] flows) {
    int width = strip.width();
    int first = 2 * strip.firstFlow();
    for (int k = 0; k != strip.steps(); k++) {
      flows[k + width] -= factors[first + 2 * k + 1] * flows[k];
    }
    divideLast(strip, flows);
    for (int k = strip.steps() - 1; k != -1; k--) {
      flows[k] = flows[k] * factors[first + 2 * k] - factors[first + 2 * k + 1] * flows[k + width];
    }
  }

  private void divideLast(Strip strip, double[] flows) {
    for (int k = strip.steps(); k != strip.flows(); k++) {
      flows[k] *= factors[2 * (strip.firstFlow() + k)];
    }
  }

  /**
   * Adds a strip's part of E M^-1 E' p. It is {@link #solve}, with the drops and the outflows taken
   * on the way.
   */
  void addOutflows(Strip strip, double[] pressures, double[] flows, double[] outflows) {
    prefetch(strip, pressures, outflows);
    for (int k = 0; k != strip.width(); k++) {
      double pressure = pressures[cell(strip.firstStep() + k)];
      flows[k] = -pressure;
      flows[k + strip.width()] = pressure;
    }
    forward(strip, pressures, flows);
    for (int k = strip.steps(), before = k - strip.width(); k != strip.flows(); k++, before++) {
      flows[k] -= factors[2 * (strip.firstFlow() + before) + 1] * flows[before];
    }
    divideLast(strip, flows);
    backward(strip, flows, outflows);
  }

  /** A strip's cells lie far apart, but mostly two or more in a line of the cache. */
  private void prefetch(Strip strip, double[] pressures, double[] outflows) {
    long bits = 0;
    for (int step = strip.firstStep(), end = step + strip.steps(); step < end; step += 2) {
      int cell = cell(step);
      bits |=
          Double.doubleToRawLongBits(pressures[cell]) | Double.doubleToRawLongBits(outflows[cell]);
    }
    Prefetch.keep(bits);
  }

  /** The drop comes first, so that a common level of pressure causes no round-off. */
  private void forward(Strip strip, double[] pressures, double[] flows) {
    int from = strip.firstStep();
    int width = strip.width();
    int first = 2 * (strip.firstFlow() - width) + 1;
    for (int k = width; k < strip.steps(); k++) {
      double pressure = pressures[cell(from + k)];
      flows[k] = flows[k] - pressure - factors[first + 2 * k] * flows[k - width];
      flows[k + width] = pressure;
    }
  }

  private int cell(int step) {
    return TraceSpace.cellOfSide(entries[step], sides);
  }

  private void backward(Strip strip, double[] flows, double[] outflows) {
    int from = strip.firstStep();
    int width = strip.width();
    int first = 2 * strip.firstFlow();
    for (int k = strip.steps() - 1; k >= 0; k--) {
      double ahead = flows[k + width];
      double behind =
          flows[k] = flows[k] * factors[first + 2 * k] - factors[first + 2 * k + 1] * ahead;
      outflows[cell(from + k)] += ahead - behind;
    }
  }
}
