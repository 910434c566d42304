package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exchanges without a floor or a ceiling, which keep a model linear. */
class ExchangeTest {
  @TempDir Path folder;

  /** The flow from the river is 400 H (T / L) tanh(1000 / L), with L = sqrt(T c). */
  @Test
  void thePolderAndItsDerivatives() {
    Product.Outcome run =
        Product.run(
            "solve",
            Product.EXAMPLES.resolve("polder/case.toml"),
            "--json",
            "--sensitivity",
            "exchanges.polder");
    double ratio = 1000 / Math.sqrt(200 * 300);
    double flow = 800 * Math.sqrt(200.0 / 300) * Math.tanh(ratio);
    assertThat(run.at("/exchanges/polder"))
        .isCloseTo(flow, withinPercentage(1e-6))
        .isCloseTo(-run.at("/boundary_flux/left"), withinPercentage(1e-11));
    assertThat(run.at("/sensitivity/T"))
        .isCloseTo(flow / 400 * (1 - 2 * ratio / Math.sinh(2 * ratio)), withinPercentage(1e-5));
    assertThat(run.at("/mass_balance")).isLessThan(1e-13);
    assertThat(run.json().at("/solver/explanation").toString()).doesNotContain("Newton");
  }

  /**
   * With no boundary, two exchanges and a source settle at one head, however roughly the leakances
   * add up to 3.
   */
  @ParameterizedTest
  @ValueSource(strings = {"cells = [3, 2], upper = [2, 1]", "cells = [2, 1, 2], upper = [2, 1, 1]"})
  void overlappingExchangesAddUp(String box) {
    Product.Outcome run =
        Product.solve(
            folder,
            "mesh = { "
                + box
                + " }\n"
                + """
        material = [{ permeability = 1, source = 6 }]
        exchange = [{ name = "a", pressure = 5, leakance = "if(x < 0.3, 1, 2)" }, { name = "b", pressure = 5, leakance = "if(x < 0.3, 2, 1)" }]
        measure = [{ name = "p", of = "pressure" }]
        """);
    assertThat(run.at("/measures/p/min")).isCloseTo(7, within(1e-9));
    assertThat(run.at("/measures/p/max")).isCloseTo(7, within(1e-9));
    assertThat(run.at("/exchanges/a")).isCloseTo(2 * (0.3 + 2 * 1.7), within(1e-9));
  }

  /** S dp/dt = c (t - p) from 0 gives p = t - (S / c) (1 - exp(-c t / S)). */
  @Test
  void aRisingLakeFillsTheGround() {
    Product.Outcome run =
        Product.solve(
            folder,
            """
        mesh = { cells = [2, 1], upper = [2, 1] }
        material = [{ permeability = 1, storage = 2 }]
        exchange = [{ name = "lake", pressure = "t", leakance = 4 }]
        probe = [{ name = "P", at = [0.5, 0.5] }]
        time = { end = 1, initial_pressure = 0 }
        """);
    double head = 1 - (1 - Math.exp(-2)) / 2;
    assertThat(run.at("/probes/P/pressure")).isCloseTo(head, within(1e-6));
    assertThat(run.at("/time/budget/0/in")).isCloseTo(4 * head, within(1e-5));
    assertThat(run.at("/time/worst_discrepancy")).isLessThan(1e-13);
  }

  @Test
  void underGravityWaterAtRestStaysSo() {
    Product.Outcome run =
        Product.solve(
            folder,
            """
        mesh = { cells = [2, 2], upper = [2, 1] }
        fluid = { density = 1000, gravity = [0, -10] }
        material = [{ permeability = 1 }]
        exchange = [{ name = "lake", pressure = "1e4*(3 - y)", leakance = "1 + x" }]
        probe = [{ name = "P", at = [0.5, 0.25] }]
        """);
    assertThat(run.at("/probes/P/pressure")).isCloseTo(27_500, within(1e-6));
    assertThat(run.at("/probes/P/flux/1")).isCloseTo(0, within(1e-6));
  }

  @Test
  void theBoundIsAnEstimateAndOtherSolversRefuse() {
    String text = Product.BOX + "[[exchange]]\nname = 'a'\npressure = 0\nleakance = 1\n";
    Product.Outcome run = Product.solve(folder, text, "--accuracy", 1e-4);
    assertThat(run.json().at("/bounds/guaranteed").asBoolean(true)).isFalse();
    assertThat(run.at("/boundary_flux/right")).isCloseTo(1 / Math.sinh(2), within(1e-4));
    Product.solve(folder, text, "--solver", "saddle-point").isRefusal("exchange", "default solver");
    Product.solve(folder, text, "--plan", "matrix-free").isRefusal("leakance");
    assertThat(Product.solve(folder, text + "where = 'x > 9'\n").err())
        .contains("'a' has no effect");
  }
}
