package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.Product.solve;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Meshes without Gmsh, layers that pinch out, and what shapes and tables place on them. */
class LayersTest {
  private static final String UNIFORM =
      """
      material = [{ permeability = 2, porosity = 0.5 }]
      boundary = [{ pressure = "x + 2*y + 3*z" }]
      exact = { pressure = "x + 2*y + 3*z", flux = [-2, -4, -6] }
      """;

  @TempDir Path folder;

  /** The lens covers a few nodes, so its cells have one, two and three edges collapsed. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void uniformFlowCrossesALensExactly(int order) {
    Product.Outcome solved =
        solve(
            folder,
            UNIFORM
                + """
        particle = [{ name = "P", at = [3.1, 3.9, 5.4] }]
        [mesh]
        plan = { axes = [[0, 1, 2, 3, 5], [0, 1, 2, 3, 4]] }
        surfaces = ["5 + 0.2*x", "2 + max(0, 1.2 - hypot(x - 2, y - 2))", 2, 0]
        cells = [1, 2, 1]
        """,
            "--order",
            order,
            "--bounds",
            "--output",
            folder.resolve("a.vtu"));
    assertThat(solved.at("/error/flux")).isLessThan(1e-6);
    assertThat(solved.at("/mesh/measure")).isCloseTo(110, within(1e-10));
    assertThat(solved.at("/boundary_flux/base")).isCloseTo(6 * 20, within(1e-7));
    assertThat(solved.at("/particles/P/time")).isCloseTo(5.4 / 12, within(1e-6));
    assertThat(solved.json().at("/bounds/reason").asText()).contains("collapsed edge");
  }

  /** A wedge of clay of thickness b = 1 - x, under sand: its leakage adds up to a logarithm. */
  @Test
  void aWedgeOfClayLeaksAsItsThicknessSays() {
    Product.Outcome solved =
        solve(
            folder,
            """
        mesh = { plan = { cells = [8, 1], upper = [2000, 1] }, surfaces = [2, "max(0, 1 - x/1000)", 0], layers = ["sand", "clay"] }
        order = 4
        material = [{ permeability = 1 }, { region = "clay", permeability = 0.5 }]
        boundary = [{ region = "ground", pressure = 1 }, { region = "base", pressure = 0 }]
        """);
    assertThat(solved.at("/boundary_flux/base"))
        .isCloseTo(1000 * Math.log(1.5) + 500, withinPercentage(1e-3));
    assertThat(solved.err()).isEmpty();
  }

  /** The ring passes pi / (2 ln 2) for each unit of height, whatever layers it is made of. */
  @Test
  void aCurvedPlanKeepsItsShapeAndItsGroups() {
    String text =
        "mesh = { plan = '"
            + Product.EXAMPLES.resolve("ring/ring.msh").toAbsolutePath()
            + "', surfaces = [3, 'max(0, x - y)', 0] }\n"
            + "material = [{ permeability = 1 }]\nboundary = [{ region = 'inner', pressure = 1 }, { region = 'outer', pressure = 0 }]";
    assertThat(solve(folder, text, "--order", 4).at("/boundary_flux/outer"))
        .isCloseTo(3 * Math.PI / 2 / Math.log(2), withinPercentage(0.05));
    assertThat(solve(folder, text.replace("max(0, x - y)", "x - y"), "--order", 1).err())
        .contains("crosses");
    solve(folder, text.replace("[3, 'max(0, x - y)', 0]", "[0, 3]")).isRefusal("from the top down");
  }

