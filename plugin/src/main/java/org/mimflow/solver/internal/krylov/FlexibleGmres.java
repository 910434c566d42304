package org.mimflow.solver.internal.krylov;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;

/**
 * Saad's flexible GMRES (1993). MTJ's has a fixed preconditioner on the left, and no sums over
 * ranks.
 */
public final class FlexibleGmres {
  private static final int RESTART = 40;

  private final LinearMap matrix;
  private final LinearMap preconditioner;
  private final Communicator communicator;

  /**
   * Each vector of the basis, and then its preconditioned direction. They are kept for later
   * solves.
   */
  private final List<double[]> vectors = new ArrayList<>();

  /** Each entry of a vector must be zero on all ranks but one. */
  public FlexibleGmres(LinearMap matrix, LinearMap preconditioner, Communicator communicator) {
    this.matrix = matrix;
    this.preconditioner = preconditioner;
    this.communicator = communicator;
  }

  /**
   * Iterates from x = 0 until the residual has fallen by a factor, and returns the iterations. The
   * caller judges the result.
   */
  public int solve(double[] b, double[] x, double reduction, int most) {
    double target = reduction * Math.sqrt(dot(b, b));
    double[] residual = vector(0, b.length);
    System.arraycopy(b, 0, residual, 0, b.length);
    int iterations = 0;
    for (int done = RESTART; done == RESTART && iterations < most; iterations += done) {
      if (iterations > 0) {
        matrix.apply(x, residual);
        ThreadedVector.combine(1, b, -1, residual);
      }
      done = cycle(residual, x, target, Math.min(RESTART, most - iterations));
    }
    return iterations;
  }

  private int cycle(double[] residual, double[] x, double target, int most) {
    double[] right = new double[most + 1];
    right[0] = Math.sqrt(dot(residual, residual));
    ThreadedVector.combine(0, residual, 1 / right[0], residual);
    double[][] columns = new double[most][most + 1];
    double[][] rotations = new double[most][2];
    int count = 0;
    for (; count < most && Math.abs(right[count]) > target; count++) {
      double[] direction = vector(2 * count + 1, x.length);
      double[] next = vector(2 * count + 2, x.length);
      preconditioner.apply(vectors.get(2 * count), direction);
      matrix.apply(direction, next);
      double[] column = columns[count];
      for (int i = 0; i <= count; i++) {
        column[i] = dot(next, vectors.get(2 * i));
        ThreadedVector.combine(-column[i], vectors.get(2 * i), 1, next);
      }
      column[count + 1] = Math.sqrt(dot(next, next));
      ThreadedVector.combine(0, next, 1 / column[count + 1], next);
      for (int i = 0; i < count; i++) {
        rotate(rotations[i], column, i);
      }
      double length = Math.hypot(column[count], column[count + 1]);
      rotations[count] = new double[] {column[count] / length, column[count + 1] / length};
      rotate(rotations[count], column, count);
      rotate(rotations[count], right, count);
    }
    for (int j = count - 1; j >= 0; j--) {
      double amount = right[j] / columns[j][j];
      Lanes.SCALAR.subtractMultiple(amount, columns[j], 0, j, right, 0);
      ThreadedVector.combine(amount, vectors.get(2 * j + 1), 1, x);
    }
    return count;
  }

  private double[] vector(int index, int length) {
    if (index == vectors.size()) {
      vectors.add(new double[length]);
    }
    return vectors.get(index);
  }

  /** Givens's rotation of entries i and i + 1. */
  private static void rotate(double[] rotation, double[] vector, int i) {
    double first = rotation[0] * vector[i] + rotation[1] * vector[i + 1];
    vector[i + 1] = rotation[0] * vector[i + 1] - rotation[1] * vector[i];
    vector[i] = first;
  }

  private double dot(double[] one, double[] other) {
    return communicator.sum(ThreadedVector.dot(one, other))[0];
  }
}
