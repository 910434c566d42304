package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.procedures.IntDoubleProcedure;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.krylov.ConvergenceForecast;
import org.mimflow.solver.internal.krylov.EarlierSolutions;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Planner;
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
 * Multigrid on the two-point scheme preconditions the {@link LineOperator}. What crosses a cell's
 * axes is made up for pass by pass, and passes add corrections to the flows themselves, so that
 * these keep their digits in a good conductor.
 */
public final class LineSolver {
  /** How far one pass is trusted to lower its residual. */
  private static final double REACH = 1e-13;

  /** The share of the first residual that is round-off. */
  private static final double NOISE = 1e-30;

  /** A pass aims at this share of the tolerance. */
  private static final double AIM = 0.9;

  private static final int MOST_PASSES = 60;

  private final LineOperator operator;
  private final TraceSpace traces;

  /** By cell: its conductance to a pressure of zero, as from storage. */
  private final double[] leaks;

  private final double patience;
  private final double[] residual;
  private final double[] step;
  private final CG solver;
  private final LinearMap matrix;
  private final LinearMap multigrid;

  public LineSolver(LineOperator operator, double[] leaks, Planner planner) {
    this.operator = operator;
    this.traces = operator.traces;
    this.leaks = leaks;

    this.matrix = (x, y) -> operator.multiply(leaks, x, y);
    Conductances network = operator.lumped(leaks);
    this.multigrid =
        planner
            .multigrid
            .geometric(network, 1)
            .orElseGet(
                () -> Multigrid.aggregating(traces.cells, () -> new Conductances.Rows(network)));
    this.patience = planner.patience();
    this.residual = new double[traces.cells];
    this.step = new double[traces.cells];
    this.solver = new CG(new ThreadedVector(step));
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
      this.flows = new LineFlows(operator, leaks, load, residual);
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
      operator.drains.forEach(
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
      int sides = traces.sides;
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
      double floor = Math.max(REACH, operator.masses.crossing() / 4) * start;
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
