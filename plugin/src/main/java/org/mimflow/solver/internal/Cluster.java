package org.mimflow.solver.internal;

import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.SparseMatrix;

/** A team with a parallel library behind it, which also partitions and iterates. */
public interface Cluster extends Team {
  /**
   * Sends a stretch of values to each listed rank, and returns what they send for the same
   * stretches.
   */
  double[] swap(int[] ranks, int[] starts, double[] values);

  /** A rank for each vertex of a graph in compressed rows, which every rank passes whole. */
  int[] partition(int[] starts, int[] neighbours);

  /**
   * Sets up multigrid on the sum of all ranks' matrices.
   *
   * @param numbers the global number of each row and column
   * @param owned how many rows this rank owns; they follow those of the lower ranks
   */
  Solver solver(SparseMatrix part, int[] numbers, int owned);

  /** One cycle of multigrid on the owned rows, and the iteration around it. */
  interface Solver extends LinearMap {
    /** Iterates from zero until the residual's norm is below the target, and returns the count. */
    int iterate(LinearMap matrix, LinearMap preconditioner, double[] b, double[] x, double target);

    /** Frees what lies outside Java's heap. */
    void close();
  }
}
