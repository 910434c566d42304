package org.mimflow.solver.internal.amg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.DenseLu;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * A K-cycle of multigrid by pairwise aggregation, after Notay (2010), for M-matrices that need not
 * be symmetric. The coarse correction is raised, as for {@link Aggregates}. It is not linear, so
 * the iteration around it must be flexible.
 */
public final class Aggregation implements LinearMap {
  /** A coupling is strong from this share of its row's strongest on. */
  private static final double STRONG = 0.25;

  /**
   * Smoothing alone settles a row whose couplings add up to less than this share of its diagonal.
   */
  private static final double DOMINATED = 0.2;

  private static final int DIRECT_SIZE = 60;
  private static final double OVERCORRECTION = 1.6;

  /** A level must be so many times smaller than the one above to be visited twice. */
  private static final double TWICE_FROM = 2.5;

  /** The second visit is left out once the first leaves less than this share of the residual. */
  private static final double ENOUGH = 0.25;

  private final GaussSeidel smoother;

  /** By row: its coarse unknown, or -1. */
  private final int[] aggregates;

  /** By coarse unknown: its rows. */
  private final SparseMatrix members;

  private final double[] smoothed;
  private final LinearMap coarser;
  private final @Nullable FlexibleGmres twice;
  private final double[] right;
  private final double[] correction;

  private Aggregation(SparseMatrix matrix) {
    int[] pairs = pair(matrix);
    SparseMatrix halved = summed(matrix, pairs, SparseMatrix.members(pairs));
    int[] fours = pair(halved);
    this.aggregates = pairs;
    for (int row = 0; row < pairs.length; row++) {
      aggregates[row] = pairs[row] < 0 ? -1 : fours[pairs[row]];
    }
    this.members = SparseMatrix.members(aggregates);
    SparseMatrix coarse = summed(halved, fours, SparseMatrix.members(fours));
    this.coarser = of(coarse);
    this.smoother = new GaussSeidel(matrix);
    this.smoothed = new double[aggregates.length];
    this.right = new double[coarse.rowCount()];
    this.correction = new double[right.length];
    this.twice =
        coarser instanceof Aggregation && right.length * TWICE_FROM < aggregates.length
            ? new FlexibleGmres(
                (from, to) -> coarse.multiply(from, to, false), coarser, Communicator.SELF)
            : null;
  }

  /** It reorders the entries within each row. */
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
      if (pairs[row] >= 0) {
        continue;
      }
      int free = -1;
      int taken = -1;
      double ofFree = 0;
      double ofTaken = 0;
      double own = 0;
      double others = 0;
      for (int at = matrix.starts()[row]; at != matrix.starts()[row + 1]; at++) {
        int column = matrix.columns()[at];
        double value = matrix.values()[at];
        double pull = column == row ? 0 : -Math.max(value, matrix.mirrored(row, column));
        own += column == row ? value : 0;
        others += pull > 0 ? pull : 0;
        if (pairs[column] < 0 && pull > ofFree) {
          ofFree = pull;
          free = column;
        } else if (pairs[column] >= 0 && pull > ofTaken) {
          ofTaken = pull;
          taken = column;
        }
      }
      if (others > DOMINATED * own && ofFree > STRONG * ofTaken) {
        pairs[row] = pairs[free] = count++;
      } else if (others > DOMINATED * own && taken >= 0) {
        pairs[row] = pairs[taken];
      }
    }
    return pairs;
  }

  private static SparseMatrix summed(SparseMatrix matrix, int[] aggregates, SparseMatrix members) {
    return SparseMatrix.build(
        members.rowCount(),
        members.rowCount(),
        () ->
            (index, sum) -> {
              for (int i = members.starts()[index]; i != members.starts()[index + 1]; i++) {
                int row = members.columns()[i];
                for (int at = matrix.starts()[row]; at != matrix.starts()[row + 1]; at++) {
                  int column = aggregates[matrix.columns()[at]];
                  if (column >= 0) {
                    sum.add(column, matrix.values()[at]);
                  }
                }
              }
            });
  }

  @Override
  public void apply(double[] b, double[] x) {
    smoother.forward(b, smoothed);
    Parallel.forRange(right.length, SparseMatrix.GRAIN, this::restrict);
    if (twice != null) {
      Vectors.clear(correction);
      twice.solve(right, correction, ENOUGH, 2);
    } else {
      coarser.apply(right, correction);
    }
    Parallel.forRange(x.length, Parallel.GRAIN, this::prolong);
    smoother.backward(b, smoothed, x);
  }

  private void restrict(int from, int to) {
    for (int index = from; index != to; index++) {
      double sum = 0;
      for (int i = members.starts()[index]; i != members.starts()[index + 1]; i++) {
        sum += smoother.residual(members.columns()[i], smoothed);
      }
      right[index] = sum;
    }
  }

  private void prolong(int from, int to) {
    for (int row = from; row != to; row++) {
      smoothed[row] += aggregates[row] < 0 ? 0 : OVERCORRECTION * correction[aggregates[row]];
    }
  }
}
