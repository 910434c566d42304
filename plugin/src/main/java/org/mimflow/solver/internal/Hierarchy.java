package org.mimflow.solver.internal;

import java.util.function.Supplier;
import org.mimflow.solver.internal.sparse.Chebyshev;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Multigrid;

/**
 * Chooses the levels of a face system's preconditioner.
 *
 * <p>Higher modes go by {@link Bddc}. The coarse system is factorized if that fits a budget linear
 * in the cells, and else goes to algebraic multigrid: through the two-point scheme if the cells are
 * near orthogonal, or directly. Strongly skewed cells make modes above the mean slow to converge,
 * so they earn a larger budget, which goes into keeping them in the coarse system. Thin cells go by
 * {@link SubCells}, unless all modes can be kept. On a cluster the coarse system is always that of
 * the means, and goes to the cluster's multigrid.
 *
 * <p>If the iteration turns out slow, it goes on to a factorization of the whole system, or to a
 * second iteration if that is cheaper. This takes sub-cells with a patch on every cell, or at the
 * lowest order multigrid without the two-point scheme.
 */
public final class Hierarchy {
  /** Set this system property to true to leave every coarse system to multigrid. */
  static final String NO_FACTORIZATION = "mimflow.multigridOnly";

  /** Operations that a factorization may take for each face unknown, and regardless of size. */
  private static final double BUDGET_PER_UNKNOWN = 2e4;

  private static final double LEAST_BUDGET = 2e8;

  /** Skewness below which the two-point scheme serves, and above which means alone do not. */
  private static final double NEAR_ORTHOGONAL = 1.6;

  private static final double STRONGLY_SKEWED = 8;

  /**
   * From so many face unknowns a cell on, further coarse cycles cost less than the iterations they
   * save.
   */
  private static final int CHEAP_COARSE_FROM = 16;

  /** Condensing again takes as long as some iterations too. */
  private static final int LEAST_PATIENCE = 150;

  /** With a patch on every cell: the cost of an iteration in plain ones, and a typical count. */
  private static final int PATCHED_COST = 4;

  private static final int PATCHED_ITERATIONS = 120;

  /** Cells are thin if their stretch is so many times their skewness. */
  private static final double THIN = 20;

  /**
   * What keeps the pivots of islands positive where they conduct about 1e14 times better than their
   * surroundings.
   */
  private static final double SHIFT = 4e-15;

  /** The modes of each face that are in the coarse system. */
  final int kept;

  /** Whether {@link SubCells} takes the place of all levels. */
  final boolean bySubCells;

  /** Whether every cell gets one of the {@link Patches}, and not only the flattest. */
  final boolean patchesAll;

  private final Skeleton skeleton;
  private final boolean hasSecondIteration;
  private final double skewness;
  private final double budget;

  /**
   * Means over cells, in the metric of their tensors. Both are 1 for cubes of an isotropic
   * material.
   *
   * @param skewness (1 + c) / (1 - c), where c is the largest cosine between a cell's axes
   * @param stretch the largest ratio of the conductances along two axes
   */
  public record Shape(double skewness, double stretch) {}

  /** A system is {@code reused} if it serves many solves. */
  public Hierarchy(Skeleton skeleton, Shape shape, boolean reused, Team team) {
    this.skeleton = skeleton;
    this.skewness = shape.skewness;
    int modes = skeleton.modes.count;
    boolean skewed = skewness > STRONGLY_SKEWED;
    boolean thin = modes > 1 && shape.stretch > THIN * skewness && !(team instanceof Cluster);
    // With means alone multigrid does well on its own, and saves more.
    double share = skewed ? Math.min(skewness / 4, 25) : modes > 1 || reused ? 1 : 0.25;
    this.budget =
        Boolean.getBoolean(NO_FACTORIZATION) || team instanceof Cluster
            ? 0
            : (LEAST_BUDGET + BUDGET_PER_UNKNOWN * skeleton.size() * Math.min(1, share))
                * Math.max(1, share);
    // In 3D at high order the linear modes cost next to nothing.
    int count = skewed || thin || reused ? modes : skeleton.sides == 6 && modes >= 25 ? 3 : 1;
    while (count > 1
        && !(skeleton.modes.endsDegree(count) && isAffordable(typicalOperations(count)))) {
      count--;
    }
    this.bySubCells = thin && count < modes;
    this.kept = bySubCells ? 1 : count;
    this.patchesAll = false;
    this.hasSecondIteration =
        !(team instanceof Cluster) && (modes > 1 ? kept < modes : skewness < NEAR_ORTHOGONAL);
  }

