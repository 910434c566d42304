package org.mimflow.solver.internal.krylov;

import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.Vector;
import no.uib.cipr.matrix.sparse.AbstractIterativeSolver;
import no.uib.cipr.matrix.sparse.IterativeSolverNotConvergedException;

/** Paige and Saunders's method for symmetric indefinite systems, which MTJ lacks. */
public final class Minres extends AbstractIterativeSolver {
  /**
   * The monitor sees the residual's norm in the preconditioner, which must be positive definite.
   */
  @Override
  public Vector solve(Matrix matrix, Vector b, Vector x)
      throws IterativeSolverNotConvergedException {
    checkSizes(matrix, b, x);
    Vector v = matrix.multAdd(-1, x, b.copy());
    Vector previousV = b.copy().scale(0);
    Vector w = previousV.copy();
    Vector previousW = previousV.copy();
    Vector image = previousV.copy();
    Vector z = M.apply(v, b.copy());
    Vector nextZ = b.copy();
    double gamma = Math.sqrt(z.dot(v));
    double previousGamma = 1;
    double residual = gamma;
    double cosine = 1;
    double previousCosine = 1;
    double sine = 0;
    double previousSine = 0;
    for (iter.setFirst(); !iter.converged(Math.abs(residual), x); iter.next()) {
      // A step of Lanczos's process, in the preconditioner's inner product.
      matrix.mult(z.scale(1 / gamma), image);
      double delta = image.dot(z);
      Vector nextV = previousV.scale(-gamma / previousGamma).add(image).add(-delta / gamma, v);
      double nextGamma = Math.sqrt(Math.max(0, M.apply(nextV, nextZ).dot(nextV)));

      // Givens rotations keep the tridiagonal matrix triangular.
      double rotated = cosine * delta - previousCosine * sine * gamma;
      double diagonal = Math.hypot(rotated, nextGamma);
      double above = sine * delta + previousCosine * cosine * gamma;
      Vector nextW =
          previousW.scale(-previousSine * gamma).add(-above, w).add(z).scale(1 / diagonal);
      previousCosine = cosine;
      previousSine = sine;
      cosine = rotated / diagonal;
      sine = nextGamma / diagonal;
      x.add(cosine * residual, nextW);
      residual *= -sine;

      previousV = v;
      v = nextV;
      previousW = w;
      w = nextW;
      z.set(nextZ);
      previousGamma = gamma;
      gamma = nextGamma;
    }
    return x;
  }
}
