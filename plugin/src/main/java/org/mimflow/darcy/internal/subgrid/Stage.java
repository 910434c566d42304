package org.mimflow.darcy.internal.subgrid;

import org.mimflow.darcy.internal.mixed.LoadCase;

/**
 * One solve: div q + factor (stored - carried) = sources.
 *
 * @param factor 0 in steady flow
 * @param carried by cell and sub-cell
 */
public record Stage(LoadCase loads, double factor, double[] carried) {
  public static Stage steady(LoadCase loads) {
    return new Stage(loads, 0, new double[0]);
  }
}
