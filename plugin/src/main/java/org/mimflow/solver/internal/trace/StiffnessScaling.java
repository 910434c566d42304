package org.mimflow.solver.internal.trace;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.space.internal.TraceSpace;

/** How stiff the two sides of each face are, from the diagonal of the face system. */
public final class StiffnessScaling {
  /** By face: the stiffness of its mean, with its sides in series. */
  public final double[] conductances;

  /** By unknown: the first side's share. */
  public final float[] firstShares;

  /**
   * It turns the matrices' diagonal into each side's share, and leaves zero where a face has no
   * second side.
   */
  public StiffnessScaling(CellMatrices matrices) {
    HaloExchange halo = matrices.structure.halo;
    TraceSpace traces = matrices.traces;
    firstShares = new float[traces.size()];
    conductances = new double[traces.faces];
    halo.fillSecondSides(matrices.diagonal);
    Parallel.forRange(
        traces.faces, 8192, (from, to) -> share(matrices.diagonal, traces.modes.count, from, to));
    halo.clearSecondSides(matrices.diagonal);
  }

  /** The largest conductance over the least. */
  public double contrast() {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (double conductance : conductances) {
      least = conductance < least ? conductance : least;
      most = conductance > most ? conductance : most;
    }
    return most / least;
  }

  private void share(double[] diagonal, int modes, int from, int to) {
    for (int face = from; face < to; face++) {
      for (int i = face * modes; i < (face + 1) * modes; i++) {
        double first = Math.abs(diagonal[2 * i]);
        double second = Math.abs(diagonal[2 * i + 1]);
        diagonal[2 * i] = first / (first + second);
        diagonal[2 * i + 1] = second / (first + second);
        firstShares[i] = (float) diagonal[2 * i];
        if (i == face * modes) {
          conductances[face] = second == 0 ? first : second * diagonal[2 * i];
        }
      }
    }
  }
}
