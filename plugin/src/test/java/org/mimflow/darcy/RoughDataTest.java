package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.rock;

import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Data finer than the cells, against layers in series and in parallel. */
class RoughDataTest {
  private static Material rough(String permeability) {
    return Material.everywhere().withPermeability(Permeability.of(Field.parse(permeability)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "if(0.31 < x < 0.3101, 1e-6, 1); 101.9999",
        "if(x < 0.13, 1, 0.01); 88.13",
        "if(mod(x + 1, 0.1) < 0.01, 0.01, 1); 21.8",
        "1/(1 + floor(5*(x + 1))); 11",
        "1/(1 + 1e5*exp(-((x - 0.31)/1e-3)^2)); 179.2453850905516",
        "1e-4 + (x - 0.3)^2; 311.96157550267475"
      })
  void aWallAcrossTheFlowCountsInFull(String permeability, double resistance) {
    for (int dimension = 2; dimension <= 3; dimension++) {
      for (int order = 1; order <= 3; order++) {
        Mesh turned = Meshes.mapped(dimension, 3, 1, 5, x -> x);
        assertThat(across(turned, order).with(rough(permeability)).solve().outflow("out"))
            .isCloseTo((1 << (dimension - 1)) / resistance, withinPercentage(1e-3));
      }
    }
  }

  /**
   * The flux is uniform, so exact integrals give the exact flow however the wall cuts the cells.
   */
  @ParameterizedTest
  @CsvSource({"2, 1, 2", "2, 2, 3", "3, 1, 2"})
  void aWallThatCutsWarpedCellsCountsInFullWithAWarning(int dimension, int geometry, int order) {
    Solution solution =
        across(Meshes.warped(dimension, 3, geometry, 4), order)
            .with(rough("if(0.3 < x < 0.31, 1e-4, 1)"))
            .solve();
    assertThat(solution.outflow("out"))
        .isCloseTo((1 << (dimension - 1)) / 101.99, withinPercentage(dimension == 2 ? 0.01 : 1));
    assertThat(solution.warnings()).singleElement().asString().contains("permeability", "cell");
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 3", "3, 2"})
  void layersUpscaleToTheirHarmonicAndArithmeticMeans(int dimension, int order) {
    Upscaled sample =
        Darcy.on(Meshes.box(dimension, 2), order)
            .with(rough("if(0.3 < y < 0.32, 1e-6, if(y < -0.9, 100, 1))"))
            .upscale();
    double along = (0.02e-6 + 10 + 1.88) / 2;
    double through = 2 / (0.02e6 + 0.001 + 1.88);
    assertThat(sample.permeability()[0][0]).isCloseTo(along, withinPercentage(1e-6));
    assertThat(sample.permeability()[1][1]).isCloseTo(through, withinPercentage(1e-6));
    assertThat(along).isBetween(sample.bounds(0).lower(), sample.bounds(0).upper() * (1 + 1e-9));
    assertThat(through).isBetween(sample.bounds(1).lower() * (1 - 1e-9), sample.bounds(1).upper());
    assertThat(sample.warnings()).isEmpty();
  }

  @Test
  void jumpsOnFacesAndSmoothDataStayQuiet() {
    Mesh sheared = Meshes.mapped(2, 4, 2, 1, x -> new double[] {x[0], x[1] + 0.3 * x[0], 0});
    Solution solution =
        across(sheared, 3).with(rough("if(y < 0.3*x + 0.5, 1, 100)*exp(sin(3*x))")).solve();
    assertThat(solution.warnings()).isEmpty();
    assertThat(((DiscreteSolution) solution).flow.discretization().fitted().isEmpty()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "2; if(abs(x - 0.3) < 1e-3 and y > 0.1, 500, 0); 0.9; 1e-9",
        "2; if(hypot(x - 0.2, y - 0.1) < 0.01, 1e4, 0); 3.14159265359; 2e-3",
        "2; 1e4*exp(-((x - 0.2)^2 + y^2)/1e-4); 3.14159265359; 1e-5",
        "2; x + y > 0.5; 1.125; 1e-9",
        "3; hypot(hypot(x - 0.2, y - 0.1), z) < 0.1; 0.00418879020479; 1e-2"
      })
  void aSmallSourceGivesItsWholeRate(int dimension, String source, double rate, double share) {
    Solution solution =
        Darcy.on(Meshes.box(dimension, 3), 2)
            .with(rock(1).withSource(Field.parse(source)))
            .with(Boundary.everywhere().withPressure(0).withName("out"))
            .solve();
    assertThat(solution.outflow("out")).isCloseTo(rate, withinPercentage(100 * share));
    assertThat(solution.massBalance()).isLessThan(1e-13);
  }

  @Test
  void aNarrowFluxAndAPartlySealedLeakanceCountByTheirWidths() {
    Darcy box = Darcy.on(Meshes.box(2, 2), 3).with(Boundary.on("right").withPressure(0));
    assertThat(
            box.with(rock(1))
                .with(Boundary.on("left").withFlux(Field.parse("-100*(0.3 < y < 0.301)")))
                .solve()
                .outflow("right"))
        .isCloseTo(0.1, within(1e-12));
    // The rock conducts so well that the bed alone sets the flow.
    assertThat(
            box.with(rock(1e9))
                .with(
                    Boundary.on("left")
                        .withPressure(1)
                        .withLeakance(Field.parse("if(0.1 < y < 0.3, 2, 0)")))
                .solve()
                .outflow("right"))
        .isCloseTo(0.4, withinPercentage(1e-4));
  }

  @Test
  void aThinStoreAndAnInitialSpikeHoldTheirWater() {
    Solution end =
        Darcy.on(Meshes.box(2, 2), 3)
            .with(
                rock(10)
                    .withStorage(Field.parse("if(0.3 < x < 0.31, 100, 1)"))
                    .withSource(Field.parse("t < 1")))
            .simulate(
                Schedule.until(30)
                    .withInitialPressure(Field.parse("1000*(-0.5 < y < -0.499 and x < 0)")),
                unused -> {});
    assertThat(end.pressure(0, 0)).isCloseTo((4 + 1) / (2 * 2.99), withinPercentage(1e-4));
  }

  @Test
  void aScreenTakesLittleFromAThinLayerOfShaleAndMuchFromOneOfGravel() {
    Model model =
        ((DiscreteSolution)
                Darcy.on(Meshes.box(3, 2), 2)
                    .with(rough("if(0.3 < z < 0.31, 301, 1)"))
                    .with(Boundary.on("left").withPressure(0))
                    .with(Well.along("w", 1, new double[][] {{0.5, 0.5, -1}, {0.5, 0.5, 1}}))
                    .solve())
            .flow.model();
    assertThat(model.wells.shares(0).stream().mapToDouble(share -> share.moments()[0]).toArray())
        .containsExactly(new double[] {0.2, 0.8}, within(1e-6));
  }

  @Test
  void whatIsOnlySampledIsWarnedOf() {
    Darcy box = across(Meshes.box(2, 2), 2);
    Field wall = (x, y, z, t) -> x > 0.2 && x < 0.3 ? 1e-3 : 1;
    assertThat(
            box.with(Material.everywhere().withPermeability(Permeability.of(wall)))
                .solve()
                .warnings())
        .singleElement()
        .asString()
        .contains("Java function");
    assertThat(box.with(rough("if(0.2 < x < 0.21, 0, 1)")).solve().warnings())
        .singleElement()
        .asString()
        .contains("positive definite", "left out");
    Solution porous = box.with(rock(1).withPorosity(Field.parse("if(x < 0.2, 0.1, 0.3)"))).solve();
    porous.trace(Release.at(-1, 0));
    assertThat(porous.warnings()).singleElement().asString().contains("porosity");
  }

  @Test
  void theWarningOfWarpedCellsGoesByTheirErrorAndNotByTheOrder() {
    Function<Mesh, List<String>> warnings =
        mesh -> across(mesh, 1).with(rock(1)).solve().warnings();
    assertThat(warnings.apply(Meshes.mapped(3, 3, 1, 2, Meshes.warp(3, 0.15))))
        .singleElement()
        .asString()
        .contains("order 1", "uniform flow");
    assertThat(warnings.apply(Meshes.mapped(3, 3, 1, 2, Meshes.warp(3, 1e-5)))).isEmpty();
    assertThat(
            warnings.apply(Meshes.mapped(3, 3, 2, 2, x -> new double[] {x[0], x[1] + x[0], x[2]})))
        .isEmpty();
  }
}
