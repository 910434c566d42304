package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import org.mimflow.internal.poly.Vectors;

/**
 * What one well or exchange gives to each of its cells.
 *
 * @param cells in rising order, and the same at all times
 */
public record Inflows(int[] cells, double[] amounts) {
  public double into(int cell) {
    int place = Arrays.binarySearch(cells, cell);
    return place < 0 ? 0 : amounts[place];
  }

  public double total() {
    return Arrays.stream(amounts).sum();
  }

  public Inflows plus(double factor, Inflows other) {
    return new Inflows(cells, Vectors.plus(amounts, factor, other.amounts));
  }
}
