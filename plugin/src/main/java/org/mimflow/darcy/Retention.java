package org.mimflow.darcy;

import java.util.OptionalDouble;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/**
 * How a soil holds and conducts water above the water table, where the pressure head s is negative.
 */
public final class Retention {
  /** None at all: a sharp water table. Materials have this unless they are given another. */
  public static final Retention SHARP = new Retention(Double.POSITIVE_INFINITY, Double.NaN);

  private final double alpha;
  private final double n;

  private Retention(double alpha, double n) {
    this.alpha = alpha;
    this.n = n;
  }

  /** Saturation and relative permeability are both exp(alpha s). */
  public static Retention gardner(double alpha) {
    return new Retention(checked(alpha), Double.NaN);
  }

  /**
   * Van Genuchten's saturation (1 + |alpha s|^n)^-m with m = 1 - 1/n, and Mualem's permeability.
   */
  public static Retention vanGenuchten(double alpha, double n) {
    if (!(n > 1 && n <= 100)) {
      throw new InputException(
          "van Genuchten's n must be above 1 and at most 100, not "
              + Words.number(n)
              + "; clay has about 1.1, and sand 3");
    }
    return new Retention(checked(alpha), n);
  }

  private static double checked(double alpha) {
    if (!(alpha > 0 && alpha < Double.POSITIVE_INFINITY)) {
      throw new InputException(
          "a soil's alpha must be positive, not "
              + Words.number(alpha)
              + "; it is about 1 over the height of the capillary fringe");
    }
    return alpha;
  }

  /** Infinite for a sharp table. */
  public double alpha() {
    return alpha;
  }

  /** Empty unless the soil is van Genuchten's. */
  public OptionalDouble n() {
    return Double.isNaN(n) ? OptionalDouble.empty() : OptionalDouble.of(n);
  }

  @Override
  public String toString() {
    return Double.isInfinite(alpha)
        ? "sharp"
        : Double.isNaN(n)
            ? "Gardner's with alpha " + Words.number(alpha)
            : "van Genuchten's with alpha " + Words.number(alpha) + " and n " + Words.number(n);
  }
}
