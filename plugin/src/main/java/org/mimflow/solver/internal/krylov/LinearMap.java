package org.mimflow.solver.internal.krylov;

import no.uib.cipr.matrix.AbstractMatrix;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.Vector;
import no.uib.cipr.matrix.sparse.Preconditioner;

/** A matrix known by its action. MTJ's solvers take it to be symmetric. */
@FunctionalInterface
public interface LinearMap {
  /** Overwrites y with the image of x. */
  void apply(double[] x, double[] y);

  /** This map as the matrix of one of MTJ's solvers. */
  default Matrix asMatrix(int size) {
    return new AbstractMatrix(size, size) {
      @Override
      public Vector mult(Vector x, Vector y) {
        apply(ThreadedVector.data(x), ThreadedVector.data(y));
        return y;
      }

      @Override
      public Vector multAdd(double alpha, Vector x, Vector y) {
        // Solvers start from zero, and its image would cost a whole iteration.
        return x.dot(x) == 0 ? y : y.add(alpha, mult(x, x.copy()));
      }
    };
  }

  /** This map as the preconditioner of one of MTJ's solvers. */
  default Preconditioner asPreconditioner() {
    return new Preconditioner() {
      @Override
      public Vector apply(Vector b, Vector x) {
        LinearMap.this.apply(ThreadedVector.data(b), ThreadedVector.data(x));
        return x;
      }

      @Override
      public Vector transApply(Vector b, Vector x) {
        return apply(b, x);
      }

      @Override
      public void setMatrix(Matrix matrix) {
        throw new UnsupportedOperationException("this preconditioner was built with its matrix");
      }
    };
  }
}
