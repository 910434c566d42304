package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.cases.CaseFile;
import org.mimflow.cases.Result;

/**
 * Taylor tests: an adjoint's derivative must leave a remainder of second order, for every kind of
 * coefficient and of result.
 */
class SensitivityTest {
  /**
   * Relative to each parameter. The two remainders differ by the third order, which is far below
   * what a wrong slope leaves.
   */
  private static final double STEP = 1e-4;

  @TempDir Path folder;

  private static String mesh(String name) {
    return "mesh = '" + Product.EXAMPLES.resolve(name).toAbsolutePath() + "'\n";
  }

  private void assertSlopes(String text, String... keys) {
    assertSlopes(text, 2e-6, List.of(), keys);
  }

  /**
   * The first parameter, f, must be a factor on every permeability, so that the map adds up to its
   * derivative.
   */
  private void assertSlopes(
      String text, double tolerance, List<String> differenced, String... keys) {
    CaseFile source = CaseFile.read(Product.write(folder.resolve("case.toml"), text));
    Map<String, Result> found = new LinkedHashMap<>();
    Arrays.stream(keys)
        .forEach(key -> found.put(key, source.solve("--sensitivity", key, "--tolerance", "1e-13")));
    JsonNode first = new Product.Outcome(0, found.get(keys[0]).report().toJson(), "").json();
    assertThat(first.at("/sensitivity_of/by_differences").valueStream().map(JsonNode::asText))
        .containsExactlyElementsOf(differenced);
    assertThat(first.get("warnings").toString()).doesNotContain("no formula uses");
    SoftAssertions all = new SoftAssertions();
    first
        .get("parameters")
        .forEachEntry(
            (name, entry) -> {
              double value = entry.get("value").asDouble();
              List<org.mimflow.cases.Report> moved =
                  Stream.of(1 + STEP, 1 - STEP)
                      .map(
                          factor ->
                              source
                                  .solve(
                                      "--set", name + "=" + factor * value, "--tolerance", "1e-13")
                                  .report())
                      .toList();
              found.forEach(
                  (key, result) -> {
                    double base = result.report().number(key);
                    double slope = value * result.report().number("sensitivity." + name);
                    double above = moved.get(0).number(key) - base - STEP * slope;
                    double below = moved.get(1).number(key) - base + STEP * slope;
                    all.assertThat((above - below) / (2 * STEP))
                        .as("%s by %s, which is %s", key, name, slope)
                        .isCloseTo(
                            0, within(tolerance * (Math.abs(slope) + 1e-2 * Math.abs(base))));
                  });
            });
    found.forEach(
        (key, result) ->
            all.assertThat(Arrays.stream(result.sensitivityMap()).sum())
                .as("the map of %s", key)
                .isCloseTo(
                    result.report().number("sensitivity.f"),
                    within(1e-9 * (1 + Math.abs(result.report().number(key))))));
    all.assertAll();
  }

