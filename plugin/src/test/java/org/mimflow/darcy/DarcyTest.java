package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.anisotropic;
import static org.mimflow.darcy.Problems.anisotropicFlux;
import static org.mimflow.darcy.Problems.anisotropicPressure;
import static org.mimflow.darcy.Problems.fields;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import no.uib.cipr.matrix.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.ResourceException;
import org.mimflow.element.Form;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.FormSpace;

class DarcyTest {
  private static Darcy everything(int dimension, int order) {
    return anisotropic(Meshes.warped(dimension, 3, 2, 6), order)
        .withViscosity(Field.parse("2 + x"))
        .withGravity(Field.parse("1 + x*y"), 0.3, -1, 0.2)
        .with(Boundary.everywhere().withFlux(anisotropicFlux()))
        .with(Boundary.on(where("x < -0.99")).withPressure(anisotropicPressure()))
        .with(
            Boundary.on(where("y > 0.99"))
                .withPressure(Field.parse("x"))
                .withLeakance(Field.parse("2 + x + z")))
        .with(Well.at("well", Field.constant(0.4), 0.1, 0.2, 0.3));
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 4", "3, 1", "3, 3"})
  void bothSolversAgree(int dimension, int order) {
    Darcy problem = everything(dimension, order).withTolerance(1e-13);
    Solution hybrid = problem.solve();
    Solution saddle = problem.withSolver("saddle-point").solve();
    assertThat(saddle.subFaceFlows().getData())
        .containsExactly(hybrid.subFaceFlows().getData(), within(1e-10));
    assertThat(saddle.pressure(0.3, -0.4, 0.5))
        .isCloseTo(hybrid.pressure(0.3, -0.4, 0.5), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"2, hybrid", "3, hybrid", "2, saddle-point"})
  void massBalancesAtAnyTolerance(int dimension, String solver) {
    Solution rough = everything(dimension, 3).withSolver(solver).withTolerance(0.1).solve();
    assertThat(rough.residual()).isGreaterThan(1e-8);
    assertThat(rough.massBalance()).isLessThan(1e-14);
    assertThat(rough.budget().stream().mapToDouble(line -> line.in() - line.out()).sum())
        .isCloseTo(0, within(1e-13));
  }

  /**
   * Checked apart from the solver's own measure, with the public incidence matrix and reduction.
   */
  @Test
  void theIncidenceMatrixTakesTheFlowsToTheSource() {
    Mesh mesh = Meshes.warped(2, 3, 2, 6);
    Solution solution =
        across(mesh, 4).with(rock(1, 5).withSource(Field.parse("x"))).withTolerance(1e-2).solve();
    FormSpace volumes = new FormSpace(solution.mesh(), Form.VOLUME, 4);
    Vector imbalance =
        solution
            .fluxSpace()
            .incidence(volumes)
            .multAdd(-1, solution.subFaceFlows(), volumes.reduce(x -> new double[] {x[0]}));
    assertThat(imbalance.norm(Vector.Norm.Infinity)).isLessThan(1e-14);
  }

  @ParameterizedTest
  @CsvSource({"2, 90, 3", "3, 26, 1", "3, 7, 4"})
  void resultsDoNotDependOnTheThreadCount(int dimension, int cells, int order) {
    Darcy problem =
        across(Meshes.warped(dimension, cells, 1, 2), order)
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.of(Field.parse("exp(3*sin(5*x*y))"))));
    assertThat(
            Arrays.equals(
                problem.withThreads(1).solve().subFaceFlows().getData(),
                problem.withThreads(5).solve().subFaceFlows().getData()))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void uniformFlowIsExactOnCurvedTwistedCells(int dimension) {
    Field pressure = Field.parse("2*x - 3*y + z");
    Solution solution =
        Darcy.on(Meshes.warped(dimension, 3, 2, 7), 4)
            .with(rock(1, 2, 3))
            .with(Boundary.everywhere().withPressure(pressure))
            .withTolerance(1e-13)
            .solve();
    assertThat(solution.fluxError(fields("-2", "6", dimension == 2 ? "0" : "-3")))
        .isLessThan(1e-10);
    assertThat(solution.pressure(0.21, -0.33, 0)).isCloseTo(1.41, within(1e-10));
  }

