package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.Product.BOX;
import static org.mimflow.Product.execute;
import static org.mimflow.Product.solve;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutputTest {
  private static final String PARTICLES =
      "[[material]]\nporosity = 0.25\nstorage = 1\n[[particle]]\nname = '=in, \"let\"'\nregion = 'left'\ncount = 3\n";

  @TempDir Path folder;

  @Test
  void aTerminalShowsProgressOnStandardErrorAlone() {
    Product.Outcome shown =
        Product.launch(
            List.of("env", "MIMFLOW_JAVA_OPTS=-Dmimflow.terminal=true"),
            "solve",
            Product.write(folder.resolve("case.toml"), Product.BOX),
            "--refine",
            7,
            "--order",
            4,
            "--json");
    assertThat(shown.at("/boundary_flux/right")).isCloseTo(0.5, within(1e-9));
    assertThat(shown.err()).contains("% [");
  }

  private static JsonNode readWithVtk(Path file) {
    Product.needs("python3-vtk9", "/usr/bin/python3", "-c", "import vtkmodules");
    return execute("/usr/bin/python3", "src/test/python/read_vtk.py", file).json();
  }

  /**
   * The pressure lies in the space of these curved cells, so VTK must find it between the nodes
   * too.
   */
  @ParameterizedTest
  @ValueSource(strings = {"triangle-2", "hexprism-2"})
  void vtkInterpolatesTheCellsCorrectly(String mesh) {
    Path file = folder.resolve("flow.vtu");
    solveHarmonic(mesh, "--output", file, "--bounds").json();
    JsonNode read = readWithVtk(file);
    assertThat(read.get("arrays"))
        .extracting(JsonNode::asText)
        .contains("continuous_pressure", "error_share", "permeability");
    assertHarmonic(read);
  }

  private Product.Outcome solveHarmonic(String mesh, Object... flags) {
    String text =
        "mesh = '"
            + Path.of("../meshes/src/test/resources/meshes", mesh + ".msh.gz").toAbsolutePath()
            + "'\norder = 5\n"
            + "material = [{ permeability = 1 }]\nboundary = [{ pressure = 'x + 2*y*z + 3*y' }]";
    return solve(
        folder, text, Stream.concat(Stream.of("--tolerance", 1e-13), Stream.of(flags)).toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "triangle-2, a.vtu, VTK_LAGRANGE_QUADRILATERAL, 1",
    "triangle-2, a.linear.vtu, quad, 25",
    "triangle-2, a.msh, quad36, 1",
    "hexprism-2, a.vtu, VTK_LAGRANGE_HEXAHEDRON, 1",
    "hexprism-2, a.linear.vtu, hexahedron, 125",
    "hexprism-2, a.msh, hexahedron216, 1"
  })
  void meshioFindsTheCellsAndFields(String mesh, String name, String type, int parts) {
    Product.needs("python3-meshio", Product.PYTHON, "-c", "import meshio");
    Path file = folder.resolve(name);
    double cells = parts * solveHarmonic(mesh, "--output", file).at("/mesh/cells");
    Product.Outcome read = execute(Product.PYTHON, "src/test/python/read_meshio.py", file);
    assertThat(read.json().get("type").asText()).isEqualTo(type);
    assertThat(List.of(read.at("/cells"), read.at("/cell_data/permeability"))).containsOnly(cells);
    assertHarmonic(read.json());
  }

  /** With a wrong order of corners a cell would be twisted, and its size wrong. */
  @ParameterizedTest
  @CsvSource({"'1, 1', '2, 2', 9, 9", "'1, 1, 1', '2, 2, 2', 12, 27"})
  void linearCellsAreTheSubCells(String cells, String upper, int type, int count) {
    String text = BOX.replaceFirst("\\{.*", "{ cells = [" + cells + "], upper = [" + upper + "] }");
    solve(folder, text, "--order", 3, "--output", folder.resolve("a.linear.pvd")).json();
    JsonNode read = readWithVtk(folder.resolve("a.linear-0001.vtu"));
    assertThat(read.get("types").toString()).isEqualTo("[" + type + "]");
    double[] widths = {1 - Math.sqrt(0.2), 2 * Math.sqrt(0.2), 1 - Math.sqrt(0.2)};
    assertThat(read.get("sizes")).hasSize(count);
    for (int i = 0; i < count; i++) {
      assertThat(read.get("sizes").get(i).asDouble())
          .isCloseTo(
              widths[i % 3] * widths[i / 3 % 3] * (count == 9 ? 1 : widths[i / 9]), within(1e-12));
    }
  }

  private static void assertHarmonic(JsonNode read) {
    assertThat(read.get("samples")).isNotEmpty();
    for (JsonNode sample : read.get("samples")) {
      double y = sample.at("/at/1").asDouble();
      double z = sample.at("/at/2").asDouble();
      assertThat(sample.get("pressure").asDouble())
          .isCloseTo(sample.at("/at/0").asDouble() + 2 * y * z + 3 * y, within(1e-8));
      assertThat(sample.at("/flux/1").asDouble()).isCloseTo(-2 * z - 3, within(1e-7));
    }
  }

  @Test
  void pathsGoToVtkAndToCsvWithTheirNamesAsText() throws IOException {
    solve(
            folder,
            BOX + PARTICLES,
            "--output",
            folder.resolve("a.vtp"),
            "--output",
            folder.resolve("a.csv"))
        .json();
    List<String> rows = Files.readAllLines(folder.resolve("a.csv"));
    assertThat(rows.get(0)).isEqualTo("particle,time,x,y,exit");
    assertThat(rows.get(1)).startsWith("\"'=in, \"\"let\"\"-1\",0.0,").endsWith(",right");
    JsonNode read = readWithVtk(folder.resolve("a.vtp"));
    assertThat(read.get("lines").asInt()).isEqualTo(3);
    assertThat(read.get("time").asDouble()).isCloseTo(1, within(1e-8));
  }

  @Test
  void aTransientRunWritesItsSeriesAndHistory() throws Exception {
    String text =
        BOX
            + PARTICLES
            + "[[probe]]\nname = 'P'\nat = [1, 0.5]\n[time]\nend = 50\ninitial_pressure = 0\noutputs = [0.5]";
    Product.Outcome run =
        solve(
            folder,
            text,
            "--output",
            folder.resolve("a&b.pvd"),
            "--output",
            folder.resolve("h.csv"));
    assertThat(run.at("/time/worst_discrepancy")).isLessThan(1e-12);
    // The final pressure holds a volume of 1.
    assertThat(run.at("/time/budget/2/out") - run.at("/time/budget/2/in"))
        .isCloseTo(1, within(1e-6));
    var frames =
        javax.xml.parsers.DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("a&b.pvd").toFile())
            .getElementsByTagName("DataSet");
    assertThat(frames.getLength()).isEqualTo(3);
    assertThat(frames.item(1).getAttributes().getNamedItem("timestep").getNodeValue())
        .isEqualTo("0.5");
    assertThat(folder.resolve(frames.item(2).getAttributes().getNamedItem("file").getNodeValue()))
        .isNotEmptyFile();
    List<String> rows = Files.readAllLines(folder.resolve("h.csv"));
    assertThat(rows).hasSize((int) run.at("/time/steps") + 2);
    assertThat(Double.parseDouble(rows.get(rows.size() - 1).split(",", -1)[1]))
        .isCloseTo(0.5, within(1e-6));
  }

  @Test
  void thePictureIsRedWherePressureIsHighAndBlueWhereItIsLow() throws IOException {
    solve(folder, BOX, "--output", folder.resolve("a.png")).json();
    BufferedImage image = ImageIO.read(folder.resolve("a.png").toFile());
    Color inlet = new Color(image.getRGB(120, 215));
    Color outlet = new Color(image.getRGB(1480, 215));
    assertThat(inlet.getRed() - inlet.getBlue()).isGreaterThan(100);
    assertThat(outlet.getBlue() - outlet.getRed()).isGreaterThan(100);
  }

  @Test
  void aFailedRunLeavesOldFilesAlone() throws IOException {
    Path old = Product.write(folder.resolve("old.vtu"), "kept");
    solve(folder, BOX.replace("permeability = 1", "permeability = '1 - x'"), "--output", old)
        .isRefusal("positive definite");
    assertThat(old).hasContent("kept");
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).hasSize(2);
    }
  }
}
