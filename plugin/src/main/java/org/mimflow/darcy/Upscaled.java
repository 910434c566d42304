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

  List<String> warnings();
}
