package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** What a Java program states either counts or is warned of. */
class StatementTest {
  @Test
  void aSecondTestNarrowsARegion() {
    Solution solution =
        Darcy.on(Meshes.box(2, 2), 1)
            .with(rock(1))
            .with(Material.in(where("x > 0").where(Field.parse("y > 0"))).withSource(1))
            .with(Boundary.everywhere().withPressure(0).withName("rim"))
            .solve();
    assertThat(solution.outflow("rim")).isCloseTo(1, within(1e-12));
  }

  @Test
  void aMeshFromArraysHasGroupsAndPassesItsWarningsOn() {
    // Two squares that touch along x = 1 with nodes of their own.
    double[] coordinates = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 2, 0, 0, 1, 1, 0, 2, 1, 0};
    int[] cells = {0, 1, 2, 3, 4, 5, 6, 7};
    Mesh mesh =
        Mesh.of(
            2,
            1,
            coordinates,
            cells,
            Map.of("east", new int[] {1}),
            Map.of("ends", new int[] {2, 0, 5, 7}));
    Solution solution =
        Darcy.on(mesh, 2)
            .with(rock(1))
            .with(Material.in("east").withSource(3))
            .with(Boundary.on("ends").withPressure(0))
            .with(Boundary.on("ends"))
            .solve();
    assertThat(solution.outflow("ends")).isCloseTo(3, within(1e-12));
    assertThat(solution.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("without sharing nodes"),
            second -> assertThat(second).contains("'ends' has no effect"));
    assertThatThrownBy(
            () -> Mesh.of(2, 1, coordinates, cells, Map.of(), Map.of("across", new int[] {0, 3})))
        .hasMessageContaining("'across'", "corners");
  }

  @Test
  void aStrayCellThatOverlapsItsNeighboursIsWarnedOf() {
    // A strip whose last cell folds back over the one before it.
    int count = 1000;
    double[] coordinates =
        IntStream.range(0, 2 * count + 2)
            .mapToObj(
                node -> new double[] {node / 2 == count ? count - 1.5 : node >> 1, node % 2, 0})
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] cells =
        IntStream.range(0, count)
            .flatMap(cell -> IntStream.of(2 * cell, 2 * cell + 2, 2 * cell + 1, 2 * cell + 3))
            .toArray();
    assertThat(Darcy.on(Mesh.of(2, 1, coordinates, cells), 1).with(rock(1)).solve().warnings())
        .anyMatch(warning -> warning.contains("overlaps its neighbour"));
  }

  @Test
  void aProblemAndItsPartsPrintAsTheyWereStated() {
    Material sand =
        Material.in(Region.named("sand").where(Field.parse("x < 1")))
            .withPermeability(2)
            .withPorosity(0.25);
    assertThat(sand).hasToString("material in sand where x < 1 {permeability 2, porosity 0.25}");
    assertThat(Boundary.on("top").withFlux(-0.5)).hasToString("boundary on top {flux -0.5}");
    assertThat(Well.at("W", -3, 1, 2)).hasToString("well W at (1, 2) with rate -3");
    assertThat(Darcy.on(Meshes.box(2, 3), 4).with(sand).toString())
        .contains("order 4", "2D mesh of 9 cells", "1 material");
  }
}
