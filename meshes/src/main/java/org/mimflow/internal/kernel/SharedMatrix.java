package org.mimflow.internal.kernel;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;

/** A sparse matrix that is the same in every lane, and acts on vectors of {@link Lanes} entries. */
public final class SharedMatrix {
  /** The JIT compiles a kernel after so many calls, so each must be short. */
  private static final int STRETCH = 32;

  private final Lanes lanes;
  private final int[] rows;
  private final int[] columns;
  private final double[] factors;

  /** Collects the entries. It is quickest if no two in a row share a row or a column. */
  public static final class Builder {
    private final IntArrayList rows = new IntArrayList();
    private final IntArrayList columns = new IntArrayList();
    private final DoubleArrayList factors = new DoubleArrayList();

    public void add(int row, int column, double factor) {
      rows.add(row);
      columns.add(column);
      factors.add(factor);
    }

    public SharedMatrix build(Lanes lanes) {
      return new SharedMatrix(lanes, this);
    }
  }

  private SharedMatrix(Lanes lanes, Builder entries) {
    this.lanes = lanes;
    this.rows = entries.rows.toArray();
    this.columns = entries.columns.toArray();
    this.factors = entries.factors.toArray();
  }

  /** out += A in. */
  public void add(double[] in, double[] out) {
    add(rows, columns, in, out);
  }

  /** out += A' in. */
  public void addTransposed(double[] in, double[] out) {
    add(columns, rows, in, out);
  }

  private void add(int[] targets, int[] sources, double[] in, double[] out) {
    for (int k = 0; k < factors.length; k += STRETCH) {
      lanes.addSparse(targets, sources, factors, k, Math.min(k + STRETCH, factors.length), in, out);
    }
  }
}
