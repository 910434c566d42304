package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.IntDoubleHashMap;
import java.util.BitSet;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.space.internal.TraceSpace;

/**
 * The matrix E M^-1 E' that takes the cells' pressures to their outflows, with M inverted along
 * {@link Lines}. It serves time steps of any length.
 */
public final class LineOperator {
  final TraceSpace traces;
  final BitSet fixed;
  final LineMasses masses;
  final IntDoubleHashMap drains;
  final Lines lines;
  final LineFactors factors;

  /** The lines must end at the fixed faces. The drains' conductances are by face. */
  public LineOperator(
      TraceSpace traces, BitSet fixed, LineMasses masses, IntDoubleHashMap drains, Lines lines) {
    this.traces = traces;
    this.fixed = fixed;
    this.masses = masses;
    this.drains = drains;
    this.lines = lines;
    this.factors = new LineFactors(lines, masses, this::beyond);
  }

  /** The resistance beyond the end of a line. */
  private double beyond(int side) {
    return fixed.get(traces.faceOf[side]) ? 0 : 1 / drains.get(traces.faceOf[side]);
  }

  /** A face's conductance in the two-point scheme. */
  public double conductance(int face) {
    int second = traces.side(face, 1);
    return 1 / (masses.lumped(traces.side(face, 0)) + (second < 0 ? 0 : masses.lumped(second)));
  }

  /** {@code leaks} are the cells' conductances to a pressure of zero, as from storage. */
  void multiply(double[] leaks, double[] x, double[] y) {
    ThreadedVector.multiply(leaks, x, y);
    lines.forEach((strip, flows) -> factors.addOutflows(strip, x, flows, y));
  }

  /** Lumping M gives the two-point scheme, which differs by a factor of 3 at most. */
  Conductances lumped(double[] leaks) {
    return new Conductances() {
      @Override
      public int cells() {
        return traces.cells;
      }

      @Override
      public double list(int cell, Links links) {
        int sides = traces.sides;
        double leak = leaks[cell];
        for (int side = cell * sides; side != (cell + 1) * sides; side++) {
          int other = fixed.get(traces.faceOf[side]) ? -1 : traces.across(side);
          if (other < 0) {
            leak += 1 / (masses.lumped(side) + beyond(side));
          } else {
            links.add(
                TraceSpace.cellOfSide(other, sides),
                1 / (masses.lumped(side) + masses.lumped(other)));
          }
        }
        return leak;
      }
    };
  }
}
