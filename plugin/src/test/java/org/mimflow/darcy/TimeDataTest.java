package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.field.Field;

/** A sealed tank holds the integral of what it is given, however that is written. */
class TimeDataTest {
  /** Its storage is 1 in all. */
  private static final Darcy TANK =
      Darcy.on(Meshes.box(2, 1), 2).with(rock(1000).withStorage(0.25));

  private static final Schedule YEAR = Schedule.until(365).withInitialPressure(0);

  /** The volume by the budget, which must also be what the tank holds. */
  private static double volume(Darcy tank, Schedule schedule) {
    double[] volume = new double[1];
    Solution end =
        tank.simulate(
            schedule,
            step ->
                volume[0] +=
                    step.length()
                        * step.budget().stream()
                            .filter(line -> !line.kind().equals("storage"))
                            .mapToDouble(line -> line.in() - line.out())
                            .sum());
    assertThat(end.pressure(0, 0))
        .isCloseTo(volume[0], within(1e-3 * Math.max(1, Math.abs(volume[0]))));
    assertThat(end.warnings()).isEmpty();
    return volume[0];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "abs(t - 194) < 0.5; 1",
        "100 < t*24/24 < 100.00001; 1e-5",
        "mod(t, 30) < 1/3; 4.333333333333333",
        "floor(t/100); 495",
        "t - 50*floor(t/50) < 2; 16",
        "sin(2*pi*t/73) > 0.5; 121.66666666666667",
        "max(0, sin(2*pi*t/36.5)); 116.1831084570836",
        "exp(-((t - 194)/0.01)^2); 0.01772453850905516",
        "1/(1 + ((t - 100)/1e-3)^2); 0.003141578880004888",
        "tanh(1e3*(t - 200)) - tanh(1e3*(t - 201)); 2",
        "(t - 100)^2 < 1e-6; 2e-3",
        "sign(t - 300) + 1; 130",
        "sqrt(t); 4648.876805805414",
        "1/(t + 0.01); 10.505094936455558"
      })
  void theVolumeOfARateASourceAndAFluxIsItsIntegral(String rate, double integral) {
    Field field = Field.parse(rate);
    Map<String, Field> named = Map.of("rate", field);
    for (Darcy tank :
        List.of(
            TANK.with(Well.at("well", field, 0.2, 0.3)),
            TANK.with(Material.everywhere().withSource(Field.parse("rate*(1 + x)/4", named))),
            TANK.with(Boundary.on("left").withFlux(Field.parse("-rate/2", named))))) {
      assertThat(volume(tank, YEAR)).isCloseTo(integral, withinPercentage(1e-6));
    }
  }

  @Test
  void aPulseThatComesAtDifferentTimesInDifferentPlacesIsFound() {
    Darcy tank =
        Darcy.on(Meshes.box(2, 4), 1)
            .with(
                rock(1000)
                    .withStorage(0.25)
                    .withSource(Field.parse("abs(t - if(x < 0, 100, 200)) < 0.1")));
    assertThat(volume(tank, YEAR)).isCloseTo(0.8, withinPercentage(1e-6));
  }

  @Test
  void aJavaFunctionIsSampledForJumpsAndMayNameThem() {
    Field day = (x, y, z, t) -> Math.abs(t - 194) < 0.5 ? 1 : 0;
    assertThat(volume(TANK.with(Well.at("well", day, 0, 0)), YEAR)).isCloseTo(1, within(1e-9));
    Field instant = (x, y, z, t) -> t > 100 && t < 100.0001 ? 1e4 : 0;
    assertThat(
            volume(TANK.with(Well.at("well", instant, 0, 0)), YEAR.withBreakpoints(100, 100.0001)))
        .isCloseTo(1, within(1e-8));
  }

  /**
   * The tank fills through a leakance with a time constant of 50, which is far slower than its
   * rock.
   */
  @Test
  void aShortFloodIsNotSteppedOver() {
    Solution end =
        TANK.with(Material.everywhere().withPermeability(1e6))
            .with(
                Boundary.on("left")
                    .withPressure(Field.parse("1000*exp(-((t - 300)/0.05)^2)"))
                    .withLeakance(0.01))
            .simulate(YEAR, unused -> {});
    assertThat(end.pressure(0, 0))
        .isCloseTo(Math.sqrt(Math.PI) * Math.exp(-65.0 / 50), withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "3, 2", "2, 3"})
  void aRecoveryEndsAtRest(int order, int dimension) {
    Darcy aquifer =
        Darcy.on(Meshes.warped(dimension, 3, 1, 1), order)
            .with(rock(100).withStorage(1e-2))
            .with(Well.at("well", Field.parse("-(t < 3)"), 0.2, 0.1, 0));
    Schedule daily = Schedule.until(200).withInitialPressure(10).withLongestStep(1);
    assertThat(
            aquifer
                .with(Boundary.on(where("x < -0.999")).withPressure(10))
                .simulate(daily, unused -> {})
                .pressure(0.9, 0, 0))
        .isCloseTo(10, within(1e-9));
    assertThat(aquifer.simulate(daily, unused -> {}).pressure(0.9, 0, 0))
        .isCloseTo(10 - 300.0 / (1 << dimension), within(1e-7));
  }

  @Test
  void anOutputAtTheStartHasTheInitialPressureAndItsFlux() {
    List<Solution> outputs = new ArrayList<>();
    Darcy.on(Meshes.box(2, 2), 8)
        .with(rock(2).withStorage(1))
        .simulate(
            Schedule.until(0.1).withInitialPressure(Field.parse("cos(pi*x)")).withOutputs(0),
            step ->
                Stream.of(step).filter(Step::isOutput).map(Step::solution).forEach(outputs::add));
    assertThat(outputs).extracting(Solution::time).containsExactly(0.0, 0.1);
    assertThat(outputs.get(0).pressure(0.25, 0)).isCloseTo(Math.sqrt(0.5), within(1e-5));
    assertThat(outputs.get(0).flux(0.5, 0)[0]).isCloseTo(2 * Math.PI, within(1e-3));
  }

  @Test
  void aJavaStorageThatDependsOnTimeIsRefused() {
    Field opening = (x, y, z, t) -> t < 100 ? 1 : 2;
    assertThatThrownBy(
            () ->
                TANK.with(Material.everywhere().withStorage(opening)).simulate(YEAR, unused -> {}))
        .hasMessageContaining("storage cannot depend on t");
  }

  @ParameterizedTest
  @CsvSource({"1, 1e-3, true", "3, 1e-3, true", "3, 0.2, false", "1, 1, false"})
  void aFrontThatIsThinnerThanASubCellIsWarnedOf(int order, double age, boolean thin) {
    Solution end =
        Darcy.on(Meshes.box(2, 4), order)
            .with(rock(1).withStorage(1))
            .with(Boundary.on("left").withPressure(Field.parse("t > 5")))
            .simulate(Schedule.until(5 + age).withInitialPressure(0), unused -> {});
    assertThat(end.warnings())
        .hasSize(thin ? 1 : 0)
        .allMatch(warning -> warning.contains("resolve a front"));
  }
}
