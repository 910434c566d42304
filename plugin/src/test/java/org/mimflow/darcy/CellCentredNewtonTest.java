package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.dam;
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

/** Newton's steps at the lowest order, solved for the cells' heads. */
class CellCentredNewtonTest {
  private static final String PLAN = "cell-centred";

  /** Between -1 and 1, with cells in all orientations. */
  private static Mesh turned(int dimension, int cells) {
    return Meshes.mapped(dimension, cells, 1, 7, x -> x);
  }

  private static Solution solved(Darcy problem) {
    Solution solution = problem.withPlan(PLAN).solve();
    assertThat(solution.plan()).isEqualTo(PLAN);
    assertThat(solution.massBalance()).isLessThan(1e-12);
    return solution;
  }

  @ParameterizedTest
  @CsvSource({"2, 40, 1", "3, 12, 2"})
  void aDamPassesCharnysFlow(int dimension, int cells, double width) {
    assertThat(solved(dam(turned(dimension, cells), 1)).outflow("out"))
        .isCloseTo(width * (1.8 * 1.8 - 0.4 * 0.4) / 4, withinPercentage(2));
  }

  /** Dupuit's mound under recharge R between two ditches: h^2 = 4 + R (1 - x^2) / K. */
  @Test
  void aLargePlanViewTakesItOnAnyNumberOfThreadsAndSkipsTheFringe() {
    Darcy field =
        Darcy.on(Meshes.box(2, 190), 1)
            .withWaterTable()
            .with(rock(2).withBottom(0).withSource(10))
            .with(Boundary.on("left").withPressure(2))
            .with(Boundary.on("right").withPressure(2));
    Solution one = field.withThreads(1).solve();
    assertThat(one.plan()).isEqualTo(PLAN);
    assertThat(one.iterations()).isLessThan(15);
    assertThat(one.pressure(1e-3, 0.3)).isCloseTo(3, within(1e-4));
    assertThat(
            Arrays.equals(
                one.subFaceFlows().getData(),
                field.withThreads(3).solve().subFaceFlows().getData()))
        .isTrue();
  }

  @Test
  void aValleyThatRunsDryGivesWhatAFactorizationDoes() {
    Darcy valley =
        Darcy.on(turned(2, 30), 1)
            .withWaterTable()
            .with(rock(1, 0.3).withBottom(Field.parse("0.2*x + 3*y^2")).withTop(4))
            .with(Material.in(where("abs(y) < 0.4")).withSource(0.05))
            .with(Material.in(where("abs(x - 0.4) < 0.07")).withPermeability(1e-4))
            .with(Boundary.on(where("x < -0.999 and abs(y) < 0.3")).withPressure(1).withLeakance(2))
            .with(Boundary.on(where("x > 0.999 and abs(y) < 0.3")).withFlux(-0.02))
            .with(Exchange.in("river", where("abs(y - 0.1) < 0.05"), 1.3, 2).withFloor(1.1))
            .with(Well.at("well", -0.1, -0.31, -0.22));
    double[] flows = valley.withPlan("direct").solve().subFaceFlows().getData();
    assertThat(solved(valley).subFaceFlows().getData())
        .containsExactly(flows, within(1e-6 * Vectors.largest(flows)));
  }

  /** A unit of width passes 0.5: by Dupuit as h^2 falls by 1 in each half, and through the wall. */
  @Test
  void aWallTakesItsShareOfTheDrop() {
    Mesh mesh = turned(2, 40);
    double behind = 2;
    double beyond = 1.5;
    Darcy aquifer =
        Darcy.on(mesh.withGroup("wall", 9, true, facesAt(mesh, 0)), 1)
            .withWaterTable()
            .with(rock(1).withBottom(0))
            .with(Boundary.on(where("x < -0.999")).withPressure(Math.sqrt(behind * behind + 1)))
            .with(
                Boundary.on(where("x > 0.999"))
                    .withPressure(Math.sqrt(beyond * beyond - 1))
                    .withName("out"))
            .with(Boundary.on("wall").withLeakance(0.5 / (behind - beyond)));
    assertThat(solved(aquifer).outflow("out")).isCloseTo(1, withinPercentage(0.05));
  }

  /** In a section, what a cell stores depends on the head below it too. */
  @Test
  void aDamDrainsAsItDoesUnderAFactorization() {
    Darcy dam = dam(turned(2, 14), 1).with(Material.everywhere().withSpecificYield(0.2));
    Schedule schedule = Schedule.until(0.1).withInitialPressure(0.8);
    Solution lines = dam.withPlan(PLAN).simulate(schedule, step -> {});
    assertThat(lines.plan()).isEqualTo(PLAN);
    // The two take other time steps.
    Solution factorized = dam.withPlan("direct").simulate(schedule, step -> {});
    assertThat(lines.outflow("out")).isCloseTo(factorized.outflow("out"), withinPercentage(0.3));
    assertThat(lines.iterations()).isLessThan(3 * factorized.iterations() / 2);
  }

  @Test
  void cellsThatAreNoBoxesAreRefused() {
    assertThatThrownBy(() -> dam(Meshes.warped(2, 6, 2, 1), 1).withPlan(PLAN).solve())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("not boxes");
    assertThatThrownBy(() -> dam(turned(2, 6), 2).withPlan(PLAN).solve())
        .hasMessageContaining("an order above 1");
  }
}
