package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What follows from a flow that is cut among ranks. */
class ClusterResultsTest {
  /** By Keller's duality, a checkerboard of 100 and 1 passes their geometric mean. */
  private static final String CHECKERBOARD =
      """
      material = [{ permeability = "if((x < 0.5) == (y < 0.5), 100, 1)", porosity = 0.2 }]
      boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
      particle = [{ name = "in", region = "left", count = 30 }]
      """;

  @TempDir Path folder;

  @BeforeAll
  static void needsPetsc() {
    ClusterTest.needsPetsc();
  }

  /**
   * The report of several ranks, which must be that of one process. The flags are the ranks' alone.
   */
  private JsonNode agreed(int ranks, String text, List<Object> flags, Object... outputs) {
    List<Object> all = new ArrayList<>(List.of("--tolerance", 1e-12));
    all.addAll(flags);
    JsonNode alone = Product.solve(folder, text, all.toArray()).json();
    Stream.of(outputs)
        .forEach(name -> all.addAll(List.of("--output", folder.resolve(name.toString()))));
    JsonNode shared = ClusterTest.onRanks(folder, ranks, text, all.toArray()).json();

    for (String key :
        List.of(
            "/mesh",
            "/boundary_flux",
            "/bounds/guaranteed",
            "/bounds/flow",
            "/bounds/flux_error",
            "/bounds/flux_error_estimate",
            "/accuracy",
            "/particles",
            "/measures",
            "/zones")) {
      Product.assertAgree(
          key, shared.at(key), alone.at(key), 1e-6 * Product.largest(alone.at(key)));
    }
    // The bound is minimized until it gains under 1e-9, which fixes its parts to the root of that.
    String share = "/bounds/worst_cell/share";
    Product.assertAgree(
        share, shared.at(share), alone.at(share), 3e-5 * Product.largest(alone.at(share)));
    return shared;
  }

  private static void enclosesKellersRate(JsonNode report) {
    assertThat(10.0)
        .isBetween(
            report.at("/bounds/flow/lower").asDouble(11),
            report.at("/bounds/flow/upper").asDouble(9));
  }

  @Test
  void anAccuracyIsReachedAtASingularity() {
    JsonNode report =
        agreed(
            2,
            "mesh = { cells = [8, 8], upper = [1, 1] }\norder = 2\n" + CHECKERBOARD,
            List.of("--accuracy", 0.3));
    enclosesKellersRate(report);
    assertThat(report.at("/accuracy/relative_bound").asDouble(1)).isLessThan(0.3);
    // Splitting all cells would take over a million.
    assertThat(report.at("/mesh/cells").asInt()).isLessThan(300);
  }

  /** Each round cuts the cells anew, and so needs other parts of the data. */
  @Test
  void anAccuracyIsReachedAroundAWellOnDataOfEachKind() {
    Product.write(folder.resolve("rain.csv"), "x,y,r\n0,0,1\n9,0,2\n0,9,3\n9,9,4\n");
    Product.write(
        folder.resolve("lens.geojson"),
        """
        {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry":
         {"type": "Polygon", "coordinates": [[[1, 1], [3, 1], [3, 5], [1, 5], [1, 1]]]}}]}
        """);
    JsonNode report =
        agreed(
            3,
            """
            mesh = { cells = [8, 8], upper = [8, 8] }
            order = 2
            fields.lens.file = "lens.geojson"
            fields.rain = { file = "rain.csv", name = "r" }
            fields.k = { values = [1, 2], grid = { cells = [2, 1], spacing = [4, 8] }, fit.length = 4 }
            material = [{ permeability = "k * (1 + 9 * lens)", source = "rain / 100" }]
            boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
            well = [{ name = "W", at = [6.3, 5.2], rate = -1 }]
            measure = [{ name = "area", of = "lens" }, { name = "rain", of = "rain" }]
            """,
            List.of("--accuracy", 0.03));
    assertThat(report.at("/accuracy/reached").asBoolean()).isTrue();
    assertThat(report.at("/measures/area/integral").asDouble()).isCloseTo(8, within(1e-9));
    // The rain is 1 + (x + 2 y) / 9.
    assertThat(report.at("/measures/rain/mean").asDouble()).isCloseTo(7.0 / 3, within(1e-9));
  }

  @Test
  void theBoundHoldsWhereRanksMeetAtEdgesThatHang() {
    enclosesKellersRate(
        agreed(
            4,
            """
        mesh = { cells = [4, 4, 4], upper = [1, 1, 1] }
        order = 1
        refinement = [{ where = "abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25 and z < 0.75" }]
        """
                + CHECKERBOARD,
            List.of("--bounds"),
            "error.pvtu"));
    assertThat(folder.resolve("error.pvtu"))
        .content()
        .contains("error_share", "continuous_pressure");
  }

