package org.mimflow.solver.internal.krylov;

import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import no.uib.cipr.matrix.Vector;
import no.uib.cipr.matrix.sparse.AbstractIterationMonitor;
import no.uib.cipr.matrix.sparse.IterativeSolver;
import no.uib.cipr.matrix.sparse.IterativeSolverNotConvergedException;
import org.mimflow.ResourceException;
import org.mimflow.internal.util.Words;

/** Stops one of MTJ's solvers on a test of the residual's norm, or when it gets nowhere. */
public final class StoppingCriterion extends AbstractIterationMonitor {
  /** Iterations without halving the least residual so far. */
  private static final int PATIENCE = 1000;

  private final DoublePredicate reached;
  private Consumer<double[]> review = residual -> {};
  private double least = Double.POSITIVE_INFINITY;
  private int leastAt;
  private DoublePredicate due = norm -> false;

  public StoppingCriterion(DoublePredicate reached) {
    this.reached = reached;
  }

  /**
   * Lets the caller see the solver's residual before each test, and put a truer one in its place.
   */
  public StoppingCriterion reviewing(DoublePredicate due, Consumer<double[]> reviewer) {
    this.due = due;
    this.review = reviewer;
    return this;
  }

  @Override
  public boolean converged(Vector residual, Vector x) throws IterativeSolverNotConvergedException {
    if (due.test(residual.norm(Vector.Norm.Two))) {
      review.accept(ThreadedVector.data(residual));
    }
    return super.converged(residual, x);
  }

  /**
   * Runs a solver from x, and returns its iterations. The caller judges the result by its true
   * residual.
   */
  public int run(
      IterativeSolver solver, LinearMap matrix, LinearMap preconditioner, double[] b, double[] x) {
    solver.setIterationMonitor(this);
    solver.setPreconditioner(preconditioner.asPreconditioner());
    try {
      solver.solve(matrix.asMatrix(b.length), new ThreadedVector(b), new ThreadedVector(x));
    } catch (IterativeSolverNotConvergedException stalled) {
      throw failure(stalled.getIterations(), "the residual stopped falling");
    }
    return iterations();
  }

  public static ResourceException failure(int iterations, String symptom) {
    return new ResourceException(
        "no convergence after "
            + Words.count(iterations, "iteration")
            + ": "
            + symptom
            + ". Raise --tolerance, or look for extreme permeability contrasts, above all within cells at an order above 1, and with 'mimflow inspect' for nearly flat cells");
  }

  @Override
  protected boolean convergedI(double norm, Vector x) throws IterativeSolverNotConvergedException {
    return convergedI(norm);
  }

  @Override
  protected boolean convergedI(double norm) throws IterativeSolverNotConvergedException {

    if (norm < least / 2) {
      least = norm;
      leastAt = iter;
    }
    if (!Double.isFinite(norm) || iter > leastAt + PATIENCE) {
      throw new IterativeSolverNotConvergedException(
          no.uib.cipr.matrix.NotConvergedException.Reason.Iterations, this);
    }
    return reached.test(norm);
  }
}
