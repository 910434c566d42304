package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.IntDoubleHashMap;
import com.carrotsearch.hppc.procedures.IntDoubleProcedure;
import java.util.BitSet;
import java.util.Optional;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.krylov.ConvergenceForecast;
import org.mimflow.solver.internal.krylov.EarlierSolutions;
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

  /** A pass aims at this share of the tolerance. */
  private static final double AIM = 0.9;

  private static final int MOST_PASSES = 60;

  private final TraceSpace traces;
  private final int sides;
  private final LineMasses masses;

  /** By cell: its conductance to a pressure of zero, as from storage. */
  private final double[] leaks;

  private final BitSet fixed;
  private final IntDoubleHashMap drains;
  private final Lines lines;
  private final LineFactors factors;
  private final LinearMap multigrid;
  private final double patience;
  private final double[] residual;
  private final double[] step;
  private final CG solver;
  private final LinearMap matrix = this::multiply;

  /** Empty if a row of cells closes on itself. The drains' conductances are by face. */
  public static Optional<LineSolver> of(
      TraceSpace traces,
      BitSet fixed,
      LineMasses masses,
      double[] leaks,
      IntDoubleHashMap drains,
      double patience) {
    return Lines.of(traces, fixed)
        .map(lines -> new LineSolver(traces, fixed, masses, leaks, drains, lines, patience));
  }

  private LineSolver(
      TraceSpace traces,
      BitSet fixed,
      LineMasses masses,
      double[] leaks,
      IntDoubleHashMap drains,
      Lines lines,
      double patience) {
    this.traces = traces;
    this.sides = traces.sides;
    this.masses = masses;
    this.leaks = leaks;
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
    return fixed.get(traces.faceOf[side]) ? -1 : traces.across(side);
  }

  private void couple(int cell, SparseAccumulator row) {
    double own = leaks[cell];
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

  private void multiply(double[] x, double[] y) {
    ThreadedVector.multiply(leaks, x, y);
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
    private final LineFlows flows;
    private double norm;
    private double flow;
    private int iterations;

    Run(TraceSolver.RightSide load, Tolerance tolerance, Progress progress) {
      this.load = load;
      this.tolerance = tolerance;
      this.progress = progress;
      this.flows = new LineFlows(traces, lines, masses, factors, fixed, leaks, load, residual);
    }

    TraceSolver.Result solve() {
      guess();
      double[] guess = load.warm() ? pressures.clone() : null;
      flows.restart(pressures);
      review();
      double initial = norm;
      EarlierSolutions earlier = load.earlier();
      if (earlier == null) {
        Vectors.clear(step);
      } else {
        earlier.predict(matrix, residual, step);
      }
      for (int pass = 0;
          !(norm <= Math.max(tolerance.relative() * flow, NOISE * initial));
          pass++) {
        if (pass == MOST_PASSES) {
          throw StoppingCriterion.failure(
              iterations, "the residual is still " + Words.number(norm / flow, 2));
        }
        if (pass == 0) {
          // Sources drive no flow until the pressures answer them.
          flow = Math.max(flow, Vectors.sumOfSizes(residual));
          iterate(() -> startAfresh(guess));
        } else {
          Vectors.clear(step);
          iterate(() -> {});
          ThreadedVector.combine(1, step, 1, pressures);
          flows.add(step);
          review();
        }
      }
      if (earlier != null) {
        earlier.add(pressures, change -> {});
      }
      double[] twoSided = flows.finish(pressures);
      // A drain's leakage is not among the flows of a result.
      drains.forEach(
          (IntDoubleProcedure)
              (face, conductance) -> twoSided[2 * face] -= conductance * load.values()[face]);
      return new TraceSolver.Result(
          load.values(),
          twoSided,
          pressures,
          iterations,
          norm == 0 ? 0 : norm / Math.max(flow, NOISE * initial / tolerance.relative()));
    }

    private void guess() {
      if (load.earlier() != null && load.earlier().last().length > 0) {
        System.arraycopy(load.earlier().last(), 0, pressures, 0, pressures.length);
        return;
      }
      for (int side = 0; load.warm() && side < traces.faceOf.length; side++) {
        pressures[TraceSpace.cellOfSide(side, sides)] += load.values()[traces.faceOf[side]] / sides;
      }
    }

    /** It drops the round-off of the first guess, whose flows may have been huge. */
    private void startAfresh(double @Nullable [] guess) {
      System.arraycopy(step, 0, pressures, 0, step.length);
      if (guess != null) {
        ThreadedVector.combine(1, guess, 1, pressures);
      }
      flows.restart(pressures);
      review();
    }

    private void review() {
      norm = flows.settle();
      flow = Math.max(tolerance.leastFlow(), flows.throughput());
    }

    /**
     * Improves the step. At each goal, {@code review} may find that the flow is less, and so the
     * goal further.
     */
    private void iterate(Runnable review) {
      double start = Math.sqrt(ThreadedVector.dot(residual, residual));
      ConvergenceForecast forecast = new ConvergenceForecast(start, patience, progress);
      double floor = Math.max(REACH, masses.crossing() / 4) * start;
      StoppingCriterion stopping =
          new StoppingCriterion(
              left -> {
                double goal = Math.max(AIM * tolerance.relative() * flow, floor);
                if (forecast.isTooSlow(left, goal)) {
                  throw new TraceSolver.TooSlow(iterations + forecast.iterations());
                }
                if (left > goal) {
                  return false;
                }
                review.run();
                return left <= Math.max(tolerance.relative() * flow, floor);
              });
      iterations += stopping.run(solver, matrix, multigrid, residual, step);
    }
  }
}
