package org.mimflow.solver.internal;

import java.util.BitSet;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.Row;
import org.mimflow.solver.internal.sparse.SparseMatrix;

/**
 * The face system on each face's lowest modes, as a sum of cell matrices. Unknown {@code face *
 * kept + mode} is left alone if it is fixed.
 */
final class CoarseSystem {
  final CellMatrices matrices;
  final Skeleton skeleton;
  final int kept;

  /** The number of unknowns that one cell sees. */
  final int perCell;

  private final BitSet fixed;

  CoarseSystem(CellMatrices matrices, BitSet fixed) {
    this.matrices = matrices;
    this.skeleton = matrices.skeleton;
    this.kept = matrices.hierarchy.kept;
    this.perCell = kept * skeleton.sides;
    this.fixed = fixed;
  }

  int size() {
    return skeleton.faces * kept;
  }

  int[] fixedUnknowns() {
    int modes = skeleton.modes.count;
    return fixed.stream()
        .filter(i -> i % modes < kept)
        .map(i -> i / modes * kept + i % modes)
        .toArray();
  }

  boolean isFixed(int face, int mode) {
    return fixed.get(face * skeleton.modes.count + mode);
  }

  /**
   * Writes a cell's matrix and the unknowns of its rows. A fixed unknown's row is that of the
   * identity.
   */
  void read(int cell, double[] square, int[] unknowns) {
    matrices.faces.readCoarse(cell, square);
    for (int i = 0; i < perCell; i++) {
      int side = cell * skeleton.sides + i % skeleton.sides;
      int twist = Math.max(0, skeleton.twists[side]);
      int mode = kept - 1 - i / skeleton.sides;
      int target = skeleton.modes.targets[twist][mode];
      unknowns[i] = skeleton.faceOf[side] * kept + target;
      double factor =
          isFixed(skeleton.faceOf[side], target) ? 0 : skeleton.modes.signs[twist][mode];
      for (int j = 0; factor != 1 && j < perCell; j++) {
        square[i * perCell + j] *= j == i ? 1 : factor;
        square[j * perCell + i] *= j == i ? 1 : factor;
      }
    }
  }

  /** The matrix by its action, on vectors that are zero where they are fixed. */
  LinearMap action() {
    FaceMatrices faces = matrices.faces;
    Wiring wiring = new Wiring(skeleton, matrices.batches, kept);
    int[] held = fixedUnknowns();
    return (x, y) -> {
      wiring.assemble(
          (from, to) -> Vectors.clear(y, from * kept, to * kept),
          () -> {
            double[] values = faces.newVector();
            double[] flows = faces.newVector();
            return firstCell -> {
              wiring.gather(firstCell, x, values);
              faces.multiplyCoarse(firstCell, values, flows);
              return flows;
            };
          },
          y);
      for (int unknown : held) {
        y[unknown] = 0;
      }
    };
  }

  /** One thread's writer of the assembled rows. */
  SparseMatrix.RowWriter writer() {
    double[] square = new double[perCell * perCell];
    int[] unknowns = new int[perCell];
    return (index, row) -> {
      for (int which = 0; which < 2; which++) {
        int cell = skeleton.cell(index / kept, which);
        if (cell >= 0 && (which == 0 || cell != skeleton.cell(index / kept, 0))) {
          read(cell, square, unknowns);
          addRows(index, square, unknowns, row);
        }
      }
    };
  }

  private void addRows(int index, double[] square, int[] unknowns, Row row) {
    for (int i = 0; i < perCell; i++) {
      for (int j = 0; unknowns[i] == index && j < perCell; j++) {
        if (square[i * perCell + j] != 0) {
          row.add(unknowns[j], square[i * perCell + j]);
        }
      }
    }
  }
}
