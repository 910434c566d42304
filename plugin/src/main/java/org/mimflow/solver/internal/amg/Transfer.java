package org.mimflow.solver.internal.amg;

/** The prolongation P from a level of multigrid to the next finer one. */
interface Transfer {
  /** P' A P, or a multiple of it. */
  PackedMatrix coarsen(PackedMatrix matrix);

  /** coarse = P' fine. */
  void restrict(double[] fine, double[] coarse);

  /** fine += P coarse. */
  void prolong(double[] coarse, double[] fine);
}
