package org.mimflow.field.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlopesTest {
  private static final double STEP = 1e-6;

  private static Formula parse(String text, double a) {
    return FormulaParser.parse(text, Map.of("a", Formula.parameter("a", a)), "");
  }

  /**
   * Each operation is folded into a constant where its operands have no x, and is else passed back
   * through.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "u + u*u - u/(1 + u)",
        "-u^3 + 2^u + u^u",
        "if(x > 0, u, log(-u))",
        "min(u, u^2) + 2*max(u, u^2)",
        "mod(6*u, 1 + u)",
        "atan2(u, 1 - u) + hypot(u, 2*u)",
        "abs(-u)",
        "sqrt(u)",
        "cbrt(u)",
        "exp(u)",
        "log(u)",
        "log10(u)",
        "log2(u)",
        "sin(u)",
        "cos(u)",
        "tan(u)",
        "asin(u)",
        "acos(u)",
        "atan(u)",
        "sinh(u)",
        "cosh(u)",
        "tanh(u)",
        "asinh(u)",
        "acosh(1 + u)",
        "atanh(u)"
      })
  void everyOperationHasItsSlope(String pattern) {
    for (String operand : List.of("a", "(a*x)")) {
      String text = pattern.replace("u", operand);
      Map<Slopes.Unknown, Double> sums = new HashMap<>();
      new Slopes(parse(text, 0.4))
          .addTo(sums, new double[][] {{0.9}, {0}, {0}}, 0, new double[] {2 * STEP});
      assertThat(sums.get(new Slopes.Unknown("a", 0)))
          .as(text)
          .isCloseTo(
              parse(text, 0.4 + STEP).at(0.9, 0, 0, 0) - parse(text, 0.4 - STEP).at(0.9, 0, 0, 0),
              withinPercentage(1e-5));
    }
  }

  @Test
  void itTellsAParameterThatMovesAJump() {
    assertThat(new Slopes(parse("if(x < 2*a, 1, 2)", 1)).parametersOfJumps()).containsExactly("a");
    assertThat(new Slopes(parse("floor(x + a)", 1)).parametersOfJumps()).containsExactly("a");
    assertThat(new Slopes(parse("if(x < 2, a, max(x, a))", 1)).parametersOfJumps()).isEmpty();
  }
}
