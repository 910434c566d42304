package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.IntDoubleHashMap;
import com.carrotsearch.hppc.procedures.IntDoubleProcedure;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import no.uib.cipr.matrix.sparse.CG;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.krylov.ConvergenceForecast;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.internal.TraceSpace;

/**
 * Solves the equations of a {@link TraceSolver} at the lowest order for the cells' pressures, of
 * which there are a third as many as faces:
 *
 * <pre>
 * (E M^-1 E' + leaks) p = loads
 * </pre>
 *
 * M is inverted along {@link Lines}. Lumping it gives the two-point scheme, which differs by a
 * factor of 3 at most, and whose multigrid is the preconditioner. What crosses a cell's axes is
 * made up for pass by pass, and passes add corrections to the flows themselves, so that these keep
 * their digits in a good conductor.
 */
public final class LineSolver {
  /** How far one pass is trusted to lower its residual. */
  private static final double REACH = 1e-13;

  /** The share of the first residual that is round-off. */
  private static final double NOISE = 1e-30;

  private static final int MOST_PASSES = 60;

  private final TraceSpace traces;
  private final int sides;
  private final LineMasses masses;
  private final BitSet fixed;
  private final IntDoubleHashMap drains;
  private final Lines lines;
 private final LineFactors factors;
  private final LinearMap multigrid;
  private final double patience;
  private final double[] residual;
  private final double[] step;
  private final CG solver;

  /** Empty if a row of cells closes on itself. The drains' conductances are by face. */
  public static Optional<LineSolver> of(
      TraceSpace traces,
      BitSet fixed,
      LineMasses masses,
      IntDoubleHashMap drains,
      double patience) {
    return Lines.of(traces, fixed).map(lines -> new LineSolver(traces, fixed, masses, drains, lines, patience));
  }

  private LineSolver(
      TraceSpace traces,
      BitSet fixed,
      LineMasses masses,
      IntDoubleHashMap drains,
      Lines lines,
      double patience) {
    this.traces = traces;
    this.sides = traces.sides;
    this.masses = masses;
    this.fixed = fixed;
    this.drains = drains;
    this.lines = lines;
    this.patience = patience;
    this.factors = new LineFactors(lines, masses, side -> beyond(traces.faceOf[side]));
    this.multigrid = Multigrid.ofNetwork(traces.cells, () -> this::couple);
    this.residual = new double[traces.cells];
    this.step = new double[traces.cells];
    this.solver = new CG(new ThreadedVector(step));
  }

  /** The resistance beyond the end of a line. */
  private double beyond(int face) {
    return fixed.get(face) ? 0 : 1 / drains.get(face);
  }

  private int opposite(int side) {
    int face = traces.faceOf[side];
    return fixed.get(face) ? -1 : traces.sidesOf[2 * face] + traces.sidesOf[2 * face + 1] - side;
  }

  private void couple(int cell, SparseAccumulator row) {
    double own = masses.leaks[cell];
    for (int side = cell * sides; side < (cell + 1) * sides; side++) {
      int other = opposite(side);
      double conductance =
          1
              / (masses.lumped(side)
                  + (other < 0 ? beyond(traces.faceOf[side]) : masses.lumped(other)));
      own += conductance;
      if (other >= 0) {
        row.add(TraceSpace.cellOfSide(other, sides), -conductance);
      }
    }
    row.add(cell, own);
  }

  /** A face's conductance in the two-point scheme. */
  public double conductance(int face) {
    int second = traces.side(face, 1);
    return 1 / (masses.lumped(traces.side(face, 0)) + (second < 0 ? 0 : masses.lumped(second)));
  }

