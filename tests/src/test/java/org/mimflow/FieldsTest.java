package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.Product.solve;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Four cells in series with permeabilities 1, 1, 0.5 and 2 pass a flow of 1 / 4.5. */
class FieldsTest {
  private static final String CASE =
      """
      mesh = { cells = [4, 1], lower = [0, 0], upper = [4, 1] }
      material = [{ permeability = "k" }]
      boundary = [{ region = "left", pressure = 1 }, { region = "right", pressure = 0 }]
      probe = [{ name = "P", at = [3, 0.5] }]
      [fields.k]
      grid = { cells = [4, 1], spacing = [1, 1] }
      """;

  private static final String TWO_CELLS =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $Nodes
      6
      1 0 0 0
      2 1 0 0
      3 2 0 0
      4 0 1 0
      5 1 1 0
      6 2 1 0
      $EndNodes
      $Elements
      3
      7 3 0 1 4 5 2
      8 2 0 2 3 6
      9 2 0 2 6 5
      $EndElements
      """;

  @TempDir Path folder;

  private Product.Outcome withData(String file, String name, String content) {
    Product.write(folder.resolve(file), content.replace('|', '\n').replace('~', '\t'));
    return solve(
        folder, CASE + "file = '" + file + "'\n" + (name == null ? "" : "name = '" + name + "'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "k.grdecl & permx & -- note|NOECHO|PORO|4*0.2 /|PERMX -- mD|2*1 .5 -- more|0.2D+01/ after",
        "k.grdecl & & SPECGRID|4 1 1 1 F /|PERMX|1 1.0+00 5E-1 2|/|FAULTS|'F/1' 1 1 1 /|'F2' 2 2 2 /|/",
        "k.txt & & PERMX|2*1 0.5 2 /",
        "k.txt & & # kx|1 1|0.5   2||",
        "k.txt & & kx|1|1,0|0,5|2",
        "k.txt & 2 & 9 1|9 1|9 0.5|9 2",
        "k.csv & k & Site A||x,k,note|0,1,a|1,1,\"b, c\"|,,|2,0.5,|3,2,d",
        "k.csv & K (mD) & sep=;|x;K (mD)|0,5;1|1,5;1,0|2,5;0,5|3,5;2",
        "k.csv & k & \"x\",\"k\"|\"0\",\"1\"|\"1\",\"1\"|\"2\",\"0,5\"|\"3\",\"2\"",
        "k.csv & k & x,k|m,mD|0,1|1,1|2,0.5|3,2",
        "k.tsv & k & x~k~|0~1~|1~1~|2~0.5~|3~2~"
      })
  void eachCellGetsExactlyItsValue(String file, String name, String content) {
    Product.Outcome solved = withData(file, name, content);
    assertThat(solved.at("/boundary_flux/right")).isCloseTo(1 / 4.5, within(1e-10));
    assertThat(solved.at("/probes/P/pressure")).isCloseTo(0.5 / 4.5, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "k.csv & k & | & holds no numbers",
        "k.txt & & 1 1 2 & has 3 values, but the grid has 4 x 1 = 4",
        "k.grdecl & & PERMX|999999999999*1 / & has 999999999999 values",
        "k.grdecl & & PERMX|1 1 1 & no closing '/'",
        "k.grdecl & PERMY & PERMX|4*1 / & did you mean 'PERMX'",
        "k.csv & & x,k|0,1|1,1 & choose one with 'name'",
        "k.csv & k & x,k|0,1|1,|2,1|3,1 & k.csv:3: a value is missing",
        "k.csv & k & x,k|0,1|1,n/a|2,1|3,1 & k.csv:3: 'n/a' is not a number",
        "k.csv & k & k,x|1,0|#DIV/0!,1|1,2|1,3 & k.csv:3: '#DIV/0!' is not a number",
        "k.csv & k & x,k|0,1|1,\"1,234\"|2,1|3,1 & thousands separator"
      })
  void badDataAreRefused(String file, String name, String content, String message) {
    withData(file, name, content).isRefusal("case.toml:7", message);
  }

  @Test
  void aGridThatFallsShortGivesBothExtents() throws IOException {
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("k.grdecl.gz")))) {
      out.write("PERMX\n4*1 /".getBytes(StandardCharsets.US_ASCII));
    }
    solve(folder, CASE.replace("spacing = [1, 1]", "spacing = [0.99, 1]") + "file = 'k.grdecl.gz'")
        .isRefusal("to (3.96, 1)", "to (4, 1)");
  }

  private static String view(String section, int components, String... rows) {
    return "$"
        + section
        + "\n1\n\"k\"\n0\n3\n0\n"
        + components
        + "\n"
        + rows.length
        + "\n"
        + String.join("\n", rows)
        + "\n$End"
        + section
        + "\n";
  }

  private Product.Outcome withView(String data, String file) {
    Product.write(folder.resolve("mesh.msh"), TWO_CELLS + data);
    Product.write(folder.resolve("copy.msh"), TWO_CELLS + data);
    Product.write(
        folder.resolve("bare.msh"), TWO_CELLS.substring(0, TWO_CELLS.indexOf("$Nodes")) + data);
    return solve(
        folder,
        "mesh = 'mesh.msh'\norder = 6\nmaterial = [{ permeability = 'k' }]\nfields.k.file = '"
            + file
            + "'\n"
            + "boundary = [{ where = 'x < 1e-9', pressure = 1 }, { name = 'out', where = 'x > 1.999', pressure = 0 }]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mesh.msh", "copy.msh", "bare.msh"})
  void gmshViewsServeOnSplitAndClockwiseCells(String file) {
    assertThat(withView(view("ElementData", 1, "9 3", "7 1", "8 3"), file).at("/boundary_flux/out"))
        .isCloseTo(0.75, within(1e-9));
    assertThat(
            withView(
                    view(
                        "ElementData",
                        9,
                        "7 2 0 0 0 5 0 0 0 0",
                        "8 6 0 0 0 1 0 0 0 0",
                        "9 6 0 0 0 1 0 0 0 0"),
                    file)
                .at("/boundary_flux/out"))
        .isCloseTo(1.5, within(1e-9));
    assertThat(
            withView(view("NodeData", 1, "1 1", "2 2", "3 3", "4 1", "5 2", "6 3"), file)
                .at("/boundary_flux/out"))
        .isCloseTo(1 / Math.log(3), within(1e-8));
    withView(view("ElementData", 1, "7 1", "8 3"), file).isRefusal("lacks values");
  }

  @Test
  void damagedDataGiveAnAnswerOrAMessage() {
    Random random = new Random(3);
    Set<Integer> statuses = new TreeSet<>();
    for (int trial = 0; trial < 900; trial++) {
      StringBuilder text =
          new StringBuilder(
              trial % 2 == 0 ? "-- a|K|2*1 .5 2D0 /|COPY|'K' J /|/" : "x;k|0;1|1;\"1\"|2;0,5|3;2");
      for (int change = 0; change < 2; change++) {
        text.setCharAt(
            random.nextInt(text.length()), "*/-'\",;.|~ 1eK#".charAt(random.nextInt(15)));
      }
      Product.Outcome outcome =
          withData(trial % 2 == 0 ? "k.grdecl" : "k.csv", "k", text.toString());
      assertThat(outcome.status()).as(text + outcome.err()).isNotEqualTo(1);
      statuses.add(outcome.status());
    }
    assertThat(statuses).contains(0, 2);
  }
}
