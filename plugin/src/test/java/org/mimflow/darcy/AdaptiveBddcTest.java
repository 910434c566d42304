package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Constraints that follow the cells keep the iterations down, whatever the tensor. */
class AdaptiveBddcTest {
  /** A strong direction that turns with x + y. */
  private static Material turning(double ratio) {
    Map<String, Field> names = Map.of("r", Field.constant(ratio - 1));
    Field across = Field.parse("r*cos(x + y)*sin(x + y)", names);
    Field zero = Field.constant(0);
    return Material.everywhere()
        .withPermeability(
            Permeability.tensor(
                new Field[][] {
                  {Field.parse("1 + r*cos(x + y)^2", names), across, zero},
                  {across, Field.parse("1 + r*sin(x + y)^2", names), zero},
                  {zero, zero, Field.constant(1)}
                }));
  }

  /** The means alone take several hundred iterations. */
  @ParameterizedTest
  @CsvSource({
    "3, 8, 3, bddc",
    "3, 8, 3, multilevel",
    "3, 20, 1, multilevel",
    "2, 60, 4, multilevel"
  })
  void aHardTensorCostsFewIterations(int dimension, int cells, int order, String plan) {
    Darcy problem = across(Meshes.warped(dimension, cells, 2, 3), order).with(turning(1000));
    Solution solution = problem.withPlan(plan).solve();
    assertThat(solution.iterations()).isBetween(3, 100);
    assertThat(solution.massBalance()).isLessThan(1e-13);
    assertThat(solution.warnings()).noneMatch(warning -> warning.contains("features"));
    assertThat(solution.outflow("out"))
        .isCloseTo(problem.withPlan("direct").solve().outflow("out"), withinPercentage(1e-6));
  }

  /**
   * Each cell holds two layers. In series along x they pass 2 / (1 + 1 / tight) a unit of area and
   * of gradient.
   */
  @ParameterizedTest
  @CsvSource({"bddc, 1e-4", "multilevel, 1e-4", "multilevel, 1e-9"})
  void layersWithinTheCellsAreInSeries(String plan, double tight) {
    Field layered = Field.parse("if(mod(5*x + 5, 1) < 0.5, " + tight + ", 1)*if(y > 0, 3, 1)");
    Solution solution =
        across(Meshes.box(3, 10), 2)
            .with(Material.everywhere().withPermeability(Permeability.of(layered)))
            .withPlan(plan)
            .solve();
    assertThat(solution.iterations()).isLessThan(60);
    assertThat(solution.outflow("out")).isCloseTo(8 / (1 + 1 / tight), withinPercentage(1e-6));
  }

  @Test
  void anIslandThatConductsFarBetterKeepsItsDigits() {
    Field island = Field.parse("if(abs(x) < 0.5, 1e10, 1)*exp(y)");
    Solution solution =
        across(Meshes.box(3, 12), 2)
            .with(Material.everywhere().withPermeability(Permeability.of(island)))
            .withPlan("multilevel")
            .solve();
    assertThat(solution.outflow("out")).isCloseTo(4 * Math.sinh(1), withinPercentage(1e-3));
  }

  @Test
  void hangingFacesAnExchangeAndAClosedModelGiveWhatAFactorizationDoes() {
    Mesh mesh =
        Meshes.warped(3, 7, 2, 4).split(cell -> cell % 97 == 0 ? new double[3] : new double[0]);
    Darcy closed =
        Darcy.on(mesh, 2)
            .with(turning(100))
            .with(Well.at("in", 1, -0.5, 0.1, 0.2))
            .with(Well.at("out", -1, 0.6, -0.7, 0.1));
    for (Darcy problem :
        List.of(closed, closed.with(Exchange.in("lake", where("y > 0.5"), 3, 0.4)))) {
      double[] flows = problem.withPlan("direct").solve().subFaceFlows().getData();
      assertThat(problem.withPlan("multilevel").solve().subFaceFlows().getData())
          .containsExactly(flows, within(1e-8));
    }
  }

  @Test
  void theResultDoesNotDependOnTheThreads() {
    Darcy problem = across(Meshes.warped(3, 9, 2, 3), 2).with(turning(300)).withPlan("multilevel");
    assertThat(
            Arrays.equals(
                problem.withThreads(1).solve().subFaceFlows().getData(),
                problem.withThreads(3).solve().subFaceFlows().getData()))
        .isTrue();
  }

  /**
   * Its weak permeability dips to nearly nothing along x = 0.03, so the flow across is 2 over the
   * integral of 1 / k.
   */
  @Test
  void aTensorWhoseDeterminantDipsIsStillIntegrated() {
    Field small = Field.parse("1e-12*x");
    Field[][] tensor = {{Field.parse("1e-6 + (x - 0.03)^2"), small}, {small, Field.constant(1)}};
    Solution solution =
        across(Meshes.box(2, 4), 2)
            .with(Material.everywhere().withPermeability(Permeability.tensor(tensor)))
            .solve();
    assertThat(solution.outflow("out"))
        .isCloseTo(2e-3 / (Math.atan(970) + Math.atan(1030)), withinPercentage(1e-4));
  }
}
