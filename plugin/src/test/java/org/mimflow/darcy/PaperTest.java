package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mimflow.darcy.Problems.across;
import static org.mimflow.darcy.Problems.anisotropic;
import static org.mimflow.darcy.Problems.anisotropicFlux;
import static org.mimflow.darcy.Problems.anisotropicPressure;
import static org.mimflow.darcy.Problems.rate;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.solution.Norms;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** The claims of Rebelo, Palha and Gerritsma. */
class PaperTest {
  private static Solution solve(Mesh mesh, int order) {
    return anisotropic(mesh, order)
        .with(Boundary.everywhere().withPressure(anisotropicPressure()))
        .withTolerance(1e-14)
        .solve();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void errorsFallAsTheOrderUnderRefinement(int order) {
    for (Mesh mesh :
        List.of(Meshes.box(2, 8), Meshes.mapped(2, 4, 3, 1, Meshes.warp(2, 0.15)).refine(2))) {
      Solution coarse = solve(mesh, order);
      Solution fine = solve(mesh.refine(1), order);
      assertThat(
              rate(
                  coarse.pressureError(anisotropicPressure()),
                  fine.pressureError(anisotropicPressure())))
          .isCloseTo(order, within(0.15));
      assertThat(rate(coarse.fluxError(anisotropicFlux()), fine.fluxError(anisotropicFlux())))
          .isCloseTo(order, within(0.15));
    }
  }

  @Test
  void errorsDecayExponentiallyBesideTheInterpolationError() {
    double previous = 10;
    for (int order = 1; order <= 10; order++) {
      Solution solution = solve(Meshes.box(2, 2), order);
      double error = solution.pressureError(anisotropicPressure());
      assertThat(error).isLessThan(previous / 5);
      assertThat(
              error
                  / new Norms(((DiscreteSolution) solution).flow)
                      .interpolationError(anisotropicPressure()))
          .isBetween(0.8, 1.3);
      previous = error;
    }
  }

  /** The values are those of DOLFINx with Raviart-Thomas elements. */
  @Test
  void errorsMatchAnotherProgram() {
    Solution solution = solve(Meshes.box(2, 4), 4);
    assertThat(solution.pressureError(anisotropicPressure()))
        .isCloseTo(1.48415e-5, withinPercentage(0.1));
    assertThat(solution.fluxError(anisotropicFlux())).isCloseTo(1.63869e-4, withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource({"2, 24", "3, 10"})
  void highOrdersReachRoundOff(int dimension, int order) {
    Solution solution = solve(Meshes.box(dimension, 2), order);
    assertThat(solution.pressureError(anisotropicPressure()))
        .isLessThan(dimension == 2 ? 1e-12 : 1e-11);
    assertThat(solution.massBalance()).isLessThan(1e-13);
  }

  @Test
  void eachLayerCarriesItsOwnUniformFlux() {
    Field layers = Field.parse("if(y < -1/3, 0.3, if(y < 1/3, 0.7, 0.5))");
    Solution solution =
        across(Meshes.box(2, 3), 3)
            .with(Material.everywhere().withPermeability(Permeability.of(layers)))
            .solve();
    for (double y = -0.999; y < 1; y += 0.0333) {
      assertThat(solution.flux(0.2, y))
          .containsExactly(new double[] {layers.at(0, y, 0, 0) / 2, 0}, within(1e-10));
    }
  }
}
