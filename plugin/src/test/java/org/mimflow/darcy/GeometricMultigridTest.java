package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.dam;
import static org.mimflow.darcy.Problems.rock;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Effort;

/** Where multigrid coarsens a lattice, and where it turns to algebra. */
class GeometricMultigridTest {
  private static final String GEOMETRIC = "Multigrid is geometric";

  private static Effort effort(Solution solution) {
    return ((DiscreteSolution) solution).flow.effort();
  }

  private static String explanation(Solution solution) {
    return String.join(" ", effort(solution).explanation());
  }

  private static Material field(Field field) {
    return Material.everywhere().withPermeability(Permeability.of(field));
  }

  /** Nodes from -1 to 1, whose cells at the ends are so many times as wide as in the middle. */
  private static double[] graded(int cells, double ratio) {
    double rate = Math.log(ratio + Math.sqrt(ratio * ratio - 1)) + 1e-6;
    return IntStream.rangeClosed(0, cells)
        .mapToDouble(i -> Math.sinh(rate * (2.0 * i / cells - 1)) / Math.sinh(rate))
        .toArray();
  }

  /** Halves in series, each a stack of the same layers in parallel. */
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "1, 1e-3, 1e6", "30, 0.1, 100"})
  void thinLayersAndTelescopedGridsCostFewIterations(
      double ratio, double thickness, double contrast) {
    double[] heights = IntStream.rangeClosed(0, 6).mapToDouble(i -> thickness * i / 6).toArray();
    Solution solution =
        across(Mesh.box(new double[][] {graded(70, ratio), graded(61, ratio), heights}), 1)
            .with(
                field(
                    Field.parse(
                        "if(x < 0, 1, 3)*if(z < " + thickness / 2 + ", " + contrast + ", 1)")))
            .solve();
    assertThat(explanation(solution)).contains(GEOMETRIC);
    assertThat(effort(solution).fallbacks()).isEmpty();
    assertThat(solution.iterations()).isBetween(5, 45);
    assertThat(solution.outflow("out"))
        .isCloseTo(0.75 * thickness * (1 + contrast), withinPercentage(1e-7));
  }

  private static Darcy byCell(int cells, double[] values) {
    return across(Meshes.box(2, cells), 1)
        .with(
            field(
                (x, y, z, t) ->
                    values[(int) ((x + 1) / 2 * cells) + cells * (int) ((y + 1) / 2 * cells)]))
        .withPlan("cell-centred");
  }

  @Test
  void manyJumpsGoToAlgebraAtOnce() {
    Darcy problem = byCell(60, new Random(3).doubles(3600).map(u -> Math.pow(10, 8 * u)).toArray());
    Solution solution = problem.solve();
    assertThat(explanation(solution))
        .contains("Multigrid is algebraic, since the conductance jumps");
    assertThat(effort(solution).fallbacks()).isEmpty();
    assertThat(solution.outflow("out"))
        .isCloseTo(problem.withPlan("direct").solve().outflow("out"), withinPercentage(1e-6));
  }

  /** No two neighbours differ by a hundred times, so only the iteration can tell. */
  @Test
  void smoothIslandsGoToAlgebraOnceItIsSlow() {
    Darcy problem =
        across(Meshes.box(2, 160), 1)
            .with(
                field(
                    (x, y, z, t) ->
                        Math.pow(
                            10, 4 * Math.sin(22 * x + 5 * y * y) * Math.sin(19 * y + 6 * x * x))))
            .withPlan("cell-centred");
    Solution solution = problem.solve();
    assertThat(effort(solution).fallbacks())
        .singleElement()
        .satisfies(old -> assertThat(old.reason()).contains("geometric multigrid"));
    assertThat(solution.plan()).isEqualTo("cell-centred");
    assertThat(solution.outflow("out"))
        .isCloseTo(problem.withPlan("direct").solve().outflow("out"), withinPercentage(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"2, 1, two-point", "3, 1, two-point", "2, 4, sub-cells", "3, 2, sub-cells"})
  void itServesTheFacesOfWarpedCellsToo(int dimension, int order, String plan) {
    Darcy problem = across(Meshes.warped(dimension, 6, 1, 9), order).with(rock(2));
    Solution solution = problem.withPlan(plan).solve();
    assertThat(explanation(solution)).contains(GEOMETRIC);
    assertThat(solution.iterations()).isBetween(5, 90);
    assertThat(solution.outflow("out"))
        .isCloseTo(problem.withPlan("direct").solve().outflow("out"), withinPercentage(1e-7));
  }

  @ParameterizedTest
  @CsvSource({"1, cell-centred", "1, multigrid", "3, multigrid"})
  void itServesNewtonsSteps(int order, String plan) {
    Darcy problem = dam(Meshes.box(2, 60 / order), order);
    Solution solution = problem.withPlan(plan).solve();
    assertThat(explanation(solution)).contains(GEOMETRIC).doesNotContain("given up");
    // Charny's flow.
    assertThat(solution.outflow("out"))
        .isCloseTo((1.8 * 1.8 - 0.4 * 0.4) / 4, withinPercentage(0.5));
  }
}
