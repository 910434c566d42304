package org.mimflow.darcy.internal.soil;

/**
 * Van Genuchten's soil (1980), with Mualem's permeability. With y = |alpha s|^n its saturation is
 * (1 + y)^-m.
 */
final class VanGenuchten implements Soil {
  /** Below this n, the saturation's integral from dry soil is too large to take differences of. */
  private static final double FROM_DRY = 2.5;

  private final double alpha;
  private final double n;
  private final double m;
  private final SuctionIntegral potential;
  private final SuctionIntegral water;

  VanGenuchten(double alpha, double n) {
    this.alpha = alpha;
    this.n = n;
    this.m = 1 - 1 / n;
    this.potential = new SuctionIntegral(this::permeability, alpha, n, true);
    this.water = new SuctionIntegral(this::saturation, alpha, n, n > FROM_DRY);
  }

  @Override
  public double alpha() {
    return alpha;
  }

  @Override
  public boolean isSmooth() {
    return n >= 2;
  }

  private double y(double s) {
    return Math.min(1e300, Math.pow(-alpha * s, n));
  }

  /** Mualem's 1 - (1 - S^(1/m))^m, without its cancellation in dry soil. */
  private double pores(double y) {
    return -Math.expm1(-m * Math.log1p(1 / y));
  }

  @Override
  public double permeability(double s) {
    double y = y(s);
    double pores = pores(y);
    return Math.pow(1 + y, -m / 2) * pores * pores;
  }

  @Override
  public double permeabilitySlope(double s) {
    double y = y(s);
    double pores = pores(y);
    return -Math.pow(1 + y, -m / 2)
        * pores
        * (n - 1)
        / s
        * (y * pores / 2 + 2 * (1 - pores))
        / (1 + y);
  }

  @Override
  public double potential(double s) {
    return potential.at(s);
  }

  @Override
  public double saturation(double s) {
    return Math.pow(1 + y(s), -m);
  }

  @Override
  public double saturationSlope(double s) {
    double y = y(s);
    return -(n - 1) / s * y * Math.pow(1 + y, -m - 1);
  }

  @Override
  public double water(double s) {
    return water.at(s);
  }
}
