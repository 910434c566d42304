package org.mimflow.internal.kernel;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;

/** A sparse matrix that is the same in every lane, and acts on vectors of {@link Lanes} entries. */
public final class SharedMatrix {
  /** The JIT compiles a kernel after so many calls, so each must be short. */
  private static final int STRETCH = 16;

  private final Lanes lanes;
  private final int[] starts;
  private final int[] columns;
  private final double[] factors;

  /** Collects the entries, in any order. */
  public static final class Builder {
    private final IntArrayList rows = new IntArrayList();
    private final IntArrayList columns = new IntArrayList();
    private final DoubleArrayList factors = new DoubleArrayList();

    public void add(int row, int column, double factor) {
      rows.add(row);
      columns.add(column);
      factors.add(factor);
    }

    /** With so many rows. */
    public SharedMatrix build(Lanes lanes, int size) {
      return new SharedMatrix(lanes, size, rows.toArray(), columns.toArray(), factors.toArray());
    }

    public SharedMatrix transpose(Lanes lanes, int size) {
      return new SharedMatrix(lanes, size, columns.toArray(), rows.toArray(), factors.toArray());
    }
  }

  private SharedMatrix(Lanes lanes, int size, int[] targets, int[] sources, double[] values) {
    this.lanes = lanes;
    this.starts = new int[size + 1];
    this.columns = new int[values.length];
    this.factors = new double[values.length];
    for (int row : targets) {
      starts[row]++;
    }
    for (int row = 0; row < size; row++) {
      starts[row + 1] += starts[row];
    }
    for (int k = values.length - 1; k >= 0; k--) {
      int at = --starts[targets[k]];
      columns[at] = sources[k];
      factors[at] = values[k];
    }
  }

  /** Writes A in, from entry o of {@code out} on. A row may overwrite what no later one reads. */
  public void multiply(double[] in, double[] out, int o) {
    for (int row = 0, size = starts.length - 1; row < size; row += STRETCH) {
      lanes.multiplySparse(
          starts, columns, factors, row, Math.min(row + STRETCH, size), in, out, o);
    }
  }
}
