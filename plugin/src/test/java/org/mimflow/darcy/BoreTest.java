package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Wells with a radius, in cells some hundreds of times as wide. */
class BoreTest {
  private static final Mesh PLAN =
      Mesh.box(new int[] {5, 5}, new double[] {-100, -100}, new double[] {100, 100});

  private static Mesh block(double height, int layers) {
    return Mesh.box(
        new int[] {3, 3, layers}, new double[] {-60, -60, 0}, new double[] {60, 60, height});
  }

  /**
   * The bore is an ellipse where the tensor is round, and acts as a circle of its mean half-axis.
   */
  @ParameterizedTest
  @CsvSource({
    "3, 2, 1, 3, 0",
    "20, 20, 1, 4, 0",
    "20, 7, 10, 3, 2",
    "-31, 19.9, 100, 4, -1",
    "3, 2, 1, 2, 0",
    "3, 2, 4, 1, 0"
  })
  void theBoreHasThiemsPressure(double x, double y, double ratio, int order, double skin) {
    double k = Math.sqrt(ratio);
    double radius = 0.1 * (1 / k + 1) / 2 * Math.exp(-skin);
    Darcy plan =
        Darcy.on(PLAN, order)
            .with(rock(ratio, 1))
            .with(
                Boundary.everywhere()
                    .withPressure(
                        Field.parse(
                            String.format(
                                Locale.ROOT,
                                "log(hypot((x - %s)/%s, y - %s)/%s)",
                                x,
                                k,
                                y,
                                radius))));
    Well well = Well.at("w", -2 * Math.PI * k, x, y).withRadius(0.1).withSkin(skin);
    double drawdown = Math.log(50 / radius);
    assertThat(plan.with(well).solve().wellPressure("w")).isCloseTo(0, within(1e-3 * drawdown));
    Solution held = plan.with(well.withPressure(0)).solve();
    assertThat(held.wellRate("w")).isCloseTo(-2 * Math.PI * k, withinPercentage(0.1));
    assertThat(held.wellPressure("w")).isCloseTo(0, within(1e-7));
    assertThat(held.massBalance()).isLessThan(1e-13);
  }

  /**
   * Muskat's quarter of a five-spot, with diagonal d: the drop is 4 Q (ln(d / r) - 0.619) / (pi k).
   */
  @Test
  void twoHeldWellsAloneFixTheFlowAndThePressure() {
    Solution flow =
        Darcy.on(PLAN, 3)
            .with(rock(1))
            .with(Well.at("in", 0, -100, -100).withRadius(0.1).withPressure(30))
            .with(Well.at("out", 0, 100, 100).withRadius(0.1).withPressure(10))
            .solve();
    assertThat(flow.wellRate("in"))
        .isCloseTo(
            20 * Math.PI / 4 / (Math.log(2000 * Math.sqrt(2)) - 0.6174), withinPercentage(0.1));
    assertThat(flow.wellRate("in") + flow.wellRate("out")).isCloseTo(0, within(1e-12));
    assertThat(flow.pressure(0, 0)).isCloseTo(20, within(1e-6));
    assertThat(flow.warnings()).isEmpty();
  }

  /**
   * Two layers with other heads far away, and next to no flow between them: one feeds the other
   * through the bore.
   */
  @Test
  void aScreenHasOneHeadAndItsInflowDistributesItself() {
    Field thiem = Field.parse("if(z < 5, 1, -0.1)*log(hypot(x - 3, y - 2)/0.1)");
    Solution flow =
        Darcy.on(block(10, 2), 3)
            .with(rock(1, 1, 1e-9))
            .with(Material.in(where("z > 5")).withPermeability(Permeability.of(4, 4, 1e-9)))
            .with(Boundary.on(where("max(abs(x), abs(y)) > 59.9")).withPressure(thiem))
            .with(
                Well.along(
                        "w", -2 * Math.PI * 5 * (1 - 0.4), new double[][] {{3, 2, 0}, {3, 2, 10}})
                    .withRadius(0.1))
            .solve();
    assertThat(flow.wellPressure("w")).isCloseTo(0, within(3e-3));
    assertThat(flow.pressure(33, 42, 7.5)).isCloseTo(-0.1 * Math.log(500), within(3e-3));
    assertThat(flow.massBalance()).isLessThan(1e-13);
  }

