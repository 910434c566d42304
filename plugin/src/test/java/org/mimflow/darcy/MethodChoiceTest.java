package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.anisotropic;
import static org.mimflow.darcy.Problems.anisotropicFlux;
import static org.mimflow.darcy.Problems.anisotropicPressure;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Effort;

/**
 * The default solver's methods give one answer, and each keeps its iterations down where it is
 * chosen.
 */
class MethodChoiceTest {
  private static final String JUMPS = "10^(3*sin(900*x*y + 700*x + 5000*y + 300*z))";

  private static Solution solved(String plan, Darcy problem) {
    Solution solution = problem.solve();
    assertThat(solution.plan()).isEqualTo(plan);
    return solution;
  }

  private static List<Effort.Fallback> fallbacks(Solution solution) {
    return ((DiscreteSolution) solution).flow.effort().fallbacks();
  }

  private static Solution matrixFree(Darcy problem) {
    return solved("matrix-free", problem.withPlan("matrix-free"));
  }

  private static void assertSame(Solution one, Solution other) {
    double[] flows = other.subFaceFlows().getData();
    assertThat(one.subFaceFlows().getData())
        .containsExactly(flows, within(1e-8 * Vectors.largest(flows)));
    assertThat(one.pressure(0.31, -0.43, 0))
        .isCloseTo(other.pressure(0.31, -0.43, 0), within(1e-8));
    assertThat(one.massBalance()).isLessThan(1e-13);
  }

  /** A Java function is only sampled, so the solver meets its full roughness. */
  private static Material permeability(String formula) {
    Field field = Field.parse(formula);
    return Material.everywhere()
        .withPermeability(Permeability.of((x, y, z, t) -> field.at(x, y, z, t)));
  }

  private static Darcy loaded(int dimension, int order) {
    return anisotropic(Meshes.warped(dimension, 3, 2, 6), order)
        .withViscosity(Field.parse("2 + x"))
        .withGravity(Field.parse("1 + x*y"), 0.3, -1, 0.2)
        .with(Boundary.everywhere().withFlux(anisotropicFlux()))
        .with(Boundary.on(where("x < -0.99")).withPressure(anisotropicPressure()))
        .with(Well.at("well", Field.constant(0.4), 0.1, 0.2, 0.3));
  }

  @ParameterizedTest
  @CsvSource({"2, 2", "2, 9", "3, 2", "3, 4"})
  void withoutMatricesThePapersSystemIsSolved(int dimension, int order) {
    Darcy problem = loaded(dimension, order);
    Solution free = matrixFree(problem);
    assertThat(free.iterations()).isLessThan(200);
    assertSame(free, problem.withSolver("saddle-point").withTolerance(1e-13).solve());
  }

  /** Without the steps around edges they would grow as the logarithm of the order. */
  @ParameterizedTest
  @CsvSource({"2, 16", "3, 8"})
  void withoutMatricesTheIterationsHardlyGrowWithTheOrder(int dimension, int order) {
    Darcy problem =
        across(Meshes.mapped(dimension, 4, 1, 7, x -> x), order)
            .with(rock(1))
            .with(Well.at("well", Field.constant(3), 0.1, 0.42, -0.3));
    assertThat(matrixFree(problem).iterations()).isBetween(5, 33);
  }

  @Test
  void withoutMatricesMassBalancesAtAnyTolerance() {
    Solution rough = matrixFree(loaded(3, 3).withTolerance(0.01));
    assertThat(rough.residual()).isBetween(1e-6, 0.01);
    assertThat(rough.massBalance()).isLessThan(1e-14);
  }

  @Test
  void withoutMatricesAClosedModelGetsItsConstant() {
    Darcy closed =
        Darcy.on(Meshes.warped(3, 3, 2, 5), 3)
            .with(rock(1, 2, 3))
            .with(Well.at("in", Field.constant(1), -0.5, 0.1, 0.2))
            .with(Well.at("out", Field.constant(-1), 0.6, -0.7, 0.1));
    assertSame(matrixFree(closed), closed.withSolver("saddle-point").withTolerance(1e-13).solve());
  }

  /** The factor exp(y) leaves the layers in series, and gives the iteration something to do. */
  @ParameterizedTest
  @ValueSource(strings = {"abs(x) < 0.5", "abs(x) > 0.5"})
  void withoutMatricesATightLayerSetsTheFlow(String place) {
    Solution solution =
        matrixFree(
            across(Meshes.box(2, 8), 8).with(permeability("if(" + place + ", 1e-10, 1)*exp(y)")));
    assertThat(solution.outflow("out"))
        .isCloseTo(2 * Math.sinh(1) / (1 + 1e10), withinPercentage(1e-6));
    assertThat(solution.pressure(0, 0.1)).isCloseTo(0.5, within(1e-7));
    assertThat(solution.iterations()).isGreaterThan(1);
  }

  @Test
  void aHighOrderGoesWithoutMatricesOnAnyNumberOfThreads() {
    Darcy problem = across(Meshes.mapped(3, 3, 2, 2, Meshes.warp(3, 0.05)), 8).with(rock(1));
    Solution one = solved("matrix-free", problem.withThreads(1));
    assertThat(one.outflow("out")).isCloseTo(2, within(1e-9));
    assertThat(
            Arrays.equals(
                one.subFaceFlows().getData(),
                problem.withThreads(3).solve().subFaceFlows().getData()))
        .isTrue();
  }

