package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mimflow.internal.kernel.TensorMap;
import org.mimflow.internal.poly.Table;

/**
 * The matrix of two families of tensor-product functions under a weight at some points, by sum
 * factorization.
 */
public final class Products {
  private final TensorMap map;
  private final int[] rows;
  private final int[] columns;

  /** Each has one table for each axis, with a row for each function and a column for each point. */
  public Products(Table[] left, Table[] right) {
    Table[] pairs = new Table[left.length];
    Arrays.setAll(pairs, axis -> pair(left[axis], right[axis]));
    this.map = new TensorMap(pairs);
    this.rows = new int[map.rows];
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

  /** Adds the matrix to a block of another. The weights start at an entry. */
  public void add(double[] weights, int from, double[][] matrix, int firstRow, int firstColumn) {
    double[] sums = map.apply(weights, from);
    for (int entry = 0; entry < sums.length; entry++) {
      matrix[firstRow + rows[entry]][firstColumn + columns[entry]] += sums[entry];
    }
  }
}
