package org.mimflow.solver.internal;

import java.util.BitSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Multigrid;

/**
 * Chooses the multigrid hierarchy of a face system.
 *
 * <p>Higher modes go by {@link Bddc}. The coarse system is factorized if that fits a budget linear
 * in the cells, and else goes to algebraic multigrid: through the two-point scheme if the cells are
 * near orthogonal, or directly. Strong anisotropy across the cells' axes makes modes above the mean
 * slow to converge, so it earns a larger budget, which goes into keeping them in the coarse system.
 * On a cluster the coarse system is always that of the means, and goes to the cluster's multigrid.
 */
final class Preconditioning {
  /** Set this system property to true to leave every coarse system to multigrid. */
  static final String NO_FACTORIZATION = "mimflow.multigridOnly";

  /** Operations that a factorization may take for each face unknown, and regardless of size. */
  private static final double BUDGET_PER_UNKNOWN = 2e4;

  private static final double LEAST_BUDGET = 2e8;

  /** Mean skewness below which the two-point scheme serves, and above which means alone do not. */
  private static final double NEAR_ORTHOGONAL = 1.6;

  private static final double STRONGLY_SKEWED = 8;

  final LinearMap preconditioner;

  /** By unknown: the first side's share of the stiffness. */
  final double[] firstShares;

  /** By face: the stiffness of its mean, with its sides in series. */
  final double[] conductances;

  /** Null unless the model is on a cluster. */
  final Cluster.@Nullable Solver shared;

  private final Skeleton skeleton;
  private final int dimension;
  private final double budget;

  /** {@code scratch} is a two-sided vector of zeros. */
  Preconditioning(
      CellMatrices matrices,
      BitSet fixed,
      Supplier<double[][]> centres,
      double[] scratch,
      Seam seam) {
    this.skeleton = matrices.skeleton;
    this.dimension = skeleton.sides / 2;
    int modes = skeleton.modes.count;
    double skewness = skewness(matrices);
    boolean skewed = skewness > STRONGLY_SKEWED;
    this.budget =
        Boolean.getBoolean(NO_FACTORIZATION)
            ? 0
            : (LEAST_BUDGET + BUDGET_PER_UNKNOWN * skeleton.size())
                * (skewed ? Math.min(skewness / 4, 25) : 1);
    // A matrix with storage serves many solves. In 3D at high order the linear modes cost next to
    // nothing.
    int kept = skewed || !matrices.conservative ? modes : dimension == 3 && modes >= 25 ? 3 : 1;
    kept = seam.team instanceof Cluster ? 1 : kept;
    while (kept > 1
        && !(skeleton.modes.endsDegree(kept) && isAffordable(typicalOperations(kept)))) {
      kept--;
    }

    firstShares = new double[skeleton.size()];
    conductances = new double[skeleton.faces];
    matrices.keepModes(kept, scratch);
    seam.fillSecondSides(scratch);
    Parallel.forRange(skeleton.faces, 8192, (from, to) -> share(scratch, modes, from, to));
    seam.clearSecondSides(scratch);
    CoarseSystem system = new CoarseSystem(matrices, kept, fixed);
    LinearMap coarse =
        seam.team instanceof Cluster cluster
            ? new SharedCoarse(system, seam, cluster)
            : invert(system, skewness, centres);
    shared = coarse instanceof SharedCoarse cycle ? cycle.solver : null;
    preconditioner = kept == modes ? coarse : new Bddc(system, coarse, firstShares, seam);
  }

  private LinearMap invert(CoarseSystem system, double skewness, Supplier<double[][]> centres) {
    boolean hopeful =
        isAffordable(typicalOperations(system.kept))
            && (system.kept < skeleton.modes.count
                || skewness >= NEAR_ORTHOGONAL
                || typicalOperations(1) < LEAST_BUDGET);
    Dissection plan = hopeful ? new Dissection(system, centres.get()) : null;
    if (plan != null && (system.kept > 1 || isAffordable(plan.operations() / 2))) {
      return plan.factorize();
    }
    return skewness < NEAR_ORTHOGONAL ? new TwoPoint(system) : Multigrid.of(system.assemble());
  }

  /** What an unstructured mesh takes. It saves planning a hopeless factorization. */
  private double typicalOperations(int kept) {
    return Math.pow(kept, 3)
        * (dimension == 2 ? 30 * Math.pow(skeleton.cells, 1.5) : 12 * Math.pow(skeleton.cells, 2));
  }

  /** The factor's bytes grow about as the operations to the power 2/3. */
  private boolean isAffordable(double operations) {
    return operations < budget
        && 120 * Math.pow(operations, 2.0 / 3) < Runtime.getRuntime().maxMemory() / 3.0;
  }

  private void share(double[] diagonal, int modes, int from, int to) {
    for (int face = from; face < to; face++) {
      for (int i = face * modes; i < (face + 1) * modes; i++) {
        double first = Math.abs(diagonal[2 * i]);
        double second = Math.abs(diagonal[2 * i + 1]);
        firstShares[i] = first / (first + second);
        if (i == face * modes) {
          conductances[face] = second == 0 ? first : second * firstShares[i];
        }
      }
    }
  }

  /**
   * The mean over a sample of cells of (1 + c) / (1 - c), where c is the largest cosine between a
   * cell's axes in the metric of its tensor. It is 1 for a box with a diagonal tensor.
   */
  private double skewness(CellMatrices matrices) {
    int sides = skeleton.sides;
    int samples = Math.min(skeleton.cells, 1000);
    double[] square = new double[sides * sides];
    double sum = 0;
    for (int i = 0; i < samples; i++) {
      // Multiples of the golden ratio fall evenly on any regular pattern of cells.
      matrices.readLast(
          samples == skeleton.cells ? i : (int) (i * 0.6180339887498949 % 1 * skeleton.cells),
          sides,
          square);
      double cosine = 0;
      for (int a = 1; a < dimension; a++) {
        for (int b = 0; b < a; b++) {
          double lengths =
              Math.sqrt(TwoPoint.energy(square, sides, a, a))
                  * Math.sqrt(TwoPoint.energy(square, sides, b, b));
          cosine = Math.max(cosine, Math.abs(TwoPoint.energy(square, sides, a, b)) / lengths);
        }
      }
      sum += (1 + cosine) / Math.max(1e-3, 1 - cosine);
    }
    return sum / samples;
  }
}
