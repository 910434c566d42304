package org.mimflow.solver.internal;

import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.sparse.LinearMap;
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
  private final CoarseSystem system;
  private final CellMatrices matrices;
  private final int modes;
  private final int kept;
  private final LinearMap coarse;
  private final Seam seam;
  private final double[] firstShares;
  private final Batches halfSolved;
  private final double[] twoSided;
  private final double[] coarseResidual;
  private final double[] coarseSolution;

  Bddc(CoarseSystem system, LinearMap coarse, double[] firstShares, Seam seam) {
    this.seam = seam;
    this.system = system;
    this.matrices = system.matrices;
    this.modes = system.skeleton.modes.count;
    this.kept = system.kept;
    this.coarse = coarse;
    this.firstShares = firstShares;
    this.halfSolved = matrices.batches.alike(matrices.eliminated());
    this.twoSided = new double[matrices.wiring.twoSidedLength];
    this.coarseResidual = new double[system.size()];
    this.coarseSolution = new double[system.size()];
  }

  @Override
  public void apply(double[] residual, double[] result) {
    int faces = system.skeleton.faces;
    int grain = 1 + ThreadedVector.GRAIN / modes;
    seam.spread(residual, modes);
    Parallel.forRange(result.length, ThreadedVector.GRAIN, (from, to) -> share(residual, from, to));
    seam.clearSecondSides(twoSided);
    matrices.batches.forEach(false, this::forward);
    Parallel.forRange(faces, grain, this::restrict);
    coarse.apply(coarseResidual, coarseSolution);
    Parallel.forRange(faces, grain, this::prolong);
    matrices.batches.forEach(true, this::backward);
    seam.clearSecondSides(twoSided);
    Parallel.forRange(result.length, ThreadedVector.GRAIN, (from, to) -> average(result, from, to));
    seam.sum(result, modes);
  }

  private void share(double[] residual, int from, int to) {
    for (int i = from; i < to; i++) {
      twoSided[2 * i] = firstShares[i] * residual[i];
      twoSided[2 * i + 1] = residual[i] - twoSided[2 * i];
    }
  }

  private Batches.Visitor forward() {
    double[] x = matrices.newVector();
    int width = matrices.batches.lanes.width;
    return (firstCell, count, slab, base) -> {
      matrices.wiring.gatherSides(firstCell, twoSided, system.skeleton.perCell(), x);
      matrices.shape.forward(slab, base, matrices.inner, matrices.eliminated(), x);
      System.arraycopy(
          x,
          0,
          halfSolved.slab(firstCell),
          halfSolved.base(firstCell) * width,
          matrices.eliminated() * width);
      matrices.wiring.scatter(firstCell, x, system.perCell, twoSided);
    };
  }

  private void restrict(int from, int to) {
    for (int face = from; face < to; face++) {
      for (int mode = 0, at = 2 * face * modes; mode < kept; mode++, at += 2) {
        coarseResidual[face * kept + mode] =
            system.isFixed(face, mode) ? 0 : twoSided[at] + twoSided[at + 1];
      }
    }
  }

  private void prolong(int from, int to) {
    for (int face = from; face < to; face++) {
      for (int mode = 0, at = 2 * face * modes; mode < kept; mode++, at += 2) {
        twoSided[at] = twoSided[at + 1] = coarseSolution[face * kept + mode];
      }
    }
  }

  private Batches.Visitor backward() {
    double[] x = matrices.newVector();
    int width = matrices.batches.lanes.width;
    return (firstCell, count, slab, base) -> {
      System.arraycopy(
          halfSolved.slab(firstCell),
          halfSolved.base(firstCell) * width,
          x,
          0,
          matrices.eliminated() * width);
      matrices.wiring.gatherSides(firstCell, twoSided, system.perCell, x);
      matrices.shape.backward(slab, base, matrices.inner, matrices.eliminated(), x);
      matrices.wiring.scatter(firstCell, x, system.skeleton.perCell(), twoSided);
    };
  }

  private void average(double[] result, int from, int to) {
    for (int i = from; i < to; i++) {
      result[i] = twoSided[2 * i + 1] + firstShares[i] * (twoSided[2 * i] - twoSided[2 * i + 1]);
    }
  }
}
