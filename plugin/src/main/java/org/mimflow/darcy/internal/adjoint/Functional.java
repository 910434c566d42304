package org.mimflow.darcy.internal.adjoint;

import org.mimflow.darcy.internal.solution.DiscreteSolution;

/** A number that depends on the flow at some times, as an adjoint needs it. */
public interface Functional {
  /**
   * Whether it depends on the flow at a time. A transient run must have those as its output times,
   * and steady flow is at 0.
   */
  boolean reads(double time);

  /** Adds its derivatives by the flow at one of those times. */
  void differentiate(DiscreteSolution solution, Partials partials);
}
