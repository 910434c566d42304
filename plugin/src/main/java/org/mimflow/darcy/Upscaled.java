package org.mimflow.darcy;

import java.util.List;

/** The effective permeability of a box-shaped sample. Do not implement it: it may grow. */
public interface Upscaled {
  /** By rows: the tensor that takes the mean pressure gradient to the mean flux. */
  double[][] permeability();

  /**
   * Whether opposite sides matched, so that conditions were periodic. Else the pressure on them was
   * linear.
   */
  boolean isPeriodic();

  /**
   * Computes an interval that holds the exact diagonal entry for one axis, under the same
   * conditions.
   */
  Bounds.Interval bounds(int axis);

  List<String> warnings();
}
