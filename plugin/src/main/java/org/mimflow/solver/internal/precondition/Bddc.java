package org.mimflow.solver.internal.precondition;

import no.uib.cipr.matrix.sparse.CG;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.CoarseSystem;
import org.mimflow.solver.internal.trace.ConstrainedCells;
import org.mimflow.solver.internal.trace.SchurComplements;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.HangingConstraints;

/**
 * The step from a face's full polynomial to its lowest modes: balancing domain decomposition by
 * constraints (Dohrmann, 2003), with every cell a subdomain.
 *
 * <p>Each face's residual is shared between its two cells by their stiffness. Each cell then solves
 * for its own copy of the higher modes, coupled to the others only by the coarse system, and the
 * copies are averaged with the same weights. Jumps of permeability between cells do not slow it.
 */
public final class Bddc implements LinearMap {

  /** The coarse system is solved so well for a first guess, if that takes few steps. */
  private static final double GUESS_TOLERANCE = 1e-4;

  private static final int MOST_GUESS_STEPS = 20;

  private final SchurComplements cells;
  private final ConstraintOperator fineConstraint;
  private final ConstraintOperator coarseConstraint;
  private final HaloExchange halo;
  private final HangingConstraints hanging;
  private final int modes;
  private final int kept;
  private final int width;
  private final LinearMap coarse;
  private final LinearMap thorough;

  /** By higher row: its side's share. */
  private final Batches.Floats weights;

  /** The loads on each cell's higher rows, from the restriction to the solution. */
  private final Batches cellLoads;

  private final int[] fixed;
  private final double[] coarseResidual;
  private final double[] coarseSolution;

  /** The same with the constraints' unknowns between. */
  private final double[] wholeResidual;

  private final double[] wholeSolution;
  private final ConstrainedCells constrained;

  /**
   * {@code shares} is a two-sided vector. A coarse solver that is one cycle of multigrid is
   * iterated for a first guess.
   */
  Bddc(CoarseSystem system, LinearMap coarse, boolean isCycle, double[] shares) {

    this.cells = system.matrices.faces;
    this.fineConstraint = system.matrices.constraint;
    this.coarseConstraint = system.structure.coarseConstraint;
    this.halo = system.structure.halo;
    this.hanging = system.traces.hanging;
    this.modes = system.traces.modes.count;
    this.kept = system.kept;
    this.width = cells.batches.lanes.width;
    this.coarse = coarse;
    this.constrained = system.constrained;
    this.thorough = isCycle ? (b, x) -> iterate(system, coarse, b, x) : coarse;
    this.weights = cells.batches.new Floats(cells.higher);
    this.cellLoads = cells.batches.alike(cells.higher);
    this.fixed = system.structure.coarseFixed.stream().toArray();
    this.coarseResidual = new double[system.traces.faces * kept];
    this.coarseSolution = new double[coarseResidual.length];
    this.wholeResidual = constrained.isEmpty() ? coarseResidual : new double[system.size()];
    this.wholeSolution = constrained.isEmpty() ? coarseSolution : new double[system.size()];
    cells.batches.forEach(
        () -> {
          double[] x = cells.newVector();
          return (firstCell, count, slab, base) -> {
            fineConstraint.gatherSides(firstCell, shares, x);
            float[] target = weights.slab(firstCell);
            for (int i = 0, at = weights.base(firstCell) * width; i < cells.higher * width; i++) {
              target[at + i] = (float) Math.abs(x[i]);
            }
          };
        });
  }

  private static void iterate(CoarseSystem system, LinearMap cycle, double[] b, double[] x) {
    double target = GUESS_TOLERANCE * Math.sqrt(ThreadedVector.dot(b, b));
    int[] steps = {0};
    Vectors.clear(x);
    new StoppingCriterion(norm -> norm <= target || steps[0]++ == MOST_GUESS_STEPS)
        .run(new CG(new ThreadedVector(x)), system.action(), cycle, b, x);
  }

