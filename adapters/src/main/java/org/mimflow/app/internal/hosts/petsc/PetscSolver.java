package org.mimflow.app.internal.hosts.petsc;

import java.util.List;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;

/** Lets PETSc iterate with products and preconditioning steps that Java computes. */
final class PetscSolver implements ParallelLibrary.Solver {
  private final Petsc.FaceSystem system;
  private final DoublePointer residual;
  private final DoublePointer correction;

  PetscSolver(SparseMatrix part, int[] numbers, int owned, boolean exact) {
    this.system =
        PetscCluster.checked(
            () ->
                new Petsc.FaceSystem(
                    owned,
                    part.rowCount(),
                    numbers,
                    part.starts(),
                    part.columns(),
                    part.values(),
                    exact));
    this.residual = buffer(owned);
    this.correction = buffer(owned);
  }

  /** A rank with no cells still needs an address. */
  private static DoublePointer buffer(int size) {
    return new DoublePointer(size + 1L);
  }

  @Override
  public void apply(double[] b, double[] x) {
    system.cycle(residual.put(b), correction);
    correction.get(x);
  }

  @Override
  public int iterate(
      LinearMap matrix, LinearMap preconditioner, double[] b, double[] x, double target) {
    try (DoublePointer vector = buffer(b.length).put(b);
        Callback callback = new Callback(matrix, preconditioner, b.length)) {
      int iterations =
          PetscCluster.checked(
              () -> {
                try {
                  return system.iterate(callback, b.length, vector, target);
                } finally {
                  callback.rethrow();
                }
              });
      String divergence = system.divergence();
      if (!divergence.isEmpty()) {
        throw StoppingCriterion.failure(iterations, "PETSc reports " + divergence);
      }
      vector.get(x);
      return iterations;
    }
  }

  @Override
  public void close() {
    system.destroy();
    List.of(system, residual, correction).forEach(Pointer::close);
  }

  /** An exception must not pass through PETSc's C, so it waits here. */
  private static final class Callback extends Petsc.Operator {
    private final LinearMap matrix;
    private final LinearMap preconditioner;
    private final double[] in;
    private final double[] out;
    private @Nullable Throwable failure;

    Callback(LinearMap matrix, LinearMap preconditioner, int size) {
      this.matrix = matrix;
      this.preconditioner = preconditioner;
      this.in = new double[size];
      this.out = new double[size];
    }

    @Override
    public int call(boolean precondition, DoublePointer x, DoublePointer y) {
      try {
        if (in.length > 0) {
          x.get(in);
        }
        (precondition ? preconditioner : matrix).apply(in, out);
        if (out.length > 0) {
          y.put(out);
        }
        return 0;
      } catch (RuntimeException | Error thrown) {
        failure = thrown;
        return 1;
      }
    }

    void rethrow() {
      if (failure instanceof Error error) {
        throw error;
      }
      if (failure instanceof RuntimeException exception) {
        throw exception;
      }
    }
  }
}
