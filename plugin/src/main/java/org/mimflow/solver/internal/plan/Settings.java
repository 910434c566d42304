package org.mimflow.solver.internal.plan;

import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.distributed.ParallelLibrary;

/**
 * How to solve.
 *
 * @param plan the method that the user forces, if any
 * @param library what joins the ranks, if the solver is petsc
 */
public record Settings(
    String solver,
    double tolerance,
    Progress progress,
    @Nullable Method plan,
    @Nullable ParallelLibrary library) {
  public static final String DEFAULT_SOLVER = "hybrid";
  public static final double DEFAULT_TOLERANCE = 1e-10;

  public Settings {
    if (!(tolerance > 0 && tolerance < 1)) {
      throw new InputException(
          "the tolerance must lie between 0 and 1, not " + Words.number(tolerance));
    }
    if (tolerance < 1e-16) {
      throw new ResourceException(
          "no convergence to "
              + Words.number(tolerance)
              + " is possible in double precision; raise the tolerance to 1e-15 or more");
    }
    if (plan != null && !solver.equals(DEFAULT_SOLVER)) {
      throw new InputException(
          "the solver "
              + Words.quote(solver)
              + " has only one plan; force none, or use the default solver");
    }
  }

  public static Settings defaults() {
    return new Settings(DEFAULT_SOLVER, DEFAULT_TOLERANCE, Progress.silent(), null, null);
  }

  public Settings with(double otherTolerance, Progress otherProgress) {
    return new Settings(solver, otherTolerance, otherProgress, plan, library);
  }

  public Communicator communicator() {
    return library == null ? Communicator.SELF : library;
  }
}
