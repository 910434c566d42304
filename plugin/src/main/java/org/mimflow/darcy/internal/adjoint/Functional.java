package org.mimflow.darcy.internal.adjoint;

import java.util.List;
import org.mimflow.darcy.internal.model.Model;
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

  /**
   * Whether a nonlinear model's gradient is to have {@link Gradient#byCell}, which takes as long as
   * a parameter.
   */
  boolean wantsMap();

  /** One for each unknown that a nonlinear model's gradient is to have. */
  List<Nudge> nudges(Model model);
}
