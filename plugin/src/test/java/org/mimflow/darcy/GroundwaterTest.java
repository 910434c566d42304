package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.fields;
import static org.mimflow.darcy.Problems.rate;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Gravity, leakage, wells, axial symmetry and upscaling against closed forms. */
class GroundwaterTest {
  @ParameterizedTest
  @CsvSource({"2, 1000", "3, 1000", "2, 1000 - 50*y"})
  void waterAtRestStaysAtRest(int dimension, String density) {
    Solution still =
        Darcy.on(Meshes.warped(dimension, 3, 2, 4), 3)
            .with(rock(1, 7, 3))
            .withGravity(Field.parse(density), 0, -10, 0)
            .with(Boundary.on(where("y > 0.99")).withPressure(0))
            .withTolerance(1e-13)
            .solve();
    assertThat(still.fluxError(fields("0", "0", "0"))).isLessThan(1e-9);
    assertThat(still.pressure(0.3, -0.5, 0.1))
        .isCloseTo(
            density.equals("1000") ? 15_000 : 14_812.5, within(density.equals("1000") ? 1e-9 : 2));
  }

  @Test
  void aLeakyBoundaryConvergesAtFullOrder() {
    // p = exp(x) cos(y) has q.n = -e cos(y) at x = 1.
    Field exact = Field.parse("exp(x)*cos(y)");
    double[] errors =
        IntStream.of(4, 8)
            .mapToDouble(
                cells ->
                    Darcy.on(Meshes.box(2, cells), 3)
                        .with(rock(1))
                        .with(Boundary.everywhere().withPressure(exact))
                        .with(
                            Boundary.on("right")
                                .withLeakance(Field.parse("2 + y"))
                                .withPressure(Field.parse("exp(1)*cos(y)*(1 + 1/(2 + y))")))
                        .solve()
                        .pressureError(exact))
            .toArray();
    assertThat(rate(errors[0], errors[1])).isCloseTo(3, within(0.1));
  }

