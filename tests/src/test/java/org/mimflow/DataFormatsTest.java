package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.Product.solve;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.cases.CaseFile;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Switch;
import org.mimflow.mesh.Mesh;

/** Each reader, against values that the format's rules or its own library give. */
class DataFormatsTest {
  private static final Mesh ROW = Mesh.box(new int[] {4, 1}, new double[2], new double[] {4, 1});
  private static final Map<String, ?> ROW_GRID =
      Map.of("cells", List.of(4, 1), "spacing", List.of(1, 1));
  private static final String SQUARES =
      """
      {"type": "FeatureCollection", "features": [
      {"type": "Feature", "properties": {"k": 3, "kind": "sand"}, "geometry": {"type": "Polygon", "coordinates":
        [[[-1, -1], [2.25, -1], [2.25, 2], [-1, 2], [-1, -1]], [[1, -0.5], [1, 1.5], [1.5, 1.5], [1.5, -0.5], [1, -0.5]]]}},
      {"type": "Feature", "properties": {"k": 5, "kind": "gravel"}, "geometry": {"type": "MultiPolygon", "coordinates":
        [[[[3, -1], [5, -1], [5, 2], [3, 2], [3, -1]]]]}}]}
      """;

  @TempDir Path folder;

  private Path write(String name, String text) {
    return Product.write(folder.resolve(name), text.replace('|', '\n'));
  }

  private static Field read(Mesh mesh, Path file, String formula, Object... keys) {
    Map<Object, Object> field = new HashMap<>(Map.of("file", file));
    for (int i = 0; i < keys.length; i += 2) {
      field.put(keys[i], keys[i + 1]);
    }
    return CaseFile.readField(mesh, Map.of("k", field), formula);
  }

  private static double[] alongRow(Field field) {
    return IntStream.range(0, 4).mapToDouble(i -> field.at(i + 0.5, 0.5, 0, 0)).toArray();
  }

