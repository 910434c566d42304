package org.mimflow.solver.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.ConvergenceForecast;
import org.mimflow.solver.internal.krylov.EarlierSolutions;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.solver.internal.precondition.Bddc;
import org.mimflow.solver.internal.precondition.Preconditioner;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.StiffnessScaling;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/**
 * Solves the trace system C S C' x = b, for the face values that make the cells' outflows agree,
 * with MTJ's conjugate gradients or a parallel library's.
 *
 * <p>The residual is the mismatch of flow across faces, and it is judged against the flow that
 * really passes through the model. The right-hand side would be a false scale: beside a good
 * conductor it can exceed that flow by any factor. The iteration reads the matrices in single
 * precision, and takes up the exact residual on its way. Where one pass cannot get there in double
 * precision, further passes add corrections to the outflows themselves.
 */
public final class TraceSolver {
  /** How far one pass is trusted to lower its residual. */
  private static final double REACH = 1e-13;

  /**
   * In single precision the residual drifts by about 1e-8 of the flow. It is renewed while that is
   * a small part.
   */
  private static final double RENEWAL = 1e-5;

  private static final double ROUGH_REACH = 1e-8;

  private static final int MOST_PASSES = 10;

  /**
   * The flows in the tiny cells of a deep refinement are far below any tolerance. Where passes are
   * cheap, so many more give them their own digits.
   */
  private static final int POLISHES = 2;

  /**
   * The share of the first residual that is round-off: where the flows conserve mass exactly, and
   * else.
   */
  private static final double CONSERVATIVE_NOISE = 1e-34;

  private static final double NOISE = 1e-17;

  /** A pass that leaves more than this share of its residual sends the next to double precision. */
  private static final double POOR_PASS = 1e-2;

  /**
   * The flow is first judged again at this share of the residual, and then every so many
   * iterations.
   */
  private static final double FIRST_REVIEW = 1e-3;

  private static final int REVIEW_EVERY = 50;

  /**
   * A residual that drifted by more than this share would spoil the search directions if renewed.
   */
  private static final double MOST_DRIFT = 0.05;

  /**
   * The outcome.
   *
   * @param flows the outflow moments, at 2 i through the first side of face unknown i and at 2 i +
   *     1 through its second. The two add up to the given outflow, unless the face is fixed
   * @param inner each cell's inner unknowns
   */
  public record Result(
      double[] values, double[] flows, double[] inner, int iterations, double residual) {}

  /**
   * What drives one solve.
   *
   * @param cellLoads by cell, for its inner and face rows; they are overwritten
   * @param values the fixed unknowns' values, and a guess at the others; they become the solution
   * @param outflows what each free face loses in all, from both its sides
   * @param jumps what each face's second side sees on top of its value
   * @param warm whether the guess comes from a solution, and so should be kept
   * @param earlier the solutions that this one follows and will join, if it is one of a sequence
   */
  public record RightSide(
      double @Nullable [] cellLoads,
      double[] values,
      double[] outflows,
      double @Nullable [] jumps,
      boolean warm,
      @Nullable EarlierSolutions earlier) {}

  /** Says that the iteration would overrun its plan's patience. */
  public static final class TooSlow extends RuntimeException {
    private static final long serialVersionUID = 1;

    public final int iterations;

    public TooSlow(int iterations) {
      this.iterations = iterations;
    }
  }

  private final CellMatrices matrices;
  private final TraceSpace traces;
  private final HaloExchange halo;
  private final int[] fixed;
  private final float[] firstShares;
  private final Preconditioner preconditioner;
  private final double patience;
  private final int polishes;

  /** The two-sided product with the matrix. It stays zero where a face has no second side. */
  private final double[] product;

  private final @Nullable CG solver;
  private final double[] residual;
  private final double[] step;

  /** The exact matrix, on a vector that it leaves as it is. */
  private final LinearMap exactly = (x, y) -> multiply(x.clone(), true, y);

