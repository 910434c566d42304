package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.dam;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.ResourceException;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Steady flows with a water table, against closed forms. */
class WaterTableTest {

  /** Charny's flow, K (H^2 - h^2) / 2 L. */
  private static final double CHARNY = (1.8 * 1.8 - 0.4 * 0.4) / 4;

  private static Mesh strip(int cells, double length, double height) {
    return Mesh.box(new int[] {cells, 1}, new double[2], new double[] {length, height});
  }

  private static Mesh column(int cells, double height) {
    return Mesh.box(new int[] {1, cells}, new double[2], new double[] {1, height});
  }

  @Test
  void aDamOfCurvedAndTurnedCellsPassesCharnysFlow() {
    Solution flow = dam(Meshes.warped(2, 10, 2, 1), 3).solve();
    assertThat(flow.outflow("out")).isCloseTo(CHARNY, withinPercentage(1));
    assertThat(flow.massBalance()).isLessThan(1e-12);
    assertThat(flow.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "multigrid"})
  void soDoesOneIn3d(String plan) {
    Solution flow = dam(Meshes.warped(3, 4, 2, 2), 2).withPlan(plan).solve();
    assertThat(flow.plan()).isEqualTo(plan);
    assertThat(flow.outflow("out")).isCloseTo(2 * CHARNY, withinPercentage(2));
    assertThat(flow.massBalance()).isLessThan(1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "multigrid"})
  void theTableCrossesHangingFaces(String plan) {
    Solution flow =
        dam(Meshes.warped(2, 8, 2, 3), 3)
            .with(Refinement.in(where("x + y > 0.4"), 1))
            .withPlan(plan)
            .solve();
    assertThat(flow.outflow("out")).isCloseTo(CHARNY, withinPercentage(1));
    assertThat(flow.massBalance()).isLessThan(1e-12);
  }

  @Test
  void massBalancesAtAnyTolerance() {
    Solution flow =
        dam(Meshes.warped(2, 6, 2, 1), 2)
            .with(Refinement.in(where("x > 0.3"), 1))
            .with(Exchange.in("spring", where("y < -0.5"), -1, 0.1).withFloor(0))
            .withTolerance(0.05)
            .solve();
    assertThat(flow.residual()).isGreaterThan(1e-8);
    assertThat(flow.massBalance()).isLessThan(1e-12);
    assertThat(flow.budget().stream().mapToDouble(line -> line.in() - line.out()).sum())
        .isCloseTo(0, within(1e-13));
  }

  @Test
  void layersPassGirinskysFlow() {
    // The integral over the height of K times the difference of the two pressure heads.
    Solution flow =
        dam(Meshes.box(2, 12), 3).with(Material.in(where("y > 0")).withPermeability(0.01)).solve();
    assertThat(flow.outflow("out")).isCloseTo(CHARNY - 0.99 * 0.8 * 0.8 / 4, withinPercentage(0.3));
  }

  @Test
  void aCoreAMillionTimesTighterThanItsShellsTakesTheWholeDrop() {
    Solution flow =
        dam(Meshes.box(2, 12), 3)
            .with(Material.in(where("abs(x) < 1/3")).withPermeability(1e-6))
            .solve();
    assertThat(flow.outflow("out")).isCloseTo(3e-6 * CHARNY, withinPercentage(3));
    assertThat(flow.waterTable(0.7, -0.9)).isCloseTo(-0.6, within(0.02));
  }

  @Test
  void stillWaterStaysStill() {
    Solution flow =
        dam(Meshes.warped(2, 5, 2, 1), 3)
            .with(Boundary.on(where("x > 1 - 1e-9")).withPressure(0.8))
            .solve();
    assertThat(flow.outflow("out")).isCloseTo(0, within(1e-13));
    assertThat(flow.waterTable(0.1, 0)).isCloseTo(0.8, within(1e-9));
  }

  @Test
  void anAccuracyIsReachedOnAnEstimate() {
    Solution flow = dam(Meshes.box(2, 4), 2).solveTo(2e-3);
    assertThat(flow.warnings()).isEmpty();
    assertThat(flow.outflow("out")).isCloseTo(CHARNY, withinPercentage(0.2));
    assertThat(flow.bounds().whyEstimate()).isPresent();
    assertThat(flow.mesh().hangingFaces()).isNotEmpty();
  }

