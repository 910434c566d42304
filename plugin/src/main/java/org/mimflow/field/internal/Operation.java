package org.mimflow.field.internal;

import java.util.List;

/** The operators and functions of formulas. A truth is 1 or 0, and NaN stays NaN. */
enum Operation {
  ADD("+", 2),
  SUBTRACT("-", 2),
  MULTIPLY("*", 2),
  DIVIDE("/", 2),
  POWER("pow", 2),
  NEGATE("-", 1),
  LESS("<", 2),
  LESS_OR_EQUAL("<=", 2),
  GREATER(">", 2),
  GREATER_OR_EQUAL(">=", 2),
  EQUAL("==", 2),
  UNEQUAL("!=", 2),
  AND("&&", 2),
  OR("||", 2),
  NOT("!", 1),
  IF("if", 3),
  MIN("min", 2),
  MAX("max", 2),
  MOD("mod", 2),
  ATAN2("atan2", 2),
  HYPOT("hypot", 2),
  ABS("abs", 1),
  SIGN("sign", 1),
  FLOOR("floor", 1),
  CEIL("ceil", 1),
  ROUND("round", 1),
  SQRT("sqrt", 1),
  CBRT("cbrt", 1),
  EXP("exp", 1),
  LOG("log", 1),
  LOG10("log10", 1),
  LOG2("log2", 1),
  SIN("sin", 1),
  COS("cos", 1),
  TAN("tan", 1),
  ASIN("asin", 1),
  ACOS("acos", 1),
  ATAN("atan", 1),
  SINH("sinh", 1),
  COSH("cosh", 1),
  TANH("tanh", 1),
  ASINH("asinh", 1),
  ACOSH("acosh", 1),
  ATANH("atanh", 1);

  final String symbol;
  final int arity;

  Operation(String symbol, int arity) {
    this.symbol = symbol;
    this.arity = arity;
  }

  boolean isComparison() {
    return compareTo(LESS) >= 0 && compareTo(UNEQUAL) <= 0;
  }

  boolean jumps() {
    return isComparison() || List.of(MOD, ATAN2, SIGN, FLOOR, CEIL, ROUND).contains(this);
  }

  double apply(double a, double b, double c) {
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POWER -> Math.pow(a, b);
      case NEGATE -> -a;
      case LESS -> truth(a < b, a, b);
      case LESS_OR_EQUAL -> truth(a <= b, a, b);
      case GREATER -> truth(a > b, a, b);
      case GREATER_OR_EQUAL -> truth(a >= b, a, b);
      case EQUAL -> truth(a == b, a, b);
      case UNEQUAL -> truth(a != b, a, b);
      case AND -> a == 0 ? 0 : truth(b != 0, a, b);
      case OR -> truth(a != 0 || b != 0, a, a == 0 ? b : 0);
      case NOT -> truth(a == 0, a, 0);
      case IF -> Double.isNaN(a) ? a : a != 0 ? b : c;
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case MOD -> a - b * Math.floor(a / b);
      case ATAN2 -> Math.atan2(a, b);
      case HYPOT -> Math.hypot(a, b);
      case ABS -> Math.abs(a);
      case SIGN -> Math.signum(a);
      case FLOOR -> Math.floor(a);
      case CEIL -> Math.ceil(a);
      case ROUND -> Math.copySign(Math.floor(Math.abs(a) + 0.5), a);
      case SQRT -> Math.sqrt(a);
      case CBRT -> Math.cbrt(a);
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case LOG10 -> Math.log10(a);
      case LOG2 -> Math.log(a) / Math.log(2);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ASIN -> Math.asin(a);
      case ACOS -> Math.acos(a);
      case ATAN -> Math.atan(a);
      case SINH -> Math.sinh(a);
      case COSH -> Math.cosh(a);
      case TANH -> Math.tanh(a);
      case ASINH -> Math.copySign(Math.log1p(Math.abs(a) + a * (a / (1 + Math.hypot(a, 1)))), a);
      case ACOSH -> Math.log(a + Math.sqrt(a - 1) * Math.sqrt(a + 1));
      case ATANH -> (Math.log1p(a) - Math.log1p(-a)) / 2;
    };
  }

  /**
   * The derivative by an operand, from 0. At a kink it is the mean of the two sides', and at a jump
   * 0.
   */
  double slope(int operand, double a, double b) {
    boolean first = operand == 0;
    return switch (this) {
      case ADD -> 1;
      case SUBTRACT -> first ? 1 : -1;
      case MULTIPLY -> first ? b : a;
      case DIVIDE -> first ? 1 / b : -a / b / b;
      case POWER ->
          first ? (b == 0 ? 0 : b * Math.pow(a, b - 1)) : a == 0 ? 0 : Math.pow(a, b) * Math.log(a);
      case NEGATE -> -1;
      case IF -> operand == (a != 0 ? 1 : 2) ? 1 : 0;
      case MIN -> (1 + Math.signum(first ? b - a : a - b)) / 2;
      case MAX -> (1 + Math.signum(first ? a - b : b - a)) / 2;
      case MOD -> first ? 1 : -Math.floor(a / b);
      case ATAN2 -> (first ? b : -a) / (a * a + b * b);
      case HYPOT -> a == 0 && b == 0 ? 0 : (first ? a : b) / Math.hypot(a, b);
      case ABS -> Math.signum(a);
      case SQRT -> 0.5 / Math.sqrt(a);
      case CBRT -> 1 / (3 * Math.cbrt(a * a));
      case EXP -> Math.exp(a);
      case LOG -> 1 / a;
      case LOG10 -> 1 / (a * Math.log(10));
      case LOG2 -> 1 / (a * Math.log(2));
      case SIN -> Math.cos(a);
      case COS -> -Math.sin(a);
      case TAN -> Math.pow(Math.cos(a), -2);
      case ASIN -> 1 / Math.sqrt(1 - a * a);
      case ACOS -> -1 / Math.sqrt(1 - a * a);
      case ATAN -> 1 / (1 + a * a);
      case SINH -> Math.cosh(a);
      case COSH -> Math.sinh(a);
      case TANH -> Math.pow(Math.cosh(a), -2);
      case ASINH -> 1 / Math.hypot(a, 1);
      case ACOSH -> 1 / Math.sqrt(a * a - 1);
      case ATANH -> 1 / (1 - a * a);
      case LESS,
          LESS_OR_EQUAL,
          GREATER,
          GREATER_OR_EQUAL,
          EQUAL,
          UNEQUAL,
          AND,
          OR,
          NOT,
          SIGN,
          FLOOR,
          CEIL,
          ROUND ->
          0;
    };
  }

  private static double truth(boolean holds, double a, double b) {
    return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : holds ? 1 : 0;
  }

  /** The same over arrays. The common operations have loops of their own, which skip the switch. */
  void apply(double[] a, double[] b, double[] c, double[] out, int count) {
    switch (this) {
      case ADD -> add(a, 1, b, out, count);
      case SUBTRACT -> add(a, -1, b, out, count);
      case MULTIPLY -> multiply(a, b, out, count);
      default -> applyEach(a, b, c, out, count);
    }
  }

  private static void add(double[] a, double sign, double[] b, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = a[i] + sign * b[i];
    }
  }

  private static void multiply(double[] a, double[] b, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = a[i] * b[i];
    }
  }

  private void applyEach(double[] a, double[] b, double[] c, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = apply(a[i], b[i], c[i]);
    }
  }
}
