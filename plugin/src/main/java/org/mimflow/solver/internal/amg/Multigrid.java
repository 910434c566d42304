package org.mimflow.solver.internal.amg;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.direct.CholeskyFactor;
import org.mimflow.solver.internal.direct.FrontalMatrix;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.ThreadedVector;

/** One symmetric V-cycle of classical algebraic multigrid. Its cost is linear in the unknowns. */
public final class Multigrid implements LinearMap {
  private static final int DIRECT_SIZE = 200;

  /**
   * The share by which the diagonal is raised. An island that conducts 1e14 times better than its
   * surroundings is held by less than the round-off of its rows, which could make it indefinite.
   */
  private static final double SHIFT = 1e-15;

  private final Smoother smoother;
  private final StubbornRows stubborn;
  private final Transfer transfer;
  private final LinearMap coarser;
  private final double[] smoothed;
  private final double[] coarseResidual;
  private final double[] correction;

  private Multigrid(PackedMatrix matrix, Transfer transfer, boolean finest) {
    this.stubborn = finest ? StubbornRows.of(matrix) : StubbornRows.NONE;
    this.transfer = transfer;
    PackedMatrix coarse = transfer.coarsen(matrix);
    smoother = new Smoother(matrix);

    coarser = of(coarse, false);
    smoothed = new double[matrix.size];
    coarseResidual = new double[coarse.size];
    correction = new double[coarse.size];
  }

  /** An approximate inverse of the positive definite matrix that has these rows. */
  public static LinearMap of(int size, Supplier<SparseMatrix.RowWriter> writers) {
    return of(pack(size, writers), true);
  }

  /**
   * A cheaper cycle, whose first coarse level is one of {@link Aggregates}. It suits a matrix in
   * which some couplings are far stronger than others.
   */
  public static LinearMap aggregating(int size, Supplier<SparseMatrix.RowWriter> writers) {
    PackedMatrix matrix = pack(size, writers);
    return size > DIRECT_SIZE
        ? new Multigrid(matrix, new Aggregates(matrix), true)
        : of(matrix, true);
  }

  private static PackedMatrix pack(int size, Supplier<SparseMatrix.RowWriter> writers) {
    PackedMatrix matrix = new PackedMatrix(size, writers);
    ThreadedVector.combine(0, matrix.diagonal, 1 + SHIFT, matrix.diagonal);
    return matrix;
  }

  public static LinearMap of(SparseMatrix matrix) {
    return of(matrix.rowCount(), () -> (index, row) -> matrix.addRow(1, index, row));
  }

  private static LinearMap of(PackedMatrix matrix, boolean finest) {
    int size = matrix.size;
    if (size > DIRECT_SIZE) {
      return new Multigrid(matrix, new Interpolation(matrix), finest);
    }
    FrontalMatrix front = new FrontalMatrix(Lanes.SCALAR, size);
    for (int row = 0; row < size; row++) {
      front.rows[row][row] = matrix.diagonal[row];
      for (int at = matrix.starts[row]; at < matrix.ends[row]; at++) {
        long entry = matrix.piece(row)[at];
        front.rows[row][PackedMatrix.column(entry)] = PackedMatrix.value(entry);
      }
    }
    front.eliminate(size, false);
    CholeskyFactor factor = CholeskyFactor.of(front, size, IntStream.range(0, size).toArray());
    return (b, x) -> {
      System.arraycopy(b, 0, x, 0, size);
      factor.forward(x);
      factor.backward(x);
    };
  }

  @Override
  public void apply(double[] b, double[] x) {
    smoother.down(b, smoothed, x);
    stubborn.down(smoothed, x);
    transfer.restrict(x, coarseResidual);
    coarser.apply(coarseResidual, correction);
    transfer.prolong(correction, smoothed);
    stubborn.up(smoothed);
    smoother.up(b, smoothed, x);
  }
}