  @Test
  void aWellInASectionPassesDupuitsFlow() {
    double[] radii =
        IntStream.rangeClosed(0, 12).mapToDouble(i -> 0.1 * Math.pow(100, i / 12.0)).toArray();
    Solution flow =
        Darcy.on(
                Mesh.box(
                    new double[][] {
                      radii, IntStream.rangeClosed(0, 10).asDoubleStream().toArray()
                    }),
                3)
            .axisymmetric()
            .withWaterTable()
            .with(rock(1))
            .with(Boundary.on("right").withPressure(9))
            .with(Boundary.on("left").withPressure(3).withSeepage())
            .solve();
    assertThat(flow.outflow("left"))
        .isCloseTo(Math.PI * (81 - 9) / Math.log(100), withinPercentage(0.3));
    assertThat(flow.seepageTops().get("left")).isBetween(4.0, 9.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3})
  void rechargeFallsToTheTable(double shear) {
    // Rain on the right half only. Dupuit's mound is close, since the strip is long.
    Mesh mesh =
        Meshes.section(
            40,
            8,
            at ->
                new double[] {
                  100 * at[0] + shear * 10 * (at[1] - 1) * Math.sin(Math.PI * at[0]), 10 * at[1]
                });
    Solution flow =
        Darcy.on(mesh, 3)
            .withWaterTable()
            .with(rock(1).withPorosity(0.2))
            .with(Boundary.on("left").withPressure(3))
            .with(Boundary.on(Region.named("top").where(Field.parse("x > 50"))).withFlux(-2e-3))
            .solve();
    assertThat(flow.outflow("left")).isCloseTo(0.1, within(1e-10));
    assertThat(flow.waterTable(99, 1)).isCloseTo(Math.sqrt(9 + 10 + 5), withinPercentage(1.5));
    Pathline path = flow.trace(Release.at(80, 9)).get(0);
    assertThat(path.exit()).isEqualTo("left");
    assertThat(Arrays.stream(path.points()).mapToDouble(row -> row[2]).max().orElseThrow())
        .isLessThan(5.1);
    // Half of the rain falls beyond x = 75, and lies in the lower half downstream.
    Pathline back = flow.trace(Release.at(20, Math.sqrt(13) / 2).backward()).get(0);
    assertThat(back.exit()).isEqualTo("water table");
    assertThat(back.end()[0]).isCloseTo(75, within(3.0));
  }

  @Test
  void rainRunsOffWhereTheGroundIsFull() {
    // Only K can fall through a column at unit gradient.
    Solution flow =
        Darcy.on(column(4, 2), 2)
            .withWaterTable()
            .with(rock(0.3))
            .with(Boundary.on("top").withFlux(-1).withSeepage())
            .with(Boundary.on("bottom").withSeepage())
            .solve();
    assertThat(flow.outflow("bottom")).isCloseTo(0.3, within(1e-7));
  }

  @Test
  void infiltrationIntoGardnersSoilConvergesSpectrally() {
    Darcy soil =
        Darcy.on(column(4, 2), 8)
            .withWaterTable()
            .with(rock(1).withRetention(Retention.gardner(2)))
            .with(Boundary.on("top").withFlux(-0.1))
            .with(Boundary.on("bottom").withPressure(0));
    assertThat(soil.solve().pressureError(Field.parse("y + log(0.1 + 0.9*exp(-2*y))/2")))
        .isLessThan(1e-8);
  }

  @ParameterizedTest
  @CsvSource({"0.8, 1.09", "3.6, 1.56", "14.5, 2.68"})
  void farAboveTheTableRainFallsAtVanGenuchtensPermeability(double alpha, double n) {
    double s = -1.5 / alpha;
    double m = 1 - 1 / n;
    double saturation = Math.pow(1 + Math.pow(1.5, n), -m);
    double rain =
        Math.sqrt(saturation) * Math.pow(1 - Math.pow(1 - Math.pow(saturation, 1 / m), m), 2);
    double height = 20 / alpha;
    Solution flow =
        Darcy.on(column(30, height), 4)
            .withWaterTable()
            .with(rock(1).withRetention(Retention.vanGenuchten(alpha, n)))
            .with(Boundary.on("top").withFlux(-rain))
            .with(Boundary.on("bottom").withPressure(0))
            .solve();
    assertThat(flow.pressure(0.5, 0.9 * height) - 0.9 * height)
        .isCloseTo(s, withinPercentage(0.01));
  }

  @Test
  void aPlanViewIsConfinedUnderItsTop() {
    // The potential is h^2 / 2 below the top at 10, and 10 (h - 5) above it.
    Solution flow =
        Darcy.on(strip(20, 100, 1), 4)
            .withWaterTable()
            .with(rock(2).withBottom(0).withTop(10).withPorosity(0.25))
            .with(Boundary.on("left").withPressure(14))
            .with(Boundary.on("right").withPressure(4))
            .solve();
    assertThat(flow.outflow("right")).isCloseTo(2 * (90 - 8) / 100.0, withinPercentage(0.01));
    // The water held is the integral of the thickness: 10 (90 - 50) + (1000 - 64) / 3, over the
    // potential's slope.
    assertThat(flow.trace(Release.at(0, 0.5)).get(0).time())
        .isCloseTo(0.25 * (400 + 312) / 0.82 / 1.64, withinPercentage(0.02));
  }

  @Test
  void waterSpillsOverAStepInTheBottom() {
    Solution flow =
        Darcy.on(strip(20, 100, 1), 3)
            .withWaterTable()
            .with(rock(1).withBottom(Field.parse("if(x < 50, 10, 0)")))
            .with(Boundary.on("left").withPressure(14))
            .with(Boundary.on("right").withPressure(2))
            .solve();
    assertThat(flow.outflow("right")).isCloseTo(16 / 100.0, withinPercentage(0.5));
    assertThat(flow.pressure(75, 0.5))
        .isCloseTo(Math.sqrt(4 + 2 * 0.16 * 25), withinPercentage(0.3));
  }

