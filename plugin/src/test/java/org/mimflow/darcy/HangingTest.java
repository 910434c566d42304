package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.fields;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.ResourceException;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;

/** Meshes with hanging faces, by seeded random splits of randomly turned cells. */
class HangingTest {
  /**
   * Each round splits some cells along some axes; with {@code anywhere}, also off their middles.
   */
  private static Mesh split(Mesh start, int rounds, long seed, boolean anywhere) {
    Random random = new Random(seed);
    Mesh mesh = start;
    for (int round = 0; round < rounds; round++) {
      int dimension = mesh.dimension();
      double chance = 3.0 / mesh.cellCount();
      mesh =
          mesh.split(
              cell ->
                  random.nextDouble() > chance
                      ? new double[0]
                      : random
                          .doubles(dimension)
                          .map(x -> x < 0.3 ? Double.NaN : anywhere && x > 0.8 ? 0.3 : 0)
                          .toArray());
    }
    assertThat(mesh.hangingFaces()).isNotEmpty();
    return mesh;
  }

  static Stream<Arguments> seeds() {
    return IntStream.range(0, 12).mapToObj(seed -> Arguments.of(2 + seed % 2, seed));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void uniformFlowIsExactAndItsNormalPartContinuous(int dimension, int seed) {
    Mesh mesh = split(Meshes.warped(dimension, 3, 2, seed), 4, seed, seed > 7);
    assertThat(mesh.measure()).isCloseTo(1 << dimension, within(1e-12));
    Solution flow = across(mesh, 2 * dimension - 2).with(rock(3)).withTolerance(1e-13).solve();
    assertThat(flow.fluxError(fields("1.5", "0", "0"))).isLessThan(1e-11);
    assertThat(flow.massBalance()).isLessThan(1e-14);
    assertThat(flow.warnings()).isEmpty();

    Solution rough =
        across(mesh, 2)
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.of(Field.parse("exp(x + 2*y*x + z)"))))
            .withPlan("multigrid")
            .withTolerance(1e-3)
            .solve();
    assertThat(rough.massBalance()).isLessThan(1e-14);
    int sides = 2 * dimension;
    for (HangingFace face : mesh.hangingFaces()) {
      double[] at = Arrays.copyOf(new double[] {0.3, -0.6, 0.8}, dimension);
      at[face.fine() % sides / 2] = 2 * (face.fine() % 2) - 1;
      Location fine = new Location(face.fine() / sides, at);
      Location coarse = face.beyond(face.fine(), at).orElseThrow();
      assertThat(mesh.map(coarse.cell()).position(coarse.reference()))
          .containsExactly(mesh.map(fine.cell()).position(at), within(1e-13));
      double[] normal =
          Vectors.dual(Vectors.frame(mesh.map(fine.cell()).tangents(at)))[face.fine() % sides / 2];
      double[] jump =
          Vectors.plus(
              rough.fluxSpace().reconstruct(rough.subFaceFlows(), fine),
              -1,
              rough.fluxSpace().reconstruct(rough.subFaceFlows(), coarse));
      assertThat(Vectors.dot(jump, normal) / Vectors.norm(normal)).isCloseTo(0, within(1e-11));
    }
  }

  /** With K = exp(x) the flow is in series, and with sources the exact flux is known too. */
  @ParameterizedTest
  @MethodSource("seeds")
  void boundsHold(int dimension, int seed) {
    Mesh mesh = split(Meshes.warped(dimension, 2, 2, seed), 3, seed, false);
    int order = 1 + seed / 2 % 3;
    Bounds bounds =
        across(mesh, order)
            .with(Material.everywhere().withPermeability(Permeability.of(Field.parse("exp(x)"))))
            .solve()
            .bounds();
    assertThat(bounds.whyEstimate()).isEmpty();
    Bounds.Interval flow = bounds.flow().orElseThrow();
    assertThat((1 << (dimension - 1)) / (2 * Math.sinh(1))).isBetween(flow.lower(), flow.upper());
    assertThat(flow.upper() / flow.lower()).isLessThan(order == 1 ? 1.3 : 1.02);

    Solution varied =
        Darcy.on(mesh, order)
            .with(rock(1).withSource(Field.parse("-2*exp(x + y)")))
            .with(Boundary.everywhere().withPressure(Field.parse("exp(x + y)")))
            .solve();
    Bounds errors = varied.bounds();
    assertThat(errors.whyEstimate()).isEmpty();
    assertThat(errors.fluxError() / varied.fluxError(fields("-exp(x + y)", "-exp(x + y)", "0")))
        .isBetween(1.0, 3.0);
  }

  @ParameterizedTest
  @CsvSource({"2, 3, bddc", "2, 3, multigrid", "2, 1, multigrid", "3, 2, bddc", "3, 2, multigrid"})
  void iterationsDoNotGrowWithTheDepth(int dimension, int order, String plan) {
    int[] counts =
        IntStream.of(10, 40)
            .map(
                levels ->
                    across(Meshes.box(dimension, 4), order)
                        .with(rock(1))
                        .with(Material.in(where("x*y > 0")).withPermeability(Permeability.of(10)))
                        .with(Refinement.around(new double[] {0, 0, 0}, levels))
                        .withPlan(plan)
                        .solve()
                        .iterations())
            .toArray();
    assertThat(counts[1]).isLessThan(50).isLessThanOrEqualTo(counts[0] + 8);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void fiftyLevelsKeepTheirDigitsAtMapCoordinates(int dimension) {
    double[] corner = Arrays.copyOf(new double[] {500_000, 5_000_000, 0}, dimension);
    double[] middle = Arrays.stream(corner).map(x -> x + 100).toArray();
    Mesh box =
        Mesh.box(
            Arrays.copyOf(new int[] {2, 2, 2}, dimension),
            corner,
            Arrays.stream(corner).map(x -> x + 200).toArray());
    Solution flow =
        Darcy.on(box, 2)
            .with(rock(1))
            .with(Material.in(where("x > 500100")).withPermeability(Permeability.of(4)))
            .with(Boundary.on("left").withPressure(125))
            .with(Boundary.on("right").withPressure(0))
            .with(Refinement.around(middle, 50))
            .solve();
    assertThat(flow.mesh().share(flow.mesh().locate(middle).get(0).cell(), 0)).isEqualTo(0x1p-50);
    assertThat(flow.fluxError(fields("1", "0", "0"))).isLessThan(1e-5);
    assertThat(flow.flux(middle)[0])
        .isCloseTo(1, within(flow.plan().equals("direct") ? 1e-9 : 0.2));
    assertThat(flow.pressure(middle)).isCloseTo(25, within(1e-9));
    assertThat(flow.massBalance()).isLessThan(1e-14);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void particlesAndTimeStepsCrossHangingFaces(int dimension) {
    Darcy problem =
        across(split(Meshes.mapped(dimension, 2, 1, 5, x -> x), 4, 5, false), 3)
            .with(rock(1).withPorosity(0.25).withStorage(1));
    Solution steady = problem.solve();
    for (Pathline path : steady.trace(Release.along(where("x < -0.999"), 15))) {
      assertThat(path.exit()).isEqualTo("out");
      assertThat(path.time()).isCloseTo(1, within(1e-6));
    }
    if (dimension == 2) {
      assertThat(steady.streamFunction(0.4, 0.7) - steady.streamFunction(-0.3, -0.9))
          .isCloseTo(0.8, within(1e-9));
    }
    // The slowest mode decays as exp(-(pi / 2)^2 t).
    Solution later =
        problem.simulate(
            Schedule.until(0.3).withInitialPressure(Field.parse("(1 - x)/2 + cos(pi*x/2)")),
            step -> {});
    assertThat(later.pressure(0.01, 0.2, 0.1))
        .isCloseTo(0.495 + Math.exp(-0.3 * Math.PI * Math.PI / 4), within(0.01));
    assertThat(later.massBalance()).isLessThan(1e-13);
  }

  /** The inactive cells meet only half of their neighbour's side. */
  @Test
  void aSideMayFaceActiveAndInactiveCells() {
    Mesh mesh =
        Refinement.in(where("x > 0"), 1)
            .apply(Mesh.box(new int[] {2, 1}, new double[] {-1, 0}, new double[] {1, 1}));
    Function<Mesh, Double> flow =
        cells ->
            across(cells, 4)
                .with(rock(1))
                .with(Material.in(where("x > 0 and y > 0.5")).withPermeability(Permeability.of(0)))
                .solve()
                .outflow("out");
    assertThat(flow.apply(mesh))
        .isBetween(0.25, 1 / 3.0)
        .isCloseTo(flow.apply(mesh.refine(2)), withinPercentage(2));
  }

  /** One cell beside three, in 2D, as a quadtree code might give them. */
  private static Mesh tiled(int lowerCorner, Map<String, int[]> groups) {
    double[] nodes = {
      -1, 0, 0, 0, 0, 0, -1, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0.3, 0, 1, 0.3, 0, 0, 0.9, 0, 1, 0.9, 0, 1,
      1, 0, 0, 0, 0
    };
    return Mesh.of(
        2,
        1,
        nodes,
        new int[] {0, 1, 2, 3, lowerCorner, 4, 5, 6, 8, 7, 6, 5, 7, 8, 3, 9},
        Map.of(),
        groups);
  }

  @Test
  void tilesThatShareTheCornersAreJoined() {
    Mesh mesh = tiled(1, Map.of());
    assertThat(mesh.hangingFaces()).hasSize(3);
    for (Mesh each : List.of(mesh, mesh.refine(2), split(mesh, 3, 1, false))) {
      Solution flow = across(each, 2).with(rock(1)).solve();
      assertThat(flow.outflow("out")).isCloseTo(0.5, within(1e-9));
      assertThat(flow.warnings()).isEmpty();
    }
    assertThat(tiled(10, Map.of()).warnings())
        .singleElement()
        .asString()
        .contains("without sharing nodes");
    Darcy grouped = across(tiled(1, Map.of("fault", new int[] {1, 3})), 2).with(rock(1));
    assertThat(grouped.solve().outflow("fault")).isCloseTo(0.5, within(1e-9));
    assertThat(grouped.with(Boundary.on("fault").withLeakance(0.5)).solve().outflow("out"))
        .isCloseTo(0.25, within(1e-9));
  }

  @Test
  void whatCannotBeDoneIsRefusedAtOnce() {
    Darcy problem = across(Meshes.box(3, 2), 2).with(rock(1));
    assertThatThrownBy(() -> problem.with(Refinement.in(Region.everywhere(), 20)))
        .isInstanceOf(ResourceException.class)
        .hasMessageContaining("refining 20 times");
    assertThatThrownBy(
            () ->
                problem
                    .with(Refinement.around(new double[] {0.3, 0.3, 0.3}, 2))
                    .withSolver("saddle-point")
                    .solve())
        .hasMessageContaining("hanging");
  }
}
