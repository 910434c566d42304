package org.mimflow.solver.internal.trace;

import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.TraceSpace;

/**
 * The face system on each face's lowest modes, as a sum of cell matrices. Unknown {@code face *
 * kept + mode} is left alone if it is fixed.
 */
public final class CoarseSystem {
  public final CellMatrices matrices;
  public final TraceStructure structure;
  public final TraceSpace traces;
  public final int kept;

  /** The number of unknowns that one cell sees. */
  public final int perCell;

  public CoarseSystem(CellMatrices matrices) {
    this.matrices = matrices;
    this.structure = matrices.structure;
    this.traces = matrices.traces;
    this.kept = structure.coarseModes;
    this.perCell = kept * traces.sides;
  }

  public int size() {
    return traces.faces * kept;
  }

  /**
   * Writes a cell's matrix and the unknowns of its rows. A fixed unknown's row is that of the
   * identity.
   */
  public void read(int cell, double[] square, int[] unknowns) {
    matrices.faces.readCoarse(cell, square);
    for (int i = 0; i < perCell; i++) {
      unknowns[i] = structure.coarseConstraint.unknown(cell, i);
      double factor =
          structure.coarseFixed.get(unknowns[i]) ? 0 : structure.coarseConstraint.sign(cell, i);
      for (int j = 0; factor != 1 && j < perCell; j++) {
        square[i * perCell + j] *= j == i ? 1 : factor;
        square[j * perCell + i] *= j == i ? 1 : factor;
      }
    }
  }

  /** The matrix by its action, on vectors that are zero where they are fixed. */
  public LinearMap action() {
    SchurComplements faces = matrices.faces;
    ConstraintOperator constraint = structure.coarseConstraint;
    int[] held = structure.coarseFixed.stream().toArray();
    return (x, y) -> {
      constraint.assemble(
          (from, to) -> Vectors.clear(y, from * kept, to * kept),
          () -> {
            double[] values = faces.newVector();
            double[] flows = faces.newVector();
            return firstCell -> {
              constraint.gather(firstCell, x, values);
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
  public SparseMatrix.RowWriter writer() {
    double[] square = new double[perCell * perCell];
    int[] unknowns = new int[perCell];
    return (index, row) -> {
      for (int which = 0; which < 2; which++) {
        int cell = traces.cell(index / kept, which);
        if (cell >= 0 && (which == 0 || cell != traces.cell(index / kept, 0))) {
          read(cell, square, unknowns);
          addRows(index, square, unknowns, row);
        }
      }
    };
  }

  private void addRows(int index, double[] square, int[] unknowns, SparseAccumulator row) {
    for (int i = 0; i < perCell; i++) {
      for (int j = 0; unknowns[i] == index && j < perCell; j++) {
        if (square[i * perCell + j] != 0) {
          row.add(unknowns[j], square[i * perCell + j]);
        }
      }
    }
  }
}
