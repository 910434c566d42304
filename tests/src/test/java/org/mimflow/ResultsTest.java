package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.Product.solve;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Measures, zones, profiles, pictures, maps and the report, against closed forms. */
class ResultsTest {
  /** The pressure is x y + z, which order 2 holds exactly. */
  private static final String SADDLE =
      """
      mesh = { axes = [[0, 1, 3], [0, 0.5, 2], [0, 1]] }
      order = 2
      material = [{ permeability = [1, 2, 4] }]
      boundary = [{ pressure = "x*y + z" }]
      """;

  @TempDir Path folder;

  private Object[] outputs(String... names) {
    return Arrays.stream(names)
        .flatMap(name -> Stream.of("--output", folder.resolve(name)))
        .toArray();
  }

  @Test
  void measuresCoverFacesAndCells() {
    Product.Outcome solved =
        solve(
            folder,
            SADDLE
                + """
        measure = [
          { name = "side", region = "right", of = "pressure" },
          { name = "slope", where = "z < 1e-9", of = "gradient" },
          { name = "part", where = "x > 1", of = "pressure - z - (x - 2.3)^2 + gradient_z" },
        ]
        """);
    assertThat(solved.at("/measures/side/integral")).isCloseTo(7, within(1e-9));
    assertThat(solved.at("/measures/slope/max")).isCloseTo(Math.sqrt(14), within(1e-8));
    assertThat(solved.at("/measures/part/mean"))
        .isCloseTo(3 - (1.3 * 1.3 * 1.3 + 0.7 * 0.7 * 0.7) / 6, within(1e-8));
    assertThat(solved.at("/measures/part/max")).isCloseTo(7 - 0.49, within(1e-8));
    assertThat(solved.err()).isEmpty();
    solve(folder, SADDLE + "measure = [{ where = 'x > 9', of = 1 }]")
        .isRefusal("case.toml:5", "selects no cell");
  }

  /** Water at rest pushes on the bottom of a round tank with its weight. */
  @Test
  void measuresKnowOfGravityAndRings() {
    Product.Outcome solved =
        solve(
            folder,
            """
        mesh = { cells = [2, 2], upper = [2, 3] }
        axisymmetric = true
        fluid = { density = 1000, gravity = [0, -10] }
        material = [{ permeability = 1 }]
        boundary = [{ region = "top", pressure = 0 }]
        measure = [{ name = "force", region = "bottom", of = "pressure" }, { name = "slope", of = "gradient + head_gradient + head" }]
        """);
    assertThat(solved.at("/measures/force/integral"))
        .isCloseTo(4 * Math.PI * 30000, withinPercentage(1e-8));
    assertThat(solved.at("/measures/slope/mean")).isCloseTo(10003, withinPercentage(1e-8));
  }

