package org.mimflow.solver.internal.krylov;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;

/**
 * Starts each solve of a sequence from the best combination of the last ones, in the energy of its
 * matrix (Fischer, 1998). The stages of a time step change so alike that this leaves few digits to
 * iterate for. The matrix may change on the way. All ranks call it together.
 */
public final class EarlierSolutions {
  /** The changes that are kept, as far as they fit in this share of the heap. */
  private static final int MOST = 8;

  private static final double HEAP = 0.1;

  /** A change is left out if all but this share of its energy is that of later ones. */
  private static final double DEPENDENT = 1e-13;

  private final Communicator communicator;

  /** From each solution to the next, the latest first. */
  private final List<double[]> changes = new ArrayList<>();

  /** For each of the earliest changes: its energy products with itself and those before it. */
  private final List<double[]> products = new ArrayList<>();

  /** The matrix of those products, whose set-up must be free to go. */
  private WeakReference<LinearMap> known = new WeakReference<>(null);

  private double[] last = {};
  private boolean empty = true;

  public EarlierSolutions(Communicator communicator) {
    this.communicator = communicator;
  }

  /** The latest solution, which must not be changed; or nothing. */
  public double[] last() {
    return last;
  }

  /** {@code clear} zeroes the entries of a change that are no unknowns of this rank. */
  public void add(double[] solution, Consumer<double[]> clear) {
    double[] change = last;
    boolean first = empty;
    empty = false;
    last = solution.clone();
    if (first) {
      return;
    }
    ThreadedVector.combine(1, solution, -1, change);
    clear.accept(change);
    changes.add(0, change);
    double room = HEAP * Runtime.getRuntime().maxMemory() / (Double.BYTES * (last.length + 1.0));
    if (communicator.any(changes.size() > Math.min(MOST, room))) {
      changes.remove(changes.size() - 1);
      if (!products.isEmpty()) {
        products.remove(products.size() - 1);
      }
      products.replaceAll(row -> Arrays.copyOf(row, row.length - 1));
    }
  }

  /**
   * Sets a step towards the solution for a residual, and returns whether it is other than zero.
   * Products are kept while the matrix is the same object.
   */
  @SuppressWarnings("ReferenceEquality")
  public boolean predict(LinearMap matrix, double[] residual, double[] step) {
    if (matrix != known.get()) {
      products.clear();
      known = new WeakReference<>(matrix);
    }
    for (int i = changes.size() - products.size() - 1; i >= 0; i--) {
      matrix.apply(changes.get(i), step);
      products.add(0, dots(i, step));
    }
    double[] amounts = solve(dots(0, residual));
    Vectors.clear(step);
    for (int i = 0; i < amounts.length; i++) {
      if (amounts[i] != 0) {
        ThreadedVector.combine(amounts[i], changes.get(i), 1, step);
      }
    }
    return Vectors.largest(amounts) > 0;
  }

  private double[] dots(int from, double[] vector) {
    double[] dots = new double[changes.size() - from];
    Arrays.setAll(dots, i -> ThreadedVector.dot(changes.get(from + i), vector));
    return communicator.sum(dots);
  }

  /** Gauss's elimination in place of the right side, which passes over dependent changes. */
  private double[] solve(double[] right) {
    double[][] rows = products.stream().map(double[]::clone).toArray(double[][]::new);
    for (int k = 0; k < rows.length; k++) {
      if (!(rows[k][0] > DEPENDENT * Math.abs(products.get(k)[0]))) {
        rows[k][0] = Double.POSITIVE_INFINITY;
      }
      for (int i = 1; i < rows[k].length; i++) {
        double factor = rows[k][i] / rows[k][0];
        right[k + i] -= factor * right[k];
        for (int j = i; j < rows[k].length; j++) {
          rows[k + i][j - i] -= factor * rows[k][j];
        }
      }
    }
    for (int k = rows.length - 1; k >= 0; k--) {
      for (int i = 1; i < rows[k].length; i++) {
        right[k] -= rows[k][i] * right[k + i];
      }
      right[k] /= rows[k][0];
    }
    return right;
  }
}
