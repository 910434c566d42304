package org.mimflow.solver.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Vectors;
import org.mimflow.internal.Words;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Stopping;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * Solves for the face values that make the cells' outflows agree, with MTJ's conjugate gradients or
 * a cluster's.
 *
 * <p>The residual is the mismatch of flow across faces, and it is judged against the flow that
 * really passes through the model. The right-hand side would be a false scale: beside a good
 * conductor it can exceed that flow by any factor. The iteration reads the matrices in single
 * precision, and takes up the exact residual on its way. Where one pass cannot get there in double
 * precision, further passes add corrections to the outflows themselves.
 */
public final class FaceSolver {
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
   * The outcome.
   *
   * @param flows the outflow moments, at 2 i through the first side of face unknown i and at 2 i +
   *     1 through its second. The two add up to the given outflow, unless the face is fixed
   * @param inner each cell's inner unknowns
   */
  public record Result(
      double[] values, double[] flows, double[] inner, int iterations, double residual) {}

  /**
   * One load case.
   *
   * @param cellLoads by cell, for its inner and face rows; they are overwritten
   * @param values the fixed unknowns' values, and a guess at the others; they become the solution
   * @param outflows what each free face loses in all, from both its sides
   * @param jumps what each face's second side sees on top of its value
   * @param warm whether the guess comes from a solution, and so should be kept
   * @param leastFlow the flow through the model is taken to be at least this
   */
  public record LoadCase(
      double @Nullable [] cellLoads,
      double[] values,
      double[] outflows,
      double @Nullable [] jumps,
      boolean warm,
      double leastFlow) {}

  /** Says that {@link Hierarchy#sturdier} would be quicker than going on. */
  public static final class TooSlow extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final CellMatrices matrices;
  private final Skeleton skeleton;
  private final Seam seam;
  private final int[] fixed;
  private final float[] firstShares;
  private final LinearMap preconditioner;
  private final @Nullable Bddc bddc;

  /** Null unless the model is on a cluster. */
  private final Cluster.@Nullable Solver shared;

  /** The two-sided product with the matrix. It stays zero where a face has no second side. */
  private final double[] product;

  private final @Nullable CG solver;
  private final double[] residual;
  private final double[] step;

  /** The long vectors, whose first touch takes a while. */
  private record Workspace(double[] residual, double[] step, @Nullable CG solver) {
    static Workspace of(int size, boolean withSolver) {
      double[] step = new double[size];
      return new Workspace(
          new double[size], step, withSolver ? new CG(new ThreadedVector(step)) : null);
    }
  }

  /** Takes over the matrices. The centres, by axis and cell, are asked for only if needed. */
  public FaceSolver(
      CellMatrices matrices,
      Stiffnesses stiffnesses,
      BitSet fixed,
      Supplier<double[][]> centres,
      Seam seam) {
    this.seam = seam;
    this.matrices = matrices;
    this.skeleton = matrices.skeleton;
    this.fixed = fixed.stream().toArray();
    this.firstShares = stiffnesses.firstShares;
    this.product = matrices.diagonal;
    Supplier<Workspace> vectors =
        Parallel.aside(
            skeleton.isLarge(),
            () -> Workspace.of(matrices.skeleton.size(), !(seam.team instanceof Cluster)));
    CoarseSystem system = new CoarseSystem(matrices, fixed);
    LinearMap coarse =
        seam.team instanceof Cluster cluster
            ? new SharedCoarse(system, seam, cluster)
            : matrices.hierarchy.bySubCells
                ? new SubCells(system)
                : matrices.hierarchy.invert(system, centres);
    this.shared = coarse instanceof SharedCoarse cycle ? cycle.solver : null;
    this.bddc =
        matrices.faces.higher == 0 || matrices.hierarchy.bySubCells
            ? null
            : new Bddc(system, coarse, product, seam);
    LinearMap levels = bddc == null ? coarse : bddc;
    this.preconditioner =
        levels instanceof Dissection ? levels : Patches.around(levels, matrices, fixed, seam);
    this.residual = vectors.get().residual;
    this.step = vectors.get().step;
    this.solver = vectors.get().solver;
  }

  /** Frees what a cluster holds. */
  public void close() {
    if (shared != null) {
      shared.close();
    }
  }

  public Result solve(LoadCase load, double tolerance, Progress progress) {
    return new Run(load, tolerance, progress).solve();
  }

  /** The iteration's vectors are zero where a face is fixed, or is another rank's. */
  private void clearFixed(double[] vector) {
    seam.keepOwned(vector, skeleton.modes.count);
    for (int unknown : fixed) {
      vector[unknown] = 0;
    }
  }

