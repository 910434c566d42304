package org.mimflow.internal.kernel;

import org.mimflow.internal.poly.Table;

/**
 * Cells that are worked on side by side. An <i>entry</i> is {@link #width} adjacent doubles: the
 * same number of each cell. Offsets and counts are in entries.
 */
public class Bundle {
  /** A wide bundle has about so many samples, which stay in the nearest cache. */
  private static final int SAMPLES = 256;

  /** The cells of the widest. */
  public static final int WIDEST = 64;

  /** A power of two. */
  public final int width;

  Bundle(int width) {
    this.width = width;
  }

  /**
   * For cells with few points each, in plain Java. Loops over many cells are long enough to be
   * quick, and cost the JIT far less than those of {@link Lanes}.
   */
  public static Bundle wide(int points, int cells) {
    return new Bundle(
        Integer.highestOneBit(Math.max(1, Math.min(Math.min(WIDEST, cells), SAMPLES / points))));
  }

  /** {@link Table#apply} on entries, reading from entry i and writing from entry o. */
  public void contract(Table table, double[] in, int i, double[] out, int o, int outer, int inner) {
    table.apply(in, i * width, out, o * width, outer, inner * width);
  }

  /** Copies so many entries of one cell to adjacent places. */
  public void take(double[] entries, int lane, int count, double[] out, int first) {
    for (int from = lane, to = first, end = first + count; to != end; from += width) {
      out[to++] = entries[from];
    }
  }
}
