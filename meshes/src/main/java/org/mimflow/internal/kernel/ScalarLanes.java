package org.mimflow.internal.kernel;

import org.mimflow.internal.poly.Vectors;

/** The kernels for one cell at a time. They are also the reference for the vector ones. */
final class ScalarLanes extends Lanes {
  ScalarLanes() {
    super(1);
  }

  private static double dot(double[] a, int i, double[] b, int j, int count) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += a[i + k] * b[j + k];
    }
    return sum;
  }

  @Override
  public void addDot(
      double sign, double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    out[o] += sign * dot(a, i, b, j, count);
  }

  @Override
  public void addScaled(
      double sign, double[] a, int i, double[] f, int j, int count, double[] out, int o) {
    double factor = sign * f[j];
    for (int k = 0; k < count; k++) {
      out[o + k] += factor * a[i + k];
    }
  }

  @Override
  public void substitute(double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    out[o] = (out[o] - dot(a, i, b, j, count)) / a[i + count];
  }

  @Override
  public void subtractTile(
      double[] a, int base, int[] starts, int row, int column, int from, int to) {
    int c0 = base + starts[column];
    int c1 = base + starts[column + 1];
    int c2 = base + starts[column + 2];
    int c3 = base + starts[column + 3];
    for (int r = row; r < row + 4; r++) {
      int at = base + starts[r];
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = from; k < to; k++) {
        double factor = a[at + k];
        s0 += factor * a[c0 + k];
        s1 += factor * a[c1 + k];
        s2 += factor * a[c2 + k];
        s3 += factor * a[c3 + k];
      }
      a[at + column] -= s0;
      a[at + column + 1] -= s1;
      a[at + column + 2] -= s2;
      a[at + column + 3] -= s3;
    }
  }

  @Override
  public void subtractProducts(
      double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    for (int k = 0; k < count; k++) {
      out[o + k] -= a[i + k] * b[j + k];
    }
  }

  @Override
  public void sumProducts(
      double sign, double[] a, int[] starts, double[][] x, int count, double[] out) {
    Vectors.clear(out, 0, count);
    for (int n = 0; n < x.length; n++) {
      for (int k = 0; k < count; k++) {
        out[k] += sign * a[starts[n] + k] * x[n][k];
      }
    }
  }

  @Override
  public void multiplySparse(
      int[] starts,
      int[] columns,
      double[] factors,
      int from,
      int to,
      double[] in,
      double[] out,
      int o) {
    for (int row = from; row < to; row++) {
      double sum = 0;
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        sum += factors[k] * in[columns[k]];
      }
      out[o + row] = sum;
    }
  }

  @Override
  public void negate(double[] a, int i, int count, double[] out, int o) {
    for (int k = 0; k < count; k++) {
      out[o + k] = -a[i + k];
    }
  }

  @Override
  public void scale(double[] a, int i, int count, boolean divide, double[] x) {
    for (int k = 0; k < count; k++) {
      x[k] = divide ? x[k] / a[i + k] : x[k] * a[i + k];
    }
  }

  @Override
  public void scale(float[] a, int i, int count, double[] x) {
    for (int k = 0; k < count; k++) {
      x[k] *= a[i + k];
    }
  }

  @Override
  public void addSymmetric(double[] a, int i, int size, double[] x, double[] y, int o) {
    for (int row = 0; row < size; i += ++row) {
      addScaled(1, a, i, x, o + row, row, y, o);
      y[o + row] += dot(a, i, x, o, row + 1);
    }
  }

  @Override
  public void split(double[] a, int i, double[] d, int count, float[] high, float[] low, int o) {
    for (int k = 0; k < count; k++) {
      double value = a[i + k] / d[k];
      high[o + 2 * k] = (float) value;
      low[o + 2 * k] = (float) (value - high[o + 2 * k]);
    }
  }

  @Override
  public void addPair(
      double sign, float[] a, int i, int from, int count, double[] x, int row, double[] out) {
    double first = 0;
    double second = 0;
    for (int k = from; k < count; k++) {
      first += a[i + 2 * k] * x[k];
      second += a[i + 2 * k + 1] * x[k];
    }
    out[row] += sign * first;
    out[row + 1] += sign * (second + a[i + 2 * count + 1] * x[row]);
  }

  @Override
  public void addPairTransposed(
      double sign, float[] a, int i, int count, double[] x, int row, double[] out) {
    double second = sign * x[row + 1];
    out[row] += a[i + 2 * count + 1] * second;
    double first = sign * x[row];
    for (int k = 0; k < count; k++) {
      out[k] += a[i + 2 * k] * first + a[i + 2 * k + 1] * second;
    }
  }

  @Override
  public void subtractRows(double[][] rows, int length, int i, int last, int from, int to) {
    for (int row = i; row <= last; row++) {
      subtractRows(rows, length, row, from, to);
    }
  }

  private static void subtractRows(double[][] rows, int length, int i, int from, int to) {
    double[] row = rows[i];
    // Two at a time; past the end the last is repeated with a factor of zero.
    for (int k = from; k < to; k += 2) {
      double[] a = rows[k];
      double[] b = rows[Math.min(k + 1, to - 1)];
      double p = a[i];
      double q = k + 1 < to ? b[i] : 0;
      for (int j = i; j < length; j++) {
        row[j] -= p * a[j] + q * b[j];
      }
    }
  }

  @Override
  public void subtractFour(double[][] rows, int k, double[] factors, double[] row) {
    double[] a = rows[k];
    double[] b = rows[k + 1];
    double[] c = rows[k + 2];
    double[] d = rows[k + 3];
    double p = factors[k];
    double q = factors[k + 1];
    double r = factors[k + 2];
    double s = factors[k + 3];
    for (int j = k; j < row.length; j++) {
      row[j] -= (p * a[j] + q * b[j]) + (r * c[j] + s * d[j]);
    }
  }

  @Override
  public double combine(double a, double[] x, double b, double[] y, int from, int to) {
    double squares = 0;
    for (int i = from; i < to; i++) {
      y[i] = a * x[i] + b * y[i];
      squares += y[i] * y[i];
    }
    return squares;
  }

  @Override
  public void subtractMultiple(double factor, double[] a, int i, int count, double[] out, int o) {
    for (int k = 0; k < count; k++) {
      out[o + k] -= factor * a[i + k];
    }
  }

  @Override
  public double dot(double[] x, double[] y, int from, int to) {
    return dot(x, from, y, from, to - from);
  }

  @Override
  public void combine(int[] picks, int first, int count, double[] in, double[] out, int o) {
    for (int k = 0, p = 4 * first; k < count; k++, p += 4) {
      out[o + k] = (in[picks[p]] - in[picks[p + 1]]) - (in[picks[p + 2]] - in[picks[p + 3]]);
    }
  }
}
