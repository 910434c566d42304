package org.mimflow.solver.internal.krylov;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.mimflow.internal.util.Progress;

class ConvergenceForecastTest {
  /** The iteration at which it gives up on ten digits, or 0 if they are reached. */
  private static int givesUpAt(IntToDoubleFunction digits) {
    ConvergenceForecast pace = new ConvergenceForecast(1, 500, Progress.silent());
    for (int i = 1; digits.applyAsDouble(i) < 10; i++) {
      if (pace.isTooSlow(Math.pow(10, -digits.applyAsDouble(i)), 1e-10)) {
        return i;
      }
    }
    return 0;
  }

  @Test
  void aSteadyRateIsJudgedByWhatIsLeft() {
    assertThat(givesUpAt(i -> i / 50.0)).isZero();
    assertThat(givesUpAt(i -> i / 60.0)).isEqualTo(51);
  }

  @Test
  void aQuickStartDoesNotHideASlowRate() {
    assertThat(givesUpAt(i -> Math.min(i, 7) + i / 500.0)).isEqualTo(51);
  }

  @Test
  void aResidualThatSwingsCountsByItsLeast() {
    assertThat(givesUpAt(i -> i / 20.0 - (i % 7 == 0 ? 3 : 0))).isZero();
  }
}
