package org.mimflow.field.internal;

/**
 * Moore's interval arithmetic, without directed rounding. A result holds every value that an
 * operation takes where it is defined.
 */
public record Interval(double low, double high) {
  public static final Interval ANY =
      new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  private static final Interval TRUTH = new Interval(0, 1);

  public static Interval of(double value) {
    return between(value, value);
  }

  /** The ends come in either order. A NaN tells nothing. */
  static Interval between(double one, double other) {
    return one <= other ? new Interval(one, other) : other < one ? new Interval(other, one) : ANY;
  }

  public double width() {
    return low == high ? 0 : high - low;
  }

  public double middle() {
    return low / 2 + high / 2;
  }

  /** The largest absolute value. */
  public double magnitude() {
    return Math.max(-low, high);
  }

  /** The least absolute value. */
  public double mignitude() {
    return Math.max(0, Math.max(low, -high));
  }

  boolean excludesZero() {
    return low > 0 || high < 0;
  }

  /** Whether it has values on both sides of a level. */
  boolean straddles(double level) {
    return low < level && level < high;
  }

  public Interval union(Interval other) {
    return new Interval(Math.min(low, other.low), Math.max(high, other.high));
  }

  Interval plus(Interval other) {
    return between(low + other.low, high + other.high);
  }

  Interval minus(Interval other) {
    return between(low - other.high, high - other.low);
  }

  Interval times(Interval other) {
    return between(product(low, other.low), product(low, other.high))
        .union(between(product(high, other.low), product(high, other.high)));
  }

  /** An infinite end stands for large numbers, whose product with zero is zero. */
  static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  Interval abs() {
    return new Interval(mignitude(), magnitude());
  }

  Interval square() {
    return abs().times(abs());
  }

  Interval reciprocal() {
    return straddles(0)
        ? ANY
        : between(1 / (low + 0.0), high == 0 ? Double.NEGATIVE_INFINITY : 1 / high);
  }

  /** The result of an operation. It ignores the operands that it does not have. */
  static Interval of(Operation operation, Interval a, Interval b, Interval c) {
    if (a.low == a.high && b.low == b.high && c.low == c.high) {
      return of(operation.apply(a.low, b.low, c.low));
    }
    return switch (operation) {
      case ADD -> a.plus(b);
      case SUBTRACT -> a.minus(b);
      case MULTIPLY -> a.times(b);
      case DIVIDE -> a.times(b.reciprocal());
      case POWER -> a.power(b);
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, UNEQUAL ->
          a.minus(b).compared(operation);
      case AND -> a.truth().times(b.truth());
      case OR -> of(Operation.MAX, a.truth(), b.truth(), b.truth());
      case NOT -> of(1).minus(a.truth());
      case IF -> a.truth().low == 1 ? b : a.truth().high == 0 ? c : b.union(c);
      case MIN, MAX ->
          between(operation.apply(a.low, b.low, 0), operation.apply(a.high, b.high, 0));
      case MOD -> a.modulo(b);
      case ATAN2 -> a.angle(b);
      case HYPOT ->
          between(
              Math.hypot(a.mignitude(), b.mignitude()), Math.hypot(a.magnitude(), b.magnitude()));
      case ABS, COSH -> a.abs().monotone(operation);
      case SIN -> a.wave(operation, Math.PI / 2);
      case COS -> a.wave(operation, 0);
      case TAN -> a.holds(Math.PI / 2, Math.PI) ? ANY : a.monotone(operation);
      case SQRT, LOG, LOG10, LOG2 -> a.within(0, Double.POSITIVE_INFINITY).monotone(operation);
      case ACOSH -> a.within(1, Double.POSITIVE_INFINITY).monotone(operation);
      case ASIN, ACOS, ATANH -> a.within(-1, 1).monotone(operation);
      case NEGATE, SIGN, FLOOR, CEIL, ROUND, CBRT, EXP, ATAN, SINH, TANH, ASINH ->
          a.monotone(operation);
    };
  }

  private Interval monotone(Operation operation) {
    return between(operation.apply(low, 0, 0), operation.apply(high, 0, 0));
  }

  private Interval within(double least, double most) {
    return new Interval(
        Math.min(most, Math.max(least, low)), Math.max(least, Math.min(most, high)));
  }

  Interval truth() {
    return excludesZero() ? of(1) : low == high ? of(0) : TRUTH;
  }

  /** The truth of a comparison whose two sides differ by this. */
  Interval compared(Operation comparison) {
    return straddles(0) ? TRUTH : monotone(comparison);
  }

  /** Whether it holds a phase plus a multiple of a period. */
  private boolean holds(double phase, double period) {
    return Math.floor((high - phase) / period) >= Math.ceil((low - phase) / period);
  }

  private Interval wave(Operation operation, double crest) {
    Interval ends = monotone(operation);
    return new Interval(
        holds(crest + Math.PI, 2 * Math.PI) ? -1 : ends.low,
        holds(crest, 2 * Math.PI) ? 1 : ends.high);
  }

  private Interval power(Interval exponent) {
    double n = exponent.low;
    if (n == exponent.high && n == Math.rint(n)) {
      Interval base = n % 2 == 0 ? abs() : this;
      Interval raised = between(Math.pow(base.low, Math.abs(n)), Math.pow(base.high, Math.abs(n)));
      return n < 0 ? raised.reciprocal() : raised;
    }
    if (low < 0 && n < exponent.high) {
      return ANY;
    }
    double least = Math.max(0, low);
    return between(Math.pow(least, n), Math.pow(least, exponent.high))
        .union(between(Math.pow(high, n), Math.pow(high, exponent.high)));
  }

  /** The whole part of the quotient. */
  Interval turns(Interval divisor) {
    return times(divisor.reciprocal()).monotone(Operation.FLOOR);
  }

  private Interval modulo(Interval divisor) {
    Interval turns = turns(divisor);
    return turns.width() == 0 ? minus(turns.times(divisor)) : divisor.union(of(0));
  }

  /** Whether the angle of this y and an x may jump from pi to -pi. */
  boolean crossesBranchCut(Interval x) {
    return low < 0 && high >= 0 && x.low < 0;
  }

  private Interval angle(Interval x) {
    return crossesBranchCut(x) || !(excludesZero() || x.excludesZero())
        ? new Interval(-Math.PI, Math.PI)
        : between(Math.atan2(low, x.low), Math.atan2(low, x.high))
            .union(between(Math.atan2(high, x.low), Math.atan2(high, x.high)));
  }
}
