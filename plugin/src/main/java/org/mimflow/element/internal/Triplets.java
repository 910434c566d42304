package org.mimflow.element.internal;

import java.util.Arrays;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.internal.util.DoubleList;
import org.mimflow.internal.util.IntList;

/** Collects the entries of a sparse MTJ matrix. Entries at one place add up. */
public final class Triplets {
  private final int rowCount;
  private final int columnCount;
  private final IntList rows = new IntList();
  private final IntList columns = new IntList();
  private final DoubleList values = new DoubleList();

  public Triplets(int rowCount, int columnCount) {
    this.rowCount = rowCount;
    this.columnCount = columnCount;
  }

  public void add(int row, int column, double value) {
    rows.add(row);
    columns.add(column);
    values.add(value);
  }

  public CompRowMatrix toMatrix() {
    int[] counts = new int[rowCount];
    for (int i = 0; i < rows.size(); i++) {
      counts[rows.get(i)]++;
    }
    int[][] pattern = new int[rowCount][];
    Arrays.setAll(pattern, row -> new int[counts[row]]);
    for (int i = 0; i < rows.size(); i++) {
      pattern[rows.get(i)][--counts[rows.get(i)]] = columns.get(i);
    }
    Arrays.setAll(pattern, row -> distinct(pattern[row]));
    CompRowMatrix matrix = new CompRowMatrix(rowCount, columnCount, pattern);
    for (int i = 0; i < rows.size(); i++) {
      matrix.add(rows.get(i), columns.get(i), values.get(i));
    }
    return matrix;
  }

  private static int[] distinct(int[] columns) {
    Arrays.sort(columns);
    int count = 0;
    for (int column : columns) {
      if (count == 0 || columns[count - 1] != column) {
        columns[count++] = column;
      }
    }
    return Arrays.copyOf(columns, count);
  }
}
