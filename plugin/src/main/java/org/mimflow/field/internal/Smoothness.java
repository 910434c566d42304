package org.mimflow.field.internal;

import org.jspecify.annotations.Nullable;

/**
 * Tells where each operation is as smooth as a Gauss rule needs: analytic, with no singularity near
 * the range of its operands, and without many waves or decades of growth across it.
 */
final class Smoothness {
  /**
   * The most that the distance from a singularity may vary by. Each Gauss point then divides the
   * error by at least 4.
   */
  private static final double MOST_RATIO = 8;

  /** The most that a phase or an exponent may vary by. */
  private static final double MOST_PHASE = 4;

  /** Higher powers count as exponentials. */
  private static final double MOST_DEGREE = 8;

  private Smoothness() {}

  static boolean holds(Operation operation, Interval a, Interval b, Interval result) {
    return switch (operation) {
      case ADD, SUBTRACT, MULTIPLY, NEGATE, AND, OR, NOT, IF -> true;
      case LESS,
          LESS_OR_EQUAL,
          GREATER,
          GREATER_OR_EQUAL,
          EQUAL,
          UNEQUAL,
          SIGN,
          FLOOR,
          CEIL,
          ROUND ->
          result.width() == 0;
      case MIN, MAX -> !a.minus(b).straddles(0);
      case ABS -> !a.straddles(0);
      case MOD -> a.turns(b).width() == 0;
      case DIVIDE -> isFar(b.width(), b.mignitude());
      case POWER ->
          isPolynomial(b)
              || (isFar(a.width(), a.mignitude())
                  && result.magnitude() <= Math.exp(MOST_PHASE) * result.mignitude());
      case SQRT, CBRT, LOG, LOG10, LOG2 -> isFar(a.width(), a.mignitude());
      case ACOSH -> isFar(a.width(), a.low() - 1);
      case ASIN, ACOS, ATANH -> isFar(a.width(), 1 - a.magnitude());
      case TAN -> isFar(a.width(), Math.PI / 2 - Math.atan(result.magnitude()));
      case EXP, SIN, COS, SINH, COSH -> a.width() <= MOST_PHASE;
      // Their singularities lie off the real line, beside the middle of a range and not its end.
      case TANH, ATAN, ASINH -> a.width() <= 2 * Math.hypot(1, a.mignitude());
      case HYPOT ->
          Math.max(a.width(), b.width()) <= 2 * result.low()
              || (a.magnitude() == 0 && !b.straddles(0))
              || (b.magnitude() == 0 && !a.straddles(0));
      case ATAN2 -> result.width() <= 2;
    };
  }

  private static boolean isFar(double width, double distance) {
    return width <= (MOST_RATIO - 1) * distance;
  }

  private static boolean isPolynomial(Interval exponent) {
    double n = exponent.low();
    return n == exponent.high() && n == Math.rint(n) && n >= 0 && n <= MOST_DEGREE;
  }

  /** The switch that an operation on registers i and j passes, if it is known to pass one. */
  static @Nullable Switch passed(
      Operation operation, int i, int j, Interval a, Interval b, Interval result) {
    return switch (operation) {
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, UNEQUAL, MIN, MAX ->
          new Switch.Level(i, 1, j, 0);
      case ABS, SIGN -> new Switch.Level(i, 0, i, 0);
      case FLOOR -> new Switch.Level(i, 0, i, middleStep(result));
      case ROUND -> new Switch.Level(i, 0, i, middleStep(result) - 0.5);
      case CEIL -> new Switch.Level(i, 0, i, middleStep(result) - 1);
      case MOD -> new Switch.Level(i, middleStep(a.turns(b)), j, 0);
      case ATAN2 -> a.crossesBranchCut(b) ? new Switch.Level(i, 0, i, 0) : null;
      default -> null;
    };
  }

  /** Of whole numbers, one above the lowest and near the middle. */
  private static double middleStep(Interval steps) {
    return Math.floor(steps.middle()) + 1;
  }
}
