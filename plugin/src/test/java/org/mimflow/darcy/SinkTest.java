package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Sinks catch their share of particles, and an axis is no obstacle. */
class SinkTest {
  private static final Material SAND = rock(1).withPorosity(0.25);

  static IntStream seeds() {
    return IntStream.range(0, 24);
  }

  private static long count(List<Pathline> paths, String exit) {
    return paths.stream().filter(path -> path.exit().equals(exit)).count();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aWeakWellCatchesItsShareToWithinOneParticle(int seed) {
    Random random = new Random(31L * seed + 5);
    int dimension = seed % 4 == 0 ? 3 : 2;
    double[] at = seed % 3 == 0 ? new double[3] : random.doubles(3, -0.6, 0.6).toArray();
    double rate = (dimension - 1) * (0.01 + 0.2 * random.nextDouble());
    Well well =
        seed % 8 == 0
            ? Well.along(
                "well", -rate, new double[][] {{at[0], at[1], -0.7}, {at[0] + 0.1, at[1], 0.8}})
            : Well.at("well", -rate, at);
    Solution flow =
        across(Meshes.warped(dimension, 4, 1, seed), 1 + random.nextInt(dimension == 2 ? 5 : 3))
            .with(Boundary.on(where("x < -0.999")).withName("in"))
            .with(SAND)
            .with(well)
            .solve();
    int count = 50 + random.nextInt(100);
    List<Pathline> paths = flow.trace(Release.along(where("x < -0.999"), count));
    assertThat((double) count(paths, "well"))
        .isCloseTo(count * rate / -flow.outflow("in"), within(1.0));
    assertThat(count(paths, "well") + count(paths, "out")).isEqualTo(count);
  }

  /** Upstream, the capture zone of a well in a unit flow is as wide as its rate. */
  @ParameterizedTest
  @MethodSource("seeds")
  void aNarrowCaptureZoneTakesItsCentreLineAndLeavesWhatIsOutside(int seed) {
    Random random = new Random(977L * seed + 1);
    double[] at = random.doubles(2, -0.3, 0.3).toArray();
    double rate = Math.pow(10, -3 + 2 * random.nextDouble());
    Solution flow =
        Darcy.on(Meshes.box(2, 10), 2 + seed % 4)
            .with(SAND)
            .with(
                Boundary.everywhere()
                    .withName("rim")
                    .withPressure(
                        (x, y, z, t) ->
                            -x + rate * Math.log(Math.hypot(x - at[0], y - at[1])) / (2 * Math.PI)))
            .with(Well.at("well", -rate, at))
            .solve();
    for (double offset : new double[] {-1, 0, 1}) {
      Pathline path = flow.trace(Release.at(-0.95, at[1] + offset * rate)).get(0);
      assertThat(path.exit()).isEqualTo(offset == 0 ? "well" : "rim");
      assertThat(path.time())
          .isCloseTo(0.25 * ((offset == 0 ? at[0] : 1) + 0.95), withinPercentage(12));
    }
  }

  /** A square with the interior group "drain" along x = 0. */
  private static Mesh drained() {
    double[] coordinates = {-1, -1, 0, 0, -1, 0, 1, -1, 0, -1, 1, 0, 0, 1, 0, 1, 1, 0};
    return Mesh.of(
            2,
            1,
            coordinates,
            new int[] {0, 1, 3, 4, 1, 2, 4, 5},
            Map.of(),
            Map.of("drain", new int[] {1, 4}))
        .refine(1);
  }

  /** With p at the drain, 1 - p comes in and p goes on. */
  @ParameterizedTest
  @CsvSource({"0, 2, 0.25, drain", "0, 0.5, 0.4, out", "0.45, 0, 0.45, out", "0.1, 0, 0.1, drain"})
  void aDrainCatchesItsShareAndALoneParticleFollowsTheLargerOne(
      double level, double leakance, double p, String lone) {
    Boundary drain = Boundary.on("drain").withPressure(level);
    Solution flow =
        across(drained(), 2)
            .with(SAND)
            .with(leakance > 0 ? drain.withLeakance(leakance) : drain)
            .solve();
    List<Pathline> paths = flow.trace(Release.along(where("x < -0.999"), 77));
    assertThat((double) count(paths, "out")).isCloseTo(77 * p / (1 - p), within(0.5001));
    for (Pathline path : paths) {
      double[][] points = path.points();
      assertThat(points[points.length - 1][1])
          .isCloseTo(path.exit().equals("out") ? 1 : 0, within(1e-9));
      assertThat(path.time())
          .isCloseTo(0.25 / (1 - p) + (path.exit().equals("out") ? 0.25 / p : 0), within(1e-7));
    }
    assertThat(flow.trace(Release.at(-1, 0.3)).get(0).exit()).isEqualTo(lone);
  }

  @Test
  void aDistributedSinkCatchesItsShare() {
    Solution flow =
        Darcy.on(Meshes.box(2, 4), 2)
            .with(SAND.withSource(Field.parse("-0.3*(abs(x) < 0.5)")))
            .with(Boundary.on("left").withFlux(-1))
            .with(Boundary.on("right").withPressure(0))
            .solve();
    List<Pathline> paths = flow.trace(Release.along(Region.named("left"), 100));
    assertThat(count(paths, "source")).isEqualTo(30);
    assertThat(paths)
        .filteredOn(path -> path.exit().equals("source"))
        .allMatch(path -> Math.abs(path.end()[0]) < 0.5);
  }

  /**
   * From a point source at y = -2, the flux is 1 / distance^2 and a particle's distance^3 grows by
   * 12 t.
   */
  @ParameterizedTest
  @CsvSource({"1, 32, 3", "2, 16, 0.5", "4, 4, 0.1"})
  void fluxAndParticlesAreRightOnAndBesideTheAxis(int order, int cells, double percent) {
    Mesh section = Meshes.mapped(2, cells, 1, 3, x -> new double[] {(1 + x[0]) / 2, x[1], 0});
    Solution flow =
        Darcy.on(section, order)
            .axisymmetric()
            .with(SAND)
            .with(Boundary.on(where("x > 1e-9")).withPressure(Field.parse("1/hypot(x, y + 2)")))
            .solve();

    for (double r : new double[] {0, 1e-12, 1e-8, 1e-4}) {
      assertThat(flow.flux(r, 0.3)[1]).isCloseTo(1 / 2.3 / 2.3, withinPercentage(percent));
      assertThat(flow.flux(r, 0.3)[0]).isCloseTo(0, within(1e-3));
      Pathline path = flow.trace(Release.at(r, -0.5)).get(0);
      assertThat(path.time()).isCloseTo((27 - 1.5 * 1.5 * 1.5) / 12, withinPercentage(percent));
      assertThat(path.end()).containsExactly(new double[] {2 * r, 1}, within(1e-4));
    }
  }
}
