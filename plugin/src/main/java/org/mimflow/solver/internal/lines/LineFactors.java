package org.mimflow.solver.internal.lines;

import java.util.function.IntToDoubleFunction;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.TraceSpace;

/**
 * The mass matrix of the flows, which is tridiagonal along each of the {@link Lines}, as L D L'. So
 * the flows that given pressures drive, M^-1 E' p, cost two sweeps.
 */
final class LineFactors {
  private final int[] entries;
  private final int[] starts;
  private final int sides;

  /** By flow: L's entry to the one before, and the inverse of D, which is 0 at a closed end. */
  private final double[] factors;

  /**
   * {@code ends} gives the resistance beyond a line's outer side: 0 at a given pressure, and
   * infinite where it is closed.
   */
  LineFactors(Lines lines, LineMasses masses, IntToDoubleFunction ends) {
    this.entries = lines.entries;
    this.starts = lines.starts;
    this.sides = masses.sides;
    this.factors = new double[Memory.length(2.0 * lines.flows(), "the flows")];
    lines.forEach((line, unused) -> factorize(line, masses, ends));
  }

  private void factorize(int line, LineMasses masses, IntToDoubleFunction ends) {
    int at = 2 * (starts[line] + line);
    double pivot = ends.applyAsDouble(entries[starts[line]]);
    for (int step = starts[line]; step < starts[line + 1]; step++, at += 2) {
      int side = entries[step];
      factors[at + 1] = 1 / (pivot + masses.own(side));
      factors[at + 2] = -masses.mutual(side) * factors[at + 1];
      pivot = masses.own(side ^ 1) + masses.mutual(side) * factors[at + 2];
    }
    factors[at + 1] = 1 / (pivot + ends.applyAsDouble(entries[starts[line + 1] - 1] ^ 1));
  }

  /** Turns the drops along a line into its flows. */
  void solve(int line, double[] flows) {
    int count = starts[line + 1] - starts[line];
    int first = 2 * (starts[line] + line);
    double flow = flows[0];
    for (int k = 1; k != count + 1; k++) {
      flow = flows[k] -= factors[first + 2 * k] * flow;
    }
    flow = flows[count] *= factors[first + 2 * count + 1];
    for (int k = count - 1; k != -1; k--) {
      flow = flows[k] = flows[k] * factors[first + 2 * k + 1] - factors[first + 2 * k + 2] * flow;
    }
  }

  /**
   * Adds a line's part of E M^-1 E' p. It is {@link #solve}, with the drops and the outflows taken
   * on the way.
   */
  void addOutflows(int line, double[] pressures, double[] flows, double[] outflows) {
    int from = starts[line];
    int count = starts[line + 1] - from;
    int at = 2 * (from + line);
    double before = 0;
    double flow = 0;
    for (int k = 0; k != count; k++, at += 2) {
      double pressure = pressures[TraceSpace.cellOfSide(entries[from + k], sides)];
      flow = before - pressure - factors[at] * flow;
      flows[k] = flow * factors[at + 1];
      before = pressure;
    }
    double ahead = (before - factors[at] * flow) * factors[at + 1];
    for (int k = count - 1; k != -1; k--, at -= 2) {
      flow = flows[k] - factors[at] * ahead;
      outflows[TraceSpace.cellOfSide(entries[from + k], sides)] += ahead - flow;
      ahead = flow;
    }
  }
}
