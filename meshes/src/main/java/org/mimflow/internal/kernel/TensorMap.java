package org.mimflow.internal.kernel;

import java.util.Arrays;
import org.mimflow.internal.poly.Table;

/**
 * One table along each axis of a tensor, for one cell at a time. Any number of threads may use it.
 */
public final class TensorMap {
  /** Up to so many entries, the whole matrix is quicker than sum factorization. */
  private static final int MOST_DENSE = 400;

  public final int rows;
  public final int columns;
  private final Table[] tables;
  private final double[] dense;

  public TensorMap(Table... tables) {
    this.tables = tables.clone();
    this.rows = Arrays.stream(tables).mapToInt(Table::rows).reduce(1, Math::multiplyExact);
    this.columns = Arrays.stream(tables).mapToInt(Table::columns).reduce(1, Math::multiplyExact);
    this.dense =
        (long) rows * columns <= MOST_DENSE ? Table.kronecker(tables).entries() : new double[0];
  }

  /** The image of the tensor that starts at an entry. */
  public double[] apply(double[] in, int from) {
    return apply(in, from, new double[rows]);
  }

  /** The same into a given array, which it returns. */
  public double[] apply(double[] in, int from, double[] out) {
    if (dense.length == 0) {
      new Contraction(Lanes.SCALAR).apply(tables, in, from, out, 0);
      return out;
    }
    for (int row = 0, at = 0; row != rows; row++) {
      double sum = 0;
      for (int column = from, end = from + columns; column != end; column++) {
        sum += dense[at++] * in[column];
      }
      out[row] = sum;
    }
    return out;
  }
}