  /** On a cluster it takes each rank's part of a shared entry, and overwrites it with their sum. */
  @Override
  public void apply(double[] residual, double[] result) {
    halo.sum(residual, modes);
    solve(
        coarse,
        residual,
        (firstCell, x) -> {
          fineConstraint.gather(firstCell, residual, x, cells.higher);
          weigh(firstCell, x);
        },
        result);
  }

  /**
   * The same with each side's own part of the residual, from a two-sided vector. So the cells do
   * not feel each other's first guess, and the result is as good as a discretization by the lowest
   * modes.
   */
  public void solveBySides(double[] residual, double[] twoSided, double[] result) {
    halo.sum(residual, modes);
    solve(
        thorough,
        residual,
        (firstCell, x) -> fineConstraint.gatherSides(firstCell, twoSided, x),
        result);
  }

  private void solve(
      LinearMap inverse, double[] residual, CellMatrices.Reader loads, double[] result) {
    coarseConstraint.assemble(
        (from, to) -> takeKept(residual, from, to), () -> restriction(loads), coarseResidual);
    for (int i = 0; i < halo.borrowed * kept; i++) {
      // The owner brings a shared face's own residual.
      coarseResidual[halo.faces[i / kept] * kept + i % kept] -=
          residual[halo.faces[i / kept] * modes + i % kept];
    }
    for (int unknown : fixed) {
      coarseResidual[unknown] = 0;
    }
    hanging.restrict(coarseResidual, kept);
    if (!constrained.isEmpty()) {
      constrained.join(coarseResidual, wholeResidual);
    }
    inverse.apply(wholeResidual, wholeSolution);
    if (!constrained.isEmpty()) {
      constrained.part(wholeSolution, coarseSolution);
    }
    hanging.prolong(coarseSolution, kept);
    fineConstraint.assemble(
        (from, to) -> clearAndPutKept(result, from, to), this::solution, result, cells.higher);
    halo.sum(result, modes);
    for (int face : halo.faces) {
      System.arraycopy(coarseSolution, face * kept, result, face * modes, kept);
    }
  }

  private void takeKept(double[] residual, int from, int to) {
    for (int mode = 0; mode < kept; mode++) {
      for (int face = from; face < to; face++) {
        coarseResidual[face * kept + mode] = residual[face * modes + mode];
      }
    }
  }

  private void clearAndPutKept(double[] result, int from, int to) {
    Vectors.clear(result, from * modes, to * modes);
    for (int mode = 0; mode < kept; mode++) {
      for (int face = from; face < to; face++) {
        result[face * modes + mode] = coarseSolution[face * kept + mode];
      }
    }
  }

  private ConstraintOperator.Contribution restriction(CellMatrices.Reader loads) {
    double[] x = cells.newVector();
    double[] scratch = constrained.newScratch();
    return firstCell -> {
      loads.read(firstCell, x);
      constrained.restrict(firstCell, x, scratch);
      System.arraycopy(
          x, 0, cellLoads.slab(firstCell), cellLoads.base(firstCell) * width, cells.higher * width);
      cells.restrict(firstCell, x);
      return x;
    };
  }

  private ConstraintOperator.Contribution solution() {
    double[] x = cells.newVector();
    double[] scratch = constrained.newScratch();
    return firstCell -> {
      cellLoads.prefetch(firstCell);
      System.arraycopy(
          cellLoads.slab(firstCell), cellLoads.base(firstCell) * width, x, 0, cells.higher * width);
      coarseConstraint.gather(firstCell, coarseSolution, x);
      cells.solveHigher(firstCell, x);
      constrained.impose(firstCell, wholeSolution, x, scratch);
      weigh(firstCell, x);
      return x;
    };
  }

  private void weigh(int firstCell, double[] x) {
    cells.batches.lanes.scale(weights.slab(firstCell), weights.base(firstCell), cells.higher, x);
  }
}
