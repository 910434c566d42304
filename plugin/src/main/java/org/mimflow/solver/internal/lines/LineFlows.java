package org.mimflow.solver.internal.lines;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.lines.Lines.Strip;
import org.mimflow.space.internal.TraceSpace;

/**
 * The flows of one solve of a {@link LineSolver}, in the order of the {@link Lines}, and what they
 * leave amiss in the cells.
 */
final class LineFlows {
  private static final double[] NONE = {};

  private final TraceSpace traces;
  private final int sides;
  private final Lines lines;
  private final LineMasses masses;
  private final LineFactors factors;
  private final BitSet fixed;
  private final double[] leaks;
  private final TraceSolver.RightSide load;

  /** By flow of the lines: what it adds to any that is {@link #given}. */
  private final double[] along;

  /**
   * By cell: its load, less what leaks and what is given. It too takes the corrections, so that it
   * can fall below the pressure's round-off.
   */
  private final double[] gains;

  /** By cell: its gains less its outflows. */
  private final double[] residual;

  /**
   * By side, if anything crosses: the change of outflow that it has not acted on yet, and the drop
   * that it adds.
   */
  private final double[] pending;

  private final double[] drops;

  /** Whether anything flows while all pressures are the same. */
  private final boolean driven;

  private final double givenSquares;

  /** Each change of the flows sets the residual. */
  LineFlows(LineOperator operator, double[] leaks, TraceSolver.RightSide load, double[] residual) {
    this.traces = operator.traces;
    this.sides = traces.sides;
    this.lines = operator.lines;
    this.masses = operator.masses;
    this.factors = operator.factors;
    this.fixed = operator.fixed;
    this.leaks = leaks;
    this.load = load;
    this.residual = residual;
    this.along = new double[lines.flows()];
    this.gains = new double[traces.cells];
    this.pending = new double[masses.crossing() > 0 ? traces.faceOf.length : 0];
    this.drops = pending.clone();
    this.givenSquares = ThreadedVector.dot(load.outflows(), load.outflows());
    int cells = load.cellLoads() == null ? 0 : traces.cells;
    this.driven =
        Vectors.largest(load.outflows()) > 0
            || Parallel.sum(cells, Parallel.GRAIN, this::forces) > 0;
  }

  private double forces(int from, int to) {
    double[] loads = requireNonNull(load.cellLoads());
    long any = 0;
    for (int at = from * (sides + 1); at != to * (sides + 1); at += sides + 1) {
      for (int side = 1; side != sides + 1; side++) {
        any |= Double.doubleToRawLongBits(loads[at + side]);
      }
    }
    return (any & Long.MAX_VALUE) == 0 ? 0 : 1;
  }

  /** A side's outflow when nothing drops, as under a body force. */
  private double forced(int side) {
    double[] loads = load.cellLoads();
    return !driven || loads == null ? 0 : loads[side + 1 + TraceSpace.cellOfSide(side, sides)];
  }

  /** A face's given outflow counts on its first side. */
  private double given(int side) {
    return driven ? givenIfFirst(side) : 0;
  }

  private double givenIfFirst(int side) {
    int face = traces.faceOf[side];
    return traces.twists[side] < 0 && !fixed.get(face) ? load.outflows()[face] : 0;
  }

  /** How far a side's pressure is below its cell's, if it and the one opposite pass so much. */
  private double drop(int side, double outflow, double opposite) {
    return masses.own(side) * (outflow - forced(side))
        + masses.mutual(side) * (opposite - forced(side ^ 1));
  }

  /** Finds the flows that the pressures drive. */
  void restart(double[] pressures) {
    Parallel.forRange(gains.length, Parallel.GRAIN, (from, to) -> setGains(from, to, pressures));
    Arrays.setAll(pending, side -> given(side) - forced(side));
    Vectors.clear(drops);
    push(pressures, driven ? side -> drop(side, given(side), given(side ^ 1)) : null, true);
  }

  private void setGains(int from, int to, double[] pressures) {
    double[] loads = load.cellLoads();
    for (int cell = from; cell != to; cell++) {
      double sum = (loads == null ? 0 : loads[cell * (sides + 1)]) - leaks[cell] * pressures[cell];
      for (int side = cell * sides; driven && side != (cell + 1) * sides; side++) {
        sum += forced(side) - given(side);
      }
      gains[cell] = sum;
    }
  }

  /** Adds the flows of a change of the pressures. */
  void add(double[] step) {
    Lanes.SCALAR.subtractProducts(leaks, 0, step, 0, gains.length, gains, 0);
    push(step, null, false);
  }

  /**
   * Adds the flows that are driven by pressures in the cells, if there are any, and by drops from
   * there to the sides. A push {@code anew} replaces the flows, and counts the given pressures.
   */
  private void push(double[] pressures, @Nullable IntToDoubleFunction toSides, boolean anew) {
    System.arraycopy(gains, 0, residual, 0, gains.length);
    lines.forEach(
        (strip, more) -> {
          drive(strip, pressures, toSides, anew, more);
          factors.solve(strip, more);
          keep(strip, more, anew);
        });
  }

