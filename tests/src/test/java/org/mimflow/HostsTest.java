package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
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

/** Programs outside the checkout, built against a copy of the SDK. */
class HostsTest {
  @TempDir static Path outside;
  @TempDir Path folder;

  private static final Path EXAMPLES = Product.EXAMPLES.toAbsolutePath();

  @BeforeAll
  static void copyTheSdk() {
    Product.needs(
        "g++ make cmake, and then mvn verify",
        "test",
        "-d",
        Product.PACKAGED.resolve("sdk/share/mimflow/java"));
    succeed(
        Product.execute("cp", "-R", Product.PACKAGED.resolve("sdk"), outside.resolve("the sdk é")));
    Stream.of(EXAMPLES.resolve("hosts"), Path.of("src/test/cpp"))
        .parallel()
        .forEach(
            project -> {
              Path copy = outside.resolve(project.getFileName());
              succeed(Product.execute("cp", "-R", project, copy));
              succeed(
                  Product.execute(
                      "cmake",
                      "-S",
                      copy,
                      "-B",
                      copy.resolve("build"),
                      "-DCMAKE_PREFIX_PATH=" + outside.resolve("the sdk é")));
              succeed(Product.execute("cmake", "--build", copy.resolve("build")));
            });
  }

  private static String succeed(Product.Outcome outcome) {
    assertThat(outcome.status()).as(outcome.out() + outcome.err()).isZero();
    return outcome.out();
  }

  /** The words are settings of the environment, then a program and its arguments. */
  private Product.Outcome run(Object... words) {
    return Product.execute(
        Stream.concat(
                Stream.of("env", "-C", folder, "JAVA_HOME=" + System.getProperty("java.home")),
                Stream.of(words))
            .toArray());
  }

  private static void needsDealii() {
    Product.needs("libdeal.ii-dev", "test", "-x", outside.resolve("cpp/build/element"));
  }

  @Test
  void theCInterfaceComputesFailsAndFreesFromAnyThread() {
    assertThat(
            succeed(
                run(
                    "MIMFLOW_JAVA_OPTS=-Xmx24m -Xmn4m",
                    outside.resolve("cpp/build/c_interface"),
                    EXAMPLES)))
        .contains("checks hold");
  }

  @Test
  void theCExampleFindsJavaOrSaysWhyNot() {
    Path tour = outside.resolve("hosts/build/tour");
    Path ring = EXAMPLES.resolve("ring/case.toml");
    assertThat(
            succeed(
                run(
                    "JAVA_HOME=",
                    "PATH=" + System.getProperty("java.home") + "/bin",
                    tour,
                    ring,
                    "boundary_flux.outer")))
        .contains("energy = 12.0000000000", "= 2.26618007");
    for (String home : List.of("", "/nowhere")) {
      Product.Outcome without = run("JAVA_HOME=" + home, "PATH=/nowhere", tour, ring, "order");
      assertThat(without.status()).isEqualTo(4);
      assertThat(without.err()).contains("JAVA_HOME");
    }
  }

  @Test
  void theElementWorksThroughoutDealii() {
    needsDealii();
    assertThat(succeed(run(outside.resolve("cpp/build/element"), EXAMPLES)))
        .contains("checks hold");
  }

  @Test
  void theTutorialReproducesStep20() {
    needsDealii();
    List<String> rows = succeed(run(outside.resolve("hosts/build/mixed_poisson"))).lines().toList();
    double[] published = {0.178055, 0.00159944, 4.59349e-05};
    for (int order = 1; order <= 3; order++) {
      assertThat(Double.parseDouble(rows.get(order).split(" +", -1)[1]))
          .isCloseTo(published[order - 1], withinPercentage(5e-4));
    }
    assertThat(folder.resolve("solution.vtu")).content().contains("\"flux\"", "\"pressure\"");
  }

  @Test
  void dealiiAgreesWithOurSolver() {
    needsDealii();
    // It only samples the permeability and the radius, and says so where that matters.
    assertThat(
            Product.launch(
                    List.of(),
                    "solve",
                    Product.write(folder.resolve("rough.toml"), Cases.PARTS),
                    "--solver",
                    "dealii")
                .err())
        .contains("only samples");
    String smooth =
        Cases.PARTS
            .replace("axisymmetric = true", "")
            .replace("8*sin(3*x)*cos(2*y)", "sin(x)*cos(y)");
    for (String text : List.of(Cases.DAM, Cases.SHELL, smooth)) {
      JsonNode ours = Product.solve(folder, text, "--tolerance", 1e-13).json();
      Product.assertAgree(
          Product.launch(
                  List.of(), "solve", folder.resolve("case.toml"), "--json", "--solver", "dealii")
              .json(),
          ours,
          1e-9);
    }
  }

