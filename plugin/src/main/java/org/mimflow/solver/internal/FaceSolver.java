package org.mimflow.solver.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CG;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Words;
import org.mimflow.solver.internal.sparse.Stopping;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * Solves for the face values that make the cells' outflows agree, with MTJ's conjugate gradients or
 * a cluster's.
 *
 * <p>The residual is the mismatch of flow across faces, and it is judged against the flow that
 * really passes through the model. The right-hand side would be a false scale: beside a good
 * conductor it can exceed that flow by any factor. Where one pass cannot get there in double
 * precision, further passes add corrections to the outflows themselves.
 */
public final class FaceSolver {
  /** How far one pass is trusted to lower its residual. */
  private static final double REACH = 1e-13;

  private static final int MOST_PASSES = 8;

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
   */
  public record LoadCase(
      double @Nullable [] cellLoads,
      double[] values,
      double[] outflows,
      double @Nullable [] jumps) {}

  private final CellMatrices matrices;
  private final Skeleton skeleton;
  private final Seam seam;
  private final int[] fixed;
  private final Preconditioning preconditioning;

  /** The two-sided product with the matrix. It stays zero where a face has no second side. */
  private final double[] product;

  private @Nullable CG solver;
  private final double[] residual;
  private final double[] step;

  /** Takes over the matrices. The centres, by axis and cell, are asked for only if needed. */
  public FaceSolver(CellMatrices matrices, BitSet fixed, Supplier<double[][]> centres, Seam seam) {
    this.seam = seam;
    this.matrices = matrices;
    this.skeleton = matrices.skeleton;
    this.fixed = fixed.stream().toArray();
    this.product = new double[matrices.wiring.twoSidedLength];
    this.preconditioning = new Preconditioning(matrices, fixed, centres, product, seam);
    this.residual = new double[skeleton.size()];
    this.step = new double[skeleton.size()];
  }

  /** Frees what a cluster holds. */
  public void close() {
    if (preconditioning.shared != null) {
      preconditioning.shared.close();
    }
  }

  /** How well each face conducts. */
  public double[] conductances() {
    return preconditioning.conductances;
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

  private void multiply(double[] x, double[] y) {
    seam.spread(x, skeleton.modes.count);
    matrices.multiply(x, product);
    addSides(product, y);
    clearFixed(y);
  }

  private void precondition(double[] b, double[] x) {
    preconditioning.preconditioner.apply(b, x);
    clearFixed(x);
  }

  private final class Run {
    private final LoadCase load;
    private final double tolerance;
    private final Progress progress;
    private final double[] flows = new double[product.length];
    private double target;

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
      double initial = mismatch();
      // Only a model with no flow at all is left with so little.
      double noise = (matrices.conservative ? 1e-34 : 1e-17) * initial;
      double norm = initial;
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
          ThreadedVector.combine(
              unloaded == null ? 0 : 1, unloaded == null ? flows : unloaded, 0, flows);
          subtractFlowOfValues();
        } else {
          matrices.multiply(step, product);
          ThreadedVector.combine(-1, product, 1, flows);
        }
        norm = mismatch();
        flow = throughput(flows);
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

    /** The values as the cells see them. */
    private CellMatrices.Reader seen() {
      double[] jumps = load.jumps;
      if (jumps == null) {
        return (firstCell, x) -> matrices.wiring.gather(firstCell, load.values, x);
      }
      double[] twoSided = new double[product.length];
      Arrays.setAll(
          twoSided, i -> i / 2 < jumps.length ? load.values[i / 2] + i % 2 * jumps[i / 2] : 0);
      return (firstCell, x) ->
          matrices.wiring.gatherSides(firstCell, twoSided, skeleton.perCell(), x);
    }

    private void subtractFlowOfValues() {
      matrices.multiply(seen(), product);
      ThreadedVector.combine(-1, product, 1, flows);
    }

    private double mismatch() {
      addSides(flows, residual);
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
      return Math.max(sums[0], Math.sqrt(sums[1] / 2));
    }

    private int iterate(double start, double flow) {
      Arrays.fill(step, 0);
      target = Math.min(tolerance * flow, 1e-3 * start);
      Cluster.Solver shared = preconditioning.shared;
      if (shared != null) {
        // The flow falls as the solution improves, so a pass aims lower than it seems to need.
        int iterations =
            shared.iterate(
                FaceSolver.this::multiply,
                FaceSolver.this::precondition,
                residual,
                step,
                Math.max(target / 2, REACH * start));
        seam.spread(step, skeleton.modes.count);
        return iterations;
      }
      solver = solver == null ? new CG(new ThreadedVector(step)) : solver;
      Stopping stopping =
          new Stopping(
              norm -> {
                progress.advance(
                    Math.log(norm / start) / Math.log(Math.max(target / start, REACH)));
                if (norm <= target) {
                  matrices.multiply(step, product);
                  ThreadedVector.combine(1, flows, -1, product);
                  target = 0.9 * tolerance * throughput(product);
                }
                return norm <= Math.max(target, REACH * start);
              });
      return stopping.run(
          solver, FaceSolver.this::multiply, FaceSolver.this::precondition, residual, step);
    }

    /** Takes what is left of each mismatch mostly from the stiffer side, where it means least. */
    private void settle(int from, int to) {
      double[] shares = preconditioning.firstShares;
      for (int i = from; i < to; i++) {
        if (residual[i] != 0) {
          int softer = 2 * i + (shares[i] > 0.5 ? 1 : 0);
          flows[softer] -= Math.min(shares[i], 1 - shares[i]) * residual[i];
          flows[softer ^ 1] = load.outflows[i] - flows[softer];
        }
      }
    }
  }
}
