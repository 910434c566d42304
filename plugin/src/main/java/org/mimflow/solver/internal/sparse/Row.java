package org.mimflow.solver.internal.sparse;

import java.util.Arrays;

/** One row of a sparse matrix while it is summed up. */
public final class Row {
  int[] columns = new int[1024];
  double[] values = new double[1024];

  /** The row lies from start to end; earlier rows of the same piece lie before it. */
  int start;

  int end;

  /** For each column, where it was last put. */
  private final int[] places;

  Row(int columnCount) {
    places = new int[columnCount];
  }

  /** Where a column is in this row, or -1. */
  int find(int column) {
    int place = places[column];
    return place >= start && place < end && columns[place] == column ? place : -1;
  }

  public void add(int column, double value) {
    int place = find(column);
    if (place >= 0) {
      values[place] += value;
      return;
    }
    if (end == columns.length) {
      columns = Arrays.copyOf(columns, 2 * end);
      values = Arrays.copyOf(values, 2 * end);
    }
    places[column] = end;
    columns[end] = column;
    values[end++] = value;
  }

  /** Adds a multiple of another matrix's row. */
  void add(double factor, SparseMatrix matrix, int row) {
    for (int at = matrix.starts()[row], last = matrix.starts()[row + 1]; at < last; at++) {
      add(matrix.columns()[at], factor * matrix.values()[at]);
    }
  }
}
