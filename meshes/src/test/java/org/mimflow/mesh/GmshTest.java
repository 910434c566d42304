package org.mimflow.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.InputException;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.InputFiles;

/** The files are the box [0, 2] x [0, 1] (x [0, 1]); see make_meshes.py. */
class GmshTest {
  private static final Path MESHES = Path.of("src/test/resources/meshes");
  private static final String SQUARES =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $Nodes
      7
      1 0 0 0
      2 1 0 0
      90000000000 2 0 0
      4 0 1 0
      5 1 1 0
      6 2 1 0
      77 9 9 9
      $EndNodes
      $Elements
      2
      8 3 0 1 2 5 4
      3 3 0 2 5 6 90000000000
      $EndElements
      """;

  @TempDir Path folder;

  private static Gmsh read(String name) {
    return Gmsh.read(MESHES.resolve(name + ".msh.gz"));
  }

  private Gmsh parse(String text) throws IOException {
    return Gmsh.read(Files.writeString(folder.resolve("text.msh"), text));
  }

  static Stream<String> soundFiles() throws IOException {
    try (Stream<Path> files = Files.list(MESHES)) {
      return files
          .map(file -> file.getFileName().toString().replace(".msh.gz", ""))
          .filter(name -> name.matches(".*\\d.*|save-all"))
          .sorted()
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("soundFiles")
  void everyTypeAndFormatGivesTheBox(String name) {
    Gmsh file = read(name);
    Mesh mesh = file.mesh();
    assertThat(mesh.measure()).isCloseTo(2, within(1e-9));
    assertThat(file.warnings()).isEmpty();
    int sides = 2 * mesh.dimension();
    double bend = mesh.geometryOrder() > 1 ? 0.25 : 0;
    List<Group> faces = mesh.groups().stream().filter(Group::holdsFaces).toList();
    assertThat(faces).hasSize(3);
    for (int x = 0; x < 3; x++) {
      assertThat(mesh.sides(faces.get(x))).isNotEmpty();
      for (int side : mesh.sides(faces.get(x))) {
        double[] reference = Arrays.copyOf(new double[] {0.3, -0.6, 0.8}, mesh.dimension());
        reference[side % sides / 2] = 2 * (side % 2) - 1;
        double[] at = mesh.map(side / sides).position(reference);
        assertThat(at[0] - bend * at[1] * at[1]).isCloseTo(x, within(1e-9));
        assertThat(mesh.neighbour(side / sides, side % sides) >= 0).isEqualTo(x == 1);
      }
    }
  }

  /**
   * With the bend taken out a cell must be multilinear, which any two nodes out of order would
   * spoil.
   */
  @ParameterizedTest
  @MethodSource("soundFiles")
  void innerNodesAreInOrder(String name) {
    Mesh mesh = read(name).mesh();
    double bend = mesh.geometryOrder() > 1 ? 0.25 : 0;
    double[] reference = Arrays.copyOf(new double[] {0.31, -0.57, 0.13}, mesh.dimension());
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      CellMap map = mesh.map(cell);
      UnaryOperator<double[]> straight =
          point -> {
            double[] at = map.position(point);
            return new double[] {at[0] - bend * at[1] * at[1], at[1], at[2]};
          };
      double[] expected = new double[3];
      for (int corner = 0; corner < 1 << mesh.dimension(); corner++) {
        double[] vertex = Tensors.gridPoint(new double[] {-1, 1}, mesh.dimension(), corner);
        double weight =
            IntStream.range(0, vertex.length)
                .mapToDouble(a -> (1 + vertex[a] * reference[a]) / 2)
                .reduce(1, (a, b) -> a * b);
        expected = Vectors.plus(expected, weight, straight.apply(vertex));
      }
      assertThat(straight.apply(reference)).containsExactly(expected, within(1e-8));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"twice-2.2", "twice-4.1"})
  void aCellInTwoGroupsIsOneCell(String name) {
    Mesh mesh = read(name).mesh();
    assertThat(mesh.cellCount()).isEqualTo(2);
    assertThat(mesh.groups().stream().filter(group -> mesh.contains(group, 1)).map(Group::name))
        .containsExactly("rock", "грунт 岩");
  }

  @Test
  void splittingIsReported() {
    assertThat(read("mixed-2").repairs())
        .anyMatch(line -> line.contains("2 triangles") && line.contains("into 10 quadrilaterals"));
  }

  @ParameterizedTest
  @CsvSource({
    "cells-not-saved, Physical Surface",
    "folded, Jacobian",
    "folded, HighOrderOptimize",
    "pyramids, remove Recombine"
  })
  void refusalsNameTheCure(String name, String cure) {
    assertThatThrownBy(() -> read(name))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(name)
        .hasMessageContaining(cure);
  }

  @Test
  void partsThatOnlyTouchGetAWarning() {
    assertThat(read("unmerged").warnings()).singleElement().asString().contains("Coherence", "(1");
  }

  @Test
  void toleratesSparseTagsStrayNodesClockwiseCellsCommentsAndCrlf() throws IOException {
    Gmsh file =
        parse(
            ("\uFEFFnotes\n$Comments\n$Nodes\n$EndComments\n" + SQUARES + "$Mine\n1 2\n$EndMine")
                .replace("\n", "\r\n"));
    assertThat(file.mesh().measure()).isCloseTo(2, within(1e-14));
    assertThat(file.mesh().tag(1)).isEqualTo(3);
    assertThat(file.mesh().groups()).isEmpty();
    assertThat(file.repairs()).containsExactly("renumbered 1 clockwise cell");
  }

  @Test
  void aQuadrilateralWithARepeatedNodeIsATriangle() throws IOException {
    assertThat(parse(SQUARES.replace("5 6 90000000000", "5 6 6")).mesh().measure())
        .isCloseTo(1.5, within(1e-14));
  }

  @Test
  void anOverlappingCellIsRefusedWithItsTagAndPlace() {
    String folded =
        SQUARES.replace("90000000000 2 0", "90000000000 0.5 0").replace("6 2 1", "6 0.5 1");
    assertThatThrownBy(() -> parse(folded)).hasMessageContaining("cell 3 at (0.75, 0.5) overlaps");
  }

  @Test
  void absurdCountsAndTruncationNameTheSection() {
    assertThatThrownBy(() -> parse(SQUARES.replace("$Nodes\n7", "$Nodes\n2000000000")))
        .hasMessageContaining("$Nodes")
        .hasMessageContaining("2000000000");
    assertThatThrownBy(() -> parse(SQUARES.substring(0, SQUARES.indexOf("3 3 0"))))
        .hasMessageContaining("$Elements")
        .hasMessageContaining("cut short");
  }

  @ParameterizedTest
  @CsvSource({"4.1, true, 4", "4.1, true, 8", "4.1, false, 4", "4, true, 8", "4, false, 8"})
  void readsEitherByteOrderAndWidth(String version, boolean bigEndian, int width)
      throws IOException {
    ByteBuffer out =
        ByteBuffer.allocate(1000).order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    Consumer<String> text = line -> out.put(line.getBytes(StandardCharsets.US_ASCII));
    IntConsumer size = width == 4 ? out::putInt : out::putLong;
    boolean early = version.equals("4");
    text.accept("$MeshFormat\n" + version + " 1 " + width + "\n");
    out.putInt(1);
    text.accept("\n$EndMeshFormat\n$Nodes\n");
    IntStream.of(1, 4, 1, 4).limit(early ? 2 : 4).forEach(size);
    out.putInt(2).putInt(2).putInt(0);
    IntStream.of(4, 1, 2, 3, 4).limit(early ? 1 : 5).forEach(size);
    for (int node = 0; node < 4; node++) {
      (early ? out.putInt(node + 1) : out)
          .putDouble(3 * (node & 1))
          .putDouble(node >> 1)
          .putDouble(0);
    }
    text.accept("\n$EndNodes\n$Elements\n");
    IntStream.of(1, 1, 1, 1).limit(early ? 2 : 4).forEach(size);
    out.putInt(2).putInt(2).putInt(3);
    size.accept(1);
    IntStream.of(1, 1, 2, 4, 3).forEach(early ? out::putInt : size);
    text.accept("\n$EndElements\n");
    Path file =
        Files.write(folder.resolve("binary.msh"), Arrays.copyOf(out.array(), out.position()));
    assertThat(Gmsh.read(file).mesh().measure()).isCloseTo(3, within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format-1",
        "format-2.2",
        "format-4.0",
        "format-4.1",
        "format-2.2-binary",
        "format-4.1-binary",
        "format-4.1-partitioned",
        "hexprism-2"
      })
  @org.junit.jupiter.api.Timeout(120)
  void aDamagedFileGivesAMeshOrAMessage(String name) throws IOException {
    byte[] sound;
    try (InputStream in = InputFiles.open(MESHES.resolve(name + ".msh.gz"))) {
      sound = in.readAllBytes();
    }
    Random random = new Random(name.hashCode());
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      byte[] bytes =
          trial % 8 == 0 ? Arrays.copyOf(sound, 1 + random.nextInt(sound.length)) : sound.clone();
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        bytes[random.nextInt(bytes.length)] =
            (byte)
                (random.nextInt(4) == 0
                    ? random.nextInt()
                    : "0123456789 -.e\n$".charAt(random.nextInt(16)));
      }
      Path file = Files.write(folder.resolve("damaged.msh"), bytes);
      try {
        assertThat(Gmsh.read(file).mesh().measure()).isPositive();
      } catch (InputException message) {
        assertThat(message).hasMessageContaining("damaged.msh");
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 399);
  }
}
