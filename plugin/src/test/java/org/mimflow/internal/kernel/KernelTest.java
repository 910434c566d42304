package org.mimflow.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.CholeskyFactor;
import org.mimflow.solver.internal.direct.FrontalMatrix;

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
  void choleskyInTwoPartsSolves(Lanes lanes) {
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
      if (full) {
        lanes.addSymmetric(packed, 3, size, b, product, 0);
      }
      shape.eliminate(packed, 3, 0, split);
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
    lanes.subtractProducts(in, 3, in, 0, 1, out, 0);
    for (int lane = 0; lane < lanes.width; lane++) {
      double[] x = lane(lanes, in, lane);
      assertThat(lane(lanes, out, lane))
          .containsExactly(
              new double[] {-x[3] * x[0], x[3] - x[1] - x[0] + x[2], -x[2]}, within(1e-15));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aRowOfProductsHasTwoTermsOrThree(Lanes lanes) {
    int length = 5 * lanes.width;
    int[] starts = {7, 1, 12};
    double[] weights = random.doubles(4L * length).toArray();
    for (int terms = 2; terms <= 3; terms++) {
      double[][] x = new double[terms][];
      double[] wanted = new double[length];
      for (int n = 0; n < terms; n++) {
        x[n] = random.doubles(length).toArray();
        for (int i = 0; i < length; i++) {
          wanted[i] -= weights[starts[n] * lanes.width + i] * x[n][i];
        }
      }
      double[] out = random.doubles(length).toArray();
      lanes.sumProducts(-1, weights, starts, x, 5, out);
      assertThat(out).containsExactly(wanted, within(1e-15));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aSharedMatrixActsOnEveryLane(Lanes lanes) {
    double[][] matrix = new double[7][7];
    double[][] transpose = new double[7][7];
    SharedMatrix.Builder entries = new SharedMatrix.Builder();
    for (int k = 0; k < 75; k++) {
      int row = random.nextInt(7);
      int column = random.nextInt(7);
      double factor = random.nextDouble();
      entries.add(row, column, factor);
      transpose[column][row] = matrix[row][column] += factor;
    }
    double[] x = random.doubles(7L * lanes.width).toArray();
    double[] product = new double[x.length];
    double[] transposed = random.doubles(x.length).toArray();
    entries.build(lanes, 7).multiply(x, product, 0);
    entries.transpose(lanes, 7).multiply(x, transposed, 0);
    for (int lane = 0; lane < lanes.width; lane++) {
      assertThat(lane(lanes, product, lane))
          .containsExactly(times(matrix, lane(lanes, x, lane)), within(1e-13));
      assertThat(lane(lanes, transposed, lane))
          .containsExactly(times(transpose, lane(lanes, x, lane)), within(1e-13));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aFrontSolves(Lanes lanes) {
    for (int size : new int[] {1, 8, 37, 330}) {
      double[][] matrix = positiveDefinite(new int[size]);
      FrontalMatrix front = new FrontalMatrix(lanes, size);
      for (int i = 0; i < size; i++) {
        System.arraycopy(matrix[i], 0, front.rows[i], 0, size);
      }
      front.eliminate(size, true);
      int[] places = IntStream.range(0, size).toArray();
      CholeskyFactor rounded = new CholeskyFactor(lanes);
      rounded.reserve(size, size);
      rounded.add(front, size, places);
      double[] b = random.doubles(size).toArray();
      Map.of(CholeskyFactor.of(front, size, places), 1e-13, rounded, 1e-6)
          .forEach(
              (factor, error) -> {
                double[] x = b.clone();
                factor.forward(x);
                factor.backward(x);
                assertThat(times(matrix, x)).containsExactly(b, within(error));
              });
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void twoFloatsMultiplyAndSolveAsOneDouble(Lanes lanes) {
    int size = 10;
    RowPairs shape = new RowPairs(lanes, 0, size, size);
    float[] high = new float[(1 + shape.entries()) * lanes.width];
    float[] low = new float[high.length];
    double[] divisors = random.doubles((long) size * lanes.width, 2, 3).toArray();
    double[][] rows = new double[size][];
    for (int i = 0; i < size; i++) {
      rows[i] = random.doubles((long) size * lanes.width).toArray();
      shape.put(i, rows[i], 0, divisors, high, low, 1);
    }
    double[] x = random.doubles((long) size * lanes.width).toArray();
    double[] product = new double[x.length];
    double[] transposed = new double[x.length];
    for (float[] part : List.of(high, low)) {
      shape.add(1, part, 1, x, product);
      shape.addTransposed(1, part, 1, x, transposed);
    }
    double[] wanted = new double[x.length];
    double[] wantedTransposed = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      for (int j = i % lanes.width; j < i; j += lanes.width) {
        wanted[i] += rows[i / lanes.width][j] / divisors[j] * x[j];
        wantedTransposed[j] += rows[i / lanes.width][j] / divisors[j] * x[i];
      }
    }
    assertThat(product).containsExactly(wanted, within(1e-14));
    assertThat(transposed).containsExactly(wantedTransposed, within(1e-14));
    for (int row = 0; row < size; row++) {
      double[] tail = x.clone();
      Arrays.fill(tail, 0, row * lanes.width, 0);
      double[][] results = new double[4][x.length];
      shape.add(1, high, 1, tail, results[0]);
      shape.add(1, high, 1, row, tail, results[1]);
      Arrays.fill(tail, (row + 1) * lanes.width, tail.length, 0);
      shape.addTransposed(1, high, 1, tail, results[2]);
      shape.addRow(high, 1, row, tail, results[3]);
      assertThat(results[1]).containsExactly(results[0], within(1e-15));
      assertThat(results[3]).containsExactly(results[2], within(1e-15));
    }
    double[] solved = Vectors.plus(x, 1, wanted);
    shape.add(-1, high, 1, solved, solved);
    assertThat(solved).containsExactly(x, within(1e-6));
    solved = Vectors.plus(x, 1, wantedTransposed);
    shape.solveTransposed(high, 1, solved);
    assertThat(solved).containsExactly(x, within(1e-6));
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void wholeVectorKernelsAreThePlainOnes(Lanes lanes) {
    double[] x = random.doubles(1203).toArray();
    double[] y = random.doubles(1203).toArray();
    assertThat(lanes.dot(x, y, 0, x.length)).isCloseTo(Vectors.dot(x, y), within(1e-11));
    for (int to : new int[] {5, 7, 1100}) {
      assertThat(lanes.dot(x, y, 5, to))
          .isCloseTo(
              Vectors.dot(Arrays.copyOfRange(x, 5, to), Arrays.copyOfRange(y, 5, to)),
              within(1e-11));
    }
    double[] wanted = Vectors.plus(Vectors.scaled(-3, y), 2, x);
    assertThat(lanes.combine(2, x, -3, y, 0, x.length))
        .isCloseTo(Vectors.dot(wanted, wanted), within(1e-10));
    assertThat(y).containsExactly(wanted, within(1e-15));
  }
}