  /** The long vectors, whose first touch takes a while. */
  private record Workspace(double[] residual, double[] step, @Nullable CG solver) {
    static Workspace of(int size, boolean withSolver) {
      double[] step = new double[size];
      return new Workspace(
          new double[size], step, withSolver ? new CG(new ThreadedVector(step)) : null);
    }
  }

  /** Takes over the matrices. */
  public TraceSolver(CellMatrices matrices, StiffnessScaling scaling, Planner planner) {
    this.halo = matrices.structure.halo;
    this.matrices = matrices;
    this.traces = matrices.traces;
    this.fixed = matrices.structure.fixed.stream().toArray();
    this.firstShares = scaling.firstShares;
    this.product = matrices.diagonal;
    Supplier<Workspace> vectors =
        Parallel.aside(
            traces.isLarge(),
            () -> Workspace.of(matrices.traces.size(), planner.settings.library() == null));
    this.preconditioner = Preconditioner.of(matrices, scaling, planner);
    this.patience = planner.patience();
    this.polishes =
        traces.hanging.isDeep && planner.plan().method() == Method.DIRECT ? POLISHES : 0;
    this.residual = vectors.get().residual;
    this.step = vectors.get().step;
    this.solver = vectors.get().solver;
  }

  /** Frees what a cluster holds. */
  public void close() {
    if (preconditioner.library() != null) {
      preconditioner.library().close();
    }
  }

  public Result solve(RightSide load, Tolerance tolerance, Progress progress) {
    return new Run(load, tolerance, progress).solve();
  }

  /** The iteration's vectors are zero where a face is fixed, or is another rank's. */
  private void clearFixed(double[] vector) {
    halo.keepOwned(vector, traces.modes.count);
    for (HangingConstraints.Tiling tiling : traces.hanging.tilings) {
      Arrays.fill(
          vector, tiling.face() * traces.modes.count, (tiling.face() + 1) * traces.modes.count, 0);
    }
    for (int unknown : fixed) {
      vector[unknown] = 0;
    }
  }