  private void multiply(double[] x, double[] y) {
    Parallel.forRange(
        x.length,
        Parallel.GRAIN,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            y[cell] = masses.leaks[cell] * x[cell];
          }
        });
    lines.forEach((line, flows) -> factors.addOutflows(line, x, flows, y));
  }

  /** As {@link TraceSolver#solve}, for loads without jumps. */
  public TraceSolver.Result solve(
      TraceSolver.RightSide load, Tolerance tolerance, Progress progress) {
    return new Run(load, tolerance, progress).solve();
  }

  private final class Run {
    private final TraceSolver.RightSide load;
    private final Tolerance tolerance;
    private final Progress progress;
    private final double[] pressures = new double[traces.cells];

    /**
     * By cell: its load, less what leaks. It too takes the corrections, so that it can fall below
     * the pressure's round-off.
     */
    private final double[] gains = new double[traces.cells];

    /** Two-sided, as in the result. */
    private final double[] flows = new double[2 * traces.faces + 2];

    /**
     * By side, if anything crosses: the change of outflow that it has not acted on yet, and the
     * drop that it adds.
     */
    private final double[] pending = new double[masses.crossing() > 0 ? traces.faceOf.length : 0];

    private final double[] drops = pending.clone();

    /** Whether anything flows while all pressures are the same. */
    private final boolean driven;

    private int iterations;

    Run(TraceSolver.RightSide load, Tolerance tolerance, Progress progress) {
      this.load = load;
      this.tolerance = tolerance;
      this.progress = progress;
      boolean any = Vectors.largest(load.outflows()) > 0;
      for (int side = 0; !any && load.cellLoads() != null && side < traces.faceOf.length; side++) {
        any = forced(side) != 0;
      }
      this.driven = any;
    }

    TraceSolver.Result solve() {
      guess();
      restart();
      double initial = settle();
      double norm = initial;
      double flow = throughput();
      for (int pass = 0;
          !(norm <= Math.max(tolerance.relative() * flow, NOISE * initial));
          pass++) {
        if (pass == MOST_PASSES) {
          throw StoppingCriterion.failure(
              iterations, "the residual is still " + Words.number(norm / flow, 2));
        }
        // Sources drive no flow until the pressures answer them.
        iterate(pass == 0 ? Math.max(flow, Vectors.sumOfSizes(residual)) : flow);
        ThreadedVector.combine(1, step, 1, pressures);
        if (pass == 0) {
          // Starting afresh drops the round-off of the first guess, whose flows may have been huge.
          restart();
        } else {
          subtractLeaks(step);
          push(side -> step[TraceSpace.cellOfSide(side, sides)], face -> 0);
        }
        norm = settle();
        flow = throughput();
      }
      finish();
      return new TraceSolver.Result(
          load.values(),
          flows,
          pressures,
          iterations,
          norm == 0 ? 0 : norm / Math.max(flow, NOISE * initial / tolerance.relative()));
    }

    private int slot(int side) {
      return 2 * traces.faceOf[side] + (traces.twists[side] < 0 ? 0 : 1);
    }

    /** A side's outflow when nothing drops, as under a body force. */
    private double forced(int side) {
      double[] loads = load.cellLoads();
      return loads == null ? 0 : loads[side + 1 + TraceSpace.cellOfSide(side, sides)];
    }

    private void guess() {
      for (int side = 0; load.warm() && side < traces.faceOf.length; side++) {
        pressures[TraceSpace.cellOfSide(side, sides)] += load.values()[traces.faceOf[side]] / sides;
      }
    }

    /** The pressure on a side, as its own cell has it. */
    private double seen(int side) {
      return pressures[TraceSpace.cellOfSide(side, sides)]
          - masses.own(side) * (flows[slot(side)] - forced(side))
          - masses.mutual(side) * (flows[slot(side ^ 1)] - forced(side ^ 1));
    }

    /** Finds the flows that the pressures drive along the lines. */
    private void restart() {
      double[] loads = load.cellLoads();
      for (int cell = 0; cell < gains.length; cell++) {
        gains[cell] = loads == null ? 0 : loads[cell * (sides + 1)];
      }
      subtractLeaks(pressures);
      Parallel.forRange(
          traces.faces,
          Parallel.GRAIN,
          (from, to) -> {
            for (int face = from; face < to; face++) {
              flows[2 * face] = driven && !fixed.get(face) ? load.outflows()[face] : 0;
              flows[2 * face + 1] = 0;
            }
          });
      Arrays.setAll(pending, side -> flows[slot(side)] - forced(side));
      Vectors.clear(drops);
      push(
          driven ? this::seen : side -> pressures[TraceSpace.cellOfSide(side, sides)],
          face -> fixed.get(face) ? load.values()[face] : 0);
    }

    /** Adds the flows that these pressures on the sides, and beyond the lines' ends, drive. */
    private void push(IntToDoubleFunction onSides, IntToDoubleFunction atEnds) {
      lines.forEach(
          (line, more) -> {
            int from = lines.starts[line];
            int count = lines.starts[line + 1] - from;
            double before = atEnds.applyAsDouble(traces.faceOf[lines.entries[from]]);
            for (int k = 0; k < count; k++) {
              more[k] = before - onSides.applyAsDouble(lines.entries[from + k]);
              before = onSides.applyAsDouble(lines.entries[from + k] ^ 1);
            }
            more[count] =
                before - atEnds.applyAsDouble(traces.faceOf[lines.entries[from + count - 1] ^ 1]);
            boolean moves = factors.solve(line, more);
            for (int k = 0; moves && k < count; k++) {
              send(lines.entries[from + k], -more[k]);
              send(lines.entries[from + k] ^ 1, more[k + 1]);
            }
          });
    }

    private void subtractLeaks(double[] values) {
      Lanes.SCALAR.subtractProducts(masses.leaks, 0, values, 0, gains.length, gains, 0);
    }

    private void send(int side, double flow) {
      flows[slot(side)] += flow;
      if (pending.length > 0) {
        pending[side] += flow;
      }
    }

    /** Returns the size of all that is still amiss. */
    private double settle() {
      double moving = cross();
      return Math.hypot(moving, mismatch());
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
      push(side -> -more[side], face -> 0);
      return masses.crossing() * Math.sqrt(ThreadedVector.dot(pending, pending));
    }

    /** Sets the residual from the flows, and returns its norm. */
    private double mismatch() {
      return Math.sqrt(
          Parallel.sum(
              traces.cells,
              Parallel.GRAIN / 4,
              (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                  double sum = gains[cell];
                  for (int side = cell * sides; side < (cell + 1) * sides; side++) {
                    sum += (driven ? forced(side) : 0) - flows[slot(side)];
                  }
                  residual[cell] = sum;
                }
                return Lanes.SCALAR.dot(residual, residual, from, to);
              }));
    }

    /** As in {@link TraceSolver}. */
    private double throughput() {
      double through = fixed.stream().mapToDouble(face -> Math.abs(flows[2 * face])).sum();
      return Math.max(
          tolerance.leastFlow(),
          Math.max(through, Math.sqrt(ThreadedVector.dot(flows, flows) / 2)));
    }

    private void iterate(double flow) {
      Vectors.clear(step);
      double start = Math.sqrt(ThreadedVector.dot(residual, residual));
      ConvergenceForecast forecast = new ConvergenceForecast(start, patience, progress);
      double floor = Math.max(REACH, masses.crossing() / 4) * start;
      double goal = Math.max(0.9 * tolerance.relative() * flow, floor);
      StoppingCriterion stopping =
          new StoppingCriterion(
              norm -> {
                if (forecast.isTooSlow(norm, goal)) {
                  throw new TraceSolver.TooSlow(iterations + forecast.iterations());
                }
                return norm <= goal;
              });
      iterations += stopping.run(solver, LineSolver.this::multiply, multigrid, residual, step);
    }

    /** Finds the faces' pressures. A drain's leakage is not among the flows of a result. */
    private void finish() {
      double[] values = load.values();
      Parallel.forRange(
          traces.faces,
          Parallel.GRAIN,
          (from, to) -> {
            for (int face = from; face < to; face++) {
              int side = traces.side(face, 0);
              values[face] =
                  fixed.get(face)
                      ? values[face]
                      : seen(side) - (drops.length == 0 ? 0 : drops[side]);
            }
          });
      drains.forEach(
          (IntDoubleProcedure)
              (face, conductance) -> flows[2 * face] -= conductance * values[face]);
    }
  }
}
