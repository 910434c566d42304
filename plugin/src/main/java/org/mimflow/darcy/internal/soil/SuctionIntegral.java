package org.mimflow.darcy.internal.soil;

import java.util.function.DoubleUnaryOperator;
import org.mimflow.internal.poly.Quadrature;

/**
 * The integral of a curve over the pressure head. Soils follow powers at both ends, so its
 * logarithm is tabulated against u = ln |alpha s|, with Hermite's cubics between.
 */
final class SuctionIntegral {
  /**
   * The table's step is this over n. It runs from WET, where the integral no longer changes, to DRY
   * over n.
   */
  private static final double STEP = 0.05;

  private static final double WET = -24;
  private static final double DRY = 40;

  private final double alpha;
  private final double step;
  private final double sign;
  private final double[] logs;
  private final double[] slopes;

  /** It is zero in dry soil, or else at s = 0. */
  SuctionIntegral(DoubleUnaryOperator curve, double alpha, double n, boolean fromDry) {
    this.alpha = alpha;
    this.step = STEP / n;
    this.sign = fromDry ? 1 : -1;
    int count = (int) ((DRY / n - WET) / step);
    this.logs = new double[count];
    this.slopes = new double[count];
    DoubleUnaryOperator density =
        u -> curve.applyAsDouble(-Math.exp(u) / alpha) * Math.exp(u) / alpha;
    Quadrature rule = Quadrature.gauss(2);
    double sum = density.applyAsDouble(fromDry ? WET + (count - 1) * step : WET);
    for (int done = 0; done < count; done++) {
      int i = fromDry ? count - 1 - done : done;
      double u = WET + i * step;
      logs[i] = Math.log(sum);
      slopes[i] = -sign * step * density.applyAsDouble(u) / sum;
      for (double point : rule.points()) {
        sum += step / 2 * density.applyAsDouble(u - sign * step * (1 + point) / 2);
      }
    }
  }

  double at(double s) {
    double place = Math.max(0, Math.min(logs.length - 1, (Math.log(-alpha * s) - WET) / step));
    int i = Math.min(logs.length - 2, (int) place);
    double x = place - i;
    double rise = logs[i + 1] - logs[i];
    return sign
        * Math.exp(
            logs[i]
                + x
                    * (rise
                        + (1 - x) * ((1 - x) * (slopes[i] - rise) - x * (slopes[i + 1] - rise))));
  }
}
