package org.mimflow.solver.internal.distributed;

import org.mimflow.internal.parallel.Communicator;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * A communicator with a library behind it, such as PETSc, which brings its own multigrid and Krylov
 * method.
 */
public interface ParallelLibrary extends Communicator {

  /**
   * Sets up multigrid on the sum of all ranks' matrices.
   *
   * @param numbers the global number of each row and column
   * @param owned how many rows this rank owns; they follow those of the lower ranks
   * @param exact whether to factorize it instead, if the library can
   */
  Solver solver(SparseMatrix part, int[] numbers, int owned, boolean exact);

  /** Whether the user has given options for its multigrid, and so expects it to run. */
  boolean isMultigridAskedFor();

  /** One cycle of multigrid on the owned rows, and the iteration around it. */
  interface Solver extends LinearMap {
    /** Iterates from zero until the residual's norm is below the target, and returns the count. */
    int iterate(LinearMap matrix, LinearMap preconditioner, double[] b, double[] x, double target);

    /** Frees what lies outside Java's heap. */
    void close();
  }
}
