package org.mimflow;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterTest {
  @TempDir Path folder;

  @BeforeAll
  static void needsPetsc() {
    Product.needs(
        "g++ cmake pkg-config libpetsc-real-dev openmpi-bin",
        "sh",
        "-c",
        "command -v g++ && command -v cmake && command -v mpirun && pkg-config PETSc");
  }

  static List<Object> mpirun(int ranks) {
    return List.of(
        "mpirun",
        // As --quiet, which Open MPI 5 refuses.
        "--mca",
        "orte_execute_quiet",
        "1",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "-np",
        ranks);
  }

  private Product.Outcome onRanks(int ranks, String text, Object... flags) {
    return onRanks(folder, ranks, text, flags);
  }

  static Product.Outcome onRanks(Path folder, int ranks, String text, Object... flags) {
    return Product.launch(
        mpirun(ranks),
        Stream.concat(
                Stream.of(
                    "solve",
                    Product.write(folder.resolve("case.toml"), text),
                    "--json",
                    "--solver",
                    "petsc"),
                Stream.of(flags))
            .toArray());
  }

  private void matchesOneProcess(int ranks, String text) {
    JsonNode shared = onRanks(ranks, text, "--tolerance", 1e-12).json();
    assertThat(shared.at("/solver/ranks").asInt()).isEqualTo(ranks);
    Product.assertAgree(shared, Product.solve(folder, text, "--tolerance", 1e-12).json(), 1e-8);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void curvedQuadrilateralsAndHexahedraMatchOneProcess(int ranks) {
    matchesOneProcess(ranks, Cases.DAM);
    matchesOneProcess(ranks, Cases.SHELL);
  }

  @Test
  void hangingFacesMatchOneProcess() {
    matchesOneProcess(3, Cases.DAM + "refinement = [{ where = 'x + 3*y > -20', levels = 2 }]\n");
    matchesOneProcess(2, Cases.SHELL + "refinement = [{ where = 'x > y' }]\n");
  }

  /** Multigrid on the faces' means takes thousands of iterations on each. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3 | [8, 8, 8], upper = [1000, 1000, 1] | 'exp(sin(x/100) + sin(6*z))' | | sub-cells",
        "2 | [9, 8, 7], upper = [1, 1, 1] | [[501, 500, 0], [500, 501, 0], [0, 0, 1]] | | multilevel",
        "3 | [6, 6, 6], upper = [1, 1, 1] | [[501, 500, 0], [500, 501, 0], [0, 0, 1]] | refinement = [{ where = 'x + y + z > 2.2' }] | multilevel",
        "4 | [3, 1, 1], upper = [1, 1, 1] | [[501, 500, 0], [500, 501, 0], [0, 0, 1]] | | multilevel",
        "1 | [2, 2, 2], upper = [1, 1, 1] | [[501, 500, 0], [500, 501, 0], [0, 0, 1]] | | multilevel"
      },
      quoteCharacter = '"')
  void thinCellsAndHardTensorsCostFewIterations(
      int ranks, String box, String permeability, String more, String plan) {
    String text =
        """
      mesh = { cells = %s }
      order = 2
      material = [{ permeability = %s }]
      boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
      %s
      """
            .formatted(box, permeability, more == null ? "" : more);
    JsonNode shared = onRanks(ranks, text).json();
    assertThat(shared.at("/solver/plan").asText()).isEqualTo(plan);
    assertThat(shared.at("/solver/iterations").asInt()).isLessThan(more == null ? 200 : 400);
    assertThat(shared.at("/boundary_flux/right").asDouble())
        .isCloseTo(
            Product.solve(folder, text, "--plan", "direct").at("/boundary_flux/right"),
            withinPercentage(1e-6));
  }

  @Test
  void aWaterTableMatchesOneProcess() {
    String dam =
        WaterTableCasesTest.BLOCK
            + "refinement = [{ where = 'x > 12 and y > 8' }]\nexchange = [{ name = 'roots', where = 'x < 6', pressure = 20, floor = 20, leakance = 0.01 }]\n";
    for (String text :
        List.of(
            dam,
            WaterTableCasesTest.BLOCK
                + "time = { end = 0.3, initial_pressure = 22, tolerance = 1e-3 }\n")) {
      Product.Outcome shared = onRanks(2, text);
      Product.Outcome alone = Product.solve(folder, text);
      for (String key :
          List.of("/boundary_flux/right", "/probes/middle/water_table", "/seepage/right/top")) {
        assertThat(shared.at(key))
            .as(key)
            .isCloseTo(alone.at(key), within((text.equals(dam) ? 1e-6 : 1e-2) * alone.at(key)));
      }
      assertThat(shared.at("/mass_balance")).isLessThan(1e-12);
    }
  }

  @Test
  void eachFreePartHasOneConstantAcrossRanks() {
    matchesOneProcess(4, Cases.PARTS);
  }

  @Test
  void drainsAndCountedFacesMatchOneProcess() {
    matchesOneProcess(
        3, "refine = 1\n" + Cases.DAM.replace("leakance = 0.01", "pressure = 3, leakance = 0.01"));
    matchesOneProcess(4, Cases.DAM.replace("{ region = \"pile\", leakance = 0.01 },", ""));
  }

  @Test
  void aRankMayHaveNoCells() {
    String three = Product.BOX.replace("[4, 2]", "[3, 1]");
    assertThat(onRanks(4, three).at("/boundary_flux/right")).isCloseTo(0.5, within(1e-9));
    matchesOneProcess(
        3,
        three.replace("pressure = 0", "flux = 1")
            + "[[material]]\nwhere = 'x > 1.5'\npermeability = 0\nsource = 0\n[[material]]\nsource = 1\n");
  }

  @Test
  void massBalancesAtAnyTolerance() {
    Product.Outcome loose = onRanks(3, Cases.PARTS, "--tolerance", 1e-3);
    assertThat(loose.at("/solver/residual")).isGreaterThan(1e-9);
    assertThat(loose.at("/mass_balance")).isLessThan(1e-13);
  }

  @Test
  void aTransientRunMatchesOneProcessAndWritesItsSeries() throws IOException {
    String text =
        Product.BOX
            + """
            [[material]]
            where = "x < 1.2"
            storage = 1
            [[well]]
            name = "W"
            at = [1, 0.5]
            rate = "if(t < 0.1, -1, 0)"
            [[probe]]
            name = "P"
            at = [0.5, 0.5]
            [time]
            end = 0.2
            initial_pressure = 0
            outputs = [0.1]
            tolerance = 1e-2
            """;
    JsonNode shared =
        onRanks(
                3,
                text,
                "--output",
                folder.resolve("run.pvd"),
                "--output",
                folder.resolve("run.csv"))
            .json();
    JsonNode alone = Product.solve(folder, text).json();
    Product.assertAgree(shared, alone, 1e-8);
    Product.assertAgree("time", shared.get("time"), alone.get("time"), 1e-8);
    assertThat(Files.readString(folder.resolve("run.pvd")))
        .contains("run-0001.pvtu", "run-0002.pvtu");
    // The well's four cells go to one rank, which may leave another with none.
    List<String> pieces =
        Stream.of(
                requireNonNull(
                    folder.toFile().list((parent, name) -> name.startsWith("run-0002_"))))
            .toList();
    assertThat(pieces).hasSizeGreaterThan(1);
    assertThat(Files.readString(folder.resolve("run-0002.pvtu"))).contains(pieces);
    assertThat(Files.readAllLines(folder.resolve("run.csv")))
        .hasSize(2 + alone.at("/time/steps").asInt());
  }

  @Test
  void vtkReadsEveryPiece() {
    Product.needs("python3-vtk9", Product.PYTHON, "-c", "import vtk");
    Path file = folder.resolve("a & b.pvtu");
    onRanks(4, Product.BOX.replace("[4, 2]", "[3, 1]"), "--output", file).json();
    JsonNode read = Product.execute(Product.PYTHON, "src/test/python/read_vtk.py", file).json();
    assertThat(read.get("arrays").toString()).contains("rank", "permeability");
    assertThat(read.get("samples")).hasSize(3);
    for (JsonNode sample : read.get("samples")) {
      assertThat(sample.get("pressure").asDouble())
          .isCloseTo(1 - sample.at("/at/0").asDouble() / 2, within(1e-8));
    }
  }

  private Product.Outcome withVariables(Object... variables) {
    return Product.launch(
        Stream.concat(
                Stream.of("env", "MIMFLOW_JAVA_OPTS=-Dmimflow.cache=" + folder),
                Stream.of(variables))
            .toList(),
        "solve",
        Product.write(folder.resolve("case.toml"), Product.BOX),
        "--json",
        "--solver",
        "petsc");
  }

  private Path brokenWrapper(String home) throws IOException {
    Path wrapper = Files.createDirectories(folder.resolve(home + "/bin")).resolve("mpicc");
    assertThat(Product.write(wrapper, "#!/bin/sh\nexit 1\n").toFile().setExecutable(true)).isTrue();
    return wrapper;
  }

  @Test
  void theBridgeTakesItsMpiFromThePetscThatIsNamed() throws IOException {
    String prefix = Product.execute("pkg-config", "--variable=prefix", "PETSc").out().strip();
    String path = "PATH=" + brokenWrapper("other-mpi").getParent() + ":" + System.getenv("PATH");
    assertThat(withVariables(path, "PETSC_DIR=" + prefix).at("/boundary_flux/right"))
        .isCloseTo(0.5, within(1e-9));

    // Neither the system's PETSc nor its MPI may stand in.
    String named = "PETSC_DIR=" + folder.resolve("petsc");
    withVariables(named).isRefusal("correct PETSC_DIR");
    String description = Files.readString(Path.of(prefix, "lib/pkgconfig/PETSc.pc"));
    Path file = Files.createDirectories(folder.resolve("petsc/lib/pkgconfig")).resolve("PETSc.pc");
    Product.write(file, description.replace("=mpicc", "=" + brokenWrapper("own-mpi")));
    withVariables(named).isRefusal("the MPI of the PETSc");
    Product.write(file, description.replaceAll("Version: .*", "Version: 3.12.4"));
    withVariables(named).isRefusal("3.18 or later", "3.12.4");
  }

  @Test
  void petscTakesItsOwnOptions() {
    Product.Outcome viewed =
        onRanks(2, Product.BOX, "--", "-ksp_view", "-pc_hypre_boomeramg_P_max", 3, "-ksp_typo");
    assertThat(viewed.err())
        .contains(
            "type: cg",
            "BoomerAMG",
            "Interpolation: max elements per row 3",
            "did not use the option '-ksp_typo'");
    assertThat(viewed.at("/boundary_flux/right")).isCloseTo(0.5, within(1e-9));
    Product.Outcome stopped = onRanks(2, Cases.DAM, "--", "-ksp_max_it", 2);
    assertThat(stopped.status()).isEqualTo(3);
    assertThat(stopped.err()).containsOnlyOnce("error:").contains("DIVERGED_ITS");
    onRanks(2, Product.BOX, "--", "-ksp_type", "nonsense").isRefusal("nonsense", "options");
  }

  @Test
  void aFailureOnOneRankEndsAllWithOneMessageAndNoFile() {
    String late =
        "[[material]]\nstorage = 1\nsource = 'if(x > 1.5, sqrt(0.1 - t), 0)'\n[time]\nend = 0.11\ntolerance = 0.1\ninitial_pressure = 0\n";
    for (String text :
        List.of(
            Product.BOX + "[[material]]\nwhere = 'x > 1.5'\npermeability = -1\n",
            Product.BOX + "colour = 1\n",
            Product.BOX + late)) {
      Product.Outcome failed = onRanks(3, text, "--output", folder.resolve("run.pvd"));
      failed.isRefusal("case.toml:");
      assertThat(failed.err()).containsOnlyOnce("error:");
      assertThat(folder.toFile().list()).containsExactly("case.toml");
    }
  }

  @Test
  void whatIsNotSharedIsRefusedByName() {

    onRanks(1, Product.BOX, "--output", folder.resolve("a.png")).isRefusal("a.png", ".pvtu");

    Product.run("converge", folder.resolve("case.toml"), "--orders", "1..2", "--solver", "petsc")
        .isRefusal("'mimflow solve'");
  }
}