  /** Adds up the two sides, where the face is free. */
  private void addSides(double[] twoSided, double[] sums) {
    Parallel.forRange(
        sums.length,
        ThreadedVector.GRAIN,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            sums[i] = twoSided[2 * i] + twoSided[2 * i + 1];
          }
        });
    seam.sum(sums, skeleton.modes.count);
  }

  private void multiply(double[] x, boolean exact, double[] y) {
    seam.spread(x, skeleton.modes.count);
    matrices.multiply(x, exact, y);
    seam.sum(y, skeleton.modes.count);
    clearFixed(y);
  }

  private void precondition(double[] b, double[] x) {
    preconditioner.apply(b, x);
    clearFixed(x);
  }

  private final class Run {
    private final LoadCase load;
    private final double tolerance;
    private final Progress progress;
    private final double[] flows = new double[product.length];

    /** The flow through the model as last judged, and the residual at which it is judged again. */
    private double judged;

    private double nextReview;
    private boolean exact = matrices.faces.higher == 0;

    Run(LoadCase load, double tolerance, Progress progress) {
      this.load = load;
      this.tolerance = tolerance;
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
      double noise = (matrices.faces.conservative ? 1e-34 : 1e-17) * initial;
      double norm = initial;
      if (bddc != null && initial > 0 && !load.warm) {
        guess(bddc);
        restart(unloaded);
        norm = mismatch(flows);
      }
      double flow = throughput(flows);
      int iterations = 0;
      for (int pass = 0; !(norm <= Math.max(tolerance * flow, noise)); pass++) {
        if (pass == MOST_PASSES) {
          throw Stopping.failure(
              iterations, "the residual is still " + Words.number(norm / flow, 2));
        }
        iterations += iterate(norm, flow);
        ThreadedVector.combine(1, step, 1, load.values);
        if (pass == 0) {
          // Starting afresh drops the round-off of the first guess, whose flows may have been huge.
          restart(unloaded);
        } else {
          matrices.multiplySides(matrices.reader(step), true, product);
          ThreadedVector.combine(-1, product, 1, flows);
        }
        double before = norm;
        norm = mismatch(flows);
        flow = throughput(flows);
        exact |= norm > 1e-2 * before;
      }
      seam.fillSecondSides(flows);
      Parallel.forRange(residual.length, ThreadedVector.GRAIN, this::settle);
      seam.matchFlows(flows);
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
          boolean twoSided = skeleton.side(i / skeleton.modes.count, 1) >= 0;
          sides[2 * i + 1] -= twoSided ? (1 - firstShares[i]) * load.outflows[i] : 0;
        }
      }
      levels.solveBySides(residual, sides, step);
      clearFixed(step);
      seam.spread(step, skeleton.modes.count);
      ThreadedVector.combine(1, step, 1, load.values);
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
      return (firstCell, x) -> matrices.wiring.gatherSides(firstCell, twoSided, x);
    }

    private void subtractFlowOfValues() {
      matrices.multiplySides(seen(), true, product);
      ThreadedVector.combine(-1, product, 1, flows);
    }

    /** Sets the residual from these flows, and returns its norm. */
    private double mismatch(double[] twoSided) {
      addSides(twoSided, residual);
      ThreadedVector.combine(-1, load.outflows, 1, residual);
      clearFixed(residual);
      return Math.sqrt(seam.team.sum(ThreadedVector.dot(residual, residual))[0]);
    }

    /** The flow in and out at given pressures, or the norm of all face flows if that is larger. */
    private double throughput(double[] twoSided) {
      double sum = 0;
      for (int unknown : fixed) {
        sum += unknown % skeleton.modes.count == 0 ? Math.abs(twoSided[2 * unknown]) : 0;
      }
      twoSided[twoSided.length - 2] = 0;
      double[] sums = seam.team.sum(sum, ThreadedVector.dot(twoSided, twoSided));
      return Math.max(load.leastFlow, Math.max(sums[0], Math.sqrt(sums[1] / 2)));
    }

    private int iterate(double start, double flow) {
      Vectors.clear(step);
      LinearMap matrix = (x, y) -> multiply(x, exact, y);
      if (shared != null) {
        double target =
            Math.max(Math.min(tolerance * flow, start) / 2, (exact ? REACH : ROUGH_REACH) * start);
        int iterations =
            shared.iterate(matrix, FaceSolver.this::precondition, residual, step, target);
        seam.spread(step, skeleton.modes.count);
        return iterations;
      }
      judged = flow;
      nextReview = Math.min(1e-3 * start, reviewLevel());
      Pace pace = new Pace(start, matrices.hierarchy.patience(), progress);
      Stopping stopping =
          new Stopping(
              norm -> {
                double goal = Math.max(0.9 * tolerance * judged, REACH * start);
                if (pace.isTooSlow(norm, goal)) {
                  throw new TooSlow();
                }
                return norm <= (nextReview == 0 ? goal : REACH * start);
              });

      // A slow iteration must learn early how far it has to go.
      DoublePredicate due =
          norm -> norm <= nextReview || (exact && stopping.iterations() % 50 == 49);
      return stopping
          .reviewing(due.and(norm -> norm > REACH * start), this::review)
          .run(requireNonNull(solver), matrix, FaceSolver.this::precondition, residual, step);
    }

    private double reviewLevel() {
      return Math.max(tolerance, exact ? 0 : RENEWAL) * judged;
    }

    /** The flow of a first guess can be far too large, and so is judged again until it stays. */
    private void review(double[] running) {
      double norm = Math.sqrt(ThreadedVector.dot(running, running));
      matrices.multiplySides(matrices.reader(step), true, product);
      ThreadedVector.combine(1, flows, -1, product);
      judged = throughput(product);
      if (!exact) {
        mismatch(product);
        double drift = Math.sqrt(ThreadedVector.combine(-1, residual, 1, running));
        // A residual that changes much would spoil the search directions. One of zero ends the
        // pass.
        ThreadedVector.combine(drift < 0.05 * norm ? 1 : 0, residual, 0, running);
      }
      nextReview = norm <= (exact ? 1 : 30) * reviewLevel() ? 0 : reviewLevel();
    }

    /** Takes what is left of each mismatch mostly from the stiffer side, where it means least. */
    private void settle(int from, int to) {
      for (int i = from; i < to; i++) {
        if (residual[i] != 0) {
          int softer = 2 * i + (firstShares[i] > 0.5 ? 1 : 0);
          flows[softer] -= Math.min(firstShares[i], 1 - firstShares[i]) * residual[i];
          flows[softer ^ 1] = load.outflows[i] - flows[softer];
        }
      }
    }
  }
}
