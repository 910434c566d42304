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

  /** Why no bound exists, as with wells. {@link #fluxError} is then only an estimate. */
  Optional<String> whyEstimate();

  /** Encloses the flow, if it runs between two constant pressures with no sources. */
  Optional<Interval> flow();

  /** Each cell's share of the squared flux error. They add up to 1. */
  double[] shares();

  /** The continuous pressure that the bound rests on. It has one degree more than the order. */
  double continuousPressure(double... point);

  /** Data that the quadrature does not resolve, which the bound assumes that it does. */
  List<String> warnings();
}
