package org.mimflow.darcy.internal.soil;

/**
 * What multiplies the permeability at a pressure head s: the relative permeability, or in a plan
 * view the saturated thickness, up to that of the whole layer.
 *
 * <p>A fringe of some width gives it the tail (1 - s / width)^-2 in dry ground. A wide one makes
 * the equations nearly linear, and it is narrowed until it no longer counts.
 *
 * @param least what is left of it however dry the ground is, which keeps every head defined
 * @param share the fringe's, beside the soil's own curve
 */
public record Mobility(Soil soil, boolean plan, double width, double least, double share) {
  public Mobility(Soil soil, boolean plan, double width, double least) {
    this(soil, plan, width, least, plan ? width : Math.min(1, soil.alpha() * width));
  }

  /** Whether the soil has no curve of its own in dry ground. */
  private boolean isFringeAlone() {
    return plan || share == 1;
  }

  public double at(double s, double layer) {
    if (s >= 0) {
      return plan ? Math.min(s, layer) + width + least : 1;
    }
    double tail = width / (width - s);
    return least + share * tail * tail + (isFringeAlone() ? 0 : (1 - share) * soil.permeability(s));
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
    double dry = high < 0 ? high : 0;
    double tail = least + share * width * width / ((width - dry) * (width - low));
    if (high < 0 && isFringeAlone()) {
      return tail;
    }
    double integral = (dry - low) * tail;
    if (!isFringeAlone()) {
      integral += (1 - share) * (soil.potential(dry) - soil.potential(low));
    }
    return (integral + (high > 0 ? high * mean(0, high, layer) : 0)) / (high - low);
  }

  /**
   * The same, and writes its slopes by low and by high. Most links are all wet or all dry, which
   * saves most divisions.
   */
  public double mean(double low, double high, double layer, double[] slopes) {
    if (low >= 0 && !plan) {
      slopes[0] = slopes[1] = 0;
      return 1;
    }
    if (high < 0 && isFringeAlone()) {
      double ofLow = 1 / (width - low);
      double ofHigh = 1 / (width - high);
      double tail = share * width * width * ofLow * ofHigh;
      slopes[0] = tail * ofLow;
      slopes[1] = tail * ofHigh;
      return least + tail;
    }
    double mean = mean(low, high, layer);
    slopes[0] = (mean - at(low, layer)) / (high - low);
    slopes[1] = (at(high, layer) - mean) / (high - low);
    return mean;
  }

  /** Without the fringe. */
  public double bare(double s, double layer) {
    return least + (plan ? Math.max(width, Math.min(s, layer)) : s >= 0 ? 1 : soil.permeability(s));
  }

  public double bareSlope(double s, double layer) {
    return plan ? (s > width && s < layer ? 1 : 0) : s >= 0 ? 0 : soil.permeabilitySlope(s);
  }
}