  private static boolean dolfinxOrients() {
    return Product.execute(Product.PYTHON, "-c", "from dolfinx.fem import functionspace").status()
        == 0;
  }

  private Product.Outcome onTwoRanks(Object... command) {
    return run(
        Stream.of(
                List.of("PYTHONPATH=" + outside.resolve("hosts"), "XDG_CACHE_HOME=" + folder),
                List.of("timeout", 400),
                ClusterTest.mpirun(2),
                List.of(command))
            .flatMap(List::stream)
            .toArray());
  }

  /** It uses the wheel. The flows and measures are those of the exact ring and shell. */
  @Test
  void dolfinxEqualsItsOwnElementOnCurvedCellsAcrossRanks() throws IOException {
    Product.needs("python3-dolfinx", Product.PYTHON, "-c", "import dolfinx");
    Product.needs("gmsh", "gmsh", "--version");
    Path python = PythonTest.install(folder.resolve("environment"));
    Path script = Path.of("src/test/python/dolfinx_curved.py").toAbsolutePath();
    Path ring =
        Product.write(
            folder.resolve("unstructured.geo"),
            Files.readString(EXAMPLES.resolve("ring/ring.geo"))
                .replaceAll("(Transfinite|Recombine).*", ""));
    double flow = Math.PI / Math.log(4);
    equalsBuiltIn(onTwoRanks(python, script, ring, 3), flow, 3 * Math.PI / 4, 2);
    Product.Outcome example = onTwoRanks(python, outside.resolve("hosts/curved.py"), ring, 3);
    assertThat(Double.parseDouble(succeed(example))).isCloseTo(flow, withinPercentage(0.01));
    Product.Outcome shell = onTwoRanks(python, script, EXAMPLES.resolve("shell/shell.msh"), 2);
    if (dolfinxOrients()) {
      equalsBuiltIn(shell, Math.PI, 7 * Math.PI / 6, 8);
    } else {
      assertThat(shell.err()).contains("install DOLFINx 0.9");
    }
  }

  private static void equalsBuiltIn(Product.Outcome found, double flow, double measure, int turns) {
    assertThat(found.at("/flux")).isLessThan(1e-9);
    assertThat(found.at("/pressure")).isLessThan(1e-9);
    assertThat(found.at("/outflow")).isCloseTo(flow, withinPercentage(0.01));
    assertThat(found.at("/measure")).isCloseTo(measure, withinPercentage(0.01));
    assertThat(found.at("/turns")).isEqualTo(turns);
    assertThat(found.at("/cells/0") * found.at("/cells/1")).isPositive();
    assertThat(found.json().at("/refusals/1").asText()).contains("missing.msh");
  }

  @Test
  void dolfinxSolvesThePapersTestOnTurnedCells() {
    Product.needs("python3-dolfinx", Product.PYTHON, "-c", "import dolfinx");
    JsonNode theirs =
        run(
                "PYTHONPATH="
                    + outside.resolve("the sdk é/share/mimflow/python")
                    + ":"
                    + outside.resolve("hosts"),
                "XDG_CACHE_HOME=" + folder,
                Product.PYTHON,
                Path.of("src/test/python/dolfinx_turned.py").toAbsolutePath())
            .json();
    Product.Outcome plane =
        Product.run(
            "solve", EXAMPLES.resolve("paper-anisotropic/case.toml"), "--order", 3, "--json");
    Product.Outcome solid =
        Product.solve(
            folder,
            """
            mesh = { cells = [2, 2, 2], lower = [-1, -1, -1], upper = [1, 1, 1] }
            order = 2
            material = [{ permeability = [[2, 1, 1], [1, 2, 1], [1, 1, 2]], source = "-2*(1 + x^2 + x*y + y^2)*exp(x*y)" }]
            boundary = [{ pressure = "exp(x*y)" }]
            exact.pressure = "exp(x*y)"
            exact.flux = ["-(2*y + x)*exp(x*y)", "-(y + 2*x)*exp(x*y)", "-(x + y)*exp(x*y)"]
            """);
    assertThat(theirs.valueStream().skip(2))
        .hasSize(dolfinxOrients() ? 0 : 2)
        .allSatisfy(refusal -> assertThat(refusal.asText()).contains("does not orient"));
    // DOLFINx tests the source with the pressure basis, where we integrate it over sub-cells.
    for (int i = 0; i < 4; i++) {
      assertThat(theirs.get(i / 2).get(i % 2).asDouble())
          .isCloseTo(
              (i < 2 ? plane : solid).at(i % 2 == 0 ? "/error/pressure" : "/error/flux"),
              withinPercentage(0.5));
    }
  }
}