  /**
   * The gradient is unbounded where a wall turns into a drain, and at the centre of a checkerboard.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      value = {
        "1 & y > 0.5 & true",
        "if((x < 1) == (y < 0.5), 9, 1) & 1 & true",
        "if(x < 1, 9, 1) & 1 & false",
        "1 + x*y & 1 & false"
      })
  void anExtremeAtASingularCornerIsSaidToDependOnTheMesh(
      String permeability, String drain, boolean singular) {
    String text =
        Product.BOX
            .replace("permeability = 1", "permeability = '" + permeability + "'")
            .replace("pressure = 0", "pressure = 0\nwhere = '" + drain + "'");
    assertThat(
            solve(folder, text + "[[measure]]\nof = 'gradient'", "--order", 4)
                .err()
                .contains("depends on the mesh"))
        .isEqualTo(singular);
  }

  @Test
  void zonesKeepInflowAndOutflowApartAndBalance() throws IOException {
    String zones =
        "zone = [{ name = 'west', where = 'x < 1' }, { name = '=east', where = 'x > 1 and y > 0.5' }]\n";
    Product.Outcome steady =
        solve(folder, SADDLE.replace("x*y + z", "x*(y - 0.5)") + zones, outputs("zones.csv"));
    assertThat(steady.at("/zones/west/zone/=east/in")).isCloseTo(1.125, within(1e-9));
    assertThat(steady.at("/zones/west/zone/unzoned/out")).isCloseTo(0.125, within(1e-9));
    assertThat(Files.readAllLines(folder.resolve("zones.csv")))
        .contains("zone,kind,name,in,out")
        .anyMatch(row -> row.startsWith("'=east,zone,west,0.0,1.12"));
    String moving =
        SADDLE.replace("4] }", "4], storage = 9, source = 1 }")
            + zones
            + "well = [{ name = 'W', path = [[0.5, 1, 0.5], [2, 1, 0.5]], rate = -3 }]\ntime = { end = 0.1, initial_pressure = 0, tolerance = 0.01 }";
    JsonNode west = solve(folder, moving).json().at("/zones/west");
    assertThat(west.at("/well/W/out").asDouble()).isCloseTo(1, within(1e-8));
    assertThat(west.at("/source/source/in").asDouble()).isCloseTo(2, within(1e-10));
    assertThat(west.at("/storage/storage/out").asDouble()).isPositive();
    assertThat(west.findValues("in").stream().mapToDouble(JsonNode::asDouble).sum())
        .isCloseTo(
            west.findValues("out").stream().mapToDouble(JsonNode::asDouble).sum(), within(1e-10));
  }

  @Test
  void aProfileFollowsItsPath() throws IOException {
    solve(
            folder,
            SADDLE
                + "profile = [{ name = 'A', path = [[0, 1], [3, 1], [3, 3]], z = 0.5, count = 6, of = ['pressure', 'flux_y'] }]",
            outputs("profiles.csv", "profiles.svg"))
        .json();
    List<String> rows = Files.readAllLines(folder.resolve("profiles.csv"));
    assertThat(rows.get(0)).isEqualTo("profile,distance,x,y,z,pressure,flux_y");
    assertThat(
            Arrays.stream(rows.get(5).substring(2).split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray())
        .containsExactly(new double[] {4, 3, 2, 0.5, 6.5, -6}, within(1e-8));
    assertThat(rows.get(6)).endsWith(",,");
    assertThat(Files.readString(folder.resolve("profiles.svg"))).contains(">A<", "distance");
  }

  /**
   * On the plane x = y the pressure is x^2 + z: lowest at the bottom left, and highest at the top
   * right.
   */
  @Test
  void aSliceShowsItsPlane() throws IOException {
    String text = SADDLE + "picture = { slice = { from = [0, 0], to = [2, 2] }, flow_net = false }";
    solve(folder, text, outputs("a.png")).json();
    BufferedImage image = ImageIO.read(folder.resolve("a.png").toFile());
    Color low = new Color(image.getRGB(110, 540));
    Color high = new Color(image.getRGB(1490, 70));
    assertThat(low.getBlue() - low.getRed()).isGreaterThan(100);
    assertThat(high.getRed() - high.getBlue()).isGreaterThan(100);
    solve(folder, text, "--slice", "z=4", "--output", folder.resolve("b.png"))
        .isRefusal("slice is outside");
    solve(folder, Product.BOX + "[picture]\nwindow = [5, 5, 6, 6]", outputs("b.png"))
        .isRefusal("case.toml:14", "window is outside");
    assertThat(folder.resolve("b.png")).doesNotExist();
  }

