package org.mimflow.solver.internal.krylov;

import no.uib.cipr.matrix.AbstractVector;
import no.uib.cipr.matrix.Vector;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;

/** An MTJ vector whose arithmetic is shared among threads, with sums in a fixed order. */
public final class ThreadedVector extends AbstractVector {

  private static final long serialVersionUID = 1;

  private final double[] data;

  /** A factor that the entries still lack. Scaling and then adding takes one pass. */
  private double pending = 1;

  /** The sum of squares if the last change happened to give it, and else NaN. */
  private double squares = Double.NaN;

  /** Wraps the array. */
  public ThreadedVector(double[] data) {
    super(data.length);
    this.data = data;
  }

  /** The entries, which the caller may change. */
  public static double[] data(Vector vector) {
    ThreadedVector own = (ThreadedVector) vector;
    if (own.pending != 1) {
      combine(0, own.data, own.pending, own.data);
      own.pending = 1;
    }
    own.squares = Double.NaN;
    return own.data;
  }

  /** y = a x + b y. Returns the sum of y's squares. */
  public static double combine(double a, double[] x, double b, double[] y) {
    return Parallel.sum(
        y.length,
        Parallel.GRAIN,
        (from, to) -> Lanes.forLength(y.length).combine(a, x, b, y, from, to));
  }

  /** y = a diagonal matrix times x. */
  public static void multiply(double[] diagonal, double[] x, double[] y) {
    Parallel.forRange(
        y.length,
        Parallel.GRAIN,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            y[i] = diagonal[i] * x[i];
          }
        });
  }

  public static double dot(double[] x, double[] y) {
    return Parallel.sum(
        x.length, Parallel.GRAIN, (from, to) -> Lanes.forLength(x.length).dot(x, y, from, to));
  }

  @Override
  public double get(int index) {
    return data(this)[index];
  }

  @Override
  public void set(int index, double value) {
    data(this)[index] = value;
  }

  @Override
  public Vector set(Vector y) {
    System.arraycopy(data(y), 0, data(this), 0, size);
    return this;
  }

  @Override
  public ThreadedVector copy() {
    return new ThreadedVector(data(this).clone());
  }

  @Override
  public Vector scale(double alpha) {
    pending *= alpha;
    squares = Double.NaN;
    return this;
  }

  @Override
  public Vector add(double alpha, Vector y) {
    double[] added = data(y);
    squares = combine(alpha, added, pending, data);
    pending = 1;
    return this;
  }

  @Override
  public double dot(Vector y) {
    return dot(data(this), data(y));
  }

  @Override
  protected double norm2() {
    squares = Double.isNaN(squares) ? dot(this) : squares;
    return Math.sqrt(squares);
  }
}
