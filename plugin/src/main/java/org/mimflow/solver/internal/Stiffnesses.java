package org.mimflow.solver.internal;

import org.mimflow.internal.Parallel;

/** How stiff the two sides of each face are, from the diagonal of the face system. */
public final class Stiffnesses {
  /** By face: the stiffness of its mean, with its sides in series. */
  public final double[] conductances;

  /** By unknown: the first side's share. */
  final float[] firstShares;

  /**
   * It turns the matrices' diagonal into each side's share, and leaves zero where a face has no
   * second side.
   */
  public Stiffnesses(CellMatrices matrices, Seam seam) {
    Skeleton skeleton = matrices.skeleton;
    firstShares = new float[skeleton.size()];
    conductances = new double[skeleton.faces];
    seam.fillSecondSides(matrices.diagonal);
    Parallel.forRange(
        skeleton.faces,
        8192,
        (from, to) -> share(matrices.diagonal, skeleton.modes.count, from, to));
    seam.clearSecondSides(matrices.diagonal);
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
