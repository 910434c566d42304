package org.mimflow.solver.internal;

import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Multigrid;
import org.mimflow.solver.internal.sparse.Row;
import org.mimflow.solver.internal.sparse.SparseMatrix;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * Preconditions the system of face means with the two-point flux scheme, which has one unknown a
 * cell. Where the cells are orthogonal in the metric of the tensor, the two systems differ by a
 * factor of at most 3.
 */
final class TwoPoint implements LinearMap {
  private final Skeleton skeleton;

  /** By side: first its conductance to the cell's centre, then its share of the face's total. */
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

  TwoPoint(CoarseSystem system) {
    skeleton = system.skeleton;
    int sides = skeleton.sides;
    shares = new double[skeleton.cells * sides];
    resistances = new double[skeleton.faces];
    cells = new int[2 * skeleton.faces];
    firstShares = new double[skeleton.faces];
    cellResidual = new double[skeleton.cells];
    cellValues = new double[skeleton.cells];
    double[] storage = cellValues;
    Parallel.forRange(skeleton.cells, 4096, (from, to) -> measure(system, from, to, storage));
    multigrid =
        Multigrid.of(
            SparseMatrix.build(
                skeleton.cells,
                skeleton.cells,
                () -> (cell, row) -> couple(system, cell, storage[cell], row)));
    Parallel.forRange(
        skeleton.faces,
        ThreadedVector.GRAIN,
        (from, to) -> {
          for (int face = from; face < to; face++) {
            int first = skeleton.sidesOf[2 * face];
            int second = skeleton.sidesOf[2 * face + 1];
            resistances[face] =
                system.isFixed(face, 0)
                    ? 0
                    : 1 / (shares[first] + (second < 0 ? 0 : shares[second]));
            firstShares[face] = shares[first] *= resistances[face];
            cells[2 * face] = skeleton.cellOfSide(first);
            cells[2 * face + 1] = skeleton.cellOfSide(second < 0 ? first : second);
            if (second >= 0) {
              shares[second] *= resistances[face];
            }
          }
        });
  }

  private void measure(CoarseSystem system, int from, int to, double[] storage) {
    int sides = skeleton.sides;
    double[] square = new double[sides * sides];
    for (int cell = from; cell < to; cell++) {
      system.matrices.faces.readCoarse(cell, square);
      for (int side = 0; side < sides; side++) {
        shares[cell * sides + side] = FaceMatrices.energy(square, sides, side & -2, side & -2) / 2;
      }
      for (int i = 0; !system.matrices.faces.conservative && i < square.length; i++) {
        storage[cell] += square[i];
      }
    }
  }

  private void couple(CoarseSystem system, int cell, double storage, Row row) {
    row.add(cell, Math.max(storage, 0));
    for (int side = cell * skeleton.sides; side < (cell + 1) * skeleton.sides; side++) {
      int face = skeleton.faceOf[side];
      int other = skeleton.sidesOf[2 * face] + skeleton.sidesOf[2 * face + 1] - side;
      if (system.isFixed(face, 0)) {
        row.add(cell, shares[side]);
      } else if (other >= 0) {
        double series = shares[side] * shares[other] / (shares[side] + shares[other]);
        row.add(cell, series);
        row.add(skeleton.cellOfSide(other), -series);
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    int sides = skeleton.sides;
    Parallel.forRange(
        skeleton.cells,
        8192,
        (from, to) -> {
          for (int cell = from, side = from * sides; cell < to; cell++) {
            double sum = 0;
            for (int end = side + sides; side < end; side++) {
              sum += shares[side] * b[skeleton.faceOf[side]];
            }
            cellResidual[cell] = sum;
          }
        });
    multigrid.apply(cellResidual, cellValues);
    Parallel.forRange(skeleton.faces, ThreadedVector.GRAIN, (from, to) -> prolong(b, x, from, to));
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
