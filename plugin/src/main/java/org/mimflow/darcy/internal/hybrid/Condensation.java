package org.mimflow.darcy.internal.hybrid;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.space.internal.FaceModes;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

/**
 * Eliminates the fluxes of a batch of cells.
 *
 * <p>With reduced mass matrix M and G the matrix that takes fluxes to their divergence and inflow
 * moments, one partial Cholesky factorization of [[M, G'], [G, 0]] gives G M^-1 G'. That, with
 * storage added, is the cell's matrix over its pressures and face values.
 */
final class Condensation {
  private final CellOperators cells;
  private final CellMass mass;
  private final MassMatrix system;
  private final FluxModes modes;
  private final TraceSpace traces;
  private final Skyline shape;
  private final Skyline result;
  private final int width;

  private final double[] condensed;
  private final double[] scratch;

  Condensation(CellOperators cells, CellOperators.Worker worker) {
    this.result = cells.shape;
    this.scratch = new double[result.size() * cells.model.lanes.width];
    this.condensed = new double[result.entries() * cells.model.lanes.width];
    this.cells = cells;
    this.mass = worker.mass;
    this.system = worker.matrix();
    this.modes = cells.modes;
    this.traces = cells.model.traces;
    this.shape = cells.plan().system;

    this.width = cells.model.lanes.width;
  }

  /** Eliminates the fluxes of the batch that the worker holds. */
  void eliminateFluxes(int firstCell, int count) {
    double[] matrix = system.entries;
    system.assemble(modes.size);
    addLeaks(cells.leaks.resistances, firstCell, count, shape, modes.firstSide, matrix);
    couple(matrix);
    shape.eliminate(matrix, 0, 0, modes.size);
  }

  /** Takes what {@link #eliminateFluxes} has left, and keeps a copy if there is room for one. */
  void takeComplement(int firstCell, @Nullable Batches kept) {
    for (int row = 0; row < result.size(); row++) {
      int from = shape.at(modes.size + row, modes.size);
      cells.model.lanes.negate(system.entries, from, row + 1, condensed, result.at(row, 0));
    }
    if (kept != null) {
      System.arraycopy(
          condensed, 0, kept.slab(firstCell), kept.base(firstCell) * width, condensed.length);
    }
  }

  /** Takes such a copy instead. */
  void recallComplement(int firstCell, Batches kept) {
    System.arraycopy(
        kept.slab(firstCell), kept.base(firstCell) * width, condensed, 0, condensed.length);
  }

  /**
   * Stores the matrices of the batch whose complement it has, with their pressures eliminated too.
   */
  void condense(int firstCell, int count, double storageFactor, CellMatrices matrices) {
    addUptake(firstCell, count, storageFactor);
    addLeaks(cells.leaks.drains, firstCell, count, result, cells.pressures, condensed);
    result.eliminate(condensed, 0, 0, cells.pressures);
    check(firstCell, count);
    matrices.store(firstCell, condensed, scratch);
  }

  private void check(int firstCell, int count) {
    for (int lane = 0; lane < count; lane++) {
      if (!(condensed[(result.entries() - 1) * width + lane] > 0)) {
        throw cells.unsolvable(firstCell + lane);
      }
    }
  }

  private void couple(double[] matrix) {
    Vectors.clear(matrix, (shape.at(modes.size - 1, modes.size - 1) + 1) * width, matrix.length);
    for (int side = 0; side < traces.sides; side++) {
      set(matrix, shape.at(modes.size, modes.firstSide + traces.row(side, 0)), 1);
    }
    for (int row = 1; row < result.size(); row++) {
      set(
          matrix,
          shape.at(modes.size + row, modes.interior + row - 1),
          row < cells.pressures ? 1 : -1);
    }
  }

  private void set(double[] matrix, int entry, double value) {
    for (int at = entry * width; at < (entry + 1) * width; at++) {
      matrix[at] = value;
    }
  }

  private void addUptake(int firstCell, int count, double factor) {
    int size = cells.pressures;
    for (int lane = 0; cells.takesWater && lane < count; lane++) {
      add(factor, cells.storage, (firstCell + lane) * size * size, lane);
      add(1, cells.leaks.exchanges.matrix(firstCell + lane), 0, lane);
    }
  }

  private void add(double factor, double @Nullable [] matrix, int start, int lane) {
    int size = cells.pressures;
    for (int i = 0; matrix != null && i < size; i++) {
      for (int j = 0, at = result.at(i, 0) * width + lane; j <= i; j++, at += width) {
        condensed[at] += factor * matrix[start + i * size + j];
      }
    }
  }

  private void addLeaks(
      Map<Integer, List<RobinTerms.Leak>> leaks,
      int firstCell,
      int count,
      Skyline target,
      int firstRow,
      double[] matrix) {
    FaceModes face = traces.modes;
    for (int lane = 0; !leaks.isEmpty() && lane < count; lane++) {
      for (RobinTerms.Leak leak : leaks.getOrDefault(firstCell + lane, List.of())) {
        for (int i = 0; i < face.count; i++) {
          for (int j = i; j < face.count; j++) {
            int entry =
                target.at(
                    firstRow + traces.row(leak.rule().side(), i),
                    firstRow + traces.row(leak.rule().side(), j));
            matrix[entry * width + lane] +=
                leak.matrix()[face.place(i) * face.count + face.place(j)];
          }
        }
      }
    }
  }

  /**
   * After {@link #eliminateFluxes}: what the body force and a known divergence put on the remaining
   * rows.
   */
  void condenseLoads(int firstCell, int count, double @Nullable [] divergence, double[] loads) {
    double[] vector = system.vector;
    mass.addDivergence(divergence);
    mass.updateForce();
    Vectors.clear(vector);
    mass.reduceForce(vector, modes.size);
    shape.forward(system.entries, 0, 0, modes.size, vector);
    for (int lane = 0; lane < count; lane++) {
      for (int row = 0; row < result.size(); row++) {
        loads[(firstCell + lane) * result.size() + row] = vector[(modes.size + row) * width + lane];
      }
    }
  }
}
