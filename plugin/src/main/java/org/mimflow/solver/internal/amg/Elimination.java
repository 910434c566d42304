package org.mimflow.solver.internal.amg;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * Eliminates the leading unknowns of an M-matrix, which are hardly coupled to each other, as the
 * faces of a two-point scheme are not. {@link Aggregation} takes what is left.
 */
public final class Elimination implements LinearMap {
  private final SparseMatrix matrix;
  private final int leading;

  /**
   * By leading row: the inverse of its diagonal, to which its couplings with the others are added.
   */
  private final double[] inverses;

  private final LinearMap rest;
  private final double[] loads;
  private final double[] values;

  public Elimination(SparseMatrix matrix, int leading) {
    this.matrix = matrix;
    this.leading = leading;
    this.inverses = new double[leading];
    this.loads = new double[matrix.rowCount() - leading];
    this.values = new double[loads.length];
    for (int row = 0; row < leading; row++) {
      double sum = 0;
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        sum += matrix.columns()[at] < leading ? matrix.values()[at] : 0;
      }
      inverses[row] = sum == 0 ? 0 : 1 / sum;
    }
    this.rest =
        Aggregation.of(SparseMatrix.build(loads.length, loads.length, () -> this::writeComplement));
  }

  private void writeComplement(int index, SparseAccumulator row) {
    addRest(1, leading + index, row);
    for (int at = matrix.starts()[leading + index];
        at < matrix.starts()[leading + index + 1];
        at++) {
      int column = matrix.columns()[at];
      if (column < leading) {
        addRest(-matrix.values()[at] * inverses[column], column, row);
      }
    }
  }

  private void addRest(double factor, int index, SparseAccumulator row) {
    for (int at = matrix.starts()[index]; at < matrix.starts()[index + 1]; at++) {
      if (matrix.columns()[at] >= leading) {
        row.add(matrix.columns()[at] - leading, factor * matrix.values()[at]);
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    int[] starts = matrix.starts();
    int[] columns = matrix.columns();
    double[] entries = matrix.values();
    Parallel.forRange(
        loads.length,
        Parallel.GRAIN / 4,
        (from, to) -> {
          for (int row = leading + from; row < leading + to; row++) {
            double sum = b[row];
            for (int at = starts[row]; at != starts[row + 1]; at++) {
              if (columns[at] < leading) {
                sum -= entries[at] * inverses[columns[at]] * b[columns[at]];
              }
            }
            loads[row - leading] = sum;
          }
        });
    rest.apply(loads, values);
    System.arraycopy(values, 0, x, leading, values.length);
    Parallel.forRange(
        leading,
        Parallel.GRAIN / 4,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            double sum = b[row];
            for (int at = starts[row]; at != starts[row + 1]; at++) {
              if (columns[at] >= leading) {
                sum -= entries[at] * x[columns[at]];
              }
            }
            x[row] = sum * inverses[row];
          }
        });
  }
}
