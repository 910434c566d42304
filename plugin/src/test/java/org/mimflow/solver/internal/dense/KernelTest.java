package org.mimflow.solver.internal.dense;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mimflow.internal.Table;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;

/** Each tuned kernel against its plain definition, in every lane. */
class KernelTest {
  private final Random random = new Random(4);

  static Stream<Lanes> kernels() {
    return Stream.of(Lanes.SCALAR, Lanes.widest());
  }

  private double[][] positiveDefinite(int[] first) {
    double[][] matrix = new double[first.length][first.length];
    for (int i = 0; i < first.length; i++) {
      for (int j = first[i]; j <= i; j++) {
        matrix[i][j] = matrix[j][i] = random.nextDouble() - 0.5 + (i == j ? first.length : 0);
      }
    }
    return matrix;
  }

  private static double[] times(double[][] matrix, double[] x) {
    return Arrays.stream(matrix).mapToDouble(row -> Vectors.dot(row, x)).toArray();
  }

  private static double[] lane(Lanes lanes, double[] entries, int lane) {
    return IntStream.range(0, entries.length / lanes.width)
        .mapToDouble(i -> entries[i * lanes.width + lane])
        .toArray();
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void choleskyInTwoPartsMultipliesAndSolves(Lanes lanes) {
    for (int size = 1; size < 45; size++) {
      int[] first = new int[size];
      boolean full = size % 2 == 1;
      Arrays.setAll(first, i -> full ? 0 : Math.max(0, i - 9));
      Skyline shape = new Skyline(lanes, first);
      double[][][] matrices = new double[lanes.width][][];
      double[] packed = new double[(3 + shape.entries()) * lanes.width];
      for (int lane = 0; lane < lanes.width; lane++) {
        matrices[lane] = positiveDefinite(first);
        for (int i = 0; i < size; i++) {
          for (int j = first[i]; j <= i; j++) {
            packed[(3 + shape.at(i, j)) * lanes.width + lane] = matrices[lane][i][j];
          }
        }
      }
      int split = random.nextInt(size + 1);
      double[] b = random.doubles((long) size * lanes.width).toArray();
      double[] product = new double[b.length];
      shape.eliminate(packed, 3, 0, split);
      if (full) {
        shape.multiply(packed, 3, 0, split, b, product, new double[b.length]);
      }
      shape.eliminate(packed, 3, split, size);
      double[] x = b.clone();
      shape.forward(packed, 3, 0, size, x);
      shape.backward(packed, 3, 0, size, x);
      for (int lane = 0; lane < lanes.width; lane++) {
        assertThat(times(matrices[lane], lane(lanes, x, lane)))
            .containsExactly(lane(lanes, b, lane), within(1e-13));
        if (full) {
          assertThat(lane(lanes, product, lane))
              .containsExactly(times(matrices[lane], lane(lanes, b, lane)), within(1e-12));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void contractionIsThePlainOne(Lanes lanes) {
    Table[] tables = {
      new Table(4, 2, random.doubles(8).toArray()),
      new Table(1, 3, random.doubles(3).toArray()),
      new Table(5, 4, random.doubles(20).toArray())
    };
    double[] in = random.doubles(24L * lanes.width).toArray();
    double[] out = new double[20 * lanes.width];
    new Contraction(lanes).apply(tables, in, 0, out, 0);
    assertThat(out).containsExactly(Tensors.apply(tables, in, lanes.width), within(1e-14));
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void pointwiseKernelsAreThePlainOnes(Lanes lanes) {
    double[] in = random.doubles(4L * lanes.width).toArray();
    double[] out = new double[3 * lanes.width];
    lanes.combine(new int[] {0, 0, 0, 0, 3, 1, 0, 2}, 1, 1, in, out, 1);
    lanes.negate(in, 2, 1, out, 2);
    lanes.subtractProducts(in, 3, in, 1, out);
    for (int lane = 0; lane < lanes.width; lane++) {
      double[] x = lane(lanes, in, lane);
      assertThat(lane(lanes, out, lane))
          .containsExactly(
              new double[] {-x[3] * x[0], x[3] - x[1] - x[0] + x[2], -x[2]}, within(1e-15));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aFrontSolves(Lanes lanes) {
    for (int size : new int[] {1, 8, 37, 330}) {
      double[][] matrix = positiveDefinite(new int[size]);
      Front front =
          new Front(
              lanes,
              Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new),
              size,
              true);
      double[] b = random.doubles(size).toArray();
      double[] x = Arrays.copyOf(b, front.length);
      front.forward(x);
      front.backward(x);
      assertThat(times(matrix, x)).containsExactly(b, within(1e-13));
    }
  }
}
