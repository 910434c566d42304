package org.mimflow.solver.internal;

import no.uib.cipr.matrix.sparse.CG;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Stopping;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * The step from a face's full polynomial to its lowest modes: balancing domain decomposition by
 * constraints, with every cell a subdomain.
 *
 * <p>Each face's residual is shared between its two cells by their stiffness. Each cell then solves
 * for its own copy of the higher modes, coupled to the others only by the coarse system, and the
 * copies are averaged with the same weights. Jumps of permeability between cells do not slow it.
 */
final class Bddc implements LinearMap {

  /** The coarse system is solved so well for a first guess, if that takes few steps. */
  private static final double GUESS_TOLERANCE = 1e-4;

  private static final int MOST_GUESS_STEPS = 20;

  private final FaceMatrices cells;
  private final Wiring fineWiring;
  private final Wiring coarseWiring;
  private final Seam seam;
  private final int modes;
  private final int kept;
  private final int width;
  private final LinearMap coarse;
  private final LinearMap thorough;

  /** By higher row: its side's share. */
  private final Batches.Floats weights;

  private final int[] fixed;
  private final double[] coarseResidual;
  private final double[] coarseSolution;

  /** {@code shares} is a two-sided vector. */
  Bddc(CoarseSystem system, LinearMap coarse, double[] shares, Seam seam) {

    this.cells = system.matrices.faces;
    this.fineWiring = system.matrices.wiring;
    this.coarseWiring = new Wiring(system.skeleton, system.matrices.batches, system.kept);
    this.seam = seam;
    this.modes = system.skeleton.modes.count;
    this.kept = system.kept;
    this.width = cells.batches.lanes.width;
    this.coarse = coarse;
    this.thorough =
        coarse instanceof Dissection || coarse instanceof SharedCoarse
            ? coarse
            : (b, x) -> iterate(system, coarse, b, x);
    this.weights = cells.batches.new Floats(cells.higher);
    this.fixed = system.fixedUnknowns();
    this.coarseResidual = new double[system.size()];
    this.coarseSolution = new double[system.size()];
    cells.batches.forEach(
        () -> {
          double[] x = cells.newVector();
          return (firstCell, count, slab, base) -> {
            fineWiring.gatherSides(firstCell, shares, x);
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
    new Stopping(norm -> norm <= target || steps[0]++ == MOST_GUESS_STEPS)
        .run(new CG(new ThreadedVector(x)), system.action(), cycle, b, x);
  }

  /** On a cluster it takes each rank's part of a shared entry, and overwrites it with their sum. */
  @Override
  public void apply(double[] residual, double[] result) {
    seam.sum(residual, modes);
    solve(
        coarse,
        residual,
        (firstCell, x) -> {
          fineWiring.gather(firstCell, residual, x);
          weigh(firstCell, x);
        },
        result);
  }

  /**
   * The same with each side's own part of the residual, from a two-sided vector. So the cells do
   * not feel each other's first guess, and the result is as good as a discretization by the lowest
   * modes.
   */
  void solveBySides(double[] residual, double[] twoSided, double[] result) {
    seam.sum(residual, modes);
    solve(
        thorough,
        residual,
        (firstCell, x) -> fineWiring.gatherSides(firstCell, twoSided, x),
        result);
  }

  private void solve(
      LinearMap inverse, double[] residual, CellMatrices.Reader loads, double[] result) {
    coarseWiring.assemble(
        (from, to) -> takeKept(residual, from, to), () -> restriction(loads), coarseResidual);
    for (int i = 0; i < seam.borrowed * kept; i++) {
      // The owner brings a shared face's own residual.
      coarseResidual[seam.faces[i / kept] * kept + i % kept] -=
          residual[seam.faces[i / kept] * modes + i % kept];
    }
    for (int unknown : fixed) {
      coarseResidual[unknown] = 0;
    }
    inverse.apply(coarseResidual, coarseSolution);
    fineWiring.assemble(
        (from, to) -> clearAndPutKept(result, from, to), () -> solution(loads), result);
    seam.sum(result, modes);
    for (int face : seam.faces) {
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

  private Wiring.Contribution restriction(CellMatrices.Reader loads) {
    double[] x = cells.newVector();
    return firstCell -> {
      loads.read(firstCell, x);
      cells.restrict(firstCell, x);
      return x;
    };
  }

  private Wiring.Contribution solution(CellMatrices.Reader loads) {
    double[] x = cells.newVector();
    return firstCell -> {
      loads.read(firstCell, x);
      coarseWiring.gather(firstCell, coarseSolution, x);
      cells.solveHigher(firstCell, x);
      weigh(firstCell, x);
      Vectors.clear(x, cells.higher * width, x.length);
      return x;
    };
  }

  private void weigh(int firstCell, double[] x) {
    cells.batches.lanes.scale(weights.slab(firstCell), weights.base(firstCell), cells.higher, x);
  }
}