  /** Three layers of hexahedra or prisms, whose middle one has no thickness from x = 1 on. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pinchedCellsComeFromGmshToo(boolean prisms) {
    StringBuilder nodes = new StringBuilder();
    for (int node = 0; node < 24; node++) {
      int level = node / 6;
      nodes.append(
          (node + 1)
              + " "
              + node % 3
              + " "
              + node / 3 % 2
              + " "
              + (level == 2 && node % 3 > 0 ? 1 : level)
              + "\n");
    }
    List<String> cells = new ArrayList<>();
    for (int first : new int[] {1, 2, 7, 8, 13, 14}) {
      for (int[] foot : prisms ? new int[][] {{0, 1, 4}, {0, 4, 3}} : new int[][] {{0, 1, 4, 3}}) {
        cells.add(
            (cells.size() + 1)
                + (prisms ? " 6 0" : " 5 0")
                + IntStream.range(0, 2 * foot.length)
                    .mapToObj(i -> " " + (first + foot[i % foot.length] + 6 * (i / foot.length)))
                    .collect(Collectors.joining()));
      }
    }
    Product.write(
        folder.resolve("a.msh"),
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n24\n"
            + nodes
            + "$EndNodes\n$Elements\n"
            + cells.size()
            + "\n"
            + String.join("\n", cells)
            + "\n$EndElements\n");
    Product.Outcome solved =
        solve(
            folder,
            "mesh = 'a.msh'\norder = 2\n"
                + UNIFORM.replace(
                    "boundary = [{",
                    "boundary = [{ where = 'x*(2 - x)*y*(1 - y)*z*(3 - z) < 1e-9',"));
    assertThat(solved.at("/error/flux")).isLessThan(1e-7);
    assertThat(solved.at("/mesh/measure")).isCloseTo(6, within(1e-12));
    assertThat(solved.json().get("warnings")).isEmpty();
  }

  /** With no flow between them, each layer of a thin model keeps its own linear head. */
  @Test
  void aZeroOnTheDiagonalPartsLayers() {
    String text =
        """
        mesh = { cells = [5, 2, 4], upper = [5000, 1000, 4] }
        material = [{ permeability = [3, 3, 0] }]
        boundary = [{ region = "left", pressure = "floor(z)" }, { region = "right", pressure = 0 }]
        probe = [{ name = "P", at = [2500, 300, 3.5] }]
        """;
    Product.Outcome solved = solve(folder, text);
    assertThat(solved.at("/probes/P/pressure")).isCloseTo(1.5, within(1e-6));
    assertThat(solved.at("/boundary_flux/right")).isCloseTo(3 * 1000 * 6 / 5000.0, within(1e-7));
    assertThat(solved.err()).isEmpty();
    assertThat(
            solve(
                    folder,
                    text.replace(
                        "{ region = \"left\", pressure = \"floor(z)\" }, { region = \"right\"",
                        "{ region = \"back\", flux = -1 }, { region = \"front\""))
                .err())
        .contains("axis of zero permeability");
  }

  private void writeShape(String name, String properties, String type, String coordinates) {
    Product.write(
        folder.resolve(name),
        "{\"type\": \"Feature\", \"properties\": {"
            + properties
            + "}, \"geometry\": {\"type\": \""
            + type
            + "\", \"coordinates\": "
            + coordinates
            + "}}");
  }

  /** In series: a length of 3 at 1, a length of 1 at 0.5, and a wall with a resistance of 5. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ cells = [4, 3], upper = [4, 3] }",
        "{ plan = { cells = [4, 3], upper = [4, 3] }, surfaces = [1, 0], cells = 2 }"
      })
  void shapesSelectCellsAndFaces(String mesh) {
    writeShape("wall.geojson", "", "LineString", "[[1.2, -1], [0.9, 4]]");
    writeShape("shore.geojson", "", "LineString", "[[4.1, 0], [3.9, 3]]");
    writeShape(
        "silt.geojson", "", "Polygon", "[[[2.2, -1], [3.1, -1], [2.9, 4], [2, 4], [2.2, -1]]]");
    String text =
        "mesh = "
            + mesh
            + """

        regions = { wall.file = "wall.geojson", shore.file = "shore.geojson", silt.file = "silt.geojson" }
        material = [{ permeability = 1 }, { region = "silt", permeability = 0.5 }]
        boundary = [{ region = "left", pressure = 1 }, { region = "shore", pressure = 0 }, { region = "wall", leakance = 0.2 }]
        """;
    Product.Outcome solved = solve(folder, text);
    assertThat(solved.at("/boundary_flux/wall")).isCloseTo(0.3, within(1e-9));
    assertThat(solved.err()).isEmpty();
    writeShape("wall.geojson", "", "LineString", "[[12.1, 48], [12.2, 48]]");
    solve(folder, text).isRefusal("wall.geojson", "coordinate system");
  }

  @Test
  void wellsAndProbesComeFromTables() {
    Product.write(
        folder.resolve("wells.csv"),
        "Wells 2024\nName;X (m);Y (m);Top;Rate\n007;1,5;1,5;0,9;-1,5\nB;2,5;0,5;0,8;-2*x\n");
    writeShape("well.geojson", "\"id\": 12, \"Q\": 48", "Point", "[3, 2, 0.5]");
    Product.write(folder.resolve("probes.csv"), "id,easting,northing\nP,1,1\n");
    String text =
        """
        mesh = { cells = [4, 3, 1], upper = [4, 3, 1] }
        material = [{ permeability = 1 }]
        boundary = [{ region = "left", pressure = 0 }]
        well = [{ file = "wells.csv", bottom = "Top - 0.5" }, { file = "well.geojson", rate = "Q/24" }]
        probe = [{ file = "probes.csv", z = 0.25 }, { name = "Q", at = [1, 1, 0.25] }]
        """;
    Product.Outcome solved = solve(folder, text);
    assertThat(solved.json().get("budget").findValuesAsText("name"))
        .containsExactly("left", "007", "B", "12");
    assertThat(solved.at("/boundary_flux/left")).isCloseTo(-1.5 - 5 + 2, within(1e-10));
    assertThat(solved.at("/probes/P/pressure")).isEqualTo(solved.at("/probes/Q/pressure"));
    solve(folder, text.replace("4, 3, 1] }", "4, 1, 1] }"))
        .isRefusal("wells.csv:3", "outside the mesh");
  }
}
