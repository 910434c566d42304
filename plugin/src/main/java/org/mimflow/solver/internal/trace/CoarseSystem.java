package org.mimflow.solver.internal.trace;

import java.util.stream.IntStream;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.direct.CellMatrix;
import org.mimflow.solver.internal.direct.CellSum;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/**
 * The face system on each face's lowest modes and its constraints, as a sum of cell matrices. An
 * unknown is left alone if it is fixed.
 */
public final class CoarseSystem {
  public final CellMatrices matrices;
  public final TraceStructure structure;
  public final TraceSpace traces;
  public final int kept;

  /** The number of unknowns that one cell sees. */
  public final int perCell;

  public final ConstrainedCells constrained;

  /**
   * If it is {@code adaptive}, the matrices' diagonal must hold the shares of {@link
   * StiffnessScaling}.
   */
  public CoarseSystem(CellMatrices matrices, boolean adaptive) {
    this.constrained = new ConstrainedCells(matrices, adaptive);
    this.matrices = matrices;
    this.structure = matrices.structure;
    this.traces = matrices.traces;
    this.kept = structure.coarseModes;
    this.perCell = kept * traces.sides;
  }

  public int size() {
    return constrained.starts[traces.faces];
  }

  public CellSum sum() {
    return new CellSum(
        constrained.starts,
        () -> {
          CellMatrix scratch = CellMatrix.of(perCell);
          return cell -> read(cell, scratch);
        });
  }

  /**
   * A cell's matrix, in the scratch if it fits. The row of a fixed unknown, and of a coarse side,
   * is that of the identity.
   */
  private CellMatrix read(int cell, CellMatrix scratch) {
    double[] extended = constrained.square(cell);
    CellMatrix own =
        extended == null
            ? scratch
            : new CellMatrix(new int[(int) Math.sqrt(extended.length)], extended);
    double[] square = own.entries();
    int[] unknowns = own.unknowns();
    int size = unknowns.length;
    if (extended == null) {
      matrices.faces.readCoarse(cell, square);
    }
    for (int i = 0; i < perCell; i++) {
      unknowns[i] = structure.coarseConstraint.unknown(cell, i);
      double factor =
          structure.coarseFixed.get(unknowns[i]) ? 0 : structure.coarseConstraint.sign(cell, i);
      for (int j = 0; factor != 1 && j < size; j++) {
        square[i * size + j] *= j == i ? 1 : factor;
        square[j * size + i] *= j == i ? 1 : factor;
      }
    }
    CellMatrix whole = traces.hanging.isEmpty() ? own : withTiles(cell, own);
    if (!constrained.isEmpty()) {
      int[] all = whole.unknowns();
      for (int i = 0; i < all.length - (size - perCell); i++) {
        all[i] = constrained.starts[all[i] / kept] + all[i] % kept;
      }
      constrained.listUnknowns(cell, all, perCell);
    }
    return whole;
  }

  /** T' A T, where T gives each coarse side what it sees of its tiles. */
  private CellMatrix withTiles(int cell, CellMatrix own) {
    int[] faces = traces.facesOf(cell);
    if (faces.length == traces.sides) {
      return own;
    }
    int size = faces.length * kept;
    CellMatrix whole = CellMatrix.of(size);
    // By row of the whole: the rows of its own matrix that it acts through, and their weights.
    int[][] rows = new int[size][];
    double[][] weights = new double[size][];
    int next = perCell;
    for (int i = 0; i < perCell; i++) {
      int unknown = whole.unknowns()[i] = own.unknowns()[i];
      boolean coarse = traces.hanging.coarse.get(unknown / kept);
      rows[i] = coarse ? new int[0] : new int[] {i};
      weights[i] = new double[] {1};
      if (coarse && unknown % kept == 0) {
        int side = i % traces.sides;
        for (HangingConstraints.Tile tile : traces.hanging.of(unknown / kept).tiles()) {
          for (int mode = 0; mode < kept; mode++, next++) {
            whole.unknowns()[next] = tile.face() * kept + mode;
            rows[next] =
                IntStream.range(0, kept)
                    .map(other -> (kept - 1 - other) * traces.sides + side)
                    .toArray();
            weights[next] = tile.restriction().row(mode);
          }
        }
      }
    }
    double[] line = new double[perCell];
    for (int i = 0; i < size; i++) {
      Vectors.clear(line);
      for (int k = 0; k < rows[i].length; k++) {
        Lanes.SCALAR.subtractMultiple(
            -weights[i][k], own.entries(), rows[i][k] * perCell, perCell, line, 0);
      }
      for (int j = 0; j < size; j++) {
        for (int k = 0; k < rows[j].length; k++) {
          whole.entries()[i * size + j] += weights[j][k] * line[rows[j][k]];
        }
      }
      whole.entries()[i * size + i] += rows[i].length == 0 ? own.entries()[i * perCell + i] : 0;
    }
    return whole;
  }

  /** The matrix of the kept modes by its action, on vectors that are zero where they are fixed. */
  public LinearMap action() {
    SchurComplements faces = matrices.faces;
    ConstraintOperator constraint = structure.coarseConstraint;
    int[] held = structure.coarseFixed.stream().toArray();
    return (x, y) -> {
      traces.hanging.prolong(x, kept);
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
      traces.hanging.restrict(y, kept);
      for (int unknown : held) {
        y[unknown] = 0;
      }
    };
  }

  /** One thread's writer of the assembled rows. */
  public SparseMatrix.RowWriter writer() {
    return SparseMatrix.writer(face -> traces.cell(face, 0), traces::beyond, sum());
  }
}