  @Test
  void cellsFarFromUniformFallBackOnMatrices() {
    Darcy problem = across(Meshes.box(3, 6), 6).with(permeability("10^(2*sin(40*x + 50*y*z))"));
    Solution chosen = solved("bddc", problem);
    assertThat(fallbacks(chosen))
        .first()
        .satisfies(first -> assertThat(first.plan()).isEqualTo("matrix-free"));
    assertThat(fallbacks(chosen)).allMatch(old -> old.iterations() > 0);
    assertThat(chosen.residual()).isLessThan(1e-10);
  }

  /** Twisted cells, flattened along y. A closed plate is driven by two wells. */
  private static Darcy plate(
      int dimension, int cells, int order, double thickness, boolean closed) {
    Mesh mesh =
        Meshes.mapped(
            dimension, cells, 1, 8, x -> new double[] {x[0], x[1] * thickness - 0.43, x[2]});
    return closed
        ? Darcy.on(mesh, order)
            .with(Well.at("in", Field.constant(1e-3), -0.5, -0.43, 0.1))
            .with(Well.at("out", Field.constant(-1e-3), 0.7, -0.43, -0.3))
        : across(mesh, order);
  }

  @ParameterizedTest
  @CsvSource({"2, 24, 5, false", "3, 6, 2, false", "3, 5, 3, true"})
  void thinTwistedCellsCostFewIterations(int dimension, int cells, int order, boolean closed) {
    Darcy problem =
        plate(dimension, cells, order, 1e-3, closed)
            .with(permeability("2 + sin(3*x + 2000*y + z)"));
    Solution solution = solved("sub-cells", problem.withPlan("sub-cells"));
    assertThat(solution.iterations()).isBetween(5, 60);
    assertSame(solution, problem.solve());
  }

  /** The first method would take thousands of iterations. */
  @ParameterizedTest
  @CsvSource({"2, 14, 3, 1, false", "3, 5, 2, 0.02, false", "3, 4, 3, 0.1, true"})
  void jumpsWithinCellsBecomeConstraints(
      int dimension, int cells, int order, double thickness, boolean closed) {
    Darcy problem = plate(dimension, cells, order, thickness, closed).with(permeability(JUMPS));
    Solution adapted = solved("multilevel", problem.withPlan("multilevel"));
    Solution chosen = solved("direct", problem);
    assertThat(adapted.iterations()).isBetween(5, 150);
    assertThat(chosen.iterations()).isLessThan(5);
    assertSame(adapted, chosen);
  }

  /** The two-point scheme would take several times as many. */
  @Test
  void jumpsWithinCellsOfTheLowestOrderGoToMultigridOnTheFaces() {
    Darcy problem = across(Meshes.box(3, 40), 1).with(permeability(JUMPS));
    Solution solution = solved("multigrid", problem);
    assertThat(fallbacks(solution)).extracting(Effort.Fallback::plan).containsOnly("cell-centred");
    assertThat(solution.iterations()).isBetween(5, 400);
  }

  /** The lowest order holds a uniform flow exactly, so nothing is left to iterate on. */
  @Test
  void theFirstGuessIsTheLowestOrderSolution() {
    Solution solution =
        across(Meshes.mapped(2, 12, 1, 4, x -> x), 4).with(rock(3)).withTolerance(1e-5).solve();
    assertThat(solution.iterations()).isZero();
    assertThat(solution.outflow("out")).isCloseTo(3, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "bddc", "two-point", "multigrid", "sub-cells", "multilevel"})
  void everyPlanSolvesThePapersSystem(String plan) {
    Darcy problem = loaded(3, 2);
    assertSame(
        solved(plan, problem.withPlan(plan)),
        problem.withSolver("saddle-point").withTolerance(1e-13).solve());
  }

  @ParameterizedTest
  @CsvSource({
    "2, 8, 3, 1, bddc",
    "2, 8, 3, 1e-3, direct",
    "3, 4, 1, 1, direct",
    "3, 22, 1, 1, cell-centred",
    "3, 14, 2, 1e-3, sub-cells"
  })
  void thePlanFollowsTheCells(int dimension, int cells, int order, double thickness, String plan) {
    Solution solution =
        solved(plan, plate(dimension, cells, order, thickness, false).with(rock(1)));
    assertThat(solution.outflow("out"))
        .isCloseTo(Math.scalb(thickness, dimension - 2), withinPercentage(1e-6));
  }

  @Test
  void manyNearOrthogonalCellsNeedNoFactorization() {
    Solution solution =
        solved(
            "two-point", across(Meshes.mapped(3, 24, 1, 2, Meshes.warp(3, 0.1)), 2).with(rock(1)));
    assertThat(solution.outflow("out")).isCloseTo(2, within(1e-6));
  }

  /** The tensor's strong axis is along the flow, so the warp alone skews the cells. */
  @ParameterizedTest
  @CsvSource({"30, 30, direct", "120, 30, bddc"})
  void mildSkewIsFactorizedOnlyWhileThatIsQuick(int cells, double ratio, String plan) {
    Solution solution =
        solved(
            plan,
            across(Meshes.mapped(2, cells, 1, 2, Meshes.warp(2, 0.15)), 4).with(rock(ratio, 1)));
    assertThat(solution.outflow("out")).isCloseTo(ratio, withinPercentage(1e-5));
  }
}
