package org.mimflow.darcy.internal.adapt;

import org.mimflow.darcy.internal.problem.Problem;

/**
 * Where the rounds get the whole problem from. One process asks once. A rank of several asks before
 * each round, and holds the answer only until it has cut out its piece.
 */
public interface Origin {
  /** The problem before any round has refined it. */
  Problem whole();

  /** Lets the data of the last {@link #whole} go, as far as a piece does not need them. */
  default void keepOnly(Problem piece) {}
}
