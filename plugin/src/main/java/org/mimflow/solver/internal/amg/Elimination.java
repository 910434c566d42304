package org.mimflow.solver.internal.amg;

import java.util.function.Function;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * Eliminates the leading unknowns of an M-matrix, which are hardly coupled to each other, as the
 * faces of a two-point scheme are not. Another inverse takes what is left.
 */
public final class Elimination implements LinearMap {

  /** Hears of a row's entries. Those of one column add up. */
  public interface Entry {
    void add(int column, double value);
  }

  /** A matrix that any thread may read. */
  public interface Rows {
    void list(int row, Entry entry);
  }

  private final int leading;

  /**
   * By leading row: the inverse of its diagonal, to which its couplings with the others are added.
   */
  private final double[] inverses;

  /** From the rest's values to the leading ones, and from the leading loads to the rest's. */
  private final SparseMatrix up;

  private final SparseMatrix down;

  private final LinearMap rest;
  private final double[] loads;
  private final double[] values;

  public Elimination(
      Rows matrix, int size, int leading, Function<SparseMatrix, LinearMap> inverse) {
    this.leading = leading;
    this.inverses = new double[leading];
    this.loads = new double[size - leading];
    this.values = new double[loads.length];
    int[] upStarts = new int[leading + 1];
    int[] downStarts = new int[loads.length + 1];
    Parallel.forRange(
        size,
        SparseMatrix.GRAIN,
        (from, to) -> new Counter(upStarts, downStarts).count(matrix, from, to));
    this.up = empty(upStarts, loads.length);
    this.down = empty(downStarts, leading);
    Parallel.forRange(
        leading,
        SparseMatrix.GRAIN,
        (from, to) -> {
          Upward writer = new Upward();
          for (int row = from; row < to; row++) {
            writer.write(matrix, row);
          }
        });
    this.rest =
        inverse.apply(SparseMatrix.build(loads.length, loads.length, () -> new Downward(matrix)));
  }

  private static SparseMatrix empty(int[] counts, int columns) {
    for (int row = 1; row < counts.length; row++) {
      counts[row] = Memory.length((double) counts[row - 1] + counts[row], "a sparse matrix");
    }
    int entries = counts[counts.length - 1];
    return new SparseMatrix(columns, counts, new int[entries], new double[entries]);
  }

  /** Counts each row's entries in the other block, and finds the inverses. */
  private final class Counter implements Entry {
    private final int[] upCounts;
    private final int[] downCounts;
    private int ahead;
    private int behind;
    private double sum;

    Counter(int[] upCounts, int[] downCounts) {
      this.upCounts = upCounts;
      this.downCounts = downCounts;
    }

    void count(Rows matrix, int from, int to) {
      for (int row = from; row < to; row++) {
        sum = ahead = behind = 0;
        matrix.list(row, this);
        if (row < leading) {
          upCounts[row + 1] = behind;
          inverses[row] = sum == 0 ? 0 : 1 / sum;
        } else {
          downCounts[row - leading + 1] = ahead;
        }
      }
    }

    @Override
    public void add(int column, double value) {
      if (column < leading) {
        ahead++;
        sum += value;
      } else {
        behind++;
      }
    }
  }

  private final class Upward implements Entry {
    private int at;
    private double factor;

    void write(Rows matrix, int row) {
      at = up.starts()[row];
      factor = -inverses[row];
      matrix.list(row, this);
    }

    @Override
    public void add(int column, double value) {
      if (column >= leading) {
        up.columns()[at] = column - leading;
        up.values()[at++] = factor * value;
      }
    }
  }

  /** Writes a row of {@link #down} with each of the Schur complement. */
  private final class Downward implements Entry, SparseMatrix.RowWriter {
    private final Rows matrix;
    private SparseAccumulator complement = new SparseAccumulator(0);
    private int at;

    Downward(Rows matrix) {
      this.matrix = matrix;
    }

    @Override
    public void write(int index, SparseAccumulator row) {
      complement = row;
      at = down.starts()[index];
      matrix.list(leading + index, this);
    }

    @Override
    public void add(int column, double value) {
      if (column >= leading) {
        complement.add(column - leading, value);
      } else {
        down.columns()[at] = column;
        down.values()[at++] = -value * inverses[column];
        up.addRow(value, column, complement);
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    Parallel.forRange(
        loads.length,
        Parallel.GRAIN / 4,
        (from, to) -> {
          for (int row = from; row != to; row++) {
            loads[row] = b[leading + row] + down.product(row, b);
          }
        });
    rest.apply(loads, values);
    System.arraycopy(values, 0, x, leading, values.length);
    Parallel.forRange(
        leading,
        Parallel.GRAIN / 4,
        (from, to) -> {
          for (int row = from; row != to; row++) {
            x[row] = inverses[row] * b[row] + up.product(row, values);
          }
        });
  }
}
