package org.mimflow.solver.internal.amg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import no.uib.cipr.matrix.sparse.CG;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;

class MultigridTest {
  /** More than one block of the smoother, and of the coarsening. */
  private static final int EDGE = 270;

  private static final int SIZE = EDGE * EDGE;

  /** The five-point scheme, held around its edge, with a square island in the middle. */
  private static SparseMatrix grid(double scale, double island) {
    IntToDoubleFunction conductance =
        i ->
            scale
                * (Math.max(Math.abs(i % EDGE - 130), Math.abs(i / EDGE - 150)) < 95 ? island : 1);
    return SparseMatrix.build(
        SIZE,
        SIZE,
        () ->
            (i, row) -> {
              for (int step : new int[] {-1, 1, -EDGE, EDGE}) {
                int j = i + step;
                boolean inside = j >= 0 && j < SIZE && Math.abs(j % EDGE - i % EDGE) <= 1;
                double link =
                    inside
                        ? Math.min(conductance.applyAsDouble(i), conductance.applyAsDouble(j))
                        : scale;
                row.add(i, link);
                row.add(inside ? j : i, inside ? -link : 0);
              }
            });
  }

  private static double[] image(LinearMap map, double[] x) {
    double[] y = new double[x.length];
    map.apply(x, y);
    return y;
  }

  static Stream<SparseMatrix> matrices() {
    return Stream.of(grid(1, 100), grid(1, 1e4), gridWithStubbornPairs());
  }

  /** Around the second island the couplings are faint on one side only. */
  @ParameterizedTest(name = "{index}")
  @MethodSource("matrices")
  void aCycleIsSymmetric(SparseMatrix matrix) {
    LinearMap cycle = Multigrid.of(matrix);
    Random random = new Random(1);
    double[] x = random.doubles(SIZE, -1, 1).toArray();
    double[] y = random.doubles(SIZE, -1, 1).toArray();
    assertThat(Vectors.dot(y, image(cycle, x)))
        .isCloseTo(Vectors.dot(x, image(cycle, y)), withinPercentage(1e-7));
  }

  /** Entries keep 21 bits, which must cost nothing in any units or at any contrast. */
  @ParameterizedTest
  @CsvSource({"1, 1", "1e-60, 1.234567e10", "1e60, 1.234567e-10"})
  void conjugateGradientsNeedFewCycles(double scale, double island) {
    SparseMatrix matrix = grid(scale, island);
    // With every edge held at 1, the solution is 1 throughout.
    double[] b = new double[SIZE];
    for (int i = 0; i < EDGE; i++) {
      for (int cell : new int[] {i, SIZE - 1 - i, i * EDGE, i * EDGE + EDGE - 1}) {
        b[cell] += scale;
      }
    }
    double[] x = new double[SIZE];
    int iterations =
        new StoppingCriterion(norm -> norm < 1e-7 * scale)
            .run(
                new CG(new ThreadedVector(x)),
                (in, out) -> matrix.multiply(in, out, false),
                Multigrid.of(matrix),
                b,
                x);
    assertThat(iterations).isLessThan(30);
    assertThat(x[20 * EDGE + 20]).isCloseTo(1, within(1e-3));
    assertThat(x[150 * EDGE + 130]).isCloseTo(1, within(1e-2));
  }

  /**
   * The grid, with a stiff spring on the sum of two neighbours here and there. Their difference
   * costs next to nothing, and neither a sweep nor a smooth correction moves it.
   */
  private static SparseMatrix gridWithStubbornPairs() {
    SparseMatrix grid = grid(1, 1);
    return SparseMatrix.build(
        SIZE,
        SIZE,
        () ->
            (i, row) -> {
              grid.addRow(1, i, row);
              if (i / 2 % 211 == 0) {
                row.add(i, 20 + i / 2 % 89);
                row.add(i ^ 1, 20 + i / 2 % 89);
              }
            });
  }

  @Test
  void aFewStubbornRowsCostFewCycles() {
    SparseMatrix matrix = gridWithStubbornPairs();
    double[] wanted = new Random(2).doubles(SIZE, -1, 1).toArray();
    double[] b = new double[SIZE];
    matrix.multiply(wanted, b, false);
    double[] x = new double[SIZE];
    int iterations =
        new StoppingCriterion(norm -> norm < 1e-8)
            .run(
                new CG(new ThreadedVector(x)),
                (in, out) -> matrix.multiply(in, out, false),
                Multigrid.of(matrix),
                b,
                x);
    assertThat(iterations).isLessThan(20);
    assertThat(x).containsExactly(wanted, within(1e-6));
  }

  @Test
  void aMatrixWithNoStrongCouplingsNeedsNoCoarseLevel() {
    LinearMap cycle = Multigrid.of(500, () -> (i, row) -> row.add(i, i + 1));
    assertThat(image(cycle, IntStream.rangeClosed(1, 500).asDoubleStream().toArray()))
        .containsExactly(DoubleStream.generate(() -> 1).limit(500).toArray(), within(1e-14));
  }

  @Test
  void entriesThatCancelAndComeBackAreStoredOnce() {
    SparseMatrix matrix =
        SparseMatrix.build(
            1,
            3,
            () ->
                (i, row) -> {
                  for (double value : new double[] {2, -2, 5}) {
                    row.add(1, value);
                  }
                  row.add(2, 0);
                });
    assertThat(matrix.columns()).containsExactly(1);
    assertThat(matrix.values()).containsExactly(5);
  }
}
