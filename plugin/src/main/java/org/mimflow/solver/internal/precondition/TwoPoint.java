package org.mimflow.solver.internal.precondition;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * Preconditions a system of face means with the two-point flux scheme, which has one unknown a
 * cell. Where the cells are orthogonal in the metric of the tensor, the two systems differ by a
 * factor of at most 3.
 */
public final class TwoPoint implements LinearMap {
  private final int sides;
  private final int[] faceOf;

  /** By side: its share of the face's total conductance. */
  private final double[] shares;

  /**
   * By face: the cells on its two sides, and the first one's share. A boundary face lists its cell
   * twice.
   */
  private final int[] cells;

  private final double[] firstShares;

  /** By face: the inverse of the total, or 0 if it is fixed. */
  private final double[] resistances;

  private final LinearMap multigrid;
  private final double[] cellResidual;
  private final double[] cellValues;

  /** Takes over the network. It acts on so many faces, and the others bear no load. */
  public TwoPoint(TwoPointNetwork network, int faces) {
    sides = network.sides();
    faceOf = network.faceOf();
    multigrid = Multigrid.of(network.leaks().length, () -> network::couple);
    shares = network.conductances();
    cellValues = network.leaks();
    cellResidual = new double[cellValues.length];
    resistances = new double[faces];
    cells = new int[2 * faces];
    firstShares = new double[faces];
    Parallel.forRange(
        faces,
        Parallel.GRAIN,
        (from, to) -> {
          for (int face = from; face < to; face++) {
            share(network, face);
          }
        });
  }

  private void share(TwoPointNetwork network, int face) {
    int first = network.sidesOf()[2 * face];
    int second = network.sidesOf()[2 * face + 1];
    resistances[face] =
        network.fixed().get(face) ? 0 : 1 / (shares[first] + (second < 0 ? 0 : shares[second]));
    firstShares[face] = shares[first] *= resistances[face];
    cells[2 * face] = network.cellOf(first);
    cells[2 * face + 1] = network.cellOf(second < 0 ? first : second);
    if (second >= 0) {
      shares[second] *= resistances[face];
    }
  }

  /** b has an entry for every face of the network. */
  @Override
  public void apply(double[] b, double[] x) {
    Parallel.forRange(cellValues.length, 8192, (from, to) -> restrict(b, from, to));
    multigrid.apply(cellResidual, cellValues);
    Parallel.forRange(resistances.length, Parallel.GRAIN, (from, to) -> prolong(b, x, from, to));
  }

  private void restrict(double[] b, int from, int to) {
    for (int cell = from, side = from * sides; cell < to; cell++) {
      double sum = 0;
      for (int end = side + sides; side != end; side += 2) {
        sum += shares[side] * b[faceOf[side]] + shares[side + 1] * b[faceOf[side + 1]];
      }
      cellResidual[cell] = sum;
    }
  }

  private void prolong(double[] b, double[] x, int from, int to) {
    for (int face = from; face < to; face++) {
      double second = cellValues[cells[2 * face + 1]];
      double value =
          resistances[face] * b[face]
              + second
              + firstShares[face] * (cellValues[cells[2 * face]] - second);
      x[face] = resistances[face] == 0 ? 0 : value;
    }
  }
}