  private static Darcy island(double rate) {
    return island(rate, 8, 4);
  }

  private static Darcy island(double rate, int cells, int order) {
    return Darcy.on(
            Mesh.box(new int[] {cells, cells}, new double[] {-100, -100}, new double[] {100, 100}),
            order)
        .withWaterTable()
        .with(rock(1).withBottom(0))
        .with(
            Boundary.everywhere()
                .withPressure(Field.parse("sqrt(100 + 20/pi*log(sqrt(x^2 + y^2)/100))")))
        .with(Well.at("pump", rate, 0, 0).withRadius(0.2));
  }

  @Test
  void aBoreInAPlanViewHasDupuitAndThiemsHead() {
    Solution flow = island(-20).solve();
    assertThat(flow.wellPressure("pump"))
        .isCloseTo(Math.sqrt(100 + 20 / Math.PI * Math.log(0.002)), withinPercentage(0.1));
    assertThat(flow.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1000, 8, 4", "300, 8, 1", "300, 8, 2", "300, 13, 3", "1000, 13, 4"})
  void aWellThatRunsDryIsCutBack(double rate, int cells, int order) {
    Solution flow = island(-rate, cells, order).solve();
    assertThat(flow.iterations()).isLessThan(50);
    // The most is that with the bore's head at the bottom.
    assertThat(-flow.wellRate("pump"))
        .isCloseTo(Math.PI * 100 / Math.log(500), withinPercentage(6));
    assertThat(flow.warnings()).anyMatch(warning -> warning.contains("cut back"));
    assertThat(flow.budget().stream().mapToDouble(line -> line.in() - line.out()).sum())
        .isCloseTo(0, within(1e-10));
  }

  @Test
  void theWetPartOfAScreenGivesItsWholeRate() {
    Solution flow =
        Darcy.on(Meshes.box(3, 4), 2)
            .withWaterTable()
            .with(rock(1))
            .with(Boundary.on(where("abs(x) > 1 - 1e-9")).withPressure(0.2))
            .with(Well.along("pump", -0.3, new double[][] {{0.1, 0.1, -1}, {0.1, 0.1, 1}}))
            .solve();
    assertThat(flow.wellRate("pump")).isCloseTo(-0.3, within(1e-9));
  }

  @Test
  void aRiverLosesTouchBelowItsFloor() {
    Darcy aquifer =
        Darcy.on(strip(10, 100, 2), 3).with(rock(50)).with(Boundary.on("left").withPressure(1));
    Solution bed =
        aquifer.with(Exchange.in("river", where("x > 90"), 10, 0.01).withFloor(8)).solve();
    assertThat(bed.exchanges().get("river")).isCloseTo(-0.01 * 2 * 20, within(1e-10));
    Solution bank =
        aquifer.with(Boundary.on("right").withPressure(10).withLeakance(0.1).withFloor(8)).solve();
    assertThat(bank.outflow("right")).isCloseTo(-0.1 * 2 * 2, within(1e-10));
  }

  @Test
  void evaporationThatCannotKeepUpHasNoSteadyState() {
    Darcy pan =
        Darcy.on(strip(4, 4, 1), 2)
            .with(rock(1).withSource(1))
            .with(Exchange.in("sun", Region.everywhere(), 0, 1).withFloor(0).withCeiling(0.5));
    assertThatThrownBy(pan::solve)
        .isInstanceOf(ResourceException.class)
        .hasMessageContaining("largest in cell");
    assertThat(pan.with(Material.everywhere().withSource(0.3)).solve().pressure(1, 0.5))
        .isCloseTo(0.3, within(1e-9));
  }

  @Test
  void whatCannotBeIsRefused() {
    Darcy dam = dam(Meshes.box(2, 2), 2);
    assertThatThrownBy(() -> Retention.vanGenuchten(1, 1)).hasMessageContaining("above 1");
    assertThatThrownBy(() -> Retention.gardner(0)).hasMessageContaining("positive");
    assertThatThrownBy(dam.withGravity(1000, 0, -9.8)::solve).hasMessageContaining("gravity");
    assertThatThrownBy(dam.with(rock(1).withBottom(0).withTop(Field.parse("x")))::solve)
        .hasMessageContaining("below the bottom");
    assertThatThrownBy(dam.withSolver("saddle-point")::solve).hasMessageContaining("water table");
    assertThatThrownBy(Darcy.on(Meshes.box(2, 2), 2).withWaterTable().with(rock(1))::solve)
        .hasMessageContaining("no level");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
  void theFamilyConverges(int seed) {
    Solution flow = WaterTableFamily.member(seed).solve();
    assertThat(flow.massBalance()).isLessThan(1e-10);
    assertThat(flow.warnings()).noneMatch(warning -> warning.contains("two-point"));
  }
}
