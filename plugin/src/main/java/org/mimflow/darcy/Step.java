package org.mimflow.darcy;

import java.util.List;

/**
 * The end of one time step. It is valid only while the listener runs. Do not implement it: it may
 * grow.
 */
public interface Step {
  double time();

  double length();

  /** Whether this is one of the schedule's output times, or its end. */
  boolean isOutput();

  /** As {@link Solution#pressure}, without the cost of the whole solution. */
  double pressure(double... point);

  /** The mean rates over the step. Storage is the change of what the cells hold. */
  List<Budget> budget();

  /** The whole solution, which may be kept. */
  Solution solution();
}