  /** Adds up the two sides, where the face is free. */
  private void addSides(double[] twoSided, double[] sums) {
    Parallel.forRange(
        sums.length,
        Parallel.GRAIN,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            sums[i] = twoSided[2 * i] + twoSided[2 * i + 1];
          }
        });
    halo.sum(sums, traces.modes.count);
    traces.hanging.restrict(sums, traces.modes.count);
  }

  private void multiply(double[] x, boolean exact, double[] y) {
    halo.spread(x, traces.modes.count);
    traces.hanging.prolong(x, traces.modes.count);
    matrices.multiply(x, exact, y);
    traces.hanging.restrict(y, traces.modes.count);
    halo.sum(y, traces.modes.count);
    clearFixed(y);
  }

  private void precondition(double[] b, double[] x) {
    preconditioner.map().apply(b, x);
    clearFixed(x);
  }

  private final class Run {
    private final RightSide load;
    private final double tolerance;
    private final double leastFlow;
    private final Progress progress;
    private final double[] flows = new double[product.length];

    /** The flow through the model as last judged, and the residual at which it is judged again. */
    private double judged;

    private double nextReview;
    private int iterations;
    private boolean polishing;
    private boolean exact = matrices.faces.higher == 0;

    Run(RightSide load, Tolerance tolerance, Progress progress) {
      this.load = load;
      this.tolerance = tolerance.relative();
      this.leastFlow = tolerance.leastFlow();
      this.progress = progress;
    }

    Result solve() {
      if (load.cellLoads != null) {
        matrices.condense(load.cellLoads, flows);
      }
      double[] unloaded = load.cellLoads == null ? null : flows.clone();
      subtractFlowOfValues();
      double initial = mismatch(flows);
      // Only a model with no flow at all is left with so little.
      double noise = (matrices.faces.conservative ? CONSERVATIVE_NOISE : NOISE) * initial;
      double norm = initial;
      if (preconditioner.bddc() != null && initial > 0 && !load.warm) {
        guess(preconditioner.bddc());
        norm = startFromStep(unloaded);
      } else if (load.earlier != null && load.earlier.predict(exactly, residual, step)) {
        norm = startFromStep(unloaded);
      }
      double flow = throughput(flows);
      for (int pass = 0, extra = 0;
          !(norm <= Math.max(tolerance * flow, noise)) || (norm > 0 && extra++ < polishes);
          pass++) {
        polishing = extra > 0;
        if (pass == MOST_PASSES + polishes) {
          throw StoppingCriterion.failure(
              iterations, "the residual is still " + Words.number(norm / flow, 2));
        }
        iterations += iterate(norm, flow);
        ThreadedVector.combine(1, step, 1, load.values);
        if (pass == 0) {
          // Starting afresh drops the round-off of the first guess, whose flows may have been huge.
          restart(unloaded);
        } else {
          subtractFlow(step, matrices.reader(step), flows);
        }
        double before = norm;
        norm = mismatch(flows);
        flow = throughput(flows);
        exact |= norm > POOR_PASS * before;
      }
      if (load.earlier != null) {
        load.earlier.add(load.values, TraceSolver.this::clearFixed);
      }
      halo.fillSecondSides(flows);
      Parallel.forRange(residual.length, Parallel.GRAIN / 8, this::settle);
      halo.matchFlows(flows);
      traces.hanging.matchFlows(flows, traces.modes.count);
      traces.hanging.prolong(load.values, traces.modes.count);
      double[] inner = matrices.innerSolution(load.cellLoads, seen());
      return new Result(
          load.values,
          flows,
          inner,
          iterations,
          norm == 0 ? 0 : norm / Math.max(flow, noise / tolerance));
    }

    /**
     * Zero beside a given pressure is a poor start, which would cost a quarter of the iterations.
     */
    private void guess(Bddc levels) {
      double[] sides = product;
      System.arraycopy(flows, 0, sides, 0, flows.length);
      for (int i = 0; i < residual.length; i++) {
        if (load.outflows[i] != 0) {
          sides[2 * i] -= firstShares[i] * load.outflows[i];
          boolean twoSided = traces.side(i / traces.modes.count, 1) >= 0;
          sides[2 * i + 1] -= twoSided ? (1 - firstShares[i]) * load.outflows[i] : 0;
        }
      }
      levels.solveBySides(residual, sides, step);
      clearFixed(step);
    }

    /** Adds the step to the values, and returns the norm of their residual. */
    private double startFromStep(double @Nullable [] unloaded) {
      halo.spread(step, traces.modes.count);
      ThreadedVector.combine(1, step, 1, load.values);
      restart(unloaded);
      return mismatch(flows);
    }

    private void restart(double @Nullable [] unloaded) {
      ThreadedVector.combine(
          unloaded == null ? 0 : 1, unloaded == null ? flows : unloaded, 0, flows);
      subtractFlowOfValues();
    }

    /** The values as the cells see them. */
    private CellMatrices.Reader seen() {
      double[] jumps = load.jumps;
      if (jumps == null) {
        return matrices.reader(load.values);
      }
      double[] twoSided = new double[product.length];
      Arrays.setAll(
          twoSided, i -> i / 2 < jumps.length ? load.values[i / 2] + i % 2 * jumps[i / 2] : 0);
      return (firstCell, x) -> matrices.constraint.gatherSides(firstCell, twoSided, x);
    }

    private void subtractFlowOfValues() {
      traces.hanging.prolong(load.values, traces.modes.count);
      subtractFlow(load.values, seen(), flows);
    }

    private void subtractFlow(double[] values, CellMatrices.Reader seen, double[] twoSided) {
      traces.hanging.prolong(values, traces.modes.count);
      matrices.multiplySides(seen, true, product);
      ThreadedVector.combine(-1, product, 1, twoSided);
      if (polishes > 0) {
        matrices.multiplySides(
            matrices.reader(traces.hanging.roundOff(values, traces.modes.count)), true, product);
        ThreadedVector.combine(-1, product, 1, twoSided);
      }
    }

    /** Sets the residual from these flows, and returns its norm. */
    private double mismatch(double[] twoSided) {
      addSides(twoSided, residual);
      ThreadedVector.combine(-1, load.outflows, 1, residual);
      clearFixed(residual);
      return Math.sqrt(halo.communicator.sum(ThreadedVector.dot(residual, residual))[0]);
    }

    /** The flow in and out at given pressures, or the norm of all face flows if that is larger. */
    private double throughput(double[] twoSided) {
      double sum = 0;
      for (int unknown : fixed) {
        sum += unknown % traces.modes.count == 0 ? Math.abs(twoSided[2 * unknown]) : 0;
      }
      twoSided[twoSided.length - 2] = 0;
      double[] sums = halo.communicator.sum(sum, ThreadedVector.dot(twoSided, twoSided));
      return Math.max(leastFlow, Math.max(sums[0], Math.sqrt(sums[1] / 2)));
    }

    private int iterate(double start, double flow) {
      Vectors.clear(step);
      if (polishing) {
        precondition(residual, step);
        return 0;
      }
      LinearMap matrix = (x, y) -> multiply(x, exact, y);
      ParallelLibrary.Solver library = preconditioner.library();
      if (library != null) {
        double target =
            Math.max(Math.min(tolerance * flow, start) / 2, (exact ? REACH : ROUGH_REACH) * start);
        int count = library.iterate(matrix, TraceSolver.this::precondition, residual, step, target);
        halo.spread(step, traces.modes.count);
        return count;
      }
      judged = flow;
      nextReview = Math.min(FIRST_REVIEW * start, reviewLevel());
      ConvergenceForecast forecast = new ConvergenceForecast(start, patience, progress);
      StoppingCriterion stopping =
          new StoppingCriterion(
              norm -> {
                double goal = Math.max(0.9 * tolerance * judged, REACH * start);
                if (forecast.isTooSlow(norm, goal)) {
                  throw new TooSlow(iterations + forecast.iterations());
                }
                return norm <= (nextReview == 0 ? goal : REACH * start);
              });

      // A slow iteration must learn early how far it has to go.
      DoublePredicate due =
          norm ->
              norm <= nextReview
                  || (exact && stopping.iterations() % REVIEW_EVERY == REVIEW_EVERY - 1);
      return stopping
          .reviewing(due.and(norm -> norm > REACH * start), this::review)
          .run(requireNonNull(solver), matrix, TraceSolver.this::precondition, residual, step);
    }

    private double reviewLevel() {
      return Math.max(tolerance, exact ? 0 : RENEWAL) * judged;
    }

    /** The flow of a first guess can be far too large, and so is judged again until it stays. */
    private void review(double[] running) {
      double norm = Math.sqrt(ThreadedVector.dot(running, running));
      traces.hanging.prolong(step, traces.modes.count);
      matrices.multiplySides(matrices.reader(step), true, product);
      ThreadedVector.combine(1, flows, -1, product);
      judged = throughput(product);
      if (!exact) {
        mismatch(product);
        double drift = Math.sqrt(ThreadedVector.combine(-1, residual, 1, running));
        // A residual of zero ends the pass.
        ThreadedVector.combine(drift < MOST_DRIFT * norm ? 1 : 0, residual, 0, running);
      }
      nextReview = norm <= (exact ? 1 : 30) * reviewLevel() ? 0 : reviewLevel();
    }

    /** Takes what is left of each mismatch mostly from the stiffer side, where it means least. */
    private void settle(int from, int to) {
      boolean hangs = !traces.hanging.isEmpty();
      for (int i = from; i < to; i++) {
        if (residual[i] != 0 && !(hangs && traces.hanging.faces.get(i / traces.modes.count))) {
          // The sign bit, since which side is softer cannot be predicted.
          int softer = 2 * i + (Float.floatToRawIntBits(0.5f - firstShares[i]) >>> 31);
          flows[softer] -= Math.min(firstShares[i], 1 - firstShares[i]) * residual[i];
          flows[softer ^ 1] = load.outflows[i] - flows[softer];
        }
      }
    }
  }
}