  private static double thiemError(int cells, double x, double y) {
    Field thiem = (px, py, pz, t) -> -Math.log(Math.hypot(px - x, py - y)) / (2 * Math.PI);
    Solution solution =
        Darcy.on(Meshes.box(2, cells), 3)
            .with(rock(1))
            .with(Boundary.everywhere().withPressure(thiem).withName("out"))
            .with(Well.at("well", Field.constant(1), x, y))
            .withTolerance(1e-13)
            .solve();
    assertThat(solution.outflow("out")).isCloseTo(1, within(1e-13));
    return IntStream.range(0, 40)
        .mapToDouble(
            i ->
                Math.abs(
                    solution.pressure(-0.9 + 0.007 * i, 0.6 + 0.009 * i)
                        - thiem.at(-0.9 + 0.007 * i, 0.6 + 0.009 * i, 0, 0)))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"0.13, -0.21", "0.25, -0.1", "0, 0"})
  void thiemsFarFieldKeepsItsOrderWhereverTheWellIs(double x, double y) {
    assertThat(rate(thiemError(8, x, y), thiemError(32, x, y)) / 2).isGreaterThan(2.6);
  }

  @Test
  void aScreenFeedsEachLayerByItsPermeability() {
    Field thiem = Field.parse("-log(hypot(x - 0.1, y))/(2*pi)");
    Solution solution =
        Darcy.on(Meshes.box(3, 6), 4)
            .with(rock(1))
            .with(Material.in(where("z > 0")).withPermeability(Permeability.of(4)))
            .with(Boundary.on("left", "right", "bottom", "top").withPressure(thiem))
            .with(
                Well.along(
                    "screen",
                    Field.constant(5),
                    new double[][] {{0.1, 0, -1}, {0.1, 0, 0.37}, {0.1, 0, 1}}))
            .solve();
    assertThat(solution.pressure(-0.7, 0.6, -0.5))
        .isCloseTo(thiem.at(-0.7, 0.6, 0, 0), within(1e-4));
    assertThat(solution.flux(-0.7, 0.6, 0.05))
        .containsExactly(new double[] {-1.6 / Math.PI, 1.2 / Math.PI, 0}, within(2e-3));
  }

  @Test
  void aWellOutsideIsRefused() {
    assertThatThrownBy(
            () ->
                across(Meshes.box(2, 2), 2)
                    .with(rock(1))
                    .with(Well.at("W", Field.constant(1), 3, 0))
                    .solve())
        .hasMessageContaining("'W' at (3, 0) is outside");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void axisymmetricFlowConvergesAtFullOrder(double inner) {
    // A point source on the axis below the model.
    Field exact = Field.parse("1/hypot(x, y + 1)");
    double[] errors =
        IntStream.of(8, 16)
            .mapToDouble(
                cells ->
                    Darcy.on(
                            Mesh.box(
                                new int[] {cells, cells},
                                new double[] {inner, 0},
                                new double[] {1.5, 1}),
                            3)
                        .axisymmetric()
                        .with(rock(1))
                        .with(Boundary.everywhere().withPressure(exact))
                        .solve()
                        .pressureError(exact))
            .toArray();
    assertThat(rate(errors[0], errors[1])).isCloseTo(3, within(0.15));
  }

  @Test
  void anAxisymmetricRateIsThiems() {
    Solution solution =
        Darcy.on(Mesh.box(new int[] {4, 1}, new double[] {1, 0}, new double[] {2, 3}), 6)
            .axisymmetric()
            .with(rock(5))
            .with(Boundary.on("left").withPressure(1))
            .with(Boundary.on("right").withPressure(0))
            .solve();
    assertThat(solution.outflow("right"))
        .isCloseTo(2 * Math.PI * 15 / Math.log(2), withinPercentage(1e-7));
    assertThat(solution.flux(1.3, 1)[0]).isCloseTo(5 / (1.3 * Math.log(2)), withinPercentage(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void obliqueLayersUpscaleToTheirMeans(int dimension) {
    // Across the layers the harmonic mean is sqrt(3), and along them the arithmetic mean is 2.
    Upscaled sample =
        Darcy.on(Meshes.warped(dimension, 5, 2, 9), 6)
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.of(Field.parse("2 + sin(pi*(x + y))"))))
            .upscale();
    assertThat(sample.isPeriodic()).isTrue();
    assertThat(Arrays.copyOf(sample.permeability()[0], 2))
        .containsExactly(
            new double[] {(2 + Math.sqrt(3)) / 2, (Math.sqrt(3) - 2) / 2}, within(1e-5));
    Bounds.Interval interval = sample.bounds(1);
    assertThat((2 + Math.sqrt(3)) / 2).isBetween(interval.lower(), interval.upper());
    assertThat(interval.upper() - interval.lower()).isLessThan(1e-4);
  }

  @Test
  void sidesThatDoNotMatchGetLinearPressure() {
    Mesh skewed =
        Meshes.mapped(
            2, 3, 1, 2, x -> new double[] {x[0] + 0.1 * x[1] * (1 - x[0] * x[0]), x[1], 0});
    Upscaled sample =
        Darcy.on(skewed, 2)
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.tensor(new double[][] {{3, 1}, {1, 2}})))
            .withViscosity(Field.constant(1e-3))
            .upscale();
    assertThat(sample.isPeriodic()).isFalse();
    assertThat(sample.permeability()[1]).containsExactly(new double[] {1, 2}, within(1e-9));
    assertThat(sample.bounds(0).lower()).isBetween(3 - 1e-8, 3.0);
    assertThat(sample.bounds(0).upper()).isBetween(3.0, 3 + 1e-8);
  }

  @Test
  void aSampleOneCellThickIsItsOwnNeighbour() {
    Upscaled sample =
        Darcy.on(Mesh.box(new int[] {1, 2}, new double[] {0, -1}, new double[] {1, 1}), 2)
            .with(rock(1))
            .with(Material.in(where("y > 0")).withPermeability(Permeability.of(3)))
            .upscale();
    assertThat(sample.permeability()[0][0]).isCloseTo(2, within(1e-10));
    assertThat(sample.permeability()[1][1]).isCloseTo(1.5, within(1e-10));
  }

  @Test
  void theStreamFunctionOfACornerFlowIsExact() {
    Solution corner =
        Darcy.on(Meshes.warped(2, 3, 1, 5), 3)
            .with(rock(1))
            .with(Boundary.everywhere().withPressure(Field.parse("y^2 - x^2")))
            .withTolerance(1e-13)
            .solve();
    assertThat(corner.streamFunction(0.7, 0.4) - corner.streamFunction(-0.2, 0.9))
        .isCloseTo(2 * (0.28 + 0.18), within(1e-10));
    assertThatThrownBy(
            () ->
                across(Meshes.box(2, 2), 2)
                    .with(rock(1).withSource(Field.constant(1)))
                    .solve()
                    .streamFunction(0, 0))
        .hasMessageContaining("sources");
  }
}