  /**
   * With K = 1 the energy norm is that of L2. No polynomial takes this pressure on the boundary.
   */
  @Test
  void theBoundCoversWhatIsMissedOfAGivenPressure() {
    JsonNode report =
        agreed(
            3,
            "mesh = '"
                + Product.EXAMPLES.resolve("shell/shell.msh").toAbsolutePath()
                + "'\n"
                + """
        order = 1
        material = [{ permeability = 1 }]
        boundary = [{ pressure = "exp(2*x)*sin(2*y)" }]
        exact = { flux = ["-2*exp(2*x)*sin(2*y)", "-2*exp(2*x)*cos(2*y)", 0] }
        """,
            List.of("--bounds"));
    double error = report.at("/error/flux").asDouble();
    assertThat(report.at("/bounds/flux_error").asDouble()).isBetween(error, 2 * error);
  }

  /**
   * Layers in series, from a table, pass q = 1 / mean(1 / K) everywhere. So a particle takes a time
   * of porosity over q, and the pressure falls by q / K.
   */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void particlesAndQueriesCrossRoughLayers(int dimension) throws IOException {
    double[] layers =
        new Random(4).doubles(12, -1, 1).map(decades -> Math.pow(10, decades)).toArray();
    double q = 1 / Arrays.stream(layers).map(k -> 1 / k).average().orElseThrow();
    Product.write(
        folder.resolve("k.txt"),
        IntStream.range(0, 48 * 40)
            .mapToObj(i -> layers[i % 48 / 4] + "\n")
            .collect(Collectors.joining()));
    JsonNode report =
        agreed(
            3,
            """
        mesh = { cells = [12, 6@], upper = [1, 1#] }
        order = 2
        fields.k = { file = "k.txt", grid = { cells = [48, 40], spacing = [0.020833333333333333, 0.025] } }
        material = [{ permeability = "k", porosity = 0.2 }]
        boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
        particle = [{ name = "in", region = "left", count = 20 }, { name = "back", at = [0.75, 0.5$], backward = true }]
        measure = [{ name = "m", of = "flux_x*(x + y)" }]
        zone = [{ name = "west", where = "x < 0.5" }, { name = "north", where = "x > 0.5 and y > 0.5" }]
        profile = [{ name = "p", path = [[0, 0.5$], [1, 0.5$]], count = 13 }]
        """
                .replace("@", dimension == 3 ? ", 3" : "")
                .replace("#", dimension == 3 ? ", 1" : "")
                .replace("$", dimension == 3 ? ", 0.5" : "")
                .replace(
                    "flux_x*(x + y)",
                    dimension == 3 ? "flux_x*(x + y + z - 0.5)" : "flux_x*(x + y)"),
            List.of(),
            "paths.csv",
            "profiles.csv",
            "paths.vtp");
    for (int i = 1; i <= 20; i++) {
      assertThat(report.at("/particles/in-" + i + "/time").asDouble())
          .isCloseTo(0.2 / q, within(1e-8));
    }
    assertThat(report.at("/particles/back/exit").asText()).isEqualTo("left");
    assertThat(report.at("/particles/back/time").asDouble()).isCloseTo(0.15 / q, within(1e-8));
    assertThat(report.at("/measures/m/mean").asDouble()).isCloseTo(q, within(1e-9));
    assertThat(report.at("/zones/west/zone/north/out").asDouble()).isCloseTo(q / 2, within(1e-9));
    List<String[]> way = rows("paths.csv").filter(row -> row[0].equals("in-7")).toList();
    assertThat(way)
        .hasSizeGreaterThan(12)
        .allSatisfy(
            row ->
                assertThat(Double.parseDouble(row[2]))
                    .isCloseTo(Double.parseDouble(row[1]) * q / 0.2, within(1e-8)));
    assertThat(folder.resolve("paths.vtp"))
        .content(StandardCharsets.ISO_8859_1)
        .contains("NumberOfLines=\"21\"");
    List<String[]> profile = rows("profiles.csv").toList();
    for (int i = 0; i <= layers.length; i++) {
      assertThat(Double.parseDouble(profile.get(i)[2 + dimension]))
          .isCloseTo(
              1 - Arrays.stream(layers, 0, i).map(k -> q / k / layers.length).sum(), within(1e-9));
    }
  }

  private Stream<String[]> rows(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file)).stream()
        .skip(1)
        .map(line -> line.split(",", -1));
  }

  @Test
  void wellsAndSinksTakeTheSameParticles() {
    JsonNode report =
        agreed(
            3,
            Cases.DAM
                    .replace("source = \"1e-4*y\"", "porosity = 0.3")
                    .replace(
                        "{ region = \"clay\",",
                        "{ where = \"abs(x) < 9\", source = -0.003 },\n{ region = \"clay\",")
                + """
        particle = [
          { name = "in", region = "reservoir", count = 20 },
          { name = "from", well = "W", count = 8, backward = true },
          { name = "ring", well = "W", radius = 9, count = 8 },
        ]
        """,
            List.of("--bounds"));
    assertThat(report.get("particles").findValuesAsText("exit"))
        .contains("W", "source", "reservoir", "tailwater");
  }
}
