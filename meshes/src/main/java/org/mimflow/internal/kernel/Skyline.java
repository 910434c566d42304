package org.mimflow.internal.kernel;

import java.util.Arrays;
import org.mimflow.internal.util.Memory;

/**
 * The shape of a symmetric matrix whose lower triangle is stored by rows, each from its first
 * nonzero, with Cholesky's method on any range of its columns. The numbers are {@link Lanes}
 * entries from {@code base} on.
 */
public final class Skyline {
  private static final int TILE = 4;

  /** Rows handled together, so that each earlier row is fetched once for all of them. */
  private static final int BAND = 16;

  private final Lanes lanes;
  private final int[] first;
  private final int[] starts;
  private final int entries;

  /** Row i has zeros left of column {@code firstNonzero[i]}. */
  public Skyline(Lanes lanes, int[] firstNonzero) {
    this(lanes, firstNonzero, firstNonzero.length);
  }

  private Skyline(Lanes lanes, int[] firstNonzero, int columns) {
    this.lanes = lanes;
    int size = firstNonzero.length;
    this.first = new int[size];
    this.starts = new int[size];
    // Tiles need rows that start alike, at a tile's edge, and never left of earlier rows.
    for (int row = size - 1, least = size; row >= 0; row--) {
      least = Math.min(least, firstNonzero[row]);
      Arrays.fill(first, row, Math.min(size, row - row % TILE + TILE), least - least % TILE);
    }
    double count = 0;
    for (int row = 0; row < size; row++) {
      starts[row] = (int) count - first[row];
      count += Math.min(row + 1, columns) - first[row];
    }
    Memory.length(count * lanes.width, "a cell's matrix");
    this.entries = (int) count;
  }

  public static Skyline full(Lanes lanes, int size) {
    return new Skyline(lanes, new int[size]);
  }

  /** Only the first columns of a full matrix, which is all that substitution with them reads. */
  public static Skyline columns(Lanes lanes, int size, int columns) {
    return new Skyline(lanes, new int[size], columns);
  }

  public int size() {
    return first.length;
  }

  public int entries() {
    return entries;
  }

  /** Where an entry on or below the diagonal is. */
  public int at(int row, int column) {
    return starts[row] + column;
  }

  /**
   * Turns columns {@code from} to {@code to} into Cholesky's factor, and what follows them into
   * their Schur complement. A pivot that is not positive leaves NaN.
   */
  public void eliminate(double[] a, int base, int from, int to) {
    int size = size();
    for (int band = from - from % TILE; from < to && band < size; band += BAND) {
      int bandEnd = Math.min(size, band + BAND);
      for (int column = Math.max(first[band], from - from % TILE);
          column < bandEnd;
          column += TILE) {
        for (int row = Math.max(band, column); row < bandEnd && first[row] <= column; row += TILE) {
          eliminateTile(a, base, row, column, from, to);
        }
      }
    }
  }

  private void eliminateTile(double[] a, int base, int row, int column, int from, int to) {
    int start = Math.max(first[row], from);
    if (column < row && row + TILE <= size() && start < Math.min(column, to)) {
      lanes.subtractTile(a, base, starts, row, column, start, Math.min(column, to));
      if (column >= to) {
        return;
      }
      start = column;
    }
    int rowEnd = Math.min(size(), row + TILE);
    for (int j = Math.max(column, from); j < Math.min(rowEnd, column + TILE); j++) {
      int pivotRow = base + starts[j];
      for (int i = Math.max(row, j); i < rowEnd; i++) {
        int ourRow = base + starts[i];
        if (j < to && i > j) {
          lanes.substitute(a, pivotRow + start, a, ourRow + start, j - start, a, ourRow + j);
          continue;
        }
        if (start < Math.min(j, to)) {
          lanes.addDot(
              -1, a, pivotRow + start, a, ourRow + start, Math.min(j, to) - start, a, ourRow + j);
        }
        for (int at = (ourRow + j) * lanes.width;
            j < to && at < (ourRow + j + 1) * lanes.width;
            at++) {
          a[at] = Math.sqrt(a[at]);
        }
      }
    }
  }

  /** Forward substitution with the eliminated columns, which also condenses the later rows of x. */
  public void forward(double[] a, int base, int from, int to, double[] x) {
    for (int i = from; i < size(); i++) {
      int start = Math.max(first[i], from);
      if (i < to) {
        lanes.substitute(a, base + starts[i] + start, x, start, i - start, x, i);
      } else if (start < to) {
        lanes.addDot(-1, a, base + starts[i] + start, x, start, to - start, x, i);
      }
    }
  }

  /** Completes {@link #forward}, once the rows from {@code to} on hold their solution. */
  public void backward(double[] a, int base, int from, int to, double[] x) {
    for (int i = size() - 1; i >= from; i--) {
      int start = Math.max(first[i], from);
      if (i < to) {
        lanes.substitute(a, base + starts[i] + i, x, 0, 0, x, i);
      }
      if (start < Math.min(i, to)) {
        lanes.addScaled(-1, a, base + starts[i] + start, x, i, Math.min(i, to) - start, x, start);
      }
    }
  }
}
