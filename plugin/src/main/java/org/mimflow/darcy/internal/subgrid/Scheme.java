package org.mimflow.darcy.internal.subgrid;

/** How a cell's mobility enters Darcy's law, from the sturdiest way to the most exact. */
public enum Scheme {
  /**
   * One mobility for each link, and M lumped to its diagonal. It is monotone, but right only on
   * orthogonal cells.
   */
  TWO_POINT,

  /** One mobility for each link, with all of M. It is right on any cell, to second order. */
  SUB_CELL,

  /** The mobility of the pressure's polynomial, point by point. It needs a smooth one. */
  SPECTRAL,

  /** A mobility of 1: the linear method. */
  SATURATED;

  public boolean isHighOrder() {
    return this == SPECTRAL || this == SATURATED;
  }
}
