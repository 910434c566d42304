package org.mimflow.solver.internal.sparse;

import java.util.Arrays;

/** One row of a sparse matrix while it is summed up. */
public final class Row {
  int[] columns = new int[1024];
  double[] values = new double[1024];

  /** The row lies from start to end; earlier rows of the same piece lie before it. */
  int start;

  int end;

  /** For each column, where it was last put, counting all entries that were ever made. */
  private final int[] places;

  private int offset = 1;

  Row(int columnCount) {
    places = new int[columnCount];
  }

  /** Empties the arrays. */
  void clear() {
    if (offset > 1 << 30) {
      Arrays.fill(places, 0);
      offset = 1;
    }
    offset += end;
    start = end = 0;
  }

  private void reserve(int count) {
    if (end + count > columns.length) {
      columns = Arrays.copyOf(columns, 2 * (end + count));
      values = Arrays.copyOf(values, columns.length);
    }
  }

  /** Where a column is in this row, or -1. */
  int find(int column) {
    int place = places[column] - offset;
    return place >= start ? place : -1;
  }

  public void add(int column, double value) {
    int place = find(column);
    if (place >= 0) {
      values[place] += value;
      return;
    }
    reserve(1);
    places[column] = end + offset;
    columns[end] = column;
    values[end++] = value;
  }

  /** Adds a multiple of another matrix's row. */
  void add(double factor, SparseMatrix matrix, int row) {
    int first = matrix.starts()[row];
    int last = matrix.starts()[row + 1];
    reserve(last - first);
    int[] theirColumns = matrix.columns();
    double[] theirValues = matrix.values();
    int next = end;
    // No branch: whether a column is new cannot be predicted.
    for (int at = first; at < last; at++) {
      int column = theirColumns[at];
      int place = places[column] - offset;
      int isNew = (place - start) >> 31;
      place += (next - place) & isNew;
      values[next] = 0;
      columns[place] = column;
      places[column] = place + offset;
      values[place] += factor * theirValues[at];
      next -= isNew;
    }
    end = next;
  }
}
