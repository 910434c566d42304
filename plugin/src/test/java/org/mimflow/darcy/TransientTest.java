package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.rate;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

class TransientTest {
  private static final Field UNIT = Field.constant(1);

  /** The exponential integral, by its series. */
  private static double wellFunction(double u) {
    double sum = -0.5772156649015329 - Math.log(u);
    double term = 1;
    for (int n = 1; n < 60; n++) {
      term *= -u / n;
      sum -= term / n;
    }
    return sum;
  }

  @Test
  void drawdownAndRecoveryAreTheissAndTheBudgetClosesAtEveryStep() {
    Mesh graded =
        Meshes.mapped(
            2,
            16,
            1,
            1,
            x ->
                new double[] {
                  500 * Math.sinh(4 * x[0]) / Math.sinh(4) * 4,
                  500 * Math.sinh(4 * x[1]) / Math.sinh(4) * 4,
                  0
                });
    Map<Double, Double> heads = new HashMap<>();
    double[] pumped = new double[1];
    Darcy.on(graded, 4)
        .with(rock(1e-3).withStorage(Field.constant(1e-4)))
        .with(Well.at("well", Field.parse("if(t < 2000, -0.01, 0)"), 0, 0))
        .simulate(
            Schedule.until(3000).withInitialPressure(Field.constant(3e7)).withOutputs(1000),
            step -> {
              heads.put(step.time(), step.pressure(90, 120) - 3e7);
              pumped[0] += step.length() * step.budget().get(0).out();
              assertThat(
                      step.budget().stream().mapToDouble(line -> line.in() - line.out()).sum()
                          * step.length())
                  .isCloseTo(0, within(1e-12));
            });
    DoubleUnaryOperator theis =
        t -> -0.01 / (4 * Math.PI * 1e-3) * wellFunction(150 * 150 * 1e-4 / (4e-3 * t));
    assertThat(heads.get(1000.0)).isCloseTo(theis.applyAsDouble(1000), withinPercentage(0.1));
    assertThat(heads.get(3000.0))
        .isCloseTo(theis.applyAsDouble(3000) - theis.applyAsDouble(1000), withinPercentage(0.1));
    assertThat(pumped[0]).isCloseTo(20, within(1e-11));
  }

  private static double decayError(double step) {
    Solution end =
        Darcy.on(Meshes.box(2, 2), 12)
            .with(rock(1).withStorage(UNIT))
            .withTolerance(1e-13)
            .simulate(
                Schedule.until(0.4)
                    .withInitialPressure(Field.parse("cos(pi*x)"))
                    .withTolerance(0.9)
                    .withLongestStep(step),
                unused -> {});
    return end.pressureError(Field.parse("exp(-pi^2*t)*cos(pi*x)"));
  }

  @Test
  void theSchemeHasOrderFour() {
    assertThat(rate(decayError(0.4 / 16), decayError(0.4 / 32))).isCloseTo(4, within(0.3));
  }

  @ParameterizedTest
  @CsvSource({"2, 1e-3", "2, 1e-7", "3, 1e-5"})
  void theErrorFollowsTheToleranceWithDataThatVary(int dimension, double tolerance) {
    Field exact = Field.parse("sin(5*t)*(x^2 + y)");
    Solution end =
        Darcy.on(Meshes.warped(dimension, 2, 1, 2), 4)
            .with(
                rock(1)
                    .withStorage(Field.parse("2 + x"))
                    .withSource(Field.parse("5*(2 + x)*cos(5*t)*(x^2 + y) - 2*sin(5*t)")))
            .with(Boundary.everywhere().withPressure(exact))
            .simulate(
                Schedule.until(2)
                    .withInitialPressure(exact)
                    .withTolerance(tolerance)
                    .withLongestStep(2),
                unused -> {});
    assertThat(end.pressureError(exact)).isLessThan(10 * tolerance);
    assertThat(end.massBalance()).isLessThan(1e-12);
  }

  /**
   * Half the model has no storage, and the start jumps against the boundary: a stiff, singular
   * problem.
   */
  @Test
  void aJumpDecaysToTheSteadyFlow() {
    Solution end =
        across(Meshes.box(2, 4), 3)
            .with(rock(1))
            .with(Material.in(where("x < 0")).withStorage(UNIT))
            .simulate(Schedule.until(1e4).withInitialPressure(Field.constant(0)), unused -> {});
    assertThat(end.outflow("out")).isCloseTo(1, within(1e-7));
  }

  @Test
  void badCoefficientsAreRefused() {
    Darcy box = across(Meshes.box(2, 2), 2);
    assertThatThrownBy(
            () ->
                box.with(rock(1).withStorage(Field.parse("x")))
                    .simulate(Schedule.until(1), unused -> {}))
        .hasMessageContaining("storage");
    assertThatThrownBy(
            () ->
                box.with(rock(1).withStorage(Field.parse("1 + t")))
                    .simulate(Schedule.until(1), unused -> {}))
        .hasMessageContaining("cannot depend on t");
  }
}
