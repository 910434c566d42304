package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.fields;
import static org.mimflow.darcy.Problems.rock;
import static org.mimflow.darcy.Problems.where;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mimflow.Meshes;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

class AdaptivityTest {
  /** By a conformal map. */
  private static final double THROUGH_THE_L = 0.390850480674028;

  private static Darcy bend(int dimension) {
    return Darcy.on(
            Mesh.box(
                Arrays.copyOf(new int[] {2, 2, 1}, dimension),
                new double[dimension],
                Arrays.copyOf(new double[] {2, 2, 1}, dimension)),
            2)
        .with(rock(1))
        .with(Material.in(where("x > 1 and y > 1")).withPermeability(Permeability.of(0)))
        .with(Boundary.on(Region.named("right").where(Field.parse("y < 1"))).withPressure(1))
        .with(Boundary.on(Region.named("top").where(Field.parse("x < 1"))).withPressure(0));
  }

  private static Solution encloses(Darcy problem, double accuracy, double exact) {
    Solution flow = problem.solveTo(accuracy);
    Bounds.Interval interval = flow.bounds().flow().orElseThrow();
    assertThat(flow.warnings()).isEmpty();
    assertThat(exact).isBetween(interval.lower() * (1 - 1e-13), interval.upper() * (1 + 1e-13));
    assertThat(interval.upper() / interval.lower() - 1).isLessThan(accuracy);
    return flow;
  }

  /**
   * Twice the digits take less than the cube of two times the unknowns, which is exponential
   * convergence.
   */
  @Test
  void aCornerConvergesExponentially() {
    assertThat(encloses(bend(2), 1e-10, THROUGH_THE_L).unknowns())
        .isLessThan(8 * encloses(bend(2), 1e-5, THROUGH_THE_L).unknowns());
  }

  @Test
  void anEdgeIsNotSplitAlongItsLength() {
    Mesh mesh = encloses(bend(3), 1e-3, THROUGH_THE_L).mesh();
    assertThat(IntStream.range(0, mesh.cellCount()).mapToDouble(cell -> mesh.share(cell, 2)))
        .containsOnly(1.0);
  }

  @Test
  void cellsAreCutAtAThinWall() {
    Darcy wall =
        across(Meshes.box(2, 3), 2)
            .with(
                Material.everywhere()
                    .withPermeability(
                        Permeability.of(Field.parse("if(0.11 < x < 0.12, 1e-5, 1)"))));
    assertThat(encloses(wall, 1e-8, 2 / (1.99 + 1e3)).mesh().cellCount()).isEqualTo(15);
  }

  @Test
  void aSourceGoesByTheFluxError() {
    Solution flow =
        Darcy.on(Meshes.box(2, 2), 2)
            .with(rock(1).withSource(Field.parse("200*(1 - 50*(x^2 + y^2))*exp(-50*(x^2 + y^2))")))
            .with(Boundary.everywhere().withPressure(0))
            .solveTo(1e-4);
    assertThat(flow.fluxError(fields("100*x*exp(-50*(x^2 + y^2))", "100*y*exp(-50*(x^2 + y^2))")))
        .isLessThan(1e-4 * Math.sqrt(Math.PI));
    assertThat(flow.warnings()).isEmpty();
  }

  @Test
  void aWellGoesByAnEstimate() {
    Solution flow =
        Darcy.on(Meshes.box(2, 3), 2)
            .with(rock(1))
            .with(Boundary.everywhere().withPressure(Field.parse("log(hypot(x - 0.1, y - 0.05))")))
            .with(Well.at("w", -2 * Math.PI, 0.1, 0.05))
            .solveTo(1e-5);
    assertThat(flow.bounds().whyEstimate()).isPresent();
    assertThat(flow.warnings()).isEmpty();
    assertThat(flow.pressure(0.5, 0.35)).isCloseTo(Math.log(0.5), within(1e-5));
  }

  @Test
  void aGoalOutOfReachEndsEarlyWithTheReason() {
    Solution flow =
        across(Meshes.box(2, 2), 2)
            .with(rock(1))
            .with(Material.in(where("x*y > 0")).withPermeability(Permeability.of(1e4)))
            .solveTo(1e-6);
    assertThat(flow.warnings()).singleElement().asString().contains("out of reach");
    assertThat(flow.unknowns()).isLessThan(20_000);
    Bounds.Interval interval = flow.bounds().flow().orElseThrow();
    assertThat(100.0).isBetween(interval.lower(), interval.upper());
  }
}
