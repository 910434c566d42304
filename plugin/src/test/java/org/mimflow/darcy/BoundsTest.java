package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

class BoundsTest {
  /** The true error in the energy norm, by a fine rule. */
  private static double trueError(Solution solution, double[][] tensor, Field[] exact) {
    Flow flow = ((DiscreteSolution) solution).flow;
    int dimension = solution.mesh().dimension();
    Quadrature rule = Quadrature.gauss(flow.model().order + 7);
    double[] weights = rule.tensorWeights(dimension);
    double[][] inverse = Vectors.dual(tensor);
    FlowSampler sampler = new FlowSampler(flow, CellSampler.grid(dimension, rule.points()));
    double sum = 0;
    for (int cell = 0; cell < solution.mesh().cellCount(); cell++) {
      sampler.load(cell);
      for (int i = 0; i < weights.length; i++) {
        double[] x = CellSampler.point(sampler.geometry.position, i, 3);
        double[] miss =
            Vectors.plus(
                CellSampler.point(sampler.flux, i, 3),
                -1,
                Arrays.stream(exact).mapToDouble(q -> q.at(x[0], x[1], x[2], 0)).toArray());
        sum +=
            weights[i]
                * sampler.volume[i]
                * Vectors.dot(
                    miss,
                    Arrays.stream(inverse).mapToDouble(row -> Vectors.dot(row, miss)).toArray());
      }
    }
    return Math.sqrt(sum);
  }

  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  /**
   * p = sin(k . x + 1) in a random constant tensor, with pressure, flux or both on the boundary.
   */
  @ParameterizedTest
  @MethodSource("seeds")
  void theBoundIsNeverBelowTheErrorAndWithinTwiceIt(int seed) {
    Random random = new Random(1000L * seed + 7);
    int dimension = seed % 5 == 0 ? 3 : 2;
    double[][] tensor = {{0.3, 0, 0}, {0, 0.3, 0}, {0, 0, 0.3}};
    for (int term = 0; term < 2; term++) {
      double[] axis = Arrays.copyOf(random.doubles(dimension, -1, 1).toArray(), 3);
      Arrays.setAll(tensor, row -> Vectors.plus(tensor[row], axis[row], axis));
    }
    double[] k = Arrays.copyOf(random.doubles(dimension, -2.5, 2.5).toArray(), 3);
    double[] image = Arrays.stream(tensor).mapToDouble(row -> Vectors.dot(row, k)).toArray();
    String phase = "(" + k[0] + "*x + " + k[1] + "*y + " + k[2] + "*z + 1)";
    Field pressure = Field.parse("sin" + phase);
    Field[] flux =
        Arrays.stream(image)
            .mapToObj(part -> Field.parse(-part + "*cos" + phase))
            .toArray(Field[]::new);
    Mesh mesh =
        Meshes.mapped(
            dimension,
            3 + random.nextInt(dimension == 2 ? 4 : 1),
            1 + random.nextInt(3),
            seed,
            Meshes.warp(dimension, 0.12 * random.nextDouble()));
    Darcy problem =
        Darcy.on(mesh, 1 + random.nextInt(dimension == 2 ? 6 : 3))
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.tensor(tensor))
                    .withSource(Field.parse(Vectors.dot(k, image) + "*sin" + phase)))
            .with(Boundary.everywhere().withFlux(flux));
    problem =
        seed % 3 == 0
            ? problem
            : problem.with(
                Boundary.on(where(seed % 3 == 1 ? "1" : "x + y > 0")).withPressure(pressure));
    Solution solution = problem.withTolerance(seed % 4 == 0 ? 1e-2 : 1e-12).solve();
    Bounds bounds = solution.bounds();
    assertThat(bounds.whyEstimate()).isEmpty();
    assertThat(bounds.warnings()).isEmpty();
    assertThat(bounds.fluxError() / trueError(solution, tensor, flux)).isBetween(1.0, 2.0);
  }

  @ParameterizedTest
  @CsvSource({"1, 100, 1e-10, 0.5", "4, 100, 1e-10, 0.5", "3, 4, 0.3, 0.25"})
  void theCheckerboardsFlowIsEnclosedAndItsErrorSitsAtTheCentre(
      int order, double contrast, double tolerance, double leastShare) {
    Solution solution =
        across(Meshes.box(2, 8), order)
            .with(rock(1))
            .with(Material.in(where("x*y > 0")).withPermeability(Permeability.of(contrast)))
            .withTolerance(tolerance)
            .solve();
    Bounds bounds = solution.bounds();
    Bounds.Interval flow = bounds.flow().orElseThrow();
    assertThat(Math.sqrt(contrast)).isBetween(flow.lower(), flow.upper());
    assertThat(
            solution.mesh().locate(0, 0).stream()
                .mapToDouble(place -> bounds.shares()[place.cell()])
                .sum())
        .isGreaterThan(leastShare);
  }

  @Test
  void aSmoothFlowIsEnclosedTightlyWithGravityAndLeakage() {
    // The resistances are the integral of 1 / (2 + x), and 1 / 4 at the outlet, for a drop of 3
    // over a width of 2.
    Bounds bounds =
        Darcy.on(Meshes.warped(2, 4, 3, 2), 4)
            .with(Material.everywhere().withPermeability(Permeability.of(Field.parse("2 + x"))))
            .withGravity(Field.constant(2), 0, -5)
            .with(Boundary.on(where("x < -0.99")).withPressure(Field.parse("3 - 10*y")))
            .with(
                Boundary.on(where("x > 0.99"))
                    .withPressure(Field.parse("-10*y"))
                    .withLeakance(Field.constant(4)))
            .solve()
            .bounds();
    Bounds.Interval flow = bounds.flow().orElseThrow();
    assertThat(6 / (Math.log(3) + 0.25)).isBetween(flow.lower(), flow.upper());
    assertThat(flow.upper() - flow.lower()).isLessThan(1e-6);
    assertThat(bounds.continuousPressure(0, 0.5))
        .isCloseTo(3 - 3 * Math.log(2) / (Math.log(3) + 0.25) - 5, within(1e-4));
  }

  @Test
  void infiniteEnergyGivesAnEstimateAndRoughDataAWarning() {
    Darcy box = across(Meshes.box(2, 4), 2).with(rock(1));
    assertThat(
            box.with(Well.at("well", Field.constant(1), 0.1, 0.1)).solve().bounds().whyEstimate())
        .get()
        .asString()
        .contains("well");
    assertThat(box.with(Boundary.on("top").withPressure(0)).solve().bounds().whyEstimate())
        .get()
        .asString()
        .contains("jumps at (-1, 1)");
    Bounds rough =
        box.with(Material.everywhere().withSource(Field.parse("hypot(x, y) < 0.7")))
            .solve()
            .bounds();
    assertThat(rough.flow()).isEmpty();
    assertThat(rough.warnings()).singleElement().asString().contains("source");
  }
}