  /** Its skewness keeps {@link #invert} from choosing the two-point scheme. */
  private Hierarchy(Skeleton skeleton, double budget, boolean patchesAll) {
    this.skeleton = skeleton;
    this.skewness = NEAR_ORTHOGONAL;
    this.budget = budget;
    this.kept = patchesAll ? 1 : skeleton.modes.count;
    this.bySubCells = patchesAll;
    this.patchesAll = patchesAll;
    this.hasSecondIteration = false;
  }

  /** Factorizes the whole system, whatever that costs. */
  public static Hierarchy factorizing(Skeleton skeleton) {
    return new Hierarchy(skeleton, Double.POSITIVE_INFINITY, false);
  }

  /** The levels to turn to when these are too slow. */
  public Hierarchy sturdier() {
    return secondIterationCost() < factorizingCost()
        ? new Hierarchy(skeleton, budget, skeleton.modes.count > 1)
        : factorizing(skeleton);
  }

  /** The iterations that cost as much as {@link #sturdier}; infinite if there is no way out. */
  double patience() {
    return Math.min(secondIterationCost(), factorizingCost()) / (patchesAll ? PATCHED_COST : 1);
  }

  private double secondIterationCost() {
    if (!hasSecondIteration) {
      return Double.POSITIVE_INFINITY;
    }
    if (skeleton.modes.count == 1) {
      return 1.5 * LEAST_PATIENCE;
    }
    double bytes = skeleton.cells * (3000 + 14.0 * skeleton.perCell() * skeleton.perCell());
    return bytes < Runtime.getRuntime().maxMemory() / 2.0
        ? PATCHED_ITERATIONS * PATCHED_COST + 2 * skeleton.perCell()
        : Double.POSITIVE_INFINITY;
  }

  private double factorizingCost() {
    double operations = typicalOperations(skeleton.modes.count);
    return budget == 0 || Double.isInfinite(budget) || !fitsMemory(operations)
        ? Double.POSITIVE_INFINITY
        : LEAST_PATIENCE
            + operations / (35.0 * skeleton.cells * skeleton.perCell() * skeleton.perCell());
  }

  /** Whether the means of this system can be factorized. */
  public boolean affordsMeans() {
    return isAffordable(typicalOperations(1));
  }

  /** The centres, by axis and cell, are asked for only if needed. */
  LinearMap invert(CoarseSystem system, Supplier<double[][]> centres) {
    boolean hopeful =
        isAffordable(typicalOperations(kept))
            && (skeleton.modes.count > 1
                || skewness >= NEAR_ORTHOGONAL
                || typicalOperations(1) < LEAST_BUDGET);
    Dissection plan = hopeful ? new Dissection(system, centres.get()) : null;
    if (plan != null && (kept > 1 || isAffordable(plan.operations() / 2))) {
      if (plan.factorize(0)) {
        return plan;
      }
      if (kept > 1) {
        plan = new Dissection(system, centres.get());
        plan.factorize(SHIFT);
        return plan;
      }
    }
    if (skewness < NEAR_ORTHOGONAL) {
      return new TwoPoint(Network.of(system), skeleton.faces);
    }
    LinearMap cycle = Multigrid.of(system.size(), system::writer);
    return skeleton.perCell() < CHEAP_COARSE_FROM
        ? cycle
        : new Chebyshev(system.size(), system.action(), cycle);
  }

  /** What an unstructured mesh takes. It saves planning a hopeless factorization. */
  private double typicalOperations(int count) {
    return Math.pow(count, 3)
        * (skeleton.sides == 4
            ? 30 * Math.pow(skeleton.cells, 1.5)
            : 12 * Math.pow(skeleton.cells, 2));
  }

  private boolean isAffordable(double operations) {
    return operations < budget && fitsMemory(operations);
  }

  /** The factor's bytes grow about as the operations to the power 2/3. */
  private static boolean fitsMemory(double operations) {
    return 120 * Math.pow(operations, 2.0 / 3) < Runtime.getRuntime().maxMemory() / 3.0;
  }
}