  @Test
  void namesStayTextInThePageAndItsPictures() throws Exception {
    String name = "<script>x</script> & \u00e9";
    solve(
            folder,
            Product.BOX
                + "[[probe]]\nname = '"
                + name
                + "'\nat = [1, 0.5]\n[picture]\ntitle = '"
                + name
                + "'\ncontours = 0.25\n[units]\nlength = 'm'",
            "--bounds",
            "--output",
            folder.resolve("a.html"))
        .json();
    String page = Files.readString(folder.resolve("a.html"));
    assertThat(page)
        .doesNotContain("<script", "http:")
        .contains("&lt;script&gt;", "Error bounds", "water budget");
    byte[] svg = Base64.getDecoder().decode(page.replaceFirst("(?s).*?base64,([^\"]*)\".*", "$1"));
    org.w3c.dom.NodeList texts =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(svg))
            .getElementsByTagName("text");
    assertThat(IntStream.range(0, texts.getLength()).mapToObj(i -> texts.item(i).getTextContent()))
        .contains(name, "x (m)", "0.25", "0.75");
  }

  private JsonNode readWithGdal(String... names) {
    Product.needs("python3-gdal", Product.PYTHON, "-c", "import osgeo");
    return Product.execute(
            Stream.concat(
                    Stream.of(Product.PYTHON, "src/test/python/read_gdal.py"),
                    Arrays.stream(names).map(folder::resolve))
                .toArray())
        .json();
  }

  /** The system comes from the case, from an input's ESRI text, and from our own first map. */
  @Test
  void mapsLieWhereGdalFindsThem() {
    String text =
        """
        mesh = { cells = [3, 2, 2], lower = [500000, 5400000, 0], upper = [500300, 5400200, 10] }
        material = [{ permeability = 1 }]
        boundary = [{ pressure = "(x - 500000)/10 + 2*z" }]
        picture = { slice = "z = 5", pixel = 20, contours = 10, color = "pressure + y - 5400000" }
        """;
    solve(folder, "crs = 'EPSG:25833'\n" + text, outputs("a.tif")).json();
    solve(
            folder,
            text.replace(" + y - 5400000", "") + "fields.old.file = 'a.tif'",
            outputs("b.tif", "b.geojson"))
        .json();
    Product.write(
        folder.resolve("k.asc"), "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1e7\n1");
    Product.write(
        folder.resolve("k.prj"),
        "PROJCS[\"Site\",GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\",SPHEROID[\"WGS_1984\",6378137,298.257223563]],PRIMEM[\"Greenwich\",0],"
            + "UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],PARAMETER[\"Central_Meridian\",10.5],UNIT[\"Meter\",1]]");
    solve(folder, text + "fields.k.file = 'k.asc'", outputs("c.tif", "c.geojson")).json();
    JsonNode read = readWithGdal("a.tif", "b.tif", "b.geojson", "c.tif", "c.geojson");
    String utm = "ETRS89 / UTM zone 33N";
    assertThat(read.findValuesAsText("system")).containsExactly(utm, utm, utm, "Site", "Site");
    assertThat(read.at("/0/cells"))
        .hasSize(150)
        .allSatisfy(
            cell ->
                assertThat(cell.get(2).asDouble())
                    .isCloseTo(
                        (cell.get(0).asDouble() - 500000) / 10
                            + 10
                            + cell.get(1).asDouble()
                            - 5400000,
                        within(1e-5)));
    assertThat(read.at("/2/features"))
        .hasSize(2)
        .allSatisfy(
            line ->
                assertThat(line.at("/envelope/1").asDouble())
                    .isCloseTo(500000 + 10 * (line.get("level").asDouble() - 10), within(1e-4)));
  }

  /** Within a time t a well draws from an area of rate t / porosity, whatever the regional flow. */
  @Test
  void aCaptureZoneHoldsWhatWasPumped() throws IOException {
    // In 1500 days no path reaches the boundary.
    String text =
        Files.readString(Product.EXAMPLES.resolve("capture-zone/case.toml"))
            .replace("3652", "1500")
            .replace("order = 4", "order = 2");
    solve(folder, text, outputs("zones.geojson", "paths.geojson")).json();
    JsonNode read = readWithGdal("zones.geojson", "paths.geojson");
    assertThat(read.at("/0/features/0/valid").asBoolean()).isTrue();
    assertThat(read.at("/0/features/0/enclosed").asDouble())
        .isCloseTo(600 * 1500 / 5.0, withinPercentage(5));
    assertThat(read.at("/1/features")).hasSize(60);
  }

  @Test
  void theValleyGoesFromRawDataToMapsInOneCommand() throws IOException {
    Product.Outcome solved =
        Product.run(
            Stream.concat(
                    Stream.of("solve", Product.EXAMPLES.resolve("valley/case.toml"), "--json"),
                    Stream.of(outputs("section.png", "map.svg")))
                .toArray());
    assertThat(
            solved.at("/zones/aquifer/zone/cover/in") - solved.at("/zones/aquifer/zone/cover/out"))
        .isCloseTo(900 + 600, within(1e-8));
    assertThat(solved.err()).isEmpty();
    assertThat(folder.resolve("section.png")).isNotEmptyFile();
    assertThat(Files.readString(folder.resolve("map.svg")))
        .contains("2 capture zones", ">5400800<");
  }
}
