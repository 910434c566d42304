package org.mimflow.darcy.internal.post.paths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class CellStreamTest {
  private static final Series PORES = new Series.Constant(0.3);

  /** The flux (x - a, b - y) of a saddle at (a, b). */
  private static CellStream saddle(double a, double b) {
    double[] u = new double[25];
    double[] v = new double[25];
    u[0] = -a;
    u[1] = 1;
    v[0] = b;
    v[5] = -1;
    return CellStream.of(u, v, PORES, 1);
  }

  /** There x - a grows as exp(t / pores), and y - b falls so. */
  @Test
  void everyStopIsOnTheHyperbolaAtItsTime() {
    Random random = new Random(3);
    int followed = 0;
    for (int i = 0; i < 2000; i++) {
      double a = -1 - random.nextDouble();
      double b = -1 - random.nextDouble() + 2 * (i % 2) * random.nextDouble();
      double[] start = {2 * random.nextDouble() - 1, 1};
      start = i % 3 == 0 ? new double[] {-1, start[0]} : start;
      CellStream.Way way =
          saddle(a, b).cross(start, new double[] {start[0] - a, b - start[1]}, 0.25);
      if (way == null) {
        continue;
      }
      followed++;
      double before = 0;
      for (double[] stop : way.stops()) {
        assertThat(stop[2]).isGreaterThan(before);
        assertThat(stop[2]).isCloseTo(0.3 * Math.log((stop[0] - a) / (start[0] - a)), within(2e-8));
        assertThat((stop[0] - a) * (stop[1] - b))
            .isCloseTo((start[0] - a) * (start[1] - b), within(1e-12));
        before = stop[2];
      }
      assertThat(way.stops().get(way.stops().size() - 1)[way.side() / 2])
          .isEqualTo(2.0 * (way.side() % 2) - 1);
    }
    assertThat(followed).isGreaterThan(1900);
  }

  /** Opposite arms of a saddle have one value. */
  @Test
  void aValueWithTwoOutletsIsInDoubt() {
    for (double x : new double[] {0, 0.5}) {
      assertThat(saddle(0, 0).cross(new double[] {x, 1}, new double[] {x, -1}, 9)).isNull();
    }
  }

  @Test
  void aFluxThatGainsWaterHasNoStreamFunction() {
    for (int power = 1; power < 5; power++) {
      double[] u = new double[25];
      u[0] = 1;
      u[power] = 1e-6;
      assertThat(CellStream.of(u, new double[25], PORES, 1)).isNull();
    }
  }

  /** Chebyshev's polynomial of degree 4 turns at cos(k pi / 4). */
  @Test
  void aQuarticFindsAllItsTurns() {
    assertThat(new Quartic(1, 0, -8, 0, 8).turns())
        .containsExactly(new double[] {-1, -Math.sqrt(0.5), 0, Math.sqrt(0.5), 1}, within(1e-12));
  }
}
