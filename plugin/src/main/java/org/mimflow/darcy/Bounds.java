package org.mimflow.darcy;

import java.util.List;
import java.util.Optional;

/**
 * How far a steady solution can be from the exact flow on the meshed geometry, at any solver
 * tolerance. Do not implement it: it may grow.
 */
public interface Bounds {
  /** A number that is known to lie between two others. */
  record Interval(double lower, double upper) {}

  /**
   * The flux error in the L2 norm weighted by viscosity K^-1 is at most this, if {@link
   * #whyEstimate} is empty.
   */
  double fluxError();

  /** The solution's own flux in that norm. */
  double fluxNorm();

  /**
   * Why there is no guarantee: the exact flux has infinite energy, as at a well, or the integrals
   * of some data cannot be enclosed, as those of a Java function cannot. {@link #fluxError} is then
   * only an estimate.
   */
  Optional<String> whyEstimate();

  /**
   * Encloses the flow, if it runs between two constant pressures with no sources. With a Java
   * function among the data, that assumes that the function is smooth within each cell.
   */
  Optional<Interval> flow();

  /** Each cell's share of the squared flux error. They add up to 1. */
  double[] shares();

  /** The continuous pressure that the bound rests on. It has one degree more than the order. */
  double continuousPressure(double... point);

  /** Data that are too rough to enclose. */
  List<String> warnings();
}
