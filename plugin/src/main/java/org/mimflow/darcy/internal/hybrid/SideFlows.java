package org.mimflow.darcy.internal.hybrid;

import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.solver.internal.Skeleton;

/**
 * A solution as far as the face system gives it, balanced in every cell.
 *
 * @param values the face pressures
 * @param flows as in {@link FaceSolver.Result}
 * @param pressures by cell: the pressure modes that were solved with the faces
 * @param divergence as in {@link Flow}
 */
public record SideFlows(
    Loads loads,
    double[] values,
    double[] flows,
    double[] pressures,
    double @Nullable [] divergence,
    int iterations,
    double residual) {

  /** The outflow through any side, numbered {@code sides * cell + side}. */
  public IntToDoubleFunction outflows(Skeleton skeleton) {
    return side -> flows[skeleton.mean(side / skeleton.sides, side % skeleton.sides)];
  }
}
