package org.mimflow.element.internal;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import no.uib.cipr.matrix.sparse.CompRowMatrix;

/** Collects the entries of a sparse MTJ matrix. Entries at one place add up. */
public final class Triplets {
  private final int rowCount;
  private final int columnCount;
  private final IntArrayList rows = new IntArrayList();
  private final IntArrayList columns = new IntArrayList();
  private final DoubleArrayList values = new DoubleArrayList();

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
