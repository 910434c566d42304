package org.mimflow.field.internal;

import java.util.ArrayDeque;
import java.util.Deque;

/** An interval that holds all values of a formula, as far as a few common operations tell. */
record Interval(double low, double high) {
  private static final Interval ANY =
      new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  static Interval of(Formula formula) {
    Deque<Interval> stack = new ArrayDeque<>();
    for (Formula.Step step : formula.steps) {
      if (step instanceof Formula.Apply apply) {
        Interval[] operands = new Interval[apply.operation().arity];
        for (int i = operands.length - 1; i >= 0; i--) {
          operands[i] = stack.pop();
        }
        stack.push(of(apply.operation(), operands[0], operands[operands.length - 1]));
      } else {
        stack.push(
            step instanceof Formula.Constant constant
                ? new Interval(constant.value(), constant.value())
                : ANY);
      }
    }
    return stack.pop();
  }

  private static Interval of(Operation operation, Interval first, Interval last) {
    return switch (operation) {
      case SIN, COS -> new Interval(-1, 1);
      case ADD, SUBTRACT, MULTIPLY, NEGATE, EXP, MIN, MAX -> corners(operation, first, last);
      case POWER ->
          first.low > 0
              ? corners(operation, first, last)
              : last.equals(new Interval(2, 2))
                  ? new Interval(0, corners(operation, first, last).high)
                  : ANY;
      default -> ANY;
    };
  }

  /**
   * For operations that are monotonic in each operand. A NaN spreads to both ends, and then tells
   * nothing.
   */
  private static Interval corners(Operation operation, Interval first, Interval last) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int corner = 0; corner < 4; corner++) {
      double value =
          operation.apply(
              corner < 2 ? first.low : first.high, corner % 2 == 0 ? last.low : last.high, 0);
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return new Interval(low, high);
  }

  boolean excludesZero() {
    return low > 0 || high < 0;
  }
}
