package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.facesAt;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.InputException;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;

/** The lowest order, solved for the cells' pressures. */
class CellCentredTest {
  private static final String PLAN = "cell-centred";

  private static Solution solved(Darcy problem) {
    Solution solution = problem.withPlan(PLAN).solve();
    assertThat(solution.plan()).isEqualTo(PLAN);
    assertThat(solution.massBalance()).isLessThan(1e-13);
    return solution;
  }

  private static void assertSame(Solution one, Solution other) {
    double[] flows = other.subFaceFlows().getData();
    assertThat(one.subFaceFlows().getData())
        .containsExactly(flows, within(1e-8 * Vectors.largest(flows)));
    assertThat(one.pressure(0.31, -0.43, 0.1))
        .isCloseTo(other.pressure(0.31, -0.43, 0.1), within(1e-8));
  }

  private static Material field(String formula) {
    return Material.everywhere().withPermeability(Permeability.of(Field.parse(formula)));
  }

  /** Cells in all orientations, in layers that slope. */
  private static Mesh layers(int dimension, int cells, double slope) {
    return Meshes.mapped(
        dimension,
        cells,
        1,
        5,
        x -> new double[] {x[0], x[1] + slope * Math.sin(2 * x[0] + x[2]), x[2]});
  }

  @ParameterizedTest
  @CsvSource({"2, 20, 0", "2, 20, 0.03", "3, 8, 0", "3, 8, 0.02"})
  void itSolvesThePapersSystem(int dimension, int cells, double slope) {
    Mesh mesh = layers(dimension, cells, slope);
    Darcy problem =
        Darcy.on(
                mesh.withGroup("fault", 9, true, facesAt(mesh, 0.5))
                    .withGroup("shaft", 10, true, facesAt(mesh, -0.5)),
                1)
            .with(field("exp(2*sin(3*x + y) + z)").withSource(Field.parse("x*y")))
            .withGravity(Field.parse("1 + x*y"), 0.3, -1, 0)
            .with(Boundary.everywhere().withFlux(Field.parse("0.1*x")))
            .with(Boundary.on(where("x < -0.999")).withPressure(Field.parse("y")))
            .with(Boundary.on(where("x > 0.999")).withPressure(2).withLeakance(0.7))
            .with(Boundary.on("fault").withLeakance(0.2))
            .with(Boundary.on("shaft").withPressure(0.4))
            .with(Well.at("well", 0.4, 0.1, 0.2, 0.3));
    assertSame(solved(problem), problem.withSolver("saddle-point").withTolerance(1e-13).solve());
  }

  @Test
  void aClosedModelGetsItsConstant() {
    Darcy closed =
        Darcy.on(layers(3, 7, 0.01), 1)
            .with(rock(1, 2, 3))
            .with(Well.at("in", 1, -0.5, 0.1, 0.2))
            .with(Well.at("out", -1, 0.6, -0.7, 0.1));
    assertSame(solved(closed), closed.withSolver("saddle-point").withTolerance(1e-13).solve());
  }

  /** The factor in y leaves the layers in series. */
  @ParameterizedTest
  @CsvSource({"abs(x) < 0.5, 1e-12", "abs(x) > 0.5, 1e-12", "x > 0, 1e-6"})
  void aTightLayerSetsTheFlow(String place, double tight) {
    Solution solution =
        solved(
            across(Meshes.box(2, 40), 1)
                .with(field("if(" + place + ", " + tight + ", 1)*if(y > 0, 3, 1)")));
    assertThat(solution.outflow("out")).isCloseTo(4 / (1 + 1 / tight), withinPercentage(1e-6));
  }

  @Test
  void storageAndAnExchangeGiveWhatAFactorizationDoes() {
    Darcy problem =
        across(Meshes.box(3, 6), 1)
            .with(field("2 + x*y").withStorage(0.5))
            .with(Exchange.in("lake", where("y > 0.5"), 3, 0.4))
            .with(Boundary.on(where("y < -0.999")).withFlux(Field.parse("-sin(3*t)")));
    Schedule schedule = Schedule.until(0.3).withInitialPressure(0.5).withTolerance(1e-7);
    Solution lines = problem.withPlan(PLAN).simulate(schedule, step -> {});
    assertThat(lines.plan()).isEqualTo(PLAN);
    assertThat(lines.outflow("out"))
        .isCloseTo(
            problem.withPlan("direct").simulate(schedule, step -> {}).outflow("out"), within(1e-6));
  }

  @Test
  void stillWaterStaysStill() {
    Darcy rock =
        Darcy.on(layers(3, 8, 0.01), 1).with(field("exp(3*x*y)").withStorage(0.1)).withPlan(PLAN);
    Darcy lake = rock.with(Exchange.in("lake", where("y > 0.5"), 3.1, 0.4));
    assertThat(lake.solve().pressure(0.3, -0.6, 0)).isCloseTo(3.1, within(1e-9));
    Darcy tank =
        Darcy.on(Meshes.box(3, 8), 1)
            .with(rock(2))
            .withPlan(PLAN)
            .withGravity(1, 0, -9.81, 0)
            .with(Boundary.on(where("y > 0.999")).withPressure(0.3));
    assertThat(tank.solve().pressure(0.3, -0.125, 0)).isCloseTo(0.3 + 9.81 * 1.125, within(1e-8));
    Solution rested = lake.simulate(Schedule.until(1e3).withInitialPressure(1), step -> {});
    assertThat(rested.pressure(0.3, -0.6, 0)).isCloseTo(3.1, within(1e-4));
  }

  @Test
  void aLargeGridTakesItOnAnyNumberOfThreads() {
    Darcy problem =
        across(Meshes.box(3, 52), 1).with(field("exp(2*sin(9*y)*cos(7*z) + sin(5*x*y))"));
    Solution one = problem.withThreads(1).solve();
    assertThat(one.plan()).isEqualTo(PLAN);
    assertThat(one.iterations()).isBetween(5, 60);
    assertThat(
            Arrays.equals(
                one.subFaceFlows().getData(),
                problem.withThreads(3).solve().subFaceFlows().getData()))
        .isTrue();
  }

  @Test
  void oneWarpedCornerSendsItToTheFaces() {
    Mesh mesh =
        Meshes.mapped(
            3,
            24,
            1,
            5,
            x ->
                new double[] {
                  x[0], x[1] + (x[0] > 0.99 && x[1] > 0.99 && x[2] > 0.99 ? 0.2 : 0), x[2]
                });
    Darcy problem =
        Darcy.on(mesh, 1).with(rock(1)).with(Boundary.everywhere().withPressure(Field.parse("x")));
    Solution solution = problem.solve();
    assertThat(solution.plan()).isEqualTo("two-point");
    assertThat(solution.flux(-0.5, -0.5, -0.5)[0]).isCloseTo(-1, within(1e-4));
    assertThatThrownBy(() -> problem.withPlan(PLAN).solve())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("far from boxes");
  }

  @Test
  void aHigherOrderIsRefused() {
    assertThatThrownBy(() -> across(Meshes.box(2, 4), 2).with(rock(1)).withPlan(PLAN).solve())
        .hasMessageContaining("an order above 1");
  }
}
