package org.mimflow.solver.internal.amg;

import java.util.ArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.DenseLu;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * A K-cycle of multigrid by pairwise aggregation, after Notay (2010), for M-matrices that need not
 * be symmetric. It is not linear, so the iteration around it must be flexible.
 */
public final class Aggregation implements LinearMap {
  /** A coupling is strong from this share of its row's strongest on. */
  private static final double STRONG = 0.25;

  /**
   * Smoothing alone settles a row whose couplings add up to less than this share of its diagonal.
   */
  private static final double DOMINATED = 0.2;

  private static final int DIRECT_SIZE = 200;

  /** A level must be so many times smaller than the one above to be visited twice. */
  private static final double TWICE_FROM = 2.5;

  /** The second visit is left out once the first leaves less than this share of the residual. */
  private static final double ENOUGH = 0.25;

  private final SparseMatrix matrix;
  private final double[] diagonal;

  /** By row: its coarse unknown, or -1. */
  private final int[] aggregates;

  private final SparseMatrix coarse;
  private final LinearMap coarser;
  private final @Nullable FlexibleGmres twice;
  private final double[] right;
  private final double[] correction;

  private Aggregation(SparseMatrix matrix) {
    this.matrix = matrix;
    this.diagonal = matrix.diagonal();
    int[] pairs = pair(matrix);
    SparseMatrix halved = summed(matrix, pairs);
    int[] fours = pair(halved);
    this.aggregates = Arrays.stream(pairs).map(pair -> pair < 0 ? -1 : fours[pair]).toArray();
    this.coarse = summed(halved, fours);
    this.coarser = of(coarse);
    this.right = new double[coarse.rowCount()];
    this.correction = new double[right.length];
    this.twice =
        coarser instanceof Aggregation && right.length * TWICE_FROM < aggregates.length
            ? new FlexibleGmres(
                (from, to) -> coarse.multiply(from, to, false),
                coarser,
                Communicator.SELF,
                new ArrayList<>())
            : null;
  }

  public static LinearMap of(SparseMatrix matrix) {
    int size = matrix.rowCount();
    if (size > DIRECT_SIZE) {
      return new Aggregation(matrix);
    }
    DenseLu factor = new DenseLu(Lanes.SCALAR, size, size);
    for (int row = 0; row < size; row++) {
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        factor.rows[row][matrix.columns()[at]] += matrix.values()[at];
      }
    }
    factor.eliminate();
    return (b, x) -> {
      System.arraycopy(b, 0, x, 0, size);
      factor.forward(x);
      factor.backward(x);
    };
  }

  /**
   * Joins each row with its strongest free neighbour, or if none is strong with its strongest's
   * pair. A coupling counts as far as it goes both ways, since smoothing settles the rest.
   */
  private static int[] pair(SparseMatrix matrix) {
    int[] pairs = new int[matrix.rowCount()];
    Arrays.fill(pairs, -1);
    for (int row = 0, count = 0; row < pairs.length; row++) {
      int[] best = {-1, -1};
      double[] most = {0, 0};
      double own = 0;
      double others = 0;
      for (int at = matrix.starts()[row]; pairs[row] < 0 && at < matrix.starts()[row + 1]; at++) {
        int column = matrix.columns()[at];
        double value = matrix.values()[at];
        double pull = column == row ? 0 : Math.min(-value, -mirrored(matrix, row, column));
        int taken = pairs[column] < 0 ? 0 : 1;
        own += column == row ? value : 0;
        others += Math.max(0, pull);
        if (column != row && pull > most[taken]) {
          most[taken] = pull;
          best[taken] = column;
        }
      }
      if (others > DOMINATED * own && most[0] > STRONG * most[1]) {
        pairs[row] = pairs[best[0]] = count++;
      } else if (others > DOMINATED * own && best[1] >= 0) {
        pairs[row] = pairs[best[1]];
      }
    }
    return pairs;
  }

  /** The entry across the diagonal. */
  private static double mirrored(SparseMatrix matrix, int row, int column) {
    for (int at = matrix.starts()[column]; at < matrix.starts()[column + 1]; at++) {
      if (matrix.columns()[at] == row) {
        return matrix.values()[at];
      }
    }
    return 0;
  }

  private static SparseMatrix summed(SparseMatrix matrix, int[] aggregates) {
    int count = Arrays.stream(aggregates).max().orElse(-1) + 1;
    int[] starts = new int[aggregates.length + 1];
    Arrays.setAll(
        starts, row -> row == 0 ? 0 : starts[row - 1] + (aggregates[row - 1] < 0 ? 0 : 1));
    double[] ones = new double[starts[aggregates.length]];
    Arrays.fill(ones, 1);
    SparseMatrix prolongation =
        new SparseMatrix(
            count, starts, Arrays.stream(aggregates).filter(any -> any >= 0).toArray(), ones);
    return prolongation.transpose().times(matrix, prolongation);
  }

  @Override
  public void apply(double[] b, double[] x) {
    Vectors.clear(x);
    for (int row = 0; row < x.length; row++) {
      x[row] += residual(b, x, row) / diagonal[row];
    }
    Vectors.clear(right);
    for (int row = 0; row < x.length; row++) {
      if (aggregates[row] >= 0) {
        right[aggregates[row]] += residual(b, x, row);
      }
    }
    if (twice != null) {
      Vectors.clear(correction);
      twice.solve(right, correction, ENOUGH, 2);
    } else {
      coarser.apply(right, correction);
    }
    for (int row = 0; row < x.length; row++) {
      x[row] += aggregates[row] < 0 ? 0 : correction[aggregates[row]];
    }
    for (int row = x.length - 1; row >= 0; row--) {
      x[row] += residual(b, x, row) / diagonal[row];
    }
  }

  private double residual(double[] b, double[] x, int row) {
    int[] columns = matrix.columns();
    double[] values = matrix.values();
    double sum = b[row];
    for (int at = matrix.starts()[row], end = matrix.starts()[row + 1]; at < end; at++) {
      sum -= values[at] * x[columns[at]];
    }
    return sum;
  }
}
