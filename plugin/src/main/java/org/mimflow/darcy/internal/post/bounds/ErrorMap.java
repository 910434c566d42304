package org.mimflow.darcy.internal.post.bounds;

import java.util.Optional;
import java.util.function.IntFunction;
import org.mimflow.darcy.Bounds;

/** {@link Bounds} that also tell where to refine. */
public interface ErrorMap extends Bounds {
  /** Why no mesh or order would give a bound. */
  Optional<String> whyInfinite();

  /** By cell: the squared error that it causes. */
  double[] causes();

  /** The cells whose data keep the bound from being guaranteed. */
  int[] doubtedCells();

  /** For any cell: the error along each axis. One thread uses one. */
  IntFunction<double[]> errorByAxis();
}
