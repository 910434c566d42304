package org.mimflow.field.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EnclosureTest {
  /** Whatever an operation gives within random intervals, its enclosure holds. */
  @ParameterizedTest
  @EnumSource(Operation.class)
  void anIntervalHoldsEveryValue(Operation operation) {
    Random random = new Random(operation.symbol.hashCode());
    for (int trial = 0; trial < 3000; trial++) {
      Interval[] operands = new Interval[3];
      Arrays.setAll(operands, i -> Interval.between(end(random), end(random)));
      operands[1] = trial % 3 == 0 ? Interval.of(operands[1].low()) : operands[1];
      Interval result = Interval.of(operation, operands[0], operands[1], operands[2]);
      for (int sample = 0; sample < 8; sample++) {
        double[] at =
            Arrays.stream(operands)
                .mapToDouble(range -> range.low() + random.nextDouble() * range.width())
                .toArray();
        double value = operation.apply(at[0], at[1], at[2]);
        if (Double.isFinite(value)) {
          double slack = 1e-12 * (1 + Math.abs(value));
          assertThat(value)
              .as("%s", Arrays.toString(operands))
              .isBetween(result.low() - slack, result.high() + slack);
        }
      }
    }
  }

  /** Whole numbers, zero among them, are the hard cases. */
  private static double end(Random random) {
    return random.nextInt(3) == 0 ? random.nextInt(7) - 3 : 3 * random.nextGaussian();
  }
}
