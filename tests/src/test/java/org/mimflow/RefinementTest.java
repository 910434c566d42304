package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Refinement and bores from the case file, together with the other features. */
class RefinementTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "where = 'x < 0.5' | 14",
        "where = 'x < 0.5'\\naxes = 'y' | 10",
        "at = [0.1, 0.1]\\nlevels = 3 | 17",
        "region = 'right'\\nfaces = true | 14"
      })
  void splitsWhatIsAskedFor(String keys, int cells) {
    Product.Outcome outcome =
        Product.solve(folder, Product.BOX + "[[refinement]]\n" + keys.translateEscapes());
    assertThat(outcome.at("/mesh/cells")).isEqualTo(cells);
    assertThat(outcome.at("/boundary_flux/right")).isCloseTo(0.5, within(1e-12));
    assertThat(outcome.json().get("warnings")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"png", "svg", "vtu", "linear.vtu", "msh", "vtp", "tif", "geojson", "html", "csv"})
  void everyResultCrossesHangingFaces(String extension) {
    Path file = folder.resolve("out." + extension);
    Product.Outcome outcome =
        Product.solve(
            folder,
            Product.BOX.replace("permeability = 1", "permeability = 1\nporosity = 0.25")
                + """
    [[refinement]]
    where = "x < 1"
    [[zone]]
    name = "west"
    where = "x < 1"
    [[zone]]
    name = "east"
    where = "x > 1"
    [[measure]]
    name = "p"
    of = "pressure"
    [[particle]]
    name = "A"
    at = [0.1, 0.3]
    """,
            "--output",
            file);
    assertThat(file).isNotEmptyFile();
    assertThat(outcome.at("/zones/west/zone/east/out")).isCloseTo(0.5, within(1e-12));
    assertThat(outcome.at("/zones/east/zone/west/in")).isCloseTo(0.5, within(1e-12));
    assertThat(outcome.at("/measures/p/mean")).isCloseTo(0.5, within(1e-12));
    assertThat(outcome.at("/particles/A/time")).isCloseTo(0.95, within(1e-7));
  }

  @Test
  void upscalingJoinsRefinedSides() {
    Path file =
        Product.write(
            folder.resolve("case.toml"),
            """
    mesh = { cells = [2, 2], upper = [1, 1] }
    material = [{ permeability = "if(x < 0.5, 1, 4)" }]
    refinement = [{ at = [0.01, 0.01], levels = 4 }]
    """);
    Product.Outcome outcome = Product.run("upscale", file, "--json");
    assertThat(outcome.at("/effective_permeability/0/0")).isCloseTo(1.6, within(1e-9));
    assertThat(outcome.at("/effective_permeability/1/1")).isCloseTo(2.5, within(1e-9));
  }

  @Test
  void aTableGivesEachWellItsBore() {
    Product.write(folder.resolve("wells.csv"), "name,x,y,rate,radius,skin\nA,40,70,-600,0.1,2\n");
    Product.Outcome outcome =
        Product.solve(
            folder,
            """
    mesh = { cells = [4, 4], lower = [-500, -500], upper = [500, 500] }
    order = 4
    material = [{ permeability = 200 }]
    boundary = [{ pressure = "3 / (2*pi) * log(hypot(x - 40, y - 70))" }]
    well = [{ file = "wells.csv" }]
    zone = [{ name = "all" }]
    """);
    assertThat(outcome.at("/wells/A/pressure"))
        .isCloseTo(3 / (2 * Math.PI) * (Math.log(0.1) - 2), withinPercentage(0.1));
    assertThat(outcome.at("/zones/all/well/A/out")).isCloseTo(600, within(1e-9));
  }

  @Test
  void mistakesNameTheirCure() {
    String box = Product.BOX + "[[refinement]]\n";
    Product.solve(folder, box + "levels = 51").isRefusal("levels", "50");
    Product.solve(folder, box + "well = 'W'").isRefusal("no well");
    Product.solve(folder, box + "at = [1, 1]\nwhere = 'x < 1'").isRefusal("an entry for each");
    Product.solve(folder, box + "at = [0.1, 0.1]", "--plan", "two-point")
        .isRefusal("hanging faces");
    String well = Product.BOX + "[[well]]\nat = [1, 0.5]\nrate = 1\n";
    Product.solve(folder, well + "pressure = 1").isRefusal("remove one");
    Product.solve(folder, well + "radius = 5").isRefusal("radius");
  }

  @Test
  void aPlanIsForcedAndExplained() {
    Product.Outcome outcome =
        Product.solve(folder, Product.BOX, "--plan", "multigrid", "--explain");
    JsonNode solver = outcome.json().get("solver");
    assertThat(solver.get("plan").asText()).isEqualTo("multigrid");
    assertThat(solver.at("/explanation/0").asText()).contains("asked for");
    assertThat(outcome.at("/boundary_flux/right")).isCloseTo(0.5, within(1e-9));
    Product.solve(folder, Product.BOX, "--plan", "multgrid").isRefusal("multigrid");
  }
}
