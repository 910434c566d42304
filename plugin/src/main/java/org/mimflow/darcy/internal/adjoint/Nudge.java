package org.mimflow.darcy.internal.adjoint;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.internal.Slopes;

/**
 * A small change of some unknowns, of which no cell feels two.
 *
 * @param statement the problem after the change, for a sign of 1, or after its opposite for -1
 * @param felt by cell: the unknown that it feels, if any
 * @param step the size of each unknown's change
 */
public record Nudge(
    IntFunction<Statement> statement,
    IntFunction<Optional<Slopes.Unknown>> felt,
    ToDoubleFunction<Slopes.Unknown> step) {
  /** The size of a change, relative to what it changes. It is the cube root of round-off. */
  public static final double STEP = 1e-5;

  /** The schedule is null for steady flow. */
  public record Statement(Problem problem, @Nullable Schedule schedule) {}
}
