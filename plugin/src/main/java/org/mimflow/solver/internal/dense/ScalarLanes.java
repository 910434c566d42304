package org.mimflow.solver.internal.dense;

import org.mimflow.internal.Table;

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
    for (int k = count - 1; k >= 0; k--) {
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
  public void subtractProducts(double[] a, int i, double[] b, int count, double[] out) {
    for (int k = 0; k < count; k++) {
      out[k] -= a[i + k] * b[k];
    }
  }

  @Override
  public void negate(double[] a, int i, int count, double[] out, int o) {
    for (int k = 0; k < count; k++) {
      out[o + k] = -a[i + k];
    }
  }

  @Override
  public double dotDown(double[] a, int i, double[] b, int j, int count) {
    double sum = 0;
    for (int k = count - 1; k >= 0; k--) {
      sum += a[i + k] * b[j + k];
    }
    return sum;
  }

  @Override
  public void subtractMultiple(double factor, double[] a, int i, int count, double[] out, int o) {
    for (int k = 0; k < count; k++) {
      out[o + k] -= factor * a[i + k];
    }
  }

  @Override
  public void contract(Table table, double[] in, int i, double[] out, int o, int outer, int inner) {
    table.apply(in, i, out, o, outer, inner);
  }

  @Override
  public void combine(int[] picks, int first, int count, double[] in, double[] out, int o) {
    for (int k = 0, p = 4 * first; k < count; k++, p += 4) {
      out[o + k] = (in[picks[p]] - in[picks[p + 1]]) - (in[picks[p + 2]] - in[picks[p + 3]]);
    }
  }
}
