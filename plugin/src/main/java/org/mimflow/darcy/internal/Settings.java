package org.mimflow.darcy.internal;

import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.internal.Words;
import org.mimflow.solver.internal.Progress;

/**
 * How to solve.
 *
 * @param leastFlow what the residual is judged against once less than this flows, as near rest
 */
public record Settings(String solver, double tolerance, Progress progress, double leastFlow) {
  public static final String DEFAULT_SOLVER = "hybrid";
  public static final double DEFAULT_TOLERANCE = 1e-10;

  public Settings(String solver, double tolerance, Progress progress) {
    this(solver, tolerance, progress, 0);
  }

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
  }
}
