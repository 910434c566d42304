package org.mimflow.solver.internal.sparse;

import no.uib.cipr.matrix.AbstractVector;
import no.uib.cipr.matrix.Vector;
import org.mimflow.internal.Parallel;

/** An MTJ vector whose arithmetic is shared among threads, with sums in a fixed order. */
public final class ThreadedVector extends AbstractVector {
  /** Enough entries to be worth handing to another thread. */
  public static final int GRAIN = 1 << 15;

  private static final long serialVersionUID = 1;

  private final double[] data;

  /** Wraps the array. */
  public ThreadedVector(double[] data) {
    super(data.length);
    this.data = data;
  }

  public static double[] data(Vector vector) {
    return ((ThreadedVector) vector).data;
  }

  /** y = a x + b y. */
  public static void combine(double a, double[] x, double b, double[] y) {
    Parallel.forRange(
        y.length,
        GRAIN,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            y[i] = a * x[i] + b * y[i];
          }
        });
  }

  public static double dot(double[] x, double[] y) {
    return Parallel.sum(
        x.length,
        GRAIN,
        (from, to) -> {
          double even = 0;
          double odd = 0;
          int i = from;
          for (; i + 1 < to; i += 2) {
            even += x[i] * y[i];
            odd += x[i + 1] * y[i + 1];
          }
          return even + odd + (i < to ? x[i] * y[i] : 0);
        });
  }

  @Override
  public double get(int index) {
    return data[index];
  }

  @Override
  public void set(int index, double value) {
    data[index] = value;
  }

  @Override
  public Vector set(Vector y) {
    System.arraycopy(data(y), 0, data, 0, size);
    return this;
  }

  @Override
  public ThreadedVector copy() {
    return new ThreadedVector(data.clone());
  }

  @Override
  public Vector scale(double alpha) {
    combine(0, data, alpha, data);
    return this;
  }

  @Override
  public Vector add(double alpha, Vector y) {
    combine(alpha, data(y), 1, data);
    return this;
  }

  @Override
  public double dot(Vector y) {
    return dot(data, data(y));
  }

  @Override
  protected double norm2() {
    return Math.sqrt(dot(data, data));
  }
}
