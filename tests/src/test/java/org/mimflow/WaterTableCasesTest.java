package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.Product.EXAMPLES;
import static org.mimflow.Product.run;
import static org.mimflow.Product.solve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The water table from case files: its examples, outputs and refusals. */
class WaterTableCasesTest {
  /**
   * Charny gives its flow as 17.5, and Polubarinova-Kochina its exit at 12.706 and its table at
   * 20.430 in the middle.
   */
  static final String BLOCK =
      """
      mesh = { cells = [8, 12], upper = [16, 24] }
      water_table = true
      material = [{ permeability = 1, specific_yield = 0.2 }]
      boundary = [{ region = "left", pressure = 24 }, { region = "right", pressure = 4, seepage = true }]
      probe = [{ name = "middle", at = [8, 1] }]
      """;

  @TempDir Path folder;

  private static Product.Outcome example(String name) {
    Product.Outcome outcome = run("solve", EXAMPLES.resolve(name + "/case.toml"), "--json");
    assertThat(outcome.at("/mass_balance")).isLessThan(1e-12);
    return outcome;
  }

  /** Where ground dries, the last step's preconditioner would take ten times as long. */
  @ParameterizedTest
  @CsvSource({"cell-centred", "multigrid"})
  void aStalePreconditionerIsRenewed(String plan) {
    Product.Outcome dam = Product.solve(folder, BLOCK, "--order", 1, "--refine", 3, "--plan", plan);
    assertThat(dam.at("/boundary_flux/right")).isCloseTo(17.5, withinPercentage(0.5));
    String told = dam.json().at("/solver/explanation/1").asText();
    assertThat(Double.parseDouble(told.replaceAll(".* with (\\d+) iterations.*", "$1")))
        .isLessThan(10 * dam.at("/solver/iterations"));
  }

  @Test
  void theEarthDamsShellCarriesItsFlowAsDupuitSays() {
    Product.Outcome dam = example("earth-dam");
    double height = dam.at("/probes/piezometer/water_table");
    // From the piezometer it is 18 m to the drain.
    assertThat(dam.at("/boundary_flux/downstream"))
        .isCloseTo(0.5 * height * height / (2 * 18), withinPercentage(6));
    assertThat(dam.json().at("/seepage/upstream/top").isNull()).isTrue();
    assertThat(dam.json().get("warnings")).isEmpty();
  }

  @Test
  void afterTheDrawdownWaterSeepsOutAboveTheReservoir() {
    Product.Outcome dam = example("drawdown");
    assertThat(dam.at("/time/worst_discrepancy")).isLessThan(1e-12);
    assertThat(dam.at("/seepage/upstream/top")).isBetween(5.0, 17.0);
    // No table falls faster than the permeability over the yield, or than the reservoir.
    assertThat(dam.at("/probes/shell/water_table")).isBetween(15.2 - 5 * 0.5 / 0.2, 15.2);
  }

  @Test
  void theFloodplainsFarmRunsDry() {
    Product.Outcome plain = example("floodplain");
    assertThat(plain.at("/wells/waterworks/rate")).isEqualTo(-2500);
    assertThat(plain.at("/wells/farm/cut_back") - plain.at("/wells/farm/rate"))
        .isCloseTo(900, within(1e-9));
    assertThat(plain.at("/wells/farm/cut_back")).isPositive();
    // The recharge falls on a strip that is 1400 m wide.
    assertThat(
            plain.at("/exchanges/lake")
                + plain.at("/exchanges/river")
                + 2500
                - plain.at("/wells/farm/rate"))
        .isCloseTo(4e-4 * 1400 * 6000, withinPercentage(0.01));
  }

  @Test
  void anAccuracyRefinesAlongTheTableAndIsCalledAnEstimate() {
    Product.Outcome dam = solve(folder, BLOCK, "--accuracy", 1e-3);
    assertThat(dam.json().at("/bounds/guaranteed").asBoolean()).isFalse();
    assertThat(dam.at("/accuracy/relative_estimate")).isLessThan(1e-3);
    assertThat(dam.at("/boundary_flux/right")).isCloseTo(17.5, withinPercentage(0.1));
    assertThat(dam.at("/probes/middle/water_table")).isCloseTo(20.430, withinPercentage(0.2));
    assertThat(dam.at("/seepage/right/top")).isCloseTo(12.706, withinPercentage(3));
  }

  @Test
  void theTableIsInEveryOutput() throws IOException {
    Product.Outcome dam =
        solve(
            folder,
            BLOCK
                + "measure = [{ name = 'wet', of = 'saturation' }, { name = 'level', of = 'water_table' }]\n",
            "--output",
            folder.resolve("dam.geojson"),
            "--output",
            folder.resolve("dam.vtu"),
            "--output",
            folder.resolve("dam.csv"),
            "--output",
            folder.resolve("dam.svg"));
    assertThat(dam.at("/measures/wet/integral"))
        .isCloseTo(16 * dam.at("/measures/level/mean"), withinPercentage(1));
    JsonNode table =
        new ObjectMapper().readTree(folder.resolve("dam.geojson").toFile()).at("/features/0");
    assertThat(table.at("/properties/kind").asText()).isEqualTo("water table");
    assertThat(table.at("/geometry/coordinates")).allMatch(at -> at.get(1).asDouble() > 12);
    assertThat(Files.readString(folder.resolve("dam.vtu"), StandardCharsets.ISO_8859_1))
        .contains("pressure_head", "saturation");
    assertThat(Files.readAllLines(folder.resolve("dam.csv")).get(0)).endsWith("water_table");
    assertThat(Files.readString(folder.resolve("dam.svg"))).contains("water table");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      specific_yield = 0.2 | retention = { model = 'van-genuchten', alpha = 1, n = 0.9 } | case.toml:3: van Genuchten
      specific_yield = 0.2 | retention = { model = 'gardener', alpha = 1 } | gardner
      specific_yield = 0.2 | bottom = 3, top = 2 | below the bottom
      water_table = true | fluid = { density = 1, gravity = [0, -1] } | needs a water table
      water_table = true | water_table = true\\nfluid = { density = 1, gravity = [0, -1] } | holds gravity already
      seepage = true | floor = 1 | pressure and a leakance
      """)
  void whatCannotBeIsRefused(String old, String wrong, String message) {
    solve(folder, BLOCK.replace(old, wrong.replace("\\n", "\n"))).isRefusal("case.toml", message);
  }
}
