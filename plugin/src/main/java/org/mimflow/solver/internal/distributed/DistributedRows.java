package org.mimflow.solver.internal.distributed;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * A parallel library's multigrid on the sum of all ranks' matrices, some of whose unknowns two
 * ranks share.
 */
public final class DistributedRows implements LinearMap {
  public final ParallelLibrary.Solver solver;
  private final int[] owned;
  private final Consumer<double[]> keepOwned;
  private final Consumer<double[]> sum;
  private final double[] residual;
  private final double[] solution;

  /**
   * The two changes of a vector leave each shared entry with its owner alone, and add up both
   * ranks' parts of it.
   *
   * @param exact whether to factorize
   */
  public DistributedRows(
      ParallelLibrary library,
      SparseMatrix part,
      boolean exact,
      Consumer<double[]> keepOwned,
      Consumer<double[]> sum) {
    this.keepOwned = keepOwned;
    this.sum = sum;
    double[] numbers = new double[part.rowCount()];
    Arrays.fill(numbers, 1);
    keepOwned.accept(numbers);
    this.owned = IntStream.range(0, numbers.length).filter(row -> numbers[row] > 0).toArray();
    int first = library.number(owned.length)[0];
    for (int i = 0; i < owned.length; i++) {
      numbers[owned[i]] = first + i;
    }
    sum.accept(numbers);
    this.solver =
        library.solver(
            part,
            Arrays.stream(numbers).mapToInt(number -> (int) number).toArray(),
            owned.length,
            exact);
    this.residual = new double[owned.length];
    this.solution = new double[owned.length];
  }

  /**
   * It takes each rank's part of a residual, and gives both ranks of a shared entry the same value.
   */
  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, x, 0, b.length);
    sum.accept(x);
    cycle(x, x);
    keepOwned.accept(x);
    sum.accept(x);
  }

  /** One cycle, which reads and writes only the entries that this rank owns. */
  public void cycle(double[] b, double[] x) {
    for (int i = 0; i < owned.length; i++) {
      residual[i] = b[owned[i]];
    }
    solver.apply(residual, solution);
    for (int i = 0; i < owned.length; i++) {
      x[owned[i]] = solution[i];
    }
  }
}
