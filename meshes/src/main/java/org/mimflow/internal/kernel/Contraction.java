package org.mimflow.internal.kernel;

import org.mimflow.internal.poly.Table;

/** Applies one table along each axis of a tensor of {@link Bundle} entries. One thread uses one. */
public final class Contraction {
  /** Up to this many entries, a pass along one axis is mostly overhead. */
  private static final int MOST_FUSED = 64;

  private final Bundle lanes;
  private final double[][] scratch = {{}, {}};

  /** The same map as one table, their Kronecker product, if it is so small that this is quicker. */
  public static Table[] fused(Table[] tables) {
    long entries = 1;
    for (Table table : tables) {
      entries *= table.entries().length;
    }
    return entries > MOST_FUSED ? tables : new Table[] {Table.kronecker(tables)};
  }

  public Contraction(Bundle lanes) {
    this.lanes = lanes;
  }

  /**
   * Reads the tensor from entry i of {@code in}, and writes its image from entry o of {@code out}.
   */
  public void apply(Table[] tables, double[] in, int i, double[] out, int o) {
    int outer = 1;
    for (Table table : tables) {
      outer *= table.columns();
    }
    int inner = 1;
    for (int axis = 0; axis < tables.length; axis++) {
      Table table = tables[axis];
      outer /= table.columns();
      boolean last = axis == tables.length - 1;
      int length = outer * table.rows() * inner * lanes.width;
      if (!last && scratch[axis].length < length) {
        scratch[axis] = new double[length];
      }
      lanes.contract(
          table,
          axis == 0 ? in : scratch[axis - 1],
          axis == 0 ? i : 0,
          last ? out : scratch[axis],
          last ? o : 0,
          outer,
          inner);
      inner *= table.rows();
    }
  }
}
