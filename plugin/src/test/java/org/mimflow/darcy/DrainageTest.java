package org.mimflow.darcy;

import java.util.ArrayList;
import java.util.BitSet;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.field.Field;
import java.util.stream.IntStream;
import java.util.List;
import org.mimflow.mesh.Mesh;
import org.mimflow.Meshes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

/** Transient flows with a water table or with coefficients that change, against closed forms. */
class DrainageTest {
  private static Darcy column(int cells, double height, int order) {
    return Darcy.on(Mesh.box(new int[] {1, cells}, new double[2], new double[] {1, height}), order).withWaterTable();
  }

  /** The volume that storage has taken up. Every step's budget must close. */
  private static final class Account {
    double stored;
    int steps;

    Solution run(Darcy model, Schedule schedule) {
      Solution end = model.simulate(schedule, step -> {
        steps++;
        double flow = step.budget().stream().mapToDouble(Budget::in).sum();
        assertThat(step.budget().stream().mapToDouble(line -> line.in() - line.out()).sum()).isCloseTo(0, within(1e-11 * flow + 1e-14));
        step.budget().stream().filter(line -> line.kind().equals("storage")).forEach(line -> stored += step.length() * (line.out() - line.in()));
      });
      System.out.println(steps + " steps " + end.iterations() + " " + end.warnings());
      return end;
    }
  }

  @Test
  void aColumnDrainsAtItsPermeabilityOverItsYield() {
    Account account = new Account();
    Solution flow = account.run(column(10, 10, 3).with(rock(1).withSpecificYield(0.2)).with(Boundary.on("bottom").withSeepage()), Schedule.until(1).withInitialPressure(9));
    assertThat(flow.waterTable(0.5, 1)).isCloseTo(4, within(0.2));
    assertThat(account.stored).isCloseTo(-1, withinPercentage(0.5));
  }

  @Test
  void aTankFillsByItsYieldAtAnyTolerance() {
    Account account = new Account();
    Solution flow = account.run(column(10, 10, 3).with(rock(1).withSpecificYield(0.2)).with(Boundary.on("top").withFlux(Field.parse("-0.01*(t < 60)"))).withTolerance(1e-3), Schedule.until(100).withInitialPressure(2.1));
    assertThat(account.stored).isCloseTo(0.6, within(1e-12));
    assertThat(flow.waterTable(0.5, 1)).isCloseTo(5.1, within(0.01));
  }

  @Test
  void pondedWaterEntersAsGreenAndAmptSay() {
    // K t / yield = z - d ln(1 + z / d), for a front at z = 4 under a pond of d = 1.
    Account account = new Account();
    account.run(column(20, 10, 3).with(rock(1).withSpecificYield(0.3)).with(Boundary.on("top").withPressure(11)), Schedule.until(0.3 * (4 - Math.log(5))).withInitialPressure(0));
    assertThat(account.stored).isCloseTo(0.3 * 4, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"14.5, 2.68, 0.6", "3.6, 1.56, 0.9", "50, 4, 0.5"})
  void rainOnDrySoilMakesAFront(double alpha, double n, double saturation) {
    double m = 1 - 1 / n;
    double rain = Math.sqrt(saturation) * Math.pow(1 - Math.pow(1 - Math.pow(saturation, 1 / m), m), 2);
    double dry = Math.pow(1 + Math.pow(100 * alpha, n), -m);
    // The front takes this long to fall by 3.
    double time = 3 * 0.3 * (saturation - dry) / rain;
    Solution flow = new Account().run(column(40, 5, 2).with(rock(1).withSpecificYield(0.3).withRetention(Retention.vanGenuchten(alpha, n))).with(Boundary.on("top").withFlux(-rain)),
        Schedule.until(time).withInitialPressure(Field.parse("y - 100")));
    assertThat(-flow.flux(0.5, 3.5)[1]).isCloseTo(rain, withinPercentage(5));
    assertThat(-flow.flux(0.5, 1.2)[1]).isLessThan(0.01 * rain);
  }

  @Test
  void aDryPlanViewWetsAsBarenblattsMoundSpreads() {
    // h = t^(-1/3) (3 - x^2 t^(-2/3) / 12000), with t in units of 40.
    Solution flow = new Account().run(Darcy.on(Mesh.box(new int[] {30, 1}, new double[2], new double[] {600, 20}), 3).withWaterTable().with(rock(10).withBottom(0).withSpecificYield(0.2)),
        Schedule.until(280).withInitialPressure(Field.parse("max(0, 3 - x^2/12000)")));
    assertThat(flow.waterTable(310, 10)).isCloseTo((3 - 310 * 310 / 48000.0) / 2, withinPercentage(0.3));
  }

  @Test
  void aBasinThatIsPumpedDryGivesWhatItHeldAndRefills() {
    Account account = new Account();
    Darcy basin = Darcy.on(Meshes.box(2, 4), 2).withWaterTable().with(rock(50).withBottom(Field.parse("x^2 + y^2")).withSpecificYield(0.2).withSource(Field.parse("0.01*(t > 9)")))
        .with(Well.at("pump", Field.parse("-0.1*(t < 9)"), 0.1, 0.1));
    Solution flow = account.run(basin, Schedule.until(10).withInitialPressure(0.8));
    // A paraboloid filled to h holds pi h^2 / 2.
    assertThat(account.stored).isCloseTo(0.04 - 0.2 * Math.PI * 0.32, withinPercentage(4));
    assertThat(flow.warnings()).anyMatch(warning -> warning.contains("cut back"));
  }

  @Test
  void aPermeabilityThatGrowsSpeedsUpTheDecay() {
    // The sine decays by the integral of K.
    Field growing = (x, y, z, t) -> 1 + 10 * t;
    Solution flow = new Account().run(Darcy.on(Meshes.box(2, 2), 6).with(Material.everywhere().withPermeability(Permeability.of(growing)).withStorage(1)).with(Boundary.on(where("abs(x) > 1 - 1e-9")).withPressure(0)),
        Schedule.until(0.2).withInitialPressure(Field.parse("cos(pi*x/2)")));
    assertThat(flow.pressure(0.3, 0.1)).isCloseTo(Math.cos(0.15 * Math.PI) * Math.exp(-Math.PI * Math.PI / 4 * 0.4), withinPercentage(0.03));
  }

  @Test
  void aGateOpensInABarrier() {
    Mesh mesh = Meshes.box(2, 2);
    BitSet sides = new BitSet();
    IntStream.of(1, 4, 9, 12).forEach(sides::set);
    List<Double> flows = new ArrayList<>();
    Problems.across(mesh.withGroup("gate", 9, true, sides), 2).with(rock(1).withStorage(1e-3)).with(Boundary.on("gate").withLeakance(Field.parse("if(t < 1, 0, 0.5)")))
        .simulate(Schedule.until(2).withOutputs(0.9), step -> { if (step.isOutput()) { flows.add(step.solution().outflow("out")); } });
    assertThat(flows.get(0)).isCloseTo(0, within(1e-12));
    assertThat(flows.get(1)).isCloseTo(2 / (2 + 1 / 0.5), within(1e-7));
  }
}
