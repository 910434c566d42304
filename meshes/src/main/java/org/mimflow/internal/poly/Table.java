package org.mimflow.internal.poly;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;

/** A small dense matrix, stored by rows, that acts along one axis of a tensor. */
public record Table(int rows, int columns, double[] entries) {
  /** From so many adjacent numbers on, the innermost loop runs along them. */
  private static final int LONG_RUN = 16;

  /** One row for each point, holding what the functions give there. */
  public static Table at(double[] points, DoubleFunction<double[]> functions) {
    return of(points.length, row -> functions.apply(points[row]));
  }

  public static Table of(int rows, IntFunction<double[]> row) {
    double[] first = row.apply(0);
    double[] entries = Arrays.copyOf(first, rows * first.length);
    for (int r = 1; r < rows; r++) {
      System.arraycopy(row.apply(r), 0, entries, r * first.length, first.length);
    }
    return new Table(rows, first.length, entries);
  }

  public double get(int row, int column) {
    return entries[row * columns + column];
  }

  public double[] row(int row) {
    return Arrays.copyOfRange(entries, row * columns, (row + 1) * columns);
  }

  public Table transpose() {
    double[] flipped = new double[entries.length];
    for (int i = 0; i < entries.length; i++) {
      flipped[i % columns * rows + i / columns] = entries[i];
    }
    return new Table(columns, rows, flipped);
  }

  public Table times(Table right) {
    double[] product = new double[rows * right.columns];
    apply(right.entries, 0, product, 0, 1, right.columns);
    return new Table(rows, right.columns, product);
  }

  /** Sets out[o][row][i] to the sum over columns of this[row][column] in[o][column][i]. */
  public void apply(double[] in, int inStart, double[] out, int outStart, int outer, int inner) {
    if (inner >= LONG_RUN && columns > 1) {
      for (int o = 0; o < outer; o++) {
        for (int r = 0; r < rows; r++) {
          applyRow(
              r, in, inStart + o * columns * inner, out, outStart + (o * rows + r) * inner, inner);
        }
      }
      return;
    }
    for (int o = 0; o < outer; o++) {
      for (int r = 0; r < rows; r += 2) {
        // Two rows share a pass; past the end the last is simply done again.
        int next = Math.min(r + 1, rows - 1);
        for (int i = 0; i < inner; i++) {
          double sum = 0;
          double other = 0;
          for (int c = 0, at = inStart + o * columns * inner + i; c != columns; c++, at += inner) {
            sum += entries[r * columns + c] * in[at];
            other += entries[next * columns + c] * in[at];
          }
          out[outStart + (o * rows + r) * inner + i] = sum;
          out[outStart + (o * rows + next) * inner + i] = other;
        }
      }
    }
  }

  /** Its sums have the same order as those of short runs, and so the same round-off. */
  private void applyRow(int row, double[] in, int from, double[] out, int to, int count) {
    double first = get(row, 0);
    double second = get(row, 1);
    for (int i = 0; i < count; i++) {
      out[to + i] = first * in[from + i] + second * in[from + count + i];
    }
    for (int column = 2; column < columns; column++) {
      double factor = get(row, column);
      for (int i = 0, at = from + column * count; i < count; i++) {
        out[to + i] += factor * in[at + i];
      }
    }
  }

  /** The Kronecker product: one table that does what these do along a tensor's axes. */
  public static Table kronecker(Table[] tables) {
    return Arrays.stream(tables).reduce(Table::thenAlong).orElseThrow();
  }

  private Table thenAlong(Table second) {
    return of(rows * second.rows, row -> Tensors.outer(row(row % rows), second.row(row / rows)));
  }

  /** The same table for every axis. */
  public Table[] onAxes(int dimension) {
    Table[] tables = new Table[dimension];
    Arrays.fill(tables, this);
    return tables;
  }
}
