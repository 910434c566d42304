package org.mimflow.solver.internal.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.mimflow.internal.poly.Vectors;

class AdaptiveConstraintsTest {
  /** G = Q diag(g) Q and D = Q diag(d) Q for a reflection Q, so G D has the eigenvalues g d. */
  @Test
  void theConstraintsRemoveTheEigenvaluesInTurn() {
    double[] g = {1, 500, 0.5, 2e4, 3};
    double[] d = {2, 0.1, 1, 0.05, 3};
    double[] normal = new Random(3).doubles(5, -1, 1).toArray();
    double scale = 2 / Vectors.dot(normal, normal);
    double[] compliance = new double[25];
    double[] stiffness = new double[25];
    for (int at = 0; at < 25; at++) {
      for (int k = 0; k < 5; k++) {
        double product =
            ((at / 5 == k ? 1 : 0) - scale * normal[at / 5] * normal[k])
                * ((at % 5 == k ? 1 : 0) - scale * normal[at % 5] * normal[k]);
        compliance[at] += g[k] * product;
        stiffness[at] += d[k] * product;
      }
    }
    AdaptiveConstraints choice = new AdaptiveConstraints(5, compliance, stiffness);
    assertThat(choice.trace()).isCloseTo(1061.5, within(1e-9));
    for (double eigenvalue : new double[] {1000, 50, 9, 2, 0.5}) {
      assertThat(choice.next(new double[5])).isCloseTo(eigenvalue, withinPercentage(0.01));
    }
  }
}
