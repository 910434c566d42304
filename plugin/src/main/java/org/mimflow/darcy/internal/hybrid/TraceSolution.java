package org.mimflow.darcy.internal.hybrid;

import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.space.internal.TraceSpace;

/**
 * A solution as far as the face system gives it, balanced in every cell.
 *
 * @param values the face pressures
 * @param flows as in {@link TraceSolver.Result}
 * @param pressures by cell: the pressure modes that were solved with the faces
 * @param divergence as in {@link Flow}
 */
public record TraceSolution(
    LoadCase loads,
    double[] values,
    double[] flows,
    double[] pressures,
    double @Nullable [] divergence,
    int iterations,
    double residual) {

  /** The outflow through any side, numbered {@code sides * cell + side}. */
  public IntToDoubleFunction outflows(TraceSpace traces) {
    return side -> flows[traces.mean(side / traces.sides, side % traces.sides)];
  }

  /** The same, dated by its step's end and not by the instant before it. */
  public TraceSolution at(double time) {
    return under(loads.carrying(null, time));
  }

  TraceSolution under(LoadCase other) {
    return new TraceSolution(other, values, flows, pressures, divergence, iterations, residual);
  }

  /** The same, with the iterations of the solves that led to it. */
  TraceSolution after(int earlier) {
    return new TraceSolution(
        loads, values, flows, pressures, divergence, iterations + earlier, residual);
  }
}
