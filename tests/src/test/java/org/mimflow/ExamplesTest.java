package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.Product.EXAMPLES;
import static org.mimflow.Product.execute;
import static org.mimflow.Product.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every example, against its closed form. */
class ExamplesTest {
  @TempDir Path folder;

  private static Product.Outcome solve(String name, Object... flags) {
    return run(
        Stream.concat(
                Stream.of("solve", EXAMPLES.resolve(name + "/case.toml"), "--json"),
                Stream.of(flags))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "paper-anisotropic, /error/flux, 1.63869e-4, 1e-7",
    "paper-layers, /probes/below/flux/0, 0.3, 1e-9",
    "paper-layers, /probes/above/flux/0, 0.7, 1e-9",
    "ring, /boundary_flux/outer, 2.266180070914, 1e-9",
    "shell, /boundary_flux/outer, 3.14159265, 1e-4",
    "capture-zone, /budget/2/out, 600, 1e-10",
    // Thiem: 2 pi T drawdown / (ln(R / r) + skin).
    "bore, /wells/pump/rate, -597.42, 0.1",
    // By antisymmetry the mean head under the weir is 3; its exit gradient is 6 / (pi sqrt(21)).
    "weir, /measures/uplift in kN~1m/integral, 588.6, 1e-6",
    "weir, /measures/exit gradient/max, 0.41676, 2e-3",
    // Layers in parallel, the middle one of two parts in series.
    "deck, /boundary_flux/right, 0.00199042, 1e-8",
    // The sum of the readings times their durations.
    "logger, /time/budget/0/out, 1020.25, 1e-8",
    // Theis's recovery: Q / (4 pi T) (W(u at 5400 s) - W(u at 1800 s)) at 50 m.
    "pumping-test, /probes/50 m/pressure, -0.85604, 1e-4"
  })
  void givesItsKnownValue(String name, String key, double value, double tolerance) {
    assertThat(solve(name).at(key)).isCloseTo(value, within(tolerance));
  }

  @Test
  void theDamsSeepageIsKnownToAPercent() {
    Product.Outcome dam = solve("dam", "--bounds");
    assertThat(dam.at("/bounds/flow/upper"))
        .isBetween(dam.at("/bounds/flow/lower"), 1.01 * dam.at("/boundary_flux/tailwater"));
    assertThat(dam.at("/boundary_flux/pile")).isZero();
  }

  @Test
  void accuracyIsReachedOrHonestlyMissed() {
    Product.Outcome ring = solve("ring", "--order", 1, "--accuracy", 1e-8);
    assertThat(ring.at("/boundary_flux/outer"))
        .isCloseTo(Math.PI / 2 / Math.log(2), withinPercentage(1e-6));
    assertThat(ring.err()).contains("order 1", "order 2");
    // At a contrast of 1e6 the pressure goes as r^0.0013, and the flow is the geometric mean.
    Product.Outcome singular =
        Product.solve(
            folder,
            """
    mesh = { cells = [2, 2], lower = [-1, -1], upper = [1, 1] }
    material = [{ permeability = "if(x*y > 0, 1e6, 1)" }]
    boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
    """,
            "--accuracy",
            1e-6);
    assertThat(singular.status()).isEqualTo(3);
    assertThat(singular.err()).contains("singularity", "largest share");
    JsonNode flow = singular.anyJson().at("/bounds/flow");
    assertThat(1000.0).isBetween(flow.get("lower").asDouble(), flow.get("upper").asDouble());
  }

  @Test
  void theDamsSeepageIsCertifiedToSixDigits() {
    Product.Outcome plain = solve("dam", "--bounds");
    Product.Outcome dam = solve("dam", "--accuracy", 1e-6, "--output", folder.resolve("dam.png"));
    double lower = dam.at("/bounds/flow/lower");
    assertThat(dam.json().at("/bounds/guaranteed").asBoolean()).isTrue();
    assertThat(dam.at("/bounds/flow/upper")).isBetween(lower, lower * (1 + 1e-6));
    assertThat(lower).isBetween(plain.at("/bounds/flow/lower"), plain.at("/bounds/flow/upper"));
    assertThat(dam.at("/unknowns")).isLessThan(200_000);
  }

  @Test
  void convergeFindsTheRateAndPlotsIt() throws IOException {
    Path plot = folder.resolve("rates.png");
    Product.Outcome study =
        run(
            "converge",
            EXAMPLES.resolve("paper-anisotropic/curved.toml"),
            "--orders",
            "2,3",
            "--refinements",
            "1..2",
            "--plot",
            plot,
            "--json");
    assertThat(study.at("/runs/3/rate/flux")).isCloseTo(3, within(0.1));
    assertThat(ImageIO.read(plot.toFile()).getWidth()).isGreaterThan(1000);
  }

  /** The archive is unpacked elsewhere, and run through a link from a third folder. */
  @Test
  void theArchiveRunsAloneAndServesTheJavaExample() throws IOException {
    Path archive;
    try (Stream<Path> files = Files.list(Path.of("../adapters/target"))) {
      archive = files.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElseThrow();
    }
    Path home = Files.createDirectory(folder.resolve("with space"));
    assertThat(execute("tar", "xzf", archive, "--strip-components=1", "-C", home).status())
        .isZero();
    Path link = Files.createSymbolicLink(folder.resolve("link"), home.resolve("mimflow"));
    ProcessBuilder launcher =
        new ProcessBuilder(link.toString(), "solve", "case.toml", "--json", "--refine", "4")
            .directory(home.resolve("examples/ring").toFile());
    launcher.environment().put("XDG_CACHE_HOME", folder.resolve("cache").toString());
    launcher.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Product.Outcome launched = execute(launcher);
    assertThat(launched.at("/boundary_flux/outer")).isCloseTo(2.266180070914, within(1e-9));
    assertThat(launched.err()).isEmpty();
    for (Object[] words : new Object[][] {{"Ring", "ring.msh"}, {"Study", "case.toml"}}) {
      Product.Outcome program =
          execute(
              Path.of(System.getProperty("java.home"), "bin/java"),
              "-cp",
              home + "/lib/*",
              home.resolve("examples/java/" + words[0] + ".java"),
              home.resolve("examples/ring/" + words[1]),
              folder);
      assertThat(Double.parseDouble(program.out())).isCloseTo(2.266180070914, within(1e-9));
    }
    assertThat(folder.resolve("ring.vtu")).isNotEmptyFile();
    assertThat(ImageIO.read(folder.resolve("ring.png").toFile()).getWidth()).isGreaterThan(500);
  }

  @ParameterizedTest
  @CsvSource({
    "ring/ring, 2.35619449",
    "shell/shell, 3.66519",
    "dam/dam, 1554",
    "pumping-test/section, 99998"
  })
  void eachScriptMeshesItsDomain(String script, double measure) {
    Product.needs("gmsh", "gmsh", "--version");
    assertThat(run("inspect", EXAMPLES.resolve(script + ".geo"), "--json").at("/mesh/measure"))
        .isCloseTo(measure, withinPercentage(0.01));
  }
}
