package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.Meshes;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.element.Pullback;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.space.internal.CellSampler;

/** The tuned kernels agree with the maps that they unroll. */
class UnrolledMapsTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theResistanceAndTheSampledFluxArePiolas(int dimension) {
    Flow flow =
        ((DiscreteSolution)
                Problems.across(Meshes.warped(dimension, 2, 2, 3), 2)
                    .with(Problems.rock(Arrays.copyOf(new double[] {2, 4, 5}, dimension)))
                    .solve())
            .flow;
    double[] point = Arrays.copyOf(new double[] {0.3, -0.7, 0.5}, dimension);
    double[][] tangents = flow.model().mesh.map(1).tangents(point);
    double[][] metric =
        Pullback.CONTRAVARIANT_PIOLA.metric(
            tangents, new double[][] {{0.5, 0, 0}, {0, 0.25, 0}, {0, 0, 0.2}});
    double[][] blocks =
        new Resistance(flow.model(), Lanes.SCALAR, Quadrature.gauss(1))
            .on(CellSampler.pointGrid(point))
            .blocks(1);
    for (int i = 0; i < dimension * dimension; i++) {
      assertThat(blocks[Resistance.block(i / dimension, i % dimension)][0])
          .isCloseTo(metric[i / dimension][i % dimension], within(1e-13));
    }
    FlowSampler sampler = new FlowSampler(flow, CellSampler.pointGrid(point));
    sampler.load(1);
    assertThat(CellSampler.point(sampler.flux, 0, 3))
        .containsExactly(
            Pullback.CONTRAVARIANT_PIOLA.toCell(
                tangents, CellSampler.point(sampler.referenceFlux, 0, dimension)),
            within(1e-13));
  }
}