  /**
   * A rod of length 2 h in open ground takes 4 pi k h / L (1 + (1 - ln 2) / L + 0.272 / L^2) for a
   * unit drop, with L = ln(2 h / r).
   */
  @Test
  void aShortScreenTakesWhatARodDoes() {
    double log = Math.log(10 / 0.01);
    double rate = 4 * Math.PI * 5 / log * (1 + (1 - Math.log(2)) / log + 0.2717 / log / log);
    Field far = Field.parse(rate / (4 * Math.PI) + "/sqrt(x^2 + y^2)");
    Mesh section = Mesh.box(new int[] {4, 8}, new double[] {0, -200}, new double[] {200, 200});
    Solution flow =
        Darcy.on(section, 3)
            .axisymmetric()
            .with(rock(1))
            .with(Boundary.on(Region.named("right", "top", "bottom")).withPressure(far))
            .with(
                Well.along("w", 0, new double[][] {{0, -5}, {0, 5}})
                    .withRadius(0.01)
                    .withPressure(1))
            .solve();
    assertThat(flow.wellRate("w")).isCloseTo(rate, withinPercentage(0.5));
  }

  /**
   * A closed tank drains through a held well as exp(-t / (S A R)), with Dietz's resistance of a
   * square.
   */
  @Test
  void aHeldWellWorksInTime() {
    double resistance = Math.log(4 * 40_000 / (1.781 * 30.8828 * 0.01)) / (4 * Math.PI);
    List<Double> rates = new ArrayList<>();
    Darcy tank =
        Darcy.on(PLAN, 3)
            .with(rock(1).withStorage(1 / (40_000 * resistance)))
            .with(Well.at("w", 0, 0, 0).withRadius(0.1).withPressure(0));
    tank.simulate(
        Schedule.until(2).withInitialPressure(1).withOutputs(1).withTolerance(1e-3),
        step -> {
          assertThat(step.budget().stream().mapToDouble(row -> row.in() - row.out()).sum())
              .isCloseTo(0, within(1e-10 * step.budget().stream().mapToDouble(Budget::out).sum()));
          if (step.isOutput()) {
            rates.add(step.solution().wellRate("w"));
          }
        });
    assertThat(rates.get(1) / rates.get(0)).isCloseTo(Math.exp(-1), withinPercentage(1));
  }

  /** Jacob and Lohman's rate is 2 pi k G(k t / (S r^2)) for a unit drop; G(1e4) is 0.1959. */
  @ParameterizedTest
  @CsvSource({"0.1, 0", "0.01, -2.302585"})
  void aHeldWellStartsAsJacobAndLohmanFound(double radius, double skin) {
    Solution end =
        Darcy.on(PLAN, 3)
            .with(rock(1).withStorage(1e-4))
            .with(Well.at("w", 0, 3, 2).withRadius(radius).withSkin(skin).withPressure(0))
            .simulate(
                Schedule.until(0.01).withInitialPressure(1).withTolerance(1e-3),
                step -> assertThat(step.solution().wellRate("w")).isBetween(-20.0, 0.0));
    assertThat(end.wellRate("w")).isCloseTo(-2 * Math.PI * 0.1959, withinPercentage(0.3));
  }

  @Test
  void boresThatCannotBeAreRefused() {
    Darcy plan = Darcy.on(PLAN, 2).with(rock(1)).with(Boundary.everywhere().withPressure(0));
    Well well = Well.at("w", -1, 0, 0);
    assertThatThrownBy(plan.with(well.withRadius(500))::solve)
        .hasMessageContaining("larger than the mesh");
    assertThatThrownBy(
            plan.with(well.withRadius(1)).with(Well.at("v", 1, 1.5, 0).withRadius(1))::solve)
        .hasMessageContaining("overlap");
    assertThatThrownBy(plan.with(well.withPressure(3))::solve)
        .hasMessageContaining("give it a radius");
  }
}
