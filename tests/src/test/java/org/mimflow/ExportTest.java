package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.internal.poly.Vectors;

class ExportTest {
  @TempDir Path folder;

  private JsonNode solvedByScipy(String text) {
    Product.needs("python3-scipy", Product.PYTHON, "-c", "import scipy");
    Path matrices = folder.resolve("new/matrices");
    JsonNode report =
        Product.run(
                "export",
                Product.write(folder.resolve("case.toml"), text),
                "--output",
                matrices,
                "--json")
            .json();
    JsonNode found =
        Product.execute(Product.PYTHON, "src/test/python/solve_export.py", matrices).json();
    assertThat(found.get("flux").asDouble(1)).isLessThan(1e-9);
    assertThat(found.get("pressure").asDouble(1)).isLessThan(1e-9);
    if (!text.contains("refinement")) {
      assertThat(found.get("coupling").asDouble(1)).isLessThan(1e-12);
    }
    assertThat(found.get("incidence").toString()).isEqualTo("[-1.0,1.0]");
    List<JsonNode> flows = report.get("boundary_flux").valueStream().toList();
    assertThat(found.get("outflows")).hasSameSizeAs(flows);
    for (int i = 0; i < flows.size(); i++) {
      assertThat(found.get("outflows").get(i).asDouble())
          .isCloseTo(flows.get(i).asDouble(), within(1e-8));
    }
    return found;
  }

  @Test
  void scipyGetsOurAnswer() {
    List.of(Cases.DAM, Cases.SHELL, Cases.PARTS).forEach(this::solvedByScipy);
  }

  @Test
  void hangingFacesAreTied() {
    solvedByScipy(Cases.DAM + "refinement = [{ at = [3, -6], levels = 3 }]\n");
  }

  @Test
  void theExportedPressureIsTheWholePressure() {
    // Its mean is 1/2, over eight reference cells of area 4.
    assertThat(solvedByScipy(Product.BOX).get("integral").asDouble()).isCloseTo(16, within(1e-10));
  }

  @Test
  void exportNeedsAFolderAndASteadyCase() {
    Path file = Product.write(folder.resolve("case.toml"), Product.BOX);
    Product.run("export", file).isRefusal("--output DIR");
    Product.run("export", file, "--output", file).isRefusal("cannot make the folder");
    Product.run(
            "export", Product.write(file, Product.BOX + "[time]\nend = 1\n"), "--output", folder)
        .isRefusal("[time]");
  }

  @ParameterizedTest
  @CsvSource({"ring, 6, 0, 1e-5", "ring, 12, 0, 1e-7", "shell, 4, 0.5, 2e-3"})
  void gmshInterpolatesTheViews(String example, int order, double z, double tolerance) {
    Product.needs("python3-gmsh", Product.PYTHON, "-c", "import gmsh");
    Path file = folder.resolve("views.msh");
    Product.Outcome solved =
        Product.run(
            "solve",
            Product.EXAMPLES.resolve(example + "/case.toml"),
            "--order",
            order,
            "--output",
            file,
            "--json");
    JsonNode views =
        Product.execute(Product.PYTHON, "src/test/python/read_views.py", file, 0.8, 1.1, z).json();
    double radius = Vectors.norm(new double[] {0.8, 1.1, z});
    double pressure = z == 0 ? 1 - Math.log(radius) / Math.log(2) : 2 / radius - 1;
    double speed = z == 0 ? 1 / (radius * Math.log(2)) : 2 / (radius * radius);
    assertThat(views.at("/pressure/0").asDouble()).isCloseTo(pressure, within(tolerance));
    assertThat(views.at("/flux/1").asDouble()).isCloseTo(speed * 1.1 / radius, within(tolerance));
    assertThat(Product.run("inspect", file, "--json").at("/mesh/measure"))
        .isCloseTo(solved.at("/mesh/measure"), within(1e-10));
  }

  @Test
  void aSolverThatCannotBeBuiltSaysWhatToInstall() {
    Path file = Product.write(folder.resolve("case.toml"), Product.BOX);
    List<Object> bare =
        List.of("env", "CXX=/nowhere", "MIMFLOW_JAVA_OPTS=-Dmimflow.cache=" + folder);
    Product.launch(bare, "solve", file, "--solver", "petsc")
        .isRefusal("compilers", "apt install", "libpetsc-real-dev");
    Product.launch(bare, "solve", file, "--solver", "dealii")
        .isRefusal("apt install", "libdeal.ii-dev");
  }
}
