package org.mimflow.solver.internal;

import java.util.function.Supplier;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Multigrid;

/**
 * Chooses the levels of a face system's preconditioner.
 *
 * <p>Higher modes go by {@link Bddc}. The coarse system is factorized if that fits a budget linear
 * in the cells, and else goes to algebraic multigrid: through the two-point scheme if the cells are
 * near orthogonal, or directly. Strongly skewed or stretched cells make modes above the mean slow
 * to converge, so they earn a larger budget, which goes into keeping them in the coarse system. On
 * a cluster the coarse system is always that of the means, and goes to the cluster's multigrid.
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
   * What keeps the pivots of islands positive where they conduct about 1e14 times better than their
   * surroundings.
   */
  private static final double SHIFT = 4e-15;

  /** The modes of each face that are in the coarse system. */
  final int kept;

  private final Skeleton skeleton;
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
    double distortion = Math.max(skewness, modes > 1 ? shape.stretch / 4 : 0);
    boolean skewed = distortion > STRONGLY_SKEWED;
    this.budget =
        Boolean.getBoolean(NO_FACTORIZATION) || team instanceof Cluster
            ? 0
            : (LEAST_BUDGET + BUDGET_PER_UNKNOWN * skeleton.size())
                * (skewed ? Math.min(distortion / 4, 25) : 1);
    // In 3D at high order the linear modes cost next to nothing.
    int count = skewed || reused ? modes : skeleton.sides == 6 && modes >= 25 ? 3 : 1;

    while (count > 1
        && !(skeleton.modes.endsDegree(count) && isAffordable(typicalOperations(count)))) {
      count--;
    }
    this.kept = count;
  }

  private Hierarchy(Skeleton means) {
this.skeleton = means;
this.skewness = NEAR_ORTHOGONAL;
this.budget = Double.POSITIVE_INFINITY;
this.kept = 1;
}

/** For a system of means alone that is to be factorized whatever it costs. */
public static Hierarchy factorizing(Skeleton means) {
return new Hierarchy(means);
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
    return skewness < NEAR_ORTHOGONAL ? new TwoPoint(system) : Multigrid.of(system.assemble());
  }

  /** What an unstructured mesh takes. It saves planning a hopeless factorization. */
  private double typicalOperations(int count) {
    return Math.pow(count, 3)
        * (skeleton.sides == 4
            ? 30 * Math.pow(skeleton.cells, 1.5)
            : 12 * Math.pow(skeleton.cells, 2));
  }

  /** The factor's bytes grow about as the operations to the power 2/3. */
  private boolean isAffordable(double operations) {
    return operations < budget
        && 120 * Math.pow(operations, 2.0 / 3) < Runtime.getRuntime().maxMemory() / 3.0;
  }
}
