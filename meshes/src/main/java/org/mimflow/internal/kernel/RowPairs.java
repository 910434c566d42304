package org.mimflow.internal.kernel;

/**
 * The shape of some rows of a strictly lower triangular matrix in floats, from its first column up
 * to a last. Rows go in pairs, which share their passes over a vector: for each column left of the
 * pair both entries, and then one that is unused and the one between the two.
 */
public final class RowPairs {
  private final Lanes lanes;
  private final int from;
  private final int columns;
  private final int[] starts;

  /** All three numbers are even. */
  public RowPairs(Lanes lanes, int from, int to, int columns) {
    this.lanes = lanes;
    this.from = from;
    this.columns = columns;
    this.starts = new int[(to - from) / 2 + 1];
    for (int pair = 1; pair < starts.length; pair++) {
      starts[pair] = starts[pair - 1] + 2 * Math.min(from + 2 * pair - 2, columns) + 2;
    }
  }

  public int entries() {
    return starts[starts.length - 1];
  }

  /** Where an entry is. */
  public int at(int row, int column) {
    return starts[(row - from) / 2] + 2 * column + row % 2;
  }

  /** Stores a row, each entry over its column's divisor, as the sum of two floats. */
  public void put(
      int row, double[] values, int at, double[] divisors, float[] high, float[] low, int base) {
    lanes.split(values, at, divisors, Math.min(row, columns), high, low, base + at(row, 0));
  }

  /** out += sign A x. With one array for both and the sign -1, it solves with I + A. */
  public void add(double sign, float[] a, int base, double[] x, double[] out) {
    add(sign, a, base, 0, x, out);
  }

  /** The same for an x that is zero before its entry {@code first}. */
  public void add(double sign, float[] a, int base, int first, double[] x, double[] out) {
    for (int pair = Math.max(0, first - from) / 2, row = from + 2 * pair;
        pair < starts.length - 1;
        pair++, row += 2) {
      lanes.addPair(
          sign, a, base + starts[pair], Math.min(row, first), Math.min(row, columns), x, row, out);
    }
  }

  /** out += sign A' x. */
  public void addTransposed(double sign, float[] a, int base, double[] x, double[] out) {
    for (int pair = 0, row = from; pair < starts.length - 1; pair++, row += 2) {
      lanes.addPairTransposed(sign, a, base + starts[pair], Math.min(row, columns), x, row, out);
    }
  }

  /** out += A' x for an x that is zero but in one row. */
  public void addRow(float[] a, int base, int row, double[] x, double[] out) {
    lanes.addPairTransposed(
        1, a, base + at(row & -2, 0), Math.min(row & -2, columns), x, row & -2, out);
  }

  /** Solves with I + A', in place. */
  public void solveTransposed(float[] a, int base, double[] x) {
    for (int pair = starts.length - 2, row = from + 2 * pair; pair >= 0; pair--, row -= 2) {
      lanes.addPairTransposed(-1, a, base + starts[pair], Math.min(row, columns), x, row, x);
    }
  }
}
