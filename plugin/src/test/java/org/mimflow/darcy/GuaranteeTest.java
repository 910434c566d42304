package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.fields;
import static org.mimflow.darcy.Problems.rock;

import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** No guaranteed interval may miss the closed-form flow of a layered, walled or radial model. */
class GuaranteeTest {
  static IntStream seeds() {
    return IntStream.range(0, 150);
  }

  /** Layers between rising edges, some of them walls far thinner than a cell. */
  private record Layers(double[] edges, double[] permeabilities) {
    static Layers random(Random random, double from, double to) {
      TreeSet<Double> edges = new TreeSet<>(List.of(from, to));
      for (int i = random.nextInt(4); i >= 0; i--) {
        double edge = from + (to - from) * 0.9 * random.nextDouble();
        edges.add(edge);
        edges.add(edge + (to - from) * Math.pow(10, -1 - 5 * random.nextDouble()));
      }
      return new Layers(
          edges.stream().mapToDouble(edge -> edge).toArray(),
          random.doubles(edges.size() - 1, -6, 2).map(decades -> Math.pow(10, decades)).toArray());
    }

    Material along(String coordinate) {
      String formula = Double.toString(permeabilities[permeabilities.length - 1]);
      for (int i = permeabilities.length - 2; i >= 0; i--) {
        formula =
            "if("
                + coordinate
                + " < "
                + edges[i + 1]
                + ", "
                + permeabilities[i]
                + ", "
                + formula
                + ")";
      }
      return Material.everywhere().withPermeability(Permeability.of(Field.parse(formula)));
    }

    /** The sum over the layers of a power of the permeability times the change of a measure. */
    double sum(int power, DoubleUnaryOperator measure) {
      return IntStream.range(0, permeabilities.length)
          .mapToDouble(
              i ->
                  Math.pow(permeabilities[i], power)
                      * (measure.applyAsDouble(edges[i + 1]) - measure.applyAsDouble(edges[i])))
          .sum();
    }
  }

  private static void assertEncloses(Darcy problem, Random random, double exact) {
    Bounds bounds = problem.withTolerance(random.nextInt(4) == 0 ? 1e-3 : 1e-10).solve().bounds();
    assertThat(bounds.whyEstimate()).isEmpty();
    Bounds.Interval flow = bounds.flow().orElseThrow();
    assertThat(exact).isBetween(flow.lower() * (1 - 1e-9), flow.upper() * (1 + 1e-9));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noGuaranteedIntervalMisses(int seed) {
    Random random = new Random(7919L * seed + 13);
    int order = 1 + random.nextInt(4);
    int dimension = seed % 25 < 5 ? 3 : 2;
    double side = 1 << (dimension - 1);
    Layers layers = Layers.random(random, -1, 1);
    Mesh mesh =
        Meshes.mapped(
            dimension,
            2 + random.nextInt(dimension == 2 ? 4 : 1),
            1,
            seed,
            Meshes.warp(dimension, seed % 2 * 0.1));
    switch (seed % 5) {
      case 0 ->
          assertEncloses(
              across(mesh, order).with(layers.along("x")), random, side / layers.sum(-1, x -> x));
      case 1 ->
          assertEncloses(
              across(mesh, order).with(layers.along("y")),
              random,
              side / 4 * layers.sum(1, y -> y));
      default -> encloseRings(seed % 5, order, random);
    }
  }

  private static void encloseRings(int kind, int order, Random random) {
    double bore = kind == 4 ? 0 : Math.pow(10, -3 * random.nextDouble());
    Mesh section =
        Mesh.box(
            new int[] {1 + random.nextInt(5), 1 + random.nextInt(3)},
            new double[] {bore, 0},
            new double[] {2000, 10});
    Darcy rings = Darcy.on(section, order).axisymmetric();
    Darcy radial =
        rings.with(Boundary.on("left").withPressure(1)).with(Boundary.on("right").withPressure(0));
    Layers shells = Layers.random(random, bore, 2000);
    Layers beds = Layers.random(random, 0, 10);
    switch (kind) {
      case 2 ->
          assertEncloses(
              radial.with(shells.along("x")), random, 20 * Math.PI / shells.sum(-1, Math::log));
      case 3 ->
          assertEncloses(
              radial.with(beds.along("y")),
              random,
              2 * Math.PI * beds.sum(1, y -> y) / Math.log(2000 / bore));
      default ->
          assertEncloses(
              rings
                  .with(Boundary.on("bottom").withPressure(1))
                  .with(Boundary.on("top").withPressure(0))
                  .with(shells.along("x")),
              random,
              Math.PI * shells.sum(1, r -> r * r) / 10);
    }
  }

  @Test
  void aNarrowBoreInWideCellsGivesThiemsRate() {
    for (int order = 1; order <= 4; order++) {
      Solution thiem =
          Darcy.on(
                  Mesh.box(new int[] {4, 1}, new double[] {0.05, 0}, new double[] {2000, 10}),
                  order)
              .axisymmetric()
              .with(rock(1))
              .with(Boundary.on("left").withPressure(1))
              .with(Boundary.on("right").withPressure(0))
              .solve();
      assertThat(thiem.outflow("right"))
          .isCloseTo(20 * Math.PI / Math.log(4e4), withinPercentage(0.02));
      assertThat(thiem.warnings()).isEmpty();
    }
  }

  /** With a source s between a and 1, and p = 0 at both ends, the flux is linear in pieces. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void theFluxErrorOfARoughSourceIsBounded(int order) {
    Solution solution =
        Darcy.on(Meshes.box(2, 3), order)
            .with(rock(1).withSource(Field.parse("x > 0.6")))
            .with(Boundary.on("left", "right").withPressure(0))
            .solve();
    Bounds bounds = solution.bounds();
    assertThat(bounds.whyEstimate()).isEmpty();
    assertThat(bounds.fluxError() / solution.fluxError(fields("max(0, x - 0.6) - 0.04", "0")))
        .isBetween(1.0, 30.0);
  }

  @Test
  void whatCannotBeEnclosedIsAnEstimateWithItsReason() {
    Darcy box = Darcy.on(Meshes.box(2, 4), 2).with(rock(1));
    Function<String, Bounds> given =
        pressure ->
            box.with(Boundary.on("top").withPressure(Field.parse(pressure))).solve().bounds();
    assertThat(given.apply("x < 0.5").whyEstimate()).get().asString().contains("jumps at (0.5, 1)");
    assertThat(given.apply("x <= 0.5").whyEstimate())
        .get()
        .asString()
        .contains("jumps at (0.5, 1)");
    assertThat(given.apply("x < 0.3").whyEstimate())
        .get()
        .asString()
        .contains("given pressure", "cell");
    assertThat(given.apply("abs(x - 0.3) < 1e-4").whyEstimate())
        .get()
        .asString()
        .contains("given pressure");
    assertThat(given.apply("if(x < 1, x, 7)").whyEstimate()).isEmpty();
    assertThat(
            box.with(Boundary.on("top").withPressure((x, y, z, t) -> x))
                .solve()
                .bounds()
                .whyEstimate())
        .get()
        .asString()
        .contains("Java function");
  }
}