  /** Writes the drop across each face of a strip. */
  private void drive(
      Strip strip,
      double[] pressures,
      @Nullable IntToDoubleFunction toSides,
      boolean anew,
      double[] across) {
    int width = strip.width();
    for (int line = 0; line != width; line++) {
      across[line] = anew ? held(lines.inlet(strip, line)) : 0;
    }
    for (int k = 0; k != strip.steps(); k++) {
      int side = lines.entries[strip.firstStep() + k];
      double pressure = pressures.length == 0 ? 0 : pressures[TraceSpace.cellOfSide(side, sides)];
      across[k] -= toSides == null ? pressure : pressure - toSides.applyAsDouble(side);
      across[k + width] = toSides == null ? pressure : pressure - toSides.applyAsDouble(side ^ 1);
    }
    for (int line = 0; anew && line != width; line++) {
      across[strip.steps() + line] -= held(lines.outlet(strip, line));
    }
  }

  private double held(int side) {
    return fixed.get(traces.faceOf[side]) ? load.values()[traces.faceOf[side]] : 0;
  }

  private void keep(Strip strip, double[] more, boolean anew) {
    int width = strip.width();
    int at = strip.firstFlow();
    if (anew) {
      System.arraycopy(more, 0, along, at, strip.flows());
    } else {
      Lanes.SCALAR.subtractMultiple(-1, more, 0, strip.flows(), along, at);
    }
    for (int k = 0; k != strip.steps(); k++) {
      int side = lines.entries[strip.firstStep() + k];
      residual[TraceSpace.cellOfSide(side, sides)] += along[at + k] - along[at + k + width];
      if (pending.length > 0) {
        pending[side] -= more[k];
        pending[side ^ 1] += more[k + width];
      }
    }
  }

  /** Returns the size of all that is still amiss. */
  double settle() {
    double moving = cross();
    return Math.hypot(moving, Math.sqrt(ThreadedVector.dot(residual, residual)));
  }

  /**
   * Lets what crosses act on the latest change of the flows. Returns how much it will still move
   * them.
   */
  private double cross() {
    if (pending.length == 0) {
      return 0;
    }
    double[] more = new double[pending.length];
    masses.addAcross(pending, more);
    ThreadedVector.combine(1, more, 1, drops);
    Vectors.clear(pending);
    push(NONE, side -> more[side], false);
    return masses.crossing() * Math.sqrt(ThreadedVector.dot(pending, pending));
  }

  /**
   * As in {@link TraceSolver}: what passes the given pressures, or if it is more the norm of all
   * flows.
   */
  double throughput() {
    double through = lines.strips().mapToDouble(this::through).sum();
    return Math.max(through, Math.sqrt(ThreadedVector.dot(along, along) + givenSquares / 2));
  }

  private double through(Strip strip) {
    double sum = 0;
    for (int line = 0, at = strip.firstFlow(); line != strip.width(); line++, at++) {
      sum +=
          through(lines.inlet(strip, line), along[at])
              + through(lines.outlet(strip, line), along[at + strip.steps()]);
    }
    return sum;
  }

  private double through(int side, double flow) {
    return fixed.get(traces.faceOf[side]) && traces.twists[side] < 0 ? Math.abs(flow) : 0;
  }

  /**
   * Writes the faces' pressures among the load's values, and returns the flows as a result has
   * them.
   */
  double[] finish(double[] pressures) {
    double[] flows = new double[2 * traces.faces + 2];
    Lines.Places places = lines.places();
    Parallel.forRange(
        places.codes().length,
        Parallel.GRAIN / 4,
        (from, to) -> {
          for (int pair = from; pair != to; pair++) {
            finish(pair, places.codes()[pair], places.widths()[pair], pressures, flows);
          }
        });
    return flows;
  }

  /** Of a cell's two sides along one axis. */
  private void finish(int pair, int code, int width, double[] pressures, double[] flows) {
    int entry = 2 * pair + (code & 1);
    double entering = given(entry) - along[code >> 1];
    double leaving = given(entry ^ 1) + along[(code >> 1) + width];
    flows[twoSided(entry)] = entering;
    flows[twoSided(entry ^ 1)] = leaving;
    if (traces.twists[entry] < 0) {
      putPressure(entry, entering, leaving, pressures);
    }
    if (traces.twists[entry ^ 1] < 0) {
      putPressure(entry ^ 1, leaving, entering, pressures);
    }
  }

  private int twoSided(int side) {
    return 2 * traces.faceOf[side] + (traces.twists[side] < 0 ? 0 : 1);
  }

  private void putPressure(int side, double outflow, double opposite, double[] pressures) {
    int face = traces.faceOf[side];
    if (!fixed.get(face)) {
      load.values()[face] =
          pressures[TraceSpace.cellOfSide(side, sides)]
              - drop(side, outflow, opposite)
              - (drops.length == 0 ? 0 : drops[side]);
    }
  }
}
