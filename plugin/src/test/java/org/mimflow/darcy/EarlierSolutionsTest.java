package org.mimflow.darcy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.field.Field;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.krylov.EarlierSolutions;
import org.mimflow.solver.internal.krylov.LinearMap;

/** Time stages start from a combination of those before. */
class EarlierSolutionsTest {
  private static double[] cubic(double t) {
    return IntStream.range(0, 50)
        .mapToDouble(i -> 7 + t * (Math.sin(i) + t * (Math.cos(3 * i) + t * i / 50)))
        .toArray();
  }

  private static LinearMap laplacian(double shift) {
    return (x, y) -> {
      for (int i = 0; i < x.length; i++) {
        y[i] = (2 + shift) * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < x.length ? x[i + 1] : 0);
      }
    };
  }

  /** Its changes span three dimensions, so most of those that are kept depend on the others. */
  @Test
  void aCubicInTimeIsForeseenWhileTheMatrixChanges() {
    EarlierSolutions earlier = new EarlierSolutions(Communicator.SELF);
    LinearMap matrix = laplacian(1);
    for (int i = 0; i < 30; i++) {
      matrix = i % 11 == 10 ? laplacian(1.0 / i) : matrix;
      double[] next = cubic(Math.sin(i));
      double[] change = Vectors.plus(next, -1, cubic(Math.sin(i - 1)));
      double[] residual = new double[next.length];
      double[] step = new double[next.length];
      matrix.apply(change, residual);
      assertThat(earlier.predict(matrix, residual, step)).isEqualTo(i > 1);
      if (i > 3) {
        // Products of the changes keep half of the digits.
        assertThat(step).containsExactly(change, within(1e-7));
      }
      earlier.add(next, unchanged -> {});
    }
  }

  /** Two modes decay by their own rates, under a level that rises with the given pressure. */
  @ParameterizedTest
  @CsvSource({"1, 64, cell-centred, 3e-4", "3, 12, bddc, 1e-5", "3, 12, multigrid, 1e-5"})
  void aStageTakesAFractionOfASteadySolve(int order, int cells, String plan, double error) {
    Darcy problem =
        Darcy.on(Mesh.box(new int[] {cells, cells}, new double[2], new double[] {1, 1}), order)
            .with(
                Material.everywhere()
                    .withPermeability(Permeability.of(Field.constant(1)))
                    .withStorage(1)
                    .withSource(Field.constant(1)))
            .with(Boundary.everywhere().withPressure(Field.parse("t")))
            .withPlan(plan);
    AtomicInteger steps = new AtomicInteger();
    Solution last =
        problem.simulate(
            Schedule.until(0.05)
                .withInitialPressure(Field.parse("sin(pi*x)*sin(pi*y) + sin(3*pi*x)*sin(pi*y)")),
            step -> steps.incrementAndGet());
    double decay = Math.exp(-0.1 * Math.PI * Math.PI);
    double at = 0.5 + 0.5 / cells;
    double wave = Math.sin(Math.PI * at);
    assertThat(last.pressure(at, at))
        .isCloseTo(
            0.05 + wave * (decay * wave + Math.pow(decay, 5) * Math.sin(3 * Math.PI * at)),
            within(error));
    assertThat(last.iterations()).isLessThan(5 * steps.get() * problem.solve().iterations() / 4);
  }
}
