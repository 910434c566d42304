package org.mimflow.darcy.internal.post.paths;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * A polynomial on the reference cell, with {@code extent} coefficients along each axis, the first
 * fastest.
 */
sealed interface Series {
  /** A mode below this share of the largest is round-off. */
  double ROUND_OFF = 1e-14;

  /** In 2D, z is not used. */
  double at(double x, double y, double z);

  double mean();

  /** From Legendre coefficients, in the form that is quickest to evaluate. */
  static Series quick(int dimension, int extent, double[] modes) {
    double least = ROUND_OFF * Vectors.largest(modes);
    int[] counts = {1, 1, 1};
    for (int mode = 0; mode < modes.length; mode++) {
      for (int axis = 0, rest = mode;
          axis < dimension && !(Math.abs(modes[mode]) <= least);
          axis++, rest /= extent) {
        counts[axis] = Math.max(counts[axis], rest % extent + 1);
      }
    }
    if (counts[0] * counts[1] * counts[2] == 1) {
      return new Constant(modes[0]);
    }
    return extent <= Powers.EXTENT
        ? Powers.of(dimension, extent, modes, counts)
        : new Modes(extent, modes);
  }

  /** In Legendre polynomials, which keep their digits at any degree. */
  record Modes(int extent, double[] coefficients) implements Series {
    private static final int BLOCK = 4;

    /** Bonnet's recursion is P_n = (1 + r) x P_(n-1) - r P_(n-2), with r = (n - 1) / n. */
    private static final double[] RATIOS =
        IntStream.range(0, 256).mapToDouble(n -> (n - 1.0) / n).toArray();

    /** The last block of a row reads beyond it, with weights of zero. */
    public Modes {
      coefficients = Arrays.copyOf(coefficients, coefficients.length + BLOCK);
    }

    @Override
    public double mean() {
      return coefficients[0];
    }

    /** Four degrees along x go at a time, so that all polynomials stay in registers. */
    @Override
    public double at(double x, double y, double z) {
      double[] c = coefficients;
      double sum = 0;
      double before = 0;
      double p0 = 1;
      for (int i = 0; i < extent; i += BLOCK) {
        double p1 = i + 1 < extent ? next(i + 1, x, p0, before) : 0;
        double p2 = i + 2 < extent ? next(i + 2, x, p1, p0) : 0;
        double p3 = i + 3 < extent ? next(i + 3, x, p2, p1) : 0;
        double alongZ = 1;
        double beforeZ = 0;
        for (int k = 1, at = i; at < c.length - BLOCK; k++) {
          double plane = 0;
          double alongY = 1;
          double beforeY = 0;
          for (int j = 1; j <= extent; j++, at += extent) {
            plane += alongY * ((c[at + 3] * p3 + c[at] * p0) + (c[at + 1] * p1 + c[at + 2] * p2));
            double nextY = next(j, y, alongY, beforeY);
            beforeY = alongY;
            alongY = nextY;
          }
          sum += alongZ * plane;
          double nextZ = next(k, z, alongZ, beforeZ);
          beforeZ = alongZ;
          alongZ = nextZ;
        }
        p0 = next(i + BLOCK, x, p3, p2);
        before = p3;
      }
      return sum;
    }

    private static double next(int n, double x, double last, double before) {
      double r = RATIOS[n];
      return (1 + r) * x * last - r * before;
    }
  }

  /**
   * In powers, which lose no digits at a low degree. Rows along x have a fixed length, so that they
   * need no loop.
   *
   * @param rows those of each power of z, without the highest ones if they are round-off
   * @param swapped whether x and y have changed places, because that leaves fewer rows
   */
  record Powers(double[] coefficients, int rows, boolean swapped, double mean) implements Series {
    private static final int EXTENT = Quartic.TERMS;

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

    /** All the coefficients of a series that is short enough. */
    static double[] ofModes(int dimension, int extent, double[] modes) {
      return Tensors.apply(FROM_MODES.get(extent - 1).onAxes(dimension), modes, 1);
    }

    /** The degrees that count along each axis are given. */
    private static Powers of(int dimension, int extent, double[] modes, int[] counts) {
      double[] all = ofModes(dimension, extent, modes);
      boolean swapped = counts[0] < counts[1];
      int rows = Math.min(counts[0], counts[1]);
      double[] kept = new double[EXTENT * rows * counts[2]];
      for (int at = 0; at < kept.length; at++) {
        int i = at % EXTENT;
        int j = at / EXTENT % rows;
        kept[at] =
            all[
                (swapped ? j + EXTENT * i : i + EXTENT * j)
                    + EXTENT * EXTENT * (at / EXTENT / rows)];
      }
      return new Powers(kept, rows, swapped, modes[0]);
    }

    @Override
    public double at(double first, double second, double z) {
      double[] c = coefficients;
      double x = swapped ? second : first;
      double y = swapped ? first : second;
      double xx = x * x;
      double yy = y * y;
      int at = c.length - EXTENT * rows;
      double sum = 0;
      // Estrin's scheme, whose terms do not wait for each other.
      while (true) {
        double low = row(c, at, x, xx) + (rows > 1 ? y * row(c, at + EXTENT, x, xx) : 0);
        double high = rows > 2 ? yy * row(c, at + 2 * EXTENT, x, xx) : 0;
        if (rows > 3) {
          high += yy * y * row(c, at + 3 * EXTENT, x, xx);
        }
        if (rows > 4) {
          low += yy * yy * row(c, at + 4 * EXTENT, x, xx);
        }
        sum = (sum + low) + high;
        if (at == 0) {
          return sum;
        }
        sum *= z;
        at -= EXTENT * rows;
      }
    }

    /** It is short enough to be inlined. */
    private static double row(double[] c, int at, double x, double xx) {
      return (c[at++] + c[at++] * x) + xx * (c[at++] + c[at++] * x + c[at] * xx);
    }
  }

  record Constant(double mean) implements Series {
    @Override
    public double at(double x, double y, double z) {
      return mean;
    }
  }
}
