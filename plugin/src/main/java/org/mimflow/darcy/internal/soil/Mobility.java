package org.mimflow.darcy.internal.soil;

/**
 * What multiplies the permeability at a pressure head s: the relative permeability, or in a plan
 * view the saturated thickness, up to that of the whole layer.
 *
 * <p>A fringe of some width gives it the tail (1 - s / width)^-2 in dry ground. A wide one makes
 * the equations nearly linear, and it is narrowed until it no longer counts.
 *
 * @param least what is left of it however dry the ground is, which keeps every head defined
 */
public record Mobility(Soil soil, boolean plan, double width, double least) {
  /** The fringe's share beside the soil's own curve. */
  private double share() {
    return plan ? width : Math.min(1, soil.alpha() * width);
  }

  public double at(double s, double layer) {
    if (s >= 0) {
      return plan ? Math.min(s, layer) + width + least : 1;
    }
    double tail = width / (width - s);
    return least
        + share() * tail * tail
        + (plan || share() == 1 ? 0 : (1 - share()) * soil.permeability(s));
  }

  /** Its mean from low to high, which must differ. Dry ground keeps its digits. */
  public double mean(double low, double high, double layer) {
    if (low >= 0) {
      return !plan
          ? 1
          : width
              + least
              + (high <= layer
                  ? (low + high) / 2
                  : low >= layer
                      ? layer
                      : layer - (layer - low) * (layer - low) / (2 * (high - low)));
    }
    double dry = Math.min(high, 0);
    double integral =
        (dry - low) * (least + share() * width * width / ((width - dry) * (width - low)));
    if (!plan && share() < 1) {
      integral += (1 - share()) * (soil.potential(dry) - soil.potential(low));
    }
    return (integral + (high > 0 ? high * mean(0, high, layer) : 0)) / (high - low);
  }

  /** Without the fringe. */
  public double bare(double s, double layer) {
    return least + (plan ? Math.max(width, Math.min(s, layer)) : s >= 0 ? 1 : soil.permeability(s));
  }

  public double bareSlope(double s, double layer) {
    return plan ? (s > width && s < layer ? 1 : 0) : s >= 0 ? 0 : soil.permeabilitySlope(s);
  }
}
