package org.mimflow.solver.internal.amg;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;

/** One row of a sparse matrix while it is summed up. Entries that come to zero are left out. */
public final class SparseAccumulator {
  /** The columns that were zero when something was added. One may come twice. */
  int[] columns = new int[256];

  int count;

  private final double[] sums;

  SparseAccumulator(int columnCount) {
    sums = new double[columnCount];
  }

  public void add(int column, double value) {
    reserve(1);
    count = add(column, value, count);
  }

  /** Adds a multiple of some {@link PackedMatrix} entries. */
  void add(double factor, long[] entries, int from, int to) {
    reserve(to - from);
    int next = count;
    for (int at = from; at != to; at++) {
      long entry = entries[at];
      next = add(PackedMatrix.column(entry), factor * PackedMatrix.value(entry), next);
    }
    count = next;
  }

  /** No branch: whether a column is new cannot be predicted. */
  private int add(int column, double value, int next) {
    double old = sums[column];
    sums[column] = old + value;
    columns[next] = column;
    long bits = Double.doubleToRawLongBits(old);
    return next + (int) (((bits - 1) & ~bits) >>> 63);
  }

  private void reserve(int more) {
    if (count + more > columns.length) {
      columns = Arrays.copyOf(columns, 2 * (count + more));
    }
  }

  /** Empties the row onto two lists, and returns its entries. */
  int moveTo(IntArrayList places, DoubleArrayList values) {
    int before = places.size();
    for (int i = 0; i < count; i++) {
      double value = take(columns[i]);
      if (value != 0) {
        places.add(columns[i]);
        values.add(value);
      }
    }
    count = 0;
    return places.size() - before;
  }

  /**
   * Returns a column's sum, and leaves zero. The row is empty once all are taken and the count is
   * reset.
   */
  double take(int column) {
    double sum = sums[column];
    sums[column] = 0;
    return sum;
  }
}