  @Test
  void unitsAndOffsetsDoNotMatter() {
    Mesh site =
        Meshes.mapped(
            2,
            4,
            2,
            3,
            x ->
                Vectors.plus(
                    new double[] {512_000, 6_700_000, 40}, 100, Meshes.warp(2, 0.1).apply(x)));
    Solution solution =
        Darcy.on(site, 3)
            .with(rock(1e-18))
            .withViscosity(Field.constant(1e-3))
            .with(Boundary.on(where("x < 511900.001")).withPressure(30_000_100))
            .with(Boundary.on(where("x > 512099.999")).withPressure(30_000_000).withName("out"))
            .solve();
    assertThat(solution.outflow("out")).isCloseTo(1e-13, withinPercentage(1e-6));
    assertThat(solution.pressure(512_013, 6_700_027)).isCloseTo(30_000_043.5, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1e-6, abs(x) < 0.5",
    "3, 1e-12, abs(x) < 0.5",
    "3, 1e-12, abs(x) > 0.5",
    "1, 1e-11, abs(x) > 0.5"
  })
  void aTightLayerInSeriesSetsTheFlow(int order, double tight, String place) {
    Solution solution =
        across(Meshes.box(2, 24), order)
            .with(rock(1))
            .with(Material.in(where(place)).withPermeability(Permeability.of(tight)))
            .solve();
    assertThat(solution.outflow("out")).isCloseTo(2 / (1 + 1 / tight), withinPercentage(1e-6));
    assertThat(solution.pressure(0, 0.1)).isCloseTo(0.5, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hybrid", "saddle-point"})
  void eachSealedPartGetsItsOwnConstant(String solver) {
    Solution solution =
        Darcy.on(Meshes.box(2, 5), 3)
            .with(rock(1))
            .with(Material.in(where("abs(y) < 0.1")).withPermeability(Permeability.of(0)))
            .with(Boundary.everywhere().withFlux(fields("if(y < 0, 1, 3)", "0")))
            .withSolver(solver)
            .solve();
    assertThat(solution.mesh().cellCount()).isEqualTo(20);
    assertThat(solution.pressure(0.5, -0.7)).isCloseTo(-0.5, within(1e-8));
    assertThat(solution.pressure(0.5, 0.7)).isCloseTo(-1.5, within(1e-8));
    assertThat(solution.pressureError(Field.parse("if(y < 0, 9 - x, 4 - 3*x)"))).isLessThan(1e-8);
    assertThatThrownBy(() -> solution.pressure(0, 0)).hasMessageContaining("zero permeability");
  }

  /** Unrolled, the cylinder is a square, so the flow along its axis is 1. */
  @Test
  void flowFollowsACurvedSurface() {
    Mesh cylinder =
        Meshes.mapped(2, 4, 6, 5, x -> new double[] {x[0], Math.cos(x[1]), Math.sin(x[1])});
    assertThat(across(cylinder, 5).with(rock(1)).solve().outflow("out")).isCloseTo(1, within(1e-8));
    Solution around =
        Darcy.on(cylinder, 6)
            .with(rock(2))
            .with(Boundary.everywhere().withPressure(Field.parse("atan2(z, y)")))
            .solve();
    assertThat(around.fluxError(fields("0", "2*z", "-2*y"))).isLessThan(1e-6);
  }

  @ParameterizedTest
  @CsvSource({"2, 4, 16, 0.1", "2, 1, 128, 0", "3, 1, 16, 0", "3, 1, 12, 0.1"})
  void multigridIterationsStayNearlyFlatUnderRefinementAndJumps(
      int dimension, int order, int cells, double warp) {
    Mesh mesh = Meshes.mapped(dimension, cells, 1, 3, Meshes.warp(dimension, warp));
    double[] decades = new Random(3).doubles(64, -3, 3).toArray();
    Field patches =
        (x, y, z, t) ->
            Math.pow(
                10, decades[(int) (2 * x + 2) + 4 * (int) (2 * y + 2) + 16 * (int) (2 * z + 2)]);

    int[] counts =
        Stream.of(mesh, mesh.refine(1))
            .mapToInt(
                each ->
                    across(each, order)
                        .with(
                            Material.everywhere()
                                .withPermeability(
                                    Permeability.of(warp == 0 ? patches : Field.constant(1))))
                        .withPlan(warp == 0 ? "two-point" : "multigrid")
                        .solve()
                        .iterations())
            .toArray();
    assertThat(counts[0]).isBetween(5, 50);
    assertThat(counts[1]).isLessThanOrEqualTo(counts[0] + 8);
  }

  @Test
  void aRotatingThousandfoldTensorNeedsFewIterations() {
    Field cross = Field.parse("999*cos(x + y)*sin(x + y)");
    Permeability tensor =
        Permeability.tensor(
            new Field[][] {
              {Field.parse("1 + 999*cos(x + y)^2"), cross},
              {cross, Field.parse("1 + 999*sin(x + y)^2")}
            });
    for (int cells : new int[] {20, 60}) {
      assertThat(
              across(Meshes.warped(2, cells, 2, 1), 4)
                  .with(Material.everywhere().withPermeability(tensor))
                  .solve()
                  .iterations())
          .isLessThanOrEqualTo(60);
    }
  }

  @Test
  void problemsWithNoAnswerAreRefused() {
    Darcy box = Darcy.on(Meshes.box(2, 2), 2);
    assertThatThrownBy(() -> box.with(rock(1).withSource(Field.constant(1))).solve())
        .hasMessageContaining("do not balance");
    assertThatThrownBy(() -> box.with(rock(1, -1)).solve())
        .hasMessageContaining("positive definite");
    assertThatThrownBy(
            () ->
                box.with(
                        Material.everywhere()
                            .withPermeability(Permeability.tensor(new double[][] {{2, 1}, {0, 2}})))
                    .solve())
        .hasMessageContaining("symmetric");
    assertThatThrownBy(
            () ->
                box.with(Material.in(where("x < 0")).withPermeability(Permeability.of(1))).solve())
        .hasMessageContaining("no material");
    assertThatThrownBy(
            () -> across(Meshes.warped(2, 3, 2, 1), 3).with(rock(1)).withTolerance(1e-30).solve())
        .isInstanceOf(ResourceException.class);
  }

  @Test
  void aFewNearlyFlatCellsCostFewIterations() {
    // The vertex at the origin moves almost onto the diagonal of its cell, which refinement then
    // flattens.
    Mesh dented =
        Meshes.mapped(
            2,
            8,
            1,
            3,
            x -> x[0] * x[0] + x[1] * x[1] < 1e-9 ? new double[] {0.1249, 0.1249, 0} : x);
    Field linear = Field.parse("x + 2*y");
    List<Solution> flows =
        Stream.of(Meshes.box(2, 8), dented)
            .map(
                mesh ->
                    Darcy.on(mesh.refine(3), 3)
                        .with(Material.everywhere().withPermeability(Permeability.of(1)))
                        .with(Boundary.everywhere().withPressure(linear))
                        .solve())
            .toList();
    assertThat(flows.get(1).pressureError(linear)).isLessThan(1e-8);
    assertThat(flows.get(1).iterations()).isLessThan(5 * flows.get(0).iterations() / 2);
  }

  @Test
  void veryThinCellsCostFewIterations() {
    Mesh plate = Mesh.box(new int[] {8, 8, 8}, new double[3], new double[] {1, 1, 1e-4});
    Solution flow =
        Darcy.on(plate, 2)
            .with(Material.everywhere().withPermeability(Permeability.of(Field.parse("1 + x"))))
            .with(Boundary.on("bottom").withPressure(1))
            .with(Boundary.on("top").withPressure(0))
            .solve();
    assertThat(flow.outflow("top")).isCloseTo(1.5e-4, within(1e-10));
    assertThat(flow.iterations()).isLessThan(10);
  }

  @ParameterizedTest
  @CsvSource({
    "32, '0.5 - max(abs(x), abs(y))'",
    "32, 'min(sin(4*pi*x), sin(4*pi*y), 0.75 - abs(x))'",
    "96, 'min(sin(4*pi*x), sin(4*pi*y), 0.75 - abs(x))'"
  })
  void islandsThatConductBeyondDoublePrecisionStillConverge(int cells, String inside) {
    DoubleUnaryOperator flow =
        contrast ->
            Darcy.on(Meshes.box(2, cells), 2)
                .with(
                    Material.everywhere()
                        .withPermeability(
                            Permeability.of(
                                Field.parse("if(" + inside + " > 0, " + contrast + ", 1)"))))
                .with(Boundary.on("left").withPressure(1))
                .with(Boundary.on("right").withPressure(0))
                .solve()
                .outflow("right");
    double limit = flow.applyAsDouble(1e9);
    for (double contrast : new double[] {1e14, 1e15, 1e16}) {
      assertThat(flow.applyAsDouble(contrast)).isCloseTo(limit, within(1e-7));
    }
  }
}
