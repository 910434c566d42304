package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.Product.BOX;
import static org.mimflow.Product.run;
import static org.mimflow.Product.solve;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaseFileTest {
  private static final Path MESHES =
      Path.of("../meshes/src/test/resources/meshes").toAbsolutePath();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "permeability = 1; permeabilty = 1; 5; did you mean 'permeability'",
        "\"left\"; \"lefft\"; 8; did you mean 'left'",
        "\"left\"; 17; 8; no region '17'",
        "order = 2; order = ; 2; syntax error",
        "order = 2; order = 2.5; 2; whole number",
        "order = 2; order = 99; 2; from 1 to 32",
        "permeability = 1; permeability = [[1, 2], [2, 1]]; 5; positive definite",
        "permeability = 1; permeability = [1, 2, 3, 4]; 5; diagonal",
        "permeability = 1; permeability = 1,5; 5; Decimals take a point",
        "permeability = 1; permeability = \"sqrt(x - 1)\"; 5; NaN",
        "permeability = 1; permeability = \"1 +* x\"; 5; character 4",
        "permeability = 1; storage = -1; 5; negative",
        "pressure = 1; pressure = \"1/x\"; 9; finite",
        "pressure = 1; leakance = 1; 9; add 'pressure'",
        "region = \"left\"; where = \"x < -1\"; 8; holds at no face",
        "mesh = {; mesh = \"none.msh\" #; 1; no such file"
      })
  void everyMistakeHasItsLineAndItsCure(String sound, String broken, int line, String cure) {
    solve(folder, BOX.replace(sound, broken)).isRefusal("case.toml:" + line + ":", cure);
  }

  @Test
  void thingsOutsideTheMeshAndParticlesWithoutPorosityAreRefused() {
    solve(folder, BOX + "[[probe]]\nname = 'P'\nat = [3, 0]")
        .isRefusal("case.toml:16", "'P' at (3, 0) is outside");
    solve(folder, BOX + "[[well]]\nat = [3, 0]\nrate = 1").isRefusal("case.toml:16", "outside");
    solve(folder, BOX + "[[particle]]\nat = [1, 0]").isRefusal("case.toml:15", "porosity");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "windows-1252, false"
  })
  void encodingsAndLineEndsDoNotMatter(String charset, boolean marked) throws IOException {
    String text =
        (marked ? "\uFEFF" : "") + (BOX + "name = \"Böschung \u2013 Süd\"\n").replace("\n", "\r\n");
    Path file = Files.write(folder.resolve("case.toml"), text.getBytes(Charset.forName(charset)));
    assertThat(run("solve", file, "--json").at("/boundary_flux/Böschung \u2013 Süd"))
        .isCloseTo(0.5, within(1e-10));
  }

  @Test
  void usageMistakesAreRefused() {
    solve(folder, BOX, "--ordr", 2).isRefusal("--order");
    solve(folder, BOX, "--order", "x").isRefusal("whole numbers");
    solve(folder, BOX, "--solver", "saddle").isRefusal("saddle-point");
    solve(folder, BOX, "--output", folder.resolve("x.xyz")).isRefusal(".vtu");
    solve(folder, BOX, "--output", folder.resolve("none/x.vtu")).isRefusal("does not exist");
    run("solv", "x").isRefusal("'solve'");
  }

  @Test
  void whatCannotBeReachedExitsThree() {
    Product.Outcome huge = solve(folder, BOX, "--refine", 12, "--order", 30);
    assertThat(huge.status()).isEqualTo(3);
    assertThat(huge.err()).contains("needs about", "GB");
    assertThat(solve(folder, BOX, "--tolerance", 1e-30).status()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"quad-3", "hexprism-2", "twice-2.2", "format-1", "save-all", "unmerged"})
  void whatInitPrintsSolves(String name) {
    Product.Outcome solved = solve(folder, run("init", MESHES.resolve(name + ".msh.gz")).out());
    assertThat(solved.at("/budget/0/in")).isCloseTo(solved.at("/budget/1/out"), within(1e-12));
    assertThat(solved.at("/budget/0/in") > 0.1).isEqualTo(!name.equals("unmerged"));
  }

  @Test
  void inspectTellsGroupsAndRepairs() {
    JsonNode report = run("inspect", MESHES.resolve("tet-1.msh.gz"), "--json").json();
    assertThat(report.at("/groups/1/holds").asText()).isEqualTo("interior faces");
    assertThat(report.at("/repairs/0").asText()).contains("tetrahedra into");
    assertThat(report.at("/worst_cells/0/scaled_jacobian").asDouble()).isBetween(0.01, 0.99);
  }

  /** The two halves each have a resistance of 1, between pressures of 1 and 0. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "name = 'x'; 0.5; 0.5",
        "flux = 0; 0; 0",
        "leakance = 0; 0; 0",
        "leakance = 0.5; 0.25; 0.25",
        "pressure = 0.2; 0.6; 0.2",
        "pressure = 0.2|leakance = 1; 0.2; 0.4"
      })
  void interiorFacesReportBlockLeakAndDrain(String condition, double middle, double right) {
    for (String mesh : List.of("triangle-1", "tet-1")) {
      String text =
          BOX.replaceFirst("\\{.*}", "'" + MESHES.resolve(mesh + ".msh.gz") + "'")
              + "[[boundary]]\nregion = 'middle'\n"
              + condition.replace('|', '\n');
      Product.Outcome solved = solve(folder, text, "--bounds");
      assertThat(solved.at("/boundary_flux/middle")).isCloseTo(middle, within(1e-8));
      assertThat(solved.at("/boundary_flux/right")).isCloseTo(right, within(1e-8));
      assertThat(solved.at("/mass_balance")).isLessThan(1e-13);
      assertThat(solved.at("/bounds/flux_error")).isLessThan(1e-6);
    }
  }

  @Test
  void aDamagedCaseGivesAnAnswerOrAMessage() {
    String sound =
        BOX + "[[probe]]\nat = [1, 0.5]\n[exact]\npressure = \"1 - x/2\"\nflux = [0.5, 0]\n";
    Random random = new Random(6);
    String marks = "[]{}\"'=,.-x0 \n#\\";
    Set<Integer> statuses = new TreeSet<>();
    for (int trial = 0; trial < 1200; trial++) {
      StringBuilder text = new StringBuilder(sound);
      int at = random.nextInt(text.length());
      text.replace(
          at,
          at + random.nextInt(4),
          random.nextBoolean() ? "" : String.valueOf(marks.charAt(random.nextInt(marks.length()))));
      Product.Outcome outcome = solve(folder, text.toString(), "--order", 1);
      assertThat(outcome.status() == 0 || outcome.err().contains("case.toml:"))
          .as(text + outcome.err())
          .isTrue();
      statuses.add(outcome.status());
    }
    assertThat(statuses).containsExactly(0, 2);
  }
}
