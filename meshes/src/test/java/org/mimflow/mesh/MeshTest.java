package org.mimflow.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeshTest {
  private static Mesh read(String name) {
    return Gmsh.read(Path.of("src/test/resources/meshes", name + ".msh.gz")).mesh();
  }

  @ParameterizedTest
  @ValueSource(strings = {"triangle-3", "tet-2"})
  void refinementKeepsTheMapAndTheNeighbours(String name) {
    Mesh coarse = read(name);
    Mesh fine = coarse.refine(1).refine(1);
    int dimension = coarse.dimension();
    for (int cell = 0; cell < fine.cellCount(); cell += 7) {
      double[] local = Arrays.copyOf(new double[] {0.2, -0.7, 0.5}, dimension);
      double[] inRoot = local.clone();
      for (int bit = 0; bit < 2 * dimension; bit++) {
        inRoot[bit % dimension] = (inRoot[bit % dimension] + 2 * (cell >> bit & 1) - 1) / 2;
      }
      assertThat(fine.map(cell).position(local))
          .containsExactly(coarse.map(cell >> (2 * dimension)).position(inRoot), within(1e-13));
      for (int side = 0; side < 2 * dimension; side++) {
        double[] onSide = local.clone();
        onSide[side / 2] = 2 * (side % 2) - 1;
        if (fine.neighbour(cell, side) >= 0) {
          double[] theirs =
              Twist.carry(onSide, side, fine.neighbourSide(cell, side), fine.twist(cell, side));
          assertThat(fine.map(fine.neighbour(cell, side)).position(theirs))
              .containsExactly(fine.map(cell).position(onSide), within(1e-12));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"triangle-3", "tet-2", "hex-4"})
  void locatingInvertsTheMap(String name) {
    Mesh mesh = read(name).refine(1);
    Random random = new Random(5);
    for (int trial = 0; trial < 100; trial++) {
      int cell = random.nextInt(mesh.cellCount());
      double[] reference = random.doubles(mesh.dimension(), -0.999, 0.999).toArray();
      List<Location> found = mesh.locate(mesh.map(cell).position(reference));
      assertThat(found).extracting(Location::cell).containsExactly(cell);
      assertThat(found.get(0).reference()).containsExactly(reference, within(1e-9));
    }
    assertThat(mesh.locate(0.1, 0.9, 0.5)).isEmpty();
  }

  @Test
  void aVertexIsInAllItsCells() {
    Mesh box =
        Mesh.box(
                new int[] {2, 1, 2},
                new double[] {5e5, 6e6, -9},
                new double[] {5e5 + 2, 6e6 + 1, -7})
            .refine(1);
    assertThat(box.locate(5e5 + 1, 6e6 + 0.5, -8)).hasSize(8);
    assertThat(box.groups())
        .extracting(Group::name)
        .containsExactly("left", "right", "bottom", "top", "front", "back");
    assertThat(box.sides(box.groups().get(3))).hasSize(16);
  }

  @Test
  void aSubsetKeepsItsCellsThroughRefinement() {
    BitSet kept = new BitSet();
    kept.set(1, 3);
    Mesh part =
        Mesh.box(new int[] {4, 1}, new double[] {0, 0}, new double[] {4, 1}).subset(kept).refine(1);
    assertThat(part.measure()).isCloseTo(2, within(1e-14));
    assertThat(part.locate(0.5, 0.5)).isEmpty();
    assertThat(part.neighbour(0, 0)).isEqualTo(-1);
    assertThat(part.isOuter(0, 0)).isFalse();
  }

  /**
   * A saddle of a cell, a thousand times as wide as thick, whose thickness at one corner is given.
   */
  @ParameterizedTest
  @CsvSource({"1e-4, true", "-1e-4, false"})
  void aThinWarpedCellIsJudgedByItsThickness(double corner, boolean valid) {
    double[] coordinates =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    new double[] {
                      i & 1,
                      i >> 1 & 1,
                      (i % 4 == 3 ? 0.3 : 0) + (i == 7 ? corner : (i >> 2) * 1e-3)
                    })
            .flatMapToDouble(Arrays::stream)
            .toArray();
    Supplier<Mesh> cell = () -> Mesh.of(3, 1, coordinates, IntStream.range(0, 8).toArray());
    if (valid) {
      assertThat(cell.get().measure()).isCloseTo((3e-3 + corner) / 4, within(1e-15));
    } else {
      assertThatThrownBy(cell::get).hasMessageContaining("Jacobian");
    }
  }

  /**
   * Along x this cubic runs forwards at both ends and in the mean, and backwards only in the
   * middle.
   */
  @Test
  void aFoldThatNoCornerShowsIsFound() {
    double[] along = {0, 0.53, 0.47, 1};
    double[] coordinates =
        IntStream.range(0, 16)
            .mapToObj(i -> new double[] {along[i % 4], i >> 2, 0})
            .flatMapToDouble(Arrays::stream)
            .toArray();
    assertThatThrownBy(() -> Mesh.of(2, 3, coordinates, IntStream.range(0, 16).toArray()))
        .hasMessageContaining("Jacobian");
  }

  /** The quadratic through x = 0, 0.9 and 1 reaches 169/160 between its nodes. */
  @Test
  void theBoxOfSomeCellsHoldsWhatBulgesBetweenTheirNodes() {
    double[] nodes = new double[27];
    for (int i = 0; i < 9; i++) {
      nodes[3 * i] = i % 3 == 2 ? new double[] {2, 2.9, 3}[i / 3] : i % 3;
      nodes[3 * i + 1] = Math.floor(i / 3.0);
    }
    Mesh mesh = Mesh.of(2, 2, nodes, IntStream.range(0, 9).toArray()).refine(1);
    assertThat(mesh.bounds()[1][0]).isEqualTo(3);
    assertThat(mesh.bounds(0, 4)[1][0]).isBetween(2 + 169.0 / 160, 3.4);
    assertThat(Mesh.box(new double[][] {{0, 1, 3, 7}, {0, 2}}).bounds(1, 2))
        .isDeepEqualTo(new double[][] {{1, 0, 0}, {3, 2, 0}});
  }
}
