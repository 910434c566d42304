package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.rock;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

class ParticleTest {
  private static final Material SAND = rock(1).withPorosity(Field.constant(0.25));

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void particlesPassFacesEdgesAndVerticesAndSlideAlongWalls(int dimension) {
    for (Mesh mesh : List.of(Meshes.box(dimension, 4), Meshes.warped(dimension, 4, 1, 3))) {
      Solution uniform = across(mesh, 2).with(SAND).withTolerance(1e-13).solve();
      for (double[] start :
          new double[][] {
            {-1, 0, 0}, {-0.5, 0.5, 0.1}, {-1, 1, 1}, {0.3, -1, 0}, {-0.77, 0.123, -0.4}, {1, 0, 0}
          }) {
        Pathline path = uniform.trace(Release.at(start)).get(0);
        assertThat(path.exit()).isEqualTo("out");
        assertThat(path.time()).isCloseTo((1 - start[0]) / 2, within(1e-7));
        assertThat(path.end())
            .containsExactly(
                Arrays.copyOf(new double[] {1, start[1], start[2]}, dimension), within(1e-6));
      }
    }
  }

  @Test
  void aDiagonalFlowGoesThroughEveryVertex() {
    Solution diagonal =
        Darcy.on(Meshes.box(3, 4), 1)
            .with(SAND)
            .with(Boundary.everywhere().withPressure(Field.parse("-x - y - z")))
            .withTolerance(1e-13)
            .solve();
    assertThat(diagonal.trace(Release.at(-1, -1, -1)).get(0).time()).isCloseTo(0.5, within(1e-7));
  }

  /** In q = (2 x, -2 y), x grows as exp(2 t / porosity). */
  @Test
  void aCornerFlowIsFollowedBothWaysAndUpToATimeLimit() {
    Solution corner =
        Darcy.on(Meshes.warped(2, 3, 2, 1), 6)
            .with(SAND)
            .with(Boundary.everywhere().withPressure(Field.parse("y^2 - x^2")))
            .withTolerance(1e-13)
            .solve();
    Release release = Release.at(0.1, 0.8);
    assertThat(corner.trace(release).get(0).time()).isCloseTo(Math.log(10) / 8, within(1e-7));
    assertThat(corner.trace(release.backward()).get(0).end())
        .containsExactly(new double[] {0.08, 1}, within(1e-7));
    Pathline stopped = corner.trace(release.withTimeLimit(0.2)).get(0);
    assertThat(stopped.exit()).isEqualTo("time limit");
    for (double[] row : stopped.points()) {
      assertThat(row)
          .containsExactly(
              new double[] {row[0], 0.1 * Math.exp(8 * row[0]), 0.8 * Math.exp(-8 * row[0])},
              within(1e-7));
    }
    assertThat(stopped.time()).isCloseTo(0.2, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"0.03, -0.04", "0, 0", "0.125, 0.05"})
  void aWellDrawsInParticlesInTheRadialTime(double x, double y) {
    Field thiem = (px, py, pz, t) -> Math.log(Math.hypot(px - x, py - y)) / (2 * Math.PI);
    Solution pumped =
        Darcy.on(Meshes.box(2, 16), 4)
            .with(SAND)
            .with(Boundary.everywhere().withPressure(thiem))
            .with(Well.at("well", Field.constant(-1), x, y))
            .solve();
    for (Pathline path : pumped.trace(Release.around("well", 24, 0.8))) {
      assertThat(path.exit()).isEqualTo("well");
      assertThat(path.time()).isCloseTo(0.25 * Math.PI * 0.64, withinPercentage(1.5));
    }
    for (Pathline path :
        pumped.trace(
            Release.around("well", 24, 0).backward().withTimeLimit(0.25 * Math.PI * 0.64))) {
      assertThat(Math.hypot(path.end()[0] - x, path.end()[1] - y))
          .isCloseTo(0.8, withinPercentage(1));
    }
  }

  /**
   * Each particle stands for the same flow, so their mean travel time is the pore volume over the
   * rate.
   */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aReleaseAlongTheInletCrossesRoughRock(int dimension) {
    double[] decades = new Random(8).doubles(216, -0.7, 0.7).toArray();
    Field rough =
        (x, y, z, t) ->
            Math.pow(
                10, decades[(int) (3 * x + 3) + 6 * (int) (3 * y + 3) + 36 * (int) (3 * z + 3)]);
    Solution solution =
        across(Meshes.box(dimension, 6), 2)
            .with(SAND.withPermeability(Permeability.of(rough)))
            .solve();
    List<Pathline> paths = solution.trace(Release.along(Region.named("left"), 3000));
    assertThat(paths).hasSize(3000).allMatch(path -> path.exit().equals("out"));
    assertThat(paths.stream().mapToDouble(Pathline::time).average().orElseThrow())
        .isCloseTo(0.25 * (1 << dimension) / solution.outflow("out"), withinPercentage(2));
  }

  @Test
  void missingPorosityAndStillWaterAreToldApart() {
    assertThatThrownBy(
            () -> across(Meshes.box(2, 2), 1).with(rock(1)).solve().trace(Release.at(0, 0)))
        .hasMessageContaining("porosity");
    assertThat(
            Darcy.on(Meshes.box(2, 2), 1)
                .with(SAND)
                .solve()
                .trace(Release.at(0.1, 0))
                .get(0)
                .exit())
        .isEqualTo("stagnant");
  }
}
