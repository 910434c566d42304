package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Table;

/**
 * The matrix of two families of tensor-product functions under a weight at some points, by sum
 * factorization.
 */
public final class Products {
  private final Table[] pairs;
  private final int[] rows;
  private final int[] columns;

  /** Each has one table for each axis, with a row for each function and a column for each point. */
  public Products(Table[] left, Table[] right) {
    this.pairs = new Table[left.length];
    Arrays.setAll(pairs, axis -> pair(left[axis], right[axis]));
    this.rows = new int[Arrays.stream(pairs).mapToInt(Table::rows).reduce(1, Math::multiplyExact)];
    this.columns = new int[rows.length];
    for (int entry = 0; entry < rows.length; entry++) {
      for (int axis = 0, rest = entry, down = 1, along = 1; axis < left.length; axis++) {
        rows[entry] += down * (rest % pairs[axis].rows() / right[axis].rows());
        columns[entry] += along * (rest % right[axis].rows());
        rest /= pairs[axis].rows();
        down *= left[axis].rows();
        along *= right[axis].rows();
      }
    }
  }

  private static Table pair(Table left, Table right) {
    return Table.of(
        left.rows() * right.rows(),
        pair ->
            IntStream.range(0, left.columns())
                .mapToDouble(
                    q -> left.get(pair / right.rows(), q) * right.get(pair % right.rows(), q))
                .toArray());
  }

  /** Adds the matrix to a block of another. */
  public void add(double[] weights, double[][] matrix, int firstRow, int firstColumn) {
    double[] sums = new double[rows.length];
    new Contraction(Lanes.SCALAR).apply(pairs, weights, 0, sums, 0);
    for (int entry = 0; entry < sums.length; entry++) {
      matrix[firstRow + rows[entry]][firstColumn + columns[entry]] += sums[entry];
    }
  }
}
