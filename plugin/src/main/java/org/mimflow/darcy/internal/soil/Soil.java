package org.mimflow.darcy.internal.soil;

import org.mimflow.darcy.Retention;

/** A {@link Retention}'s curves, as functions of the pressure head s, for s &lt; 0. */
public interface Soil {

  static Soil of(Retention retention) {
    return retention.n().isPresent()
        ? new VanGenuchten(retention.alpha(), retention.n().getAsDouble())
        : new Gardner(retention.alpha());
  }

  double alpha();

  default boolean isSharp() {
    return Double.isInfinite(alpha());
  }

  /** Whether the relative permeability has a finite slope at s = 0. */
  boolean isSmooth();

  double permeability(double s);

  double permeabilitySlope(double s);

  /** Kirchhoff's potential: the integral of the permeability from dry soil up to s. */
  double potential(double s);

  double saturation(double s);

  double saturationSlope(double s);

  /** An integral of the saturation. */
  double water(double s);

  /** Gardner's exponential soil (1958). With an infinite alpha it holds and conducts nothing. */
  record Gardner(double alpha) implements Soil {
    @Override
    public boolean isSmooth() {
      return !isSharp();
    }

    @Override
    public double permeability(double s) {
      return isSharp() ? 0 : Math.exp(alpha * s);
    }

    @Override
    public double permeabilitySlope(double s) {
      return isSharp() ? 0 : alpha * permeability(s);
    }

    @Override
    public double potential(double s) {
      return permeability(s) / alpha;
    }

    @Override
    public double saturation(double s) {
      return permeability(s);
    }

    @Override
    public double saturationSlope(double s) {
      return permeabilitySlope(s);
    }

    @Override
    public double water(double s) {
      return potential(s);
    }
  }
}
