package org.mimflow.darcy.internal.unsteady;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.util.Progress;

/** A scheme that takes one step at a time, for a {@link Simulation}. It holds the present state. */
interface Stepper {
  /** The flux of a given initial pressure is that after this share of the longest step. */
  double INSTANT = 0x1p-20;

  /** One step from the present state, which may yet be thrown away. */
  interface Trial {
    double length();

    /**
     * The error over what is allowed, to the power of one over its order; a step passes up to 1.
     */
    double excess();

    /** Makes its end, at this time, the present state. */
    Result accept(double time);
  }

  /** A step that was taken. */
  interface Result {

    /** By cell: the Legendre coefficients at its end. */
    double[] pressures();

    List<Budget> budget();

    Flow flow();

    /**
     * Warns of what is amiss with it as an output. {@code age} is the time since the data changed.
     */
    void review(double age);
  }

  /** The Legendre coefficients of the initial pressure. */
  double[] initialPressures();

  /** As {@link Simulation#initialStore}. */
  double initialStore();

  /** As {@link Simulation#initialSolution}. */
  DiscreteSolution initialSolution();

  /** Whether some part's pressure is free up to a constant. */
  boolean hasFreeParts();

  /** Keeps what {@link #adjoint} needs of each step that is accepted from now on. */
  void keepSteps();

  /**
   * After a run: the gradients of functionals by the adjoint of its steps, unless they have none.
   */
  Optional<Function<Functional, Gradient>> adjoint(Progress progress);

  /** Turns to the period between two stops. The first starts at 0. */
  void enter(double from, double to);

  /**
   * Tries a step.
   *
   * @param length end - start, without their round-off
   * @param roundOff how far the length may be changed
   * @param closing whether it ends its period
   */
  Trial attempt(double start, double end, double length, double roundOff, boolean closing);
}
