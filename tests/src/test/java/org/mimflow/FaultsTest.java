package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a case file can get wrong in silence: each is right, or warned of by place and cure. */
class FaultsTest {
  private static final String SQUARE =
      """
      Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Point(3) = {1, 1, 0, 0.3}; Point(4) = {0, 1, 0, 0.3};
      Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
      Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
      """;

  private static final String PERIODIC_SQUARE =
      SQUARE + "Periodic Curve{2} = {4} Translate{1, 0, 0};\n";

  private static final String PERIODIC_CUBE =
      """
      SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
      MeshSize{PointsOf{Volume{1};}} = 0.6;
      Periodic Surface{2} = {1} Translate{1, 0, 0};
      Periodic Surface{4} = {3} Translate{0, 1, 0};
      """;

  /** With walls at x = 0 and 1, the pressure would have no slope there. */
  private static final String WAVE =
      """
      order = 6
      [[material]]
      permeability = 1
      source = "4*pi^2*sin(2*pi*x)"
      [exact]
      pressure = "sin(2*pi*x)"
      """;

  @TempDir Path folder;

  private static void needsGmsh() {
    Product.needs("gmsh", "gmsh", "--version");
  }

  private List<String> warnings(String text, Object... flags) {
    return Product.solve(folder, text, flags)
        .json()
        .get("warnings")
        .valueStream()
        .map(JsonNode::asText)
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "[[boundary]]|region = 'left'|pressure = 2; case.toml:9: the boundary 'left' has no effect: later entries replace",
        "[[material]]|permeability = 2; case.toml:5: the permeability of material 1 has no effect",
        "[[material]]|where = 'x > 1'; case.toml:14: this [[material]] has no effect",
        "[[material]]|where = 'x > 1 and y > 0.5'|permeability = 0|source = 1; case.toml:17: a source lies in 2 inactive cells",
        "[[material]]|where = 'x > 1 and y > 0.5'|permeability = 0|[[boundary]]|region = 'top'|flux = -1; 2 faces of inactive cells",
        "[[material]]|where = 'y > 0.5'|permeability = 0|[[boundary]]|region = 'top'|pressure = 1; case.toml:19: the boundary 'top' has no effect",
        "[[material]]|where = '0.5 < x < 1 or x > 1.5'|permeability = 0; the pressure is arbitrary in 1 part",
        "[[well]]|at = [1, 0.3]|rate = 'if(t > 5, -1, 0)'; case.toml:16: rate depends on t",
        "[fluid]|density = 1000; case.toml:15: density has no effect",
        "[fluid]|density = 1|gravity = [0, 0, -9.81]; gravity along z has no effect",
        "[[well]]|at = [1, 0.3]|rate = -5|[fluid]|density = 1|gravity = [0, -1]; the pressure is negative",
        "[[material]]|where = 'x > 1'|permeability = 'if(y < 0.3, 1, 9)'|[[probe]]|name = 'deep'|at = [1.2, 0.2]; case.toml:19: probe 'deep' lies in cell 3",
        "[exact]; case.toml:14: [exact] has no effect"
      })
  void inputThatWouldBeDroppedIsWarnedOf(String lines, String warning) {
    String text = Product.BOX + lines.replace('|', '\n') + "\n";
    assertThat(warnings(text)).anyMatch(said -> said.contains(warning));
  }

  @Test
  void aConditionOnTheAxisIsWarnedOfAndACleanCaseIsNot() {
    assertThat(warnings("axisymmetric = true\n" + Product.BOX))
        .singleElement()
        .asString()
        .contains("case.toml:10", "on the axis");
    assertThat(warnings(Product.BOX, "--bounds")).isEmpty();
  }

  @Test
  void aBarrierIsNamedByAProbeOnItAndRefusedWhereItMixesWithOuterFaces() {
    needsGmsh();
    Product.write(
        folder.resolve("wall.geo"),
        SQUARE
            + """
            Point(5) = {0.5, 0.2, 0, 0.3}; Point(6) = {0.5, 0.8, 0, 0.3}; Line(5) = {5, 6}; Curve{5} In Surface{1};
            Physical Surface("rock") = {1}; Physical Curve("left") = {4}; Physical Curve("right") = {2};
            Physical Curve("wall") = {5}; Physical Curve("both") = {1, 5};
            """);
    String text =
        Product.BOX.replaceFirst("mesh = .*", "mesh = 'wall.geo'")
            + "[[probe]]\nname = 'P'\nat = [0.5, 0.45]\n[[boundary]]\n";
    assertThat(warnings(text + "region = 'wall'\nflux = 0"))
        .singleElement()
        .asString()
        .contains("probe 'P'", "barrier");
    assertThat(warnings(text + "region = 'wall'\nleakance = 1"))
        .singleElement()
        .asString()
        .contains("probe 'P'", "barrier");
    assertThat(warnings(text + "region = 'wall'\npressure = 0.2")).isEmpty();
    Product.solve(folder, text + "region = 'both'\nleakance = 1")
        .isRefusal("mixes", "group of its own");
  }

  @ParameterizedTest
  @CsvSource({
    "2, msh22, 0",
    "2, msh22, 1",
    "2, msh40, 0",
    "2, msh41, 0",
    "2, msh41, 1",
    "3, msh41, 0",
    "3, msh22, 0"
  })
  void periodicFacesAreJoinedInEveryFormat(int dimension, String format, int binary) {
    needsGmsh();
    Path script =
        Product.write(
            folder.resolve("cell.geo"),
            (dimension == 2 ? PERIODIC_SQUARE : PERIODIC_CUBE) + "Mesh.Binary = " + binary + ";\n");
    assertThat(
            Product.execute(
                    "gmsh",
                    "-" + dimension,
                    "-format",
                    format,
                    "-o",
                    folder.resolve("cell.msh"),
                    script)
                .status())
        .isZero();
    Object[] flags =
        dimension == 2 ? new Object[] {"--refine", 1, "--bounds"} : new Object[] {"--order", 4};
    Product.Outcome joined =
        Product.solve(folder, "mesh = 'cell.msh'\nperiodic = true\n" + WAVE, flags);
    assertThat(joined.at("/error/pressure")).isLessThan(dimension == 2 ? 1e-7 : 2e-3);
    assertThat(joined.json().at("/bounds/flux_error").asDouble()).isLessThan(1e-5);
    assertThat(joined.json().get("warnings")).isEmpty();
  }

  @Test
  void periodicFlowTakesConditionsGravityTimeAndParticles() {
    needsGmsh();
    Product.write(folder.resolve("cell.geo"), PERIODIC_SQUARE);
    String mesh = "mesh = 'cell.geo'\n";
    assertThat(warnings(mesh + WAVE)).singleElement().asString().contains("periodic = true");
    assertThat(warnings(mesh + "periodic = false\n" + WAVE)).isEmpty();
    Product.solve(folder, "periodic = true\n" + Product.BOX).isRefusal("case.toml:1", "$Periodic");
    Product.solve(folder, mesh + "periodic = true\n" + WAVE, "--solver", "saddle-point")
        .isRefusal("periodic");

    String rock =
        mesh
            + "periodic = true\norder = 5\n[[material]]\npermeability = 2\nporosity = 0.5\nstorage = 1\n";
    Product.Outcome held =
        Product.solve(
            folder,
            rock
                + "[[boundary]]\npressure = 'sin(2*pi*x + 1)*exp(-2*pi*y)'\n[exact]\nflux = ['-4*pi*cos(2*pi*x + 1)*exp(-2*pi*y)', '4*pi*sin(2*pi*x + 1)*exp(-2*pi*y)']",
            "--bounds");
    assertThat(held.at("/bounds/flux_error") * Math.sqrt(2) / held.at("/error/flux"))
        .isBetween(1.0, 3.0);
    assertThat(held.at("/error/flux")).isLessThan(1e-4);

    Product.Outcome falling =
        Product.solve(
            folder,
            rock
                + "[fluid]\ndensity = 3\ngravity = [1, 0]\n[[particle]]\nname = 'a'\nat = [0.1, 0.4]\nmax_time = 0.2\n[[particle]]\nname = 'b'\nat = [0.1, 0.4]");
    assertThat(falling.at("/particles/a/end/0")).isCloseTo(0.5, within(1e-6));
    assertThat(falling.json().at("/particles/b/exit").asText()).isEqualTo("circling");

    Product.Outcome decaying =
        Product.solve(
            folder,
            rock
                + "[time]\nend = 0.01\ninitial_pressure = 'sin(2*pi*x)'\n[exact]\npressure = 'exp(-8*pi^2*t)*sin(2*pi*x)'");
    assertThat(decaying.at("/error/pressure")).isLessThan(1e-4);
  }

  @Test
  void aScriptThatMeshesItselfIsNotMeshedAgain() {
    needsGmsh();
    Path script =
        Product.write(
            folder.resolve("own.geo"),
            SQUARE
                + "Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};\nMesh 2; RefineMesh; SetOrder 2;\n");
    Product.Outcome read = Product.run("inspect", script, "--json");
    assertThat(read.at("/mesh/cells")).isEqualTo(16);
    assertThat(read.at("/mesh/geometry_order")).isEqualTo(2);
  }

  @Test
  void ghostCellsAreNotCounted() {
    needsGmsh();
    Path script =
        Product.write(
            folder.resolve("cut.geo"),
            SQUARE + "Mesh.PartitionCreateGhostCells = 1; Mesh.PartitionSplitMeshFiles = 1;\n");
    assertThat(
            Product.execute(
                    "gmsh",
                    "-2",
                    "-part",
                    3,
                    "-format",
                    "msh41",
                    "-o",
                    folder.resolve("cut.msh"),
                    script)
                .status())
        .isZero();
    double area = 0;
    for (int part = 1; part <= 3; part++) {
      Product.Outcome read =
          Product.run("inspect", folder.resolve("cut_" + part + ".msh"), "--json");
      area += read.at("/mesh/measure");
      assertThat(read.err()).contains("1 of the 3 partitions");
    }
    assertThat(area).isCloseTo(1, within(1e-12));
  }

  private Product.Outcome withTable(String table) {
    Product.write(folder.resolve("k.csv"), table.replace('|', '\n'));
    return Product.solve(
        folder,
        Product.BOX.replace("permeability = 1", "permeability = 'k'")
            + "[fields.k]\nfile = 'k.csv'\nname = 'k'\ngrid = { cells = [2, 2], spacing = [1, 0.5] }\n");
  }

  /** The left half has 1 and the right half 4, in series. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,y,k|0.5,0.25,1|0.5,0.75,1|1.5,0.25,4|1.5,0.75,4",
        "k;Y (m);X (m)|4;0,75;1,5|1;0,25;0,5|4;0,25;1,5|1;0,75;0,5",
        "# x z k|0 0 1|0 0.5 1|1 0 4|1 0.5 4",
        "x,y,k|2,1,4|2,0.5,4|1,1,1|1,0.5,1",
        "x,k|0.5,1|0.5,1|1.5,4|1.5,4"
      })
  void aTablesCoordinatesPlaceItsRows(String table) {
    assertThat(withTable(table).at("/boundary_flux/right")).isCloseTo(0.8, within(1e-9));
  }

  @Test
  void coordinatesThatDoNotFitTheGridAreRefusedByLine() {
    withTable("x,y,k|0.5,0.25,1|0.5,0.25,1|1.5,0.25,4|1.5,0.75,4")
        .isRefusal("k.csv:3", "same cell");
    withTable("x,y,k|0.5,0.25,1|0.5,0.75,1|7.5,0.25,4|1.5,0.75,4")
        .isRefusal("k.csv:4", "outside the grid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"grid", "view"})
  void aRowOfShaleInATableCountsInFullAndIsEnclosed(String kind) {
    Product.write(folder.resolve("k.txt"), "1\n".repeat(37) + "1e-6\n" + "1\n".repeat(26));
    String grid =
        "[fields.k]\nfile = 'k.txt'\ngrid = { cells = [1, 64], spacing = [1, 0.015625] }\n[[material]]\npermeability = 'k'\n";
    Product.solve(
            folder,
            "mesh = { cells = [1, 64], upper = [1, 1] }\norder = 1\n" + grid,
            "--output",
            folder.resolve("fine.msh"))
        .json();
    String fields =
        kind.equals("grid")
            ? grid
            : "[fields.k]\nfile = 'fine.msh'\nname = 'permeability'\n[[material]]\npermeability = 'k_xx'\n";
    Path file =
        Product.write(
            folder.resolve("coarse.toml"), "mesh = { cells = [2, 2], upper = [1, 1] }\n" + fields);
    Product.Outcome sample = Product.run("upscale", file, "--json", "--bounds");
    double through = 64 / (63 + 1e6);
    assertThat(sample.at("/effective_permeability/1/1")).isCloseTo(through, withinPercentage(1e-6));
    assertThat(through)
        .isBetween(
            sample.at("/bounds/effective_permeability/1/lower") * (1 - 1e-10),
            sample.at("/bounds/effective_permeability/1/upper"));
  }

  /** The first pressure jumps between cells, and the mesh is curved. */
  @ParameterizedTest
  @ValueSource(strings = {"ring", "shell"})
  void aRunGoesOnExactlyFromAnothersHeads(String example) throws IOException {
    String mesh =
        "mesh = '"
            + Product.EXAMPLES.resolve(example + "/" + example + ".msh").toAbsolutePath()
            + "'\norder = 2\n";
    String point = example.equals("ring") ? "[1.1, 0.7]" : "[0.9, 0.8, 0.7]";
    String rock =
        "[[material]]\npermeability = 1\nstorage = 1\n[[probe]]\nname = 'P'\nat = " + point + "\n";
    double first =
        Product.solve(
                folder,
                mesh
                    + rock
                    + "[time]\nend = 0.01\ntolerance = 0.01\nmax_step = 1\ninitial_pressure = 'sin(3*x)*y'\n",
                "--output",
                folder.resolve("heads.msh"))
            .at("/probes/P/pressure");
    Product.solve(
            folder,
            mesh
                + rock
                + "[fields.h]\nfile = 'heads.msh'\nname = 'pressure'\n[time]\nend = 1e-4\ntolerance = 0.01\nmax_step = 1\ninitial_pressure = 'h'\n",
            "--output",
            folder.resolve("probes.csv"))
        .json();
    assertThat(
            Double.parseDouble(
                Files.readAllLines(folder.resolve("probes.csv")).get(1).split(",", -1)[1]))
        .isCloseTo(first, within(1e-11));
  }

  @Test
  void aSeriesStartsWithTheInitialStateAndStillWaterShowsNoDiscrepancy() throws IOException {
    String text =
        Product.BOX
                .replace(
                    "permeability = 1", "permeability = 'if(0.5 < x < 1, 0, 1)'\nstorage = 0.1")
                .replace("pressure = 1", "pressure = 10.1")
            + "[time]\nend = 10\ninitial_pressure = 'steady'\n";
    for (String outputs : List.of("[5]", "[0, 5]")) {
      assertThat(
              Product.solve(
                      folder, text + "outputs = " + outputs, "--output", folder.resolve("run.pvd"))
                  .at("/time/worst_discrepancy"))
          .isLessThan(1e-12);
      assertThat(
              Pattern.compile("timestep=\"(.*?)\"")
                  .matcher(Files.readString(folder.resolve("run.pvd")))
                  .results()
                  .map(found -> found.group(1)))
          .containsExactly("0.0", "5.0", "10.0");
    }
  }

  @Test
  void anAccuracyIsNotReachedOnAnEstimate() {
    Product.Outcome outcome =
        Product.solve(
            folder,
            Product.BOX.replace("pressure = 1", "pressure = '1 + (y < 0.3)'"),
            "--accuracy",
            0.5);
    assertThat(outcome.status()).isEqualTo(3);
    assertThat(outcome.err()).contains("no bound is guaranteed", "given pressure");
    assertThat(outcome.anyJson().at("/accuracy/reached").asBoolean(true)).isFalse();
  }

  @Test
  void aReplacedFileKeepsItsModeAndProbesGoToTheirOwnName() throws IOException {
    Path probes =
        Files.setPosixFilePermissions(
            Product.write(folder.resolve("site-probes.csv"), "old"),
            PosixFilePermissions.fromString("rw-rw----"));
    Product.solve(
            folder,
            Product.BOX.replace("permeability = 1", "permeability = 1\nporosity = 1")
                + "[[probe]]\nat = [1, 0.5]\n[[particle]]\nat = [1, 0.5]\n",
            "--output",
            probes)
        .json();
    assertThat(Files.readString(probes)).startsWith("probe,x,y,pressure");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(probes)))
        .isEqualTo("rw-rw----");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MIMFLOW_JAVA_OPTS=-XX:+UseG1GC", "JAVA_TOOL_OPTIONS=-XX:+UseParallelGC"})
  void theLauncherTakesAnotherCollector(String setting) {
    Path file = Product.write(folder.resolve("case.toml"), Product.BOX);
    assertThat(
            Product.launch(List.of("env", setting), "solve", file, "--json")
                .at("/boundary_flux/right"))
        .isCloseTo(0.5, within(1e-9));
  }

  @Test
  void adviceOnMemoryFitsWhatRanOutOfIt() throws IOException {
    List<Object> small = List.of("env", "MIMFLOW_JAVA_OPTS=-Xmx100m -Xmn16m");
    String many =
        Product.BOX.replace("permeability = 1", "permeability = 1\nporosity = 1")
            + "[[particle]]\nregion = 'left'\ncount = 10000000\n";
    Product.Outcome particles =
        Product.launch(small, "solve", Product.write(folder.resolve("many.toml"), many));
    assertThat(particles.status()).isEqualTo(3);
    assertThat(particles.err()).contains("particles", "count").doesNotContain("order");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("k.txt.gz")))) {
      for (int i = 0; i < 100; i++) {
        out.write("1\n".repeat(1 << 20).getBytes(StandardCharsets.UTF_8));
      }
    }
    String packed =
        Product.BOX.replace("permeability = 1", "permeability = 'k'")
            + "[fields.k]\nfile = 'k.txt.gz'\ngrid = { cells = [2], spacing = [1] }\n";
    Product.Outcome file =
        Product.launch(small, "solve", Product.write(folder.resolve("packed.toml"), packed));
    assertThat(file.status()).isEqualTo(3);
    assertThat(file.err()).contains("k.txt.gz", "unpacked").doesNotContain("order");
  }

  private static Product.Outcome example(String name) {
    return Product.run("solve", Product.EXAMPLES.resolve(name + "/case.toml"), "--json");
  }

  @Test
  void theExamplesOfRoughDataHaveTheirClosedForms() {
    assertThat(example("thin-wall").at("/boundary_flux/right"))
        .isCloseTo(10 / (99.5 / 1e-4 + 0.5 / 1e-9), withinPercentage(1e-4));
    assertThat(
            example("daily-pumping")
                .json()
                .at("/time/budget")
                .valueStream()
                .filter(row -> row.get("kind").asText().equals("well"))
                .mapToDouble(row -> row.get("out").asDouble())
                .sum())
        .isCloseTo(2800, withinPercentage(1e-7));
    assertThat(example("periodic").at("/boundary_flux/downstream"))
        .isCloseTo(-Math.tanh(2 * Math.PI), within(1e-4));
  }
}
