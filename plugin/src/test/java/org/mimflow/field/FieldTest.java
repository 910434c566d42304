package org.mimflow.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.InputException;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Words;

class FieldTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "exp(sin(3*x)*cos(y))*(1 + 4*cos(x + y)^2); true",
        "10^(3*sin(x)); true",
        "-2 - sin(x); true",
        "max(x, 1); true",
        "1 + sin(x); false",
        "cos(x)^2; false",
        "x^2; false",
        "exp(-1000*x); false",
        "0*x; false",
        "(1.5 + sin(x))^2 - 1; false",
        "if(x > 0, 1, 0); false"
      })
  void aFormulaIsNeverZeroOnlyIfItCannotBe(String text, boolean never) {
    assertThat(Formula.of(Field.parse(text)).neverZero()).isEqualTo(never);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-x^2; -4",
        "2^3^2; 512",
        "2^-x; 0.25",
        "x - y - z; -6",
        "y/x*4; 6",
        "1.5e1 + .5; 15.5",
        "x**3; 8",
        "if(x > 1, 7, log(-1)); 7",
        "1 < x < 3; 1",
        "3 < z < 4; 0",
        "x > 1 and not y > 9; 1",
        "x == 1 || t != 7; 0",
        "min(z, x, y) + max(x, y); 5",
        "log(exp(y)); 3",
        "cos(pi) + hypot(y, 4); 4",
        "mod(-1, y); 2",
        "sinh(asinh(x)); 2"
      })
  void formulasMeanWhatMathematicsSays(String text, double value) {
    Field field = Field.parse(text);
    assertThat(field.at(2, 3, 5, 7)).isCloseTo(value, within(1e-14));
    assertThat(
            new FieldProgram(Field.parse("x^2"), field)
                .evaluate(new double[][] {{0, 2}, {0, 3}, {0, 5}}, 2, 7)[1][1])
        .isCloseTo(value, within(1e-14));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sine(x); did you mean 'sin'",
        "2 x; operator",
        "1,5; point",
        "(x; ')'",
        "if(x, 1); 3 arguments",
        "x = 1; ==",
        "1e; not a number"
      })
  void mistakesAreExplained(String text, String hint) {
    assertThatThrownBy(() -> Field.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(hint)
        .hasMessageContaining("character");
  }

  @Test
  void limitsStopOnlyAbsurdFormulas() {
    assertThat(Field.parse("x" + "+x".repeat(9000)).at(1, 0, 0, 0)).isEqualTo(9001);
    assertThatThrownBy(() -> Field.parse("(".repeat(5000) + "x")).hasMessageContaining("nests");
    assertThatThrownBy(() -> Field.parse("x" + "+x".repeat(20000))).hasMessageContaining("longer");
  }

  @Test
  void anyTextGivesOneValueOrAMessage() {
    String[] words =
        "x y 1 2.5 ( ( ) ) + - * / ^ , < >= if min sin ! and e . \u0000".split(" ", -1);
    Random random = new Random(9);
    int parsed = 0;
    for (int trial = 0; trial < 40_000; trial++) {
      String text =
          random
              .ints(1 + random.nextInt(8), 0, words.length)
              .mapToObj(i -> words[i])
              .collect(Collectors.joining());
      try {
        Field field = Field.parse(text);
        double fast =
            new FieldProgram(field).evaluate(new double[][] {{0.5}, {-2}, {0}}, 1, 0)[0][0];
        assertThat(Words.number(fast, 12))
            .as(text)
            .isEqualTo(Words.number(field.at(0.5, -2, 0, 0), 12));
        parsed++;
      } catch (InputException message) {
        assertThat(message).hasMessageContaining("in the formula");
      }
    }
    assertThat(parsed).isGreaterThan(1000);
  }
}
