package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.soil.Soil;

/**
 * A stage of the continuation from nearly linear equations to the true ones.
 *
 * @param level the decades by which the fringe above the water table is thinner than the model is
 *     high
 * @param share its width over the model's height. It is also the slope that a leak keeps beyond its
 *     floor and ceiling
 */
public record Fringe(double level, double share) {
  /**
   * At the last level, what the fringe carries is below 1e-6 of the flow, even past a contrast of
   * 1e6.
   */
  public static final Fringe LAST = new Fringe(7);

  /** Up to this level it is wide. */
  private static final double WIDE = 1.4;

  /** The share of its mobility that dry ground keeps. */
  private static final double LEAST = 1e-15;

  public Fringe(double level) {
    this(level, Math.pow(10, -level));
  }

  /**
   * Whether it is still so wide that the two-point scheme, which is cheap and monotone, will do.
   */
  public boolean isWide() {
    return level < WIDE;
  }

  public boolean isLast() {
    return level >= LAST.level;
  }

  /** By kind of material. */
  public Mobility[] mobilities(Network network) {
    return Arrays.stream(network.soils)
        .map(soil -> mobility(network, soil))
        .toArray(Mobility[]::new);
  }

  private Mobility mobility(Network network, Soil soil) {
    return new Mobility(
        soil, network.plan, network.height * share(), LEAST * (network.plan ? network.height : 1));
  }
}