  @Test
  void everyCoefficientOfAPlan() {
    assertSlopes(
        """
        mesh = { axes = [[0, 0.4, 1, 1.5, 2], [0, 0.5, 1]] }
        parameters = { f = 1, a = 2, b = 0.4, c = 5, mu = 1.5, s = 0.3, H = 2, q = 0.2, v = 0.1, l = 3, m = 2, e = 0.7, h = 1.2, r = 0.6, w = 1.7 }
        fluid = { viscosity = "mu*(1 + 0.1*y)" }
        material = [
          { permeability = [["f*a*exp(b*x)", "f*b*y"], ["f*b*y", "f"]], source = "s*sin(3*x*s)" },
          { where = "x > 1", permeability = "f*c", source = "if(y > 0.8, s, 0)" },
        ]
        boundary = [
          { region = "left", pressure = "if(y > 0.3, H, H^2*y)" },
          { region = "right", pressure = "H*y/4", leakance = "l*(1 + y)" },
          { region = "top", flux = "q*x^5" },
          { region = "bottom", flux = ["v", "if(x > 0.7, v*x, q)"] },
          { region = "bottom", where = "x > 1.5", pressure = "h", leakance = "if(x > 1.8, m, 0)" },
        ]
        exchange = [{ name = "lake", where = "y > 0.5", pressure = "h*x", leakance = "if(x > 0.2, e, 3*e^2)" }]
        well = [{ name = "W", at = [1, 0.2], rate = "-r" }, { name = "V", at = [0.2, 0.7], rate = "w" }]
        probe = [{ name = "P", at = [0.4, 0.3] }]
        measure = [
          { name = "cells", of = "a*pressure^2 + gradient*permeability + speed" },
          { name = "faces", region = "right", of = "gradient_y*flux_x" },
          { name = "peak", where = "x > 1.5", over = "cells", of = "head_gradient" },
        ]
        """,
        "boundary_flux.left",
        "boundary_flux.top",
        "exchanges.lake",
        "probes.P.pressure",
        "probes.P.flux.1",
        "measures.cells.integral",
        "measures.faces.mean",
        "measures.peak.max",
        "wells.W.rate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cells = [2, 2], upper = [2, 1]", "cells = [2, 1, 1], upper = [2, 1, 1]"})
  void layersAndLensesWithinCells(String box) {
    assertSlopes(
        "mesh = { "
            + box
            + " }\n"
            + """
        order = 2
        parameters = { f = 1, a = 3, b = 0.3, c = 0.2 }
        material = [
          { permeability = [["f*if(y > 0.3, a, 1)*(2 + x)", "f*b*if(y > 0.3, 1, 2)", "f*c"], ["f*b*if(y > 0.3, 1, 2)", "f*if(y > 0.7, 2, a)", "f*c*y"], ["f*c", "f*c*y", "f*a"]] },
          { where = "x > 1", permeability = "f*if(x > 1.3 and y > 0.4, c, a)" },
        ]
        boundary = [{ region = "left", pressure = "1 + y + z" }, { region = "right", pressure = 0 }]
        """,
        "boundary_flux.right");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "leakance = 'l'",
        "leakance = 'l*(9 - y)', pressure = 'h - y/9'",
        "pressure = 'h*l'"
      })
  void interiorFacesUnderGravity(String condition) {
    assertSlopes(
        mesh("dam/dam.msh")
            + """
        order = 2
        parameters = { f = 1, l = 0.2, h = 5, rho = 1.1 }
        fluid = { density = "rho + 0.01*x", gravity = [0, -0.1] }
        material = [{ permeability = ["8*f", "4*f"] }, { region = "clay", permeability = "0.05*f" }]
        boundary = [{ region = "reservoir", pressure = 12 }, { region = "tailwater", pressure = "h" }, { region = "pile", %s }]
        probe = [{ name = "P", at = [3, -6] }]
        """
                .formatted(condition),
        2e-6,
        List.of("rho"),
        "boundary_flux.pile",
        "probes.P.pressure");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aScreenOnTheAxis(int order) {
    assertSlopes(
        "order = "
            + order
            + "\n"
            + """
        mesh = { axes = [[0, 0.5, 2], [0, 1, 2]] }
        axisymmetric = true
        parameters = { f = 1, a = 2, b = 5, Q = 3, mu = 2 }
        fluid = { viscosity = "mu" }
        material = [{ permeability = ["f*a", "f"] }, { where = "y > 1", permeability = "f*b" }]
        boundary = [{ region = "right", pressure = "y" }]
        well = [{ name = "W", path = [[0, 0], [0, 1.5]], radius = 0.2, skin = 1, rate = "Q" }]
        probe = [{ name = "P", at = [0.01, 1.9] }]
        """,
        "wells.W.pressure",
        "probes.P.flux.1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pressure = 'H'", "flux = '-H'"})
  void boresOnAFaceBetweenMaterials(String side) {
    assertSlopes(
        """
        mesh = { cells = [2, 1], upper = [2, 1] }
        order = 2
        parameters = { f = 1, a = 2, H = 3, h = 1, Q = 0.5, skin = 2 }
        material = [{ permeability = ["f*a", "f"] }, { where = "x > 1", permeability = "f*3" }]
        boundary = [{ region = "left", %s }]
        well = [
          { name = "held", at = [1, 0.5], radius = 0.15, skin = "skin", pressure = "h" },
          { name = "W", at = [1.7, 0.5], radius = 0.2, rate = "Q" },
        ]
        """
            .formatted(side),
        2e-6,
        List.of("skin"),
        "wells.held.rate",
        "wells.W.pressure",
        "wells.held.pressure");
  }

  @Test
  void curvedCellsWithNoGivenPressure() {
    assertSlopes(
        mesh("shell/shell.msh")
            + """
        order = 1
        parameters = { f = 1, a = 2, Q = 1, v = 3 }
        material = [{ permeability = [["f*a", "f", 0], ["f", "2*f", 0], [0, 0, "f*(1 + a*z)"]] }]
        boundary = [{ flux = ["v", "-3", "0"] }]
        well = [{ name = "in", path = [[0.7, 0.7, 0.7], [1.2, 0.3, 1.1]], rate = "Q" }, { name = "out", at = [1.5, 0.1, 0.1], rate = -1 }]
        probe = [{ name = "P", at = [0.3, 0.4, 1.5] }]
        """,
        1e-4,
        List.of(),
        "probes.P.pressure");
  }

  @Test
  void periodicAndHangingFacesAndASealedAxis() {
    assertSlopes(
        mesh("periodic/strip.msh")
            + """
        periodic = true
        order = 2
        parameters = { f = 1, a = 0.5 }
        material = [{ permeability = "f*(1 + a*sin(2*pi*x))" }]
        boundary = [{ region = "bed", pressure = "sin(2*pi*x)" }]
        refinement = [{ at = [0.4, -0.1], levels = 2 }]
        probe = [{ name = "P", at = [0.4, -0.1] }]
        """,
        "probes.P.flux.0");
    assertSlopes(
        """
        mesh = { cells = [2, 2], upper = [2, 1] }
        parameters = { f = 1, a = 2 }
        material = [{ permeability = ["f*(a + y)", 0] }]
        boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
        """,
        2e-4,
        List.of(),
        "boundary_flux.right");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'p0*x'", "'steady'"})
  void aTransientRun(String start) {
    assertSlopes(
        """
        mesh = { cells = [2, 1], upper = [2, 1] }
        order = 2
        parameters = { f = 1, S = 2, p0 = 0.5, H = 1, s = 0.4, e = 0.6, Q = 0.3, q = 0.2 }
        material = [{ permeability = "f*(1 + x)", storage = "if(x > 0.3, S, S^2)", source = "s*t" }, { where = "x > 1", storage = 0 }]
        boundary = [{ region = "left", pressure = "H + p0*t" }, { region = "top", flux = "if(t > 0.3, q, 0)" }]
        exchange = [{ name = "lake", pressure = "H*t", leakance = "e" }]
        well = [{ name = "W", at = [1.4, 0.5], rate = "Q*(1 + t)" }]
        probe = [{ name = "P", at = [0.5, 0.3] }]
        time = { end = 1, initial_pressure = %s, tolerance = 3e-2, max_step = 0.5 }
        """
            .formatted(start),
        "probes.P.pressure",
        "boundary_flux.left",
        "exchanges.lake");
  }

  @Test
  void aHeldWellInTime() {
    assertSlopes(
        """
        mesh = { cells = [1, 1], upper = [1, 1] }
        order = 2
        parameters = { f = 1, S = 2, h = 1 }
        material = [{ permeability = "f", storage = "S" }]
        well = [{ name = "W", at = [0.5, 0.5], radius = 0.2, pressure = "h*t" }]
        time = { end = 1, initial_pressure = 0, tolerance = 1e-2, max_step = 0.5 }
        """,
        "wells.W.rate");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "time = { end = 2, initial_pressure = 'H - 1', tolerance = 1e-2, max_step = 1 }",
        "time = { end = 2, initial_pressure = 'steady', tolerance = 1e-2, max_step = 1 }"
      })
  void aPlanViewWithAWaterTable(String time) {
    assertSlopes(
        time
            + """

      mesh = { cells = [3, 1], upper = [30, 10] }
      order = 2
      water_table = true
      parameters = { f = 1, a = 2, b = 0.05, H = 6, R = 0.01, Sy = 0.2, e = 0.05, Q = 3, bed = 4.3 }
      material = [{ permeability = ["f*a", "f"], bottom = "b*x", source = "R", specific_yield = "Sy" }, { where = "x > 20", permeability = "f" }]
      boundary = [{ region = "left", pressure = "H + t/4" }, { region = "right", pressure = 3, leakance = "e", floor = 2 }]
      exchange = [{ name = "river", where = "x < 10", pressure = 7, leakance = "e/9", floor = "bed + y/5" }]
      well = [{ name = "W", at = [14, 4], rate = "-Q" }]
      probe = [{ name = "P", at = [23, 3] }]
      """,
        "probes.P.pressure",
        "boundary_flux.left",
        "exchanges.river");
  }

  /**
   * By Charny's theorem a dam with upright sides passes K (H^2 - h^2) / (2 L), whatever its seepage
   * face.
   */
  @ParameterizedTest
  @ValueSource(strings = {"direct", "multigrid"})
  void aDamFollowsCharny(String plan) {
    Product.Outcome dam =
        Product.solve(
            folder,
            """
      mesh = { cells = [6, 6], upper = [10, 12] }
      order = 2
      water_table = true
      refinement = [{ at = [9.9, 4.5] }]
      parameters = { K = 3, H = 10, h = 2 }
      material = [{ permeability = "K" }]
      boundary = [{ region = "left", pressure = "H", seepage = true }, { region = "right", pressure = "h", seepage = true }]
      """,
            "--sensitivity",
            "boundary_flux.right",
            "--plan",
            plan);
    assertThat(dam.at("/sensitivity/K"))
        .isCloseTo(dam.at("/boundary_flux/right") / 3, withinPercentage(1e-4));
    assertThat(dam.at("/sensitivity/H")).isCloseTo(3, withinPercentage(3));
    assertThat(dam.at("/sensitivity/h")).isCloseTo(-0.6, withinPercentage(3));
    assertThat(dam.json().at("/sensitivity_of/by_differences")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"boundary_flux.right", "probes.P.pressure", "probes.P.flux.1"})
  void theMatrixFreePlanGivesTheSameDerivatives(String key) {
    String text =
        """
      mesh = { cells = [2, 2, 1], upper = [2, 1, 1] }
      parameters = { a = 0.5, s = 2, H = 3 }
      fluid = { density = "1 + x", gravity = [0, 0, -0.1] }
      material = [{ permeability = "exp(a*y)", source = "s*x" }]
      boundary = [{ region = "left", pressure = "H*(1 + z^2)" }, { region = "right", pressure = 1 }]
      probe = [{ name = "P", at = [0.4, 0.3, 0.2] }]
      """;
    Product.Outcome free =
        Product.solve(folder, text, "--sensitivity", key, "--plan", "matrix-free");
    assertThat(free.json().at("/solver/plan").asText()).isEqualTo("matrix-free");
    Product.assertAgree(
        key,
        free.json().get("sensitivity"),
        Product.solve(folder, text, "--sensitivity", key, "--plan", "direct")
            .json()
            .get("sensitivity"),
        1e-7);
  }

  /** The flow through blocks in series is H / (w / a + (L - w) / b). */
  @Test
  void parametersThatMoveThingsTakeDifferences() {
    Product.Outcome run =
        Product.solve(
            folder,
            """
        mesh = { cells = [4, 1], upper = ["L", 1] }
        parameters = { L = 2, w = 0.7, a = 1, n = 3, idle = 1 }
        order = "n"
        material = [{ permeability = "if(x < w, a, 3)" }]
        boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
        """,
            "--sensitivity",
            "boundary_flux.right");
    double squared = Math.pow(0.7 + 1.3 / 3, -2);
    assertThat(run.at("/sensitivity/L")).isCloseTo(-squared / 3, within(1e-6));
    assertThat(run.at("/sensitivity/w")).isCloseTo(-squared * 2 / 3, within(1e-6));
    assertThat(run.at("/sensitivity/a")).isCloseTo(squared * 0.7, within(1e-7));
    assertThat(run.at("/sensitivity/idle")).isZero();
    assertThat(run.json().at("/sensitivity/n").isNull()).isTrue();
    assertThat(run.json().at("/sensitivity_of/by_differences").toString())
        .isEqualTo("[\"L\",\"w\",\"n\"]");
    assertThat(run.err()).contains("no derivative by 'n'", "no formula uses the parameter 'idle'");
  }

  /**
   * Each cell of a uniform box has an equal share of its flow, and a particle's time is porosity
   * L^2 / (K H).
   */
  @Test
  void theMapIsWrittenAndOtherKeysTakeDifferences() throws IOException {
    String text =
        "parameters = { k = 2 }\n"
            + Product.BOX.replace("permeability = 1", "permeability = 'k'\nporosity = 0.25")
            + "[[particle]]\nname = 'A'\nat = [0, 0.4]\n";
    Product.Outcome run =
        Product.solve(
            folder,
            text,
            "--sensitivity",
            "boundary_flux.right",
            "--output",
            folder.resolve("map.vtu"),
            "--output",
            folder.resolve("map.svg"));
    assertThat(run.at("/sensitivity/k")).isCloseTo(0.5, within(1e-7));
    assertThat(Files.readString(folder.resolve("map.vtu"), StandardCharsets.ISO_8859_1))
        .contains("Name=\"sensitivity\"");
    assertThat(folder.resolve("map.svg")).content().contains("d ln K");
    assertThat(
            CaseFile.read(folder.resolve("case.toml"))
                .solve("--sensitivity", "boundary_flux.right")
                .sensitivityMap())
        .containsOnly(new double[] {0.125}, within(1e-7));
    assertThat(
            Product.solve(folder, text, "--sensitivity", "particles.A.time").at("/sensitivity/k"))
        .isCloseTo(-0.25, within(1e-5));
    Product.solve(folder, text, "--sensitivity", "boundary_flux.rihgt")
        .isRefusal("did you mean 'boundary_flux.right'");
    Product.solve(folder, text, "--color", "sensitivity", "--output", folder.resolve("a.png"))
        .isRefusal("--sensitivity");
    Product.solve(folder, text, "--sensitivity", "boundary_flux.right", "--accuracy", 1e-3)
        .isRefusal("fixed mesh");
    Product.solve(folder, text, "--sensitivity", "boundary_flux.right", "--solver", "saddle-point")
        .isRefusal("default solver");
  }
}
