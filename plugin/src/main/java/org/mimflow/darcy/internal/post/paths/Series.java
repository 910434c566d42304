package org.mimflow.darcy.internal.post.paths;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * A polynomial on the reference cell, with {@code extent} coefficients along each axis, the first
 * fastest.
 */
sealed interface Series {
  /** In 2D, z is not used. */
  double at(double x, double y, double z);

  double mean();

  /** From Legendre coefficients, in the form that is quickest to evaluate. */
  static Series quick(int dimension, int extent, double[] modes) {
    return extent <= Powers.EXTENT ? Powers.of(dimension, extent, modes) : new Modes(extent, modes);
  }

  /** In Legendre polynomials, which keep their digits at any degree. */
  record Modes(int extent, double[] coefficients) implements Series {
    /** Bonnet's recursion is P_n = (1 + r) x P_(n-1) - r P_(n-2), with r = (n - 1) / n. */
    private static final double[] RATIOS =
        IntStream.range(0, 256).mapToDouble(n -> (n - 1.0) / n).toArray();

    @Override
    public double mean() {
      return coefficients[0];
    }

    @Override
    public double at(double x, double y, double z) {
      double[] p = new double[3 * extent];
      p[0] = p[1] = p[2] = 1;
      p[3] = x;
      p[4] = y;
      p[5] = z;
      for (int n = 2, at = 6; n < extent; n++, at += 3) {
        double r = RATIOS[n];
        p[at] = (1 + r) * x * p[at - 3] - r * p[at - 6];
        p[at + 1] = (1 + r) * y * p[at - 2] - r * p[at - 5];
        p[at + 2] = (1 + r) * z * p[at - 1] - r * p[at - 4];
      }
      double sum = 0;
      for (int k = 0, at = 0; at < coefficients.length; k++) {
        for (int j = 0; j < extent; j++, at += extent) {
          double line = 0;
          for (int i = 0; i < extent; i++) {
            line += coefficients[at + i] * p[3 * i];
          }
          sum += line * p[3 * j + 1] * p[3 * k + 2];
        }
      }
      return sum;
    }
  }

  /**
   * In powers, which lose no digits at a low degree. Each power of z has a plane of fixed size, so
   * that Estrin's scheme needs no loop within it.
   */
  record Powers(double[] coefficients, double mean) implements Series {
    private static final int EXTENT = 5;
    private static final int PLANE = EXTENT * EXTENT;

    /** By power: its coefficient in each Legendre polynomial. */
    private static final double[][] OF_LEGENDRE = {
      {1, 0, -0.5, 0, 0.375},
      {0, 1, 0, -1.5, 0},
      {0, 0, 1.5, 0, -3.75},
      {0, 0, 0, 2.5, 0},
      {0, 0, 0, 0, 4.375}
    };

    private static final List<Table> FROM_MODES =
        IntStream.rangeClosed(1, EXTENT)
            .mapToObj(
                extent -> Table.of(EXTENT, power -> Arrays.copyOf(OF_LEGENDRE[power], extent)))
            .toList();

    private static Powers of(int dimension, int extent, double[] modes) {
      double[] powers = Tensors.apply(FROM_MODES.get(extent - 1).onAxes(dimension), modes, 1);
      return new Powers(
          Arrays.copyOf(powers, PLANE * Tensors.power(extent, dimension - 2)), modes[0]);
    }

    @Override
    public double at(double x, double y, double z) {
      double sum = plane(coefficients, coefficients.length - PLANE, x, y);
      for (int at = coefficients.length - 2 * PLANE; at >= 0; at -= PLANE) {
        sum = sum * z + plane(coefficients, at, x, y);
      }
      return sum;
    }

    private static double plane(double[] c, int at, double x, double y) {
      double xx = x * x;
      double yy = y * y;
      double row4 =
          (c[at + 24] * xx + (c[at + 23] * x + c[at + 22])) * xx + (c[at + 21] * x + c[at + 20]);
      double row0 = (c[at + 4] * xx + (c[at + 3] * x + c[at + 2])) * xx + (c[at + 1] * x + c[at]);
      double row3 =
          (c[at + 19] * xx + (c[at + 18] * x + c[at + 17])) * xx + (c[at + 16] * x + c[at + 15]);
      double row2 =
          (c[at + 14] * xx + (c[at + 13] * x + c[at + 12])) * xx + (c[at + 11] * x + c[at + 10]);
      double row1 =
          (c[at + 9] * xx + (c[at + 8] * x + c[at + 7])) * xx + (c[at + 6] * x + c[at + 5]);
      return (row4 * yy + (row3 * y + row2)) * yy + (row1 * y + row0);
    }
  }

  record Constant(double mean) implements Series {
    @Override
    public double at(double x, double y, double z) {
      return mean;
    }
  }
}