  private static double[] numbers(String text) {
    return Arrays.stream(text.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "K|1, 2,3 ,4/ the rest is a comment & 1 2 3 4",
        "TITLE|K|NOWARN|RPTGRID|K|PORO /|K|4*1 /|END|K|4*2 / & 1 1 1 1",
        "End of the header|K  mD|4*1 /|SKIP|K|4*2 /|ENDSKIP|ADD|K 1 /|/ & 2 2 2 2",
        "K|4*1 /|BOX|2 3 4*1 /|K|1* 7 /|MULTIPLY|K 2 /|/|ENDBOX|ADD|K 1 4 4 /|/ & 1 2 14 2",
        "EQUALS|'K' 1 /|'J' 5 3 4 1 1 1 1 /|K 9 /|/ & 1 1 9 9",
        "J|1 2 3 4 /|COPY|J K /|/|MULTIPLY|J 0 /|/|MINVALUE|K 2 /|/|MAXVALUE|K 3 /|/ & 2 2 3 3",
        "J|1 2 3 4 /|K|4*1 /|OPERATE|K 6* MULTA J 2 1 /|K 1 2 4*1 POLY J 1 2 /|/ & 4 9 7 9",
        "K|4*1 /|FLUXNUM|1 2 2 1 /|MULTNUM|1 1 2 2 /|ADDREG|K 1 2 /|K 10 2 M /|/ & 1 2 12 11",
        "J|4*8 /|K|4*1 /|OPERNUM|1 2 3 4 /|EQUALREG|K 5 1 O /|/|COPYREG|J K 2 O /|/|OPERATER|K 3 INV J /|/ & 5 8 0.125 1",
        "K|4*1 /|add k 2 /|/ & 3 3 3 3",
        "K|1 2 3 4 /|COPYBOX|K 1 2 4*1 2 3 4*1 /|/ & 1 1 2 4",
        "K|4*1 /|CARFIN|'L' 1 1 1 1 1 1 2 2 2 /|K|8*5 /|ENDFIN|OPERATE|PORO 6* UNKNOWN K /|/ & 1 1 1 1",
        "PATHS|'D' 'Sub Folder' /|/|INCLUDE|'$D\\K.INC' /|ADD|K 1 /|/ & 2 3 4 5",
        "INCLUDE|sub/k.inc /|FAULTS|F1 1 1 /|F2 2 2 /|/|SCHEDULE|INCLUDE|'missing' / & 1 2 3 4"
      })
  void decksAreEditedAsASimulatorWould(String deck, String values) throws IOException {
    for (String name : List.of("Sub Folder", "sub")) {
      Files.createDirectory(folder.resolve(name));
      write(name + "/k.inc", "K|1 2 3 4 /|ENDINC|K|4*0 /");
    }
    assertThat(alongRow(read(ROW, write("a.grdecl", deck), "k", "name", "K", "grid", ROW_GRID)))
        .containsExactly(numbers(values));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "K|4*1 /|INCLUDE|'a.grdecl' / & a.grdecl:3: this INCLUDE is circular",
        "INCLUDE|'b.inc' / & a.grdecl:1: cannot read",
        "K|4*1 /|OPERATE|K 6* SQRT K /|/ & a.grdecl:4: item 8",
        "K|4*1 /|MULTIREG|K 2 1 F /|/ & a.grdecl:4: this edit of K needs 'FLUXNUM'",
        "K|4*1 /|IMPORT|'k.bin' / & a.grdecl:3: IMPORT may change K",
        "K|4*1 /|ADD|K 1 1 5 /|/ & a.grdecl:4: the box",
        "K|4*1 /|ADD|K 1 /|MULTIPLY|K 2 /|/ & a.grdecl:5: this record of ADD names no array",
        "MULTIPLY|K 2 /|/ & a.grdecl:2: this edit leaves K without values",
        "EQUALS|K 2 1 3 /|/ & no finite value in cell (4, 1, 1)",
        "K|1 2 /|3 4 / & a.grdecl:3: values follow the end of K"
      })
  void anEditThatCannotBeMadeIsRefusedByLine(String deck, String message) {
    Path file = write("a.grdecl", deck);
    assertThatThrownBy(() -> read(ROW, file, "k", "name", "K", "grid", ROW_GRID))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  /** Layers 1 and 3 thick and 2 wide, in parallel over a length of 5. */
  @Test
  void aDeckGivesItsOwnGridAndSaysWhatIsLeftOut() {
    String deck =
        "RUNSPEC|DIMENS|2 1 2 /|GRID|DX|1 4 /|DYV|2 /|DZ|2*1 2*3 /|TOPS|2*100 /|PERMX|2*7 2*1 /|";
    String text =
        Product.BOX
            .replaceFirst(
                "\\{.*",
                "{ grid = 'k' }\nfields.k = { file = 'a.DATA', name = 'PERMX' }\nprobe = [{ name = 'P', at = [2, 1, -100.5] }]")
            .replace("permeability = 1", "permeability = 'k'");
    write("a.DATA", deck);
    Product.Outcome solved = solve(folder, text);
    assertThat(solved.at("/boundary_flux/right")).isCloseTo(2 * (7 + 3) / 5.0, within(1e-9));
    assertThat(solved.at("/probes/P/flux/0")).isCloseTo(7 / 5.0, within(1e-9));
    assertThat(solved.err()).isEmpty();
    write("a.DATA", deck + "ACTNUM|0 3*1 /");
    assertThat(solve(folder, text).err()).contains("a.DATA:15: ACTNUM takes out 1 cell");
    write("a.DATA", deck + "ZCORN|32*0 /");
    solve(folder, text).isRefusal("a.DATA:15", "corner-point");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "INTERNAL 2.0 (FREE) -1 HK|1.0,2.0|2*3 & & 2 4 6 6",
        "CONSTANT 5 & & 5 5 5 5",
        "1.00E+00-2.00E+00-3.00E-01 4.0D0 & & 1 -2 -0.3 4",
        "BEGIN GRIDDATA|icelltype|CONSTANT 0|k LAYERED|INTERNAL FACTOR 10|1 2 3 4|k33|CONSTANT 1|END GRIDDATA & k & 10 20 30 40",
        "run 7, 4 cells|2 4 1 1|phi|perm in mD|0.1 1|0.1 2|0.1 nan|0.1 -999 & perm in mD & 1 2 NaN NaN",
        "x,k|3.5,4|0.5,1|2.5,NaN|1.5,2 & k & 1 2 NaN 4"
      })
  void textArraysAreRead(String text, String name, String values) {
    assertThat(
            alongRow(
                read(
                    ROW,
                    write("k.txt", text),
                    "k",
                    "name",
                    name,
                    "grid",
                    ROW_GRID,
                    "no_data",
                    -999)))
        .containsExactly(numbers(values));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      value = {
        "k != 5 & 1 0 1 1",
        "not (2*k > 0) & 0 1 0 0",
        "0 < log(k) < 9 & 1 0 1 1",
        "if(k > 0, k, 9) > 3 & 0 1 1 1",
        "if(x < 2, 1, k) > 0 & 1 1 1 1",
        "k > 3 or x < 2 & 1 1 1 1",
        "sqrt(2.5 - k) > 0 & 1 0 NaN NaN"
      })
  void comparisonsAreFalseWhereThereAreNoData(String formula, String values) {
    Field field =
        read(
            ROW,
            write(
                "k.asc",
                "NCOLS 4|NROWS 1|XLLCENTER 0,5|YLLCENTER 0,5|CELLSIZE 1|NODATA_VALUE -9999|2 -9999 4 8"),
            formula);
    assertThat(alongRow(field)).containsExactly(numbers(values));
    assertThat(field.at(9, 0.5, 0, 0)).isNaN();
  }

  /** Each has pieces in series within one cell, whose resistances add up. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "'k.asc' & if(k > 0, k, 0.5) & 2.875",
        "'k.geojson', name = 'k' & if(k > 0, k, 0.5) & 3.2833333333",
        "'k.geojson', select = { kind = 'gravel' } & 1 + k & 3.5",
        "'k.csv', name = 'k' & k & 2.7725887222"
      })
  void dataThatChangeWithinACellCountInFull(String keys, String formula, double resistance) {
    write("k.asc", "ncols 4|nrows 1|xllcorner 0|yllcorner 0|cellsize 1|nodata_value -1|2 -1 4 8");
    write("k.geojson", SQUARES);
    write("k.csv", "X,Y,k|0,0,1|4,0,2|0,1,1|4,1,2|1,0.3,1.25");
    String text =
        Product.BOX
            .replaceFirst(
                "\\{.*", "{ cells = [1, 1], upper = [4, 1] }\nfields.k = { file = " + keys + " }")
            .replace("permeability = 1", "permeability = '" + formula + "'");
    assertThat(solve(folder, text, "--order", 4).at("/boundary_flux/right"))
        .isCloseTo(1 / resistance, withinPercentage(1e-3));
  }

  @Test
  void scatteredPointsKeepPlanesInPlanAndTheirOwnValuesInSpace() {
    Random random = new Random(5);
    List<double[]> points =
        Stream.generate(() -> random.doubles(3, -1, 5).toArray()).limit(200).toList();
    Path file =
        write(
            "k.csv",
            "x,y,z,k|"
                + points.stream()
                    .map(at -> at[0] + "," + at[1] + "," + at[2] + "," + (2 * at[0] - at[1]))
                    .collect(Collectors.joining("|")));
    assertThat(alongRow(read(ROW, file, "k", "name", "k")))
        .containsExactly(numbers("0.5 2.5 4.5 6.5"), within(1e-12));
    Mesh cube = Mesh.box(new int[] {1, 1, 1}, new double[3], new double[] {4, 4, 4});
    Field smooth = read(cube, file, "k", "name", "k");
    Field nearest = read(cube, file, "k", "name", "k", "between", "steps");
    for (double[] at : points) {
      assertThat(smooth.at(at[0] + 1e-9, at[1], at[2], 0))
          .isCloseTo(2 * at[0] - at[1], within(1e-9));
      assertThat(nearest.at(at[0] + 1e-3, at[1], at[2], 0)).isEqualTo(2 * at[0] - at[1]);
    }
  }

  /** A pyramid holds a third of its prism. Quadrature finds its ridges by name, not by halving. */
  @Test
  void scatteredPointsTellWhereTheyBend() {
    Path file = write("r.csv", "x,y,r|0,0,0|9,0,0|0,9,0|9,9,0|3.3,5.1,1");
    Mesh square = Mesh.box(new int[] {4, 4}, new double[2], new double[] {9, 9});
    Field pyramid = read(square, file, "k", "name", "r");
    Hull segment = new Hull(2, 0, 1);
    System.arraycopy(new double[] {1, 2.55, 0, 2, 2.55, 0}, 0, segment.points, 0, 6);
    System.arraycopy(segment.points, 0, segment.lower, 0, 3);
    System.arraycopy(segment.points, 3, segment.upper, 0, 3);
    assertThat(((Switch.Line) Enclosure.of(pyramid).over(segment)[0].cause()).side(1.65, 2.55))
        .isCloseTo(0, within(1e-12));
    String text =
        """
        mesh = { cells = [4, 4], upper = [9, 9] }
        fields.r = { file = "r.csv", name = "r" }
        material = [{ permeability = 1, source = "r" }]
        boundary = [{ region = "right", pressure = 0 }]
        """;
    assertThat(Product.solve(folder, text).json().at("/boundary_flux/right").asDouble())
        .isCloseTo(27, within(1e-7));
  }

  private List<Path> written(String script, String packages, String module, String names)
      throws IOException {
    Product.needs(
        packages,
        Product.PYTHON,
        "-c",
        "import importlib.util as u; assert u.find_spec('" + module + "')");
    Product.Outcome made = Product.execute(Product.PYTHON, "src/test/python/" + script, folder);
    assertThat(made.status()).as(made.err()).isZero();
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().matches(names)).sorted().toList();
    }
  }

  @Test
  void rastersAreReadAsGdalWritesThem() throws IOException {
    List<Path> files =
        written("write_gdal.py", "python3-gdal", "osgeo", ".*/(?!refused)[^/]*\\.(tif|asc)");
    assertThat(files).hasSize(12);
    for (Path file : files) {
      Field field =
          read(
              ROW,
              file,
              "if(k >= 0, k, -1)",
              "name",
              file.toString().contains("bands-") ? 2 : null);
      double[] found =
          IntStream.range(0, 2800)
              .mapToDouble(
                  cell ->
                      field.at(
                          500000.1 + 2 * (cell % 70),
                          5400002.9 + 3 * Math.floorDiv(cell, 70),
                          0,
                          0))
              .toArray();
      assertThat(found)
          .as(file.toString())
          .containsExactly(
              IntStream.range(0, 2800)
                  .map(cell -> cell == 495 ? -1 : (37 * (cell % 70) + 11 * (cell / 70)) % 101)
                  .asDoubleStream()
                  .toArray());
    }
    assertThat(read(ROW, files.get(5), "k", "between", "lines").at(500001.5, 5400002.5, 0, 0))
        .isCloseTo(37 / 4.0 + 11 / 3.0, within(1e-8));
    assertThatThrownBy(() -> read(ROW, folder.resolve("refused-zstd.tif"), "k"))
        .hasMessageContaining("gdal_translate");
    for (String name : List.of("short-lzw.tif", "float-tiles.tif", "big.tif", "text.asc")) {
      damage(folder.resolve(name));
    }
  }

  @Test
  void vtkFilesAreReadAsVtkWritesThem() throws IOException {
    List<Path> files = written("write_vtk.py", "python3-vtk9", "vtk", ".*");
    assertThat(files).hasSize(50);
    Mesh box = Mesh.box(new int[] {1, 1, 1}, new double[3], new double[] {3, 2, 2});
    for (Path file : files) {
      assertThat(read(box, file, "k", "name", "p").at(2.3, 0.6, 1.2, 0))
          .as(file.toString())
          .isCloseTo(128.3, within(1e-8));
      assertThat(read(box, file, "k", "name", "c").at(2.3, 0.6, 1.2, 0))
          .as(file.toString())
          .isEqualTo(157.5);
    }
    for (String name :
        List.of("0.vti", "1.vtr", "5.vtu", "vts-42-1.vtk", "vtu-42-1.vtk", "vtu-51-2.vtk")) {
      damage(folder.resolve(name), "name", "p");
    }
  }

  @ParameterizedTest
  @CsvSource({"a.vtu, 1e-8", "a.pvtu, 1e-8", "a.linear.vtu, 0.03"})
  void ourOwnResultsAreReadBack(String name, double tolerance) {
    solve(
            folder,
            "mesh = { cells = [2, 1, 1], upper = [2, 1, 1] }\nmaterial = [{ permeability = 1 }]\nboundary = [{ pressure = 'x*x - y*y + x*y*z' }]",
            "--order",
            4,
            "--output",
            folder.resolve(name))
        .json();
    assertThat(read(ROW, folder.resolve(name), "k", "name", "pressure").at(1.1, 0.9, 0.8, 0))
        .isCloseTo(0.4 + 0.792, within(tolerance));
    assertThat(read(ROW, folder.resolve(name), "k_z", "name", "flux").at(1.1, 0.9, 0.8, 0))
        .isCloseTo(-0.99, within(1e-8));
  }

  @Test
  void damagedTextGivesValuesOrAMessage() throws IOException {
    damage(
        write(
            "a.grdecl",
            "DIMENS|4 1 1 /|J|2*1 3 4 /|BOX|1 4 4*1 /|COPY|'J' K /|/|OPERATE|K 6* MULTA J 2 1 /|/|MULTIREG|K 2 1 M /|/"),
        "name",
        "K",
        "grid",
        ROW_GRID);
    damage(write("a.ref", "INTERNAL 2.0 (FREE) -1|1.0,2.0|2*3"), "grid", ROW_GRID);
    damage(write("a.dat", "title|2|phi|k|0.1 1|0.1 2|0.1 3|0.1 4"), "name", "k", "grid", ROW_GRID);
    damage(write("a.csv", "x,y,k|0,0,1|4,0,2|0,1,1|4,1,2|1,0.3,1.25"), "name", "k");
    damage(write("a.geojson", SQUARES), "name", "k");
  }

  /**
   * Changes or cuts off a few bytes, again and again. Any exception but a refusal fails the test.
   */
  private void damage(Path file, Object... keys) throws IOException {
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(whole.length);
    Set<Boolean> refused = new HashSet<>();
    for (int trial = 0; trial < Integer.getInteger("trials", 50); trial++) {
      byte[] bytes =
          Arrays.copyOf(whole, trial % 10 == 9 ? random.nextInt(1, whole.length) : whole.length);
      for (int change = trial % 2; change < 2; change++) {
        bytes[random.nextInt(trial % 3 == 0 ? Math.min(bytes.length, 250) : bytes.length)] =
            trial % 4 == 0
                ? (byte) random.nextInt()
                : (byte) "0129-.*/ \n\",".charAt(random.nextInt(12));
      }
      Path damaged = Files.write(folder.resolve("damaged-" + file.getFileName()), bytes);
      try {
        refused.add(alongRow(read(ROW, damaged, "k", keys)).length == 0);
      } catch (InputException | ResourceException refusal) {
        assertThat(refusal).hasMessageContaining("damaged-").hasMessageNotContaining("Exception");
        refused.add(true);
      }
    }
    assertThat(refused).as(file.toString()).hasSize(2);
  }
}
