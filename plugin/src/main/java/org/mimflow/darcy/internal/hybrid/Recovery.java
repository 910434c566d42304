package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Table;
import org.mimflow.solver.internal.CellMatrices;
import org.mimflow.solver.internal.Skeleton;
import org.mimflow.solver.internal.dense.Skyline;
import org.mimflow.space.FormSpace;

/**
 * Finds the flux and pressure within a batch of cells from their outflows and divergence. Both are
 * met exactly by the choice of basis, so every sub-cell balances if the cell does.
 */
final class Recovery {
  private final Cells cells;
  private final Cells.Worker worker;
  private final FluxModes modes;
  private final Skeleton skeleton;
  private final Skyline interior;
  private final int width;
  private final Table[][] toSubFaces;
  private final int[] sideOf;

  private final CellMatrices matrices;
  private final double[] reduced;

  Recovery(Cells cells, Cells.Worker worker, CellMatrices matrices) {
    this.matrices = matrices;
    this.reduced = new double[cells.modes.size * cells.model.lanes.width];
    this.cells = cells;
    this.worker = worker;
    this.modes = cells.modes;
    this.skeleton = cells.model.skeleton;
    this.interior = Skyline.full(cells.model.lanes, modes.interior);
    this.width = cells.model.lanes.width;
    this.toSubFaces =
        modes.byComponent(
            Table.at(Quadrature.lobattoNodes(modes.order), modes::along),
            Reduction.fromMoments(modes.order, modes.order));
    this.sideOf = new int[modes.rawSize];
    Arrays.fill(sideOf, -1);
    for (int row = 0; row < skeleton.perCell(); row++) {
      sideOf[modes.own[modes.firstSide + row]] = row % skeleton.sides;
    }
  }

  /** Writes the batch's part of the flow. */
  void recover(int firstCell, int count, SideFlows sides, Flow flow) {
    CellMass mass = worker.mass;

    if (modes.order > 1) {
      worker.load(firstCell, count, true);
    } else {
      Arrays.fill(mass.flux, 0);
    }
    matrices.gatherSides(firstCell, sides.flows(), reduced);
    mass.addReduced(reduced, modes.firstSide, modes.size);
    if (modes.order > 1) {
      solveInterior(firstCell, count, sides.divergence());
    }
    for (int lane = 0; lane < count; lane++) {
      writePressure(firstCell + lane, lane, sides.pressures(), flow.pressure());
    }
    for (int a = 0; a < modes.dimension; a++) {
      mass.contraction.apply(
          toSubFaces[a], mass.flux, a * modes.perComponent, mass.force, a * modes.perComponent);
    }
    for (int lane = 0; lane < count; lane++) {
      writeFlux(firstCell + lane, lane, flow);
    }
  }

  private void solveInterior(int firstCell, int count, double @Nullable [] divergence) {
    CellMass mass = worker.mass;
    if (divergence != null) {
      mass.addDivergence(firstCell, count, divergence);
    }
    mass.updateForce();
    mass.reduceForce(worker.vector, modes.interior);
    mass.assemble(modes.interior, interior, worker.matrix);
    interior.eliminate(worker.matrix, 0, 0, modes.interior);
    interior.forward(worker.matrix, 0, 0, modes.interior, worker.vector);
    interior.backward(worker.matrix, 0, 0, modes.interior, worker.vector);
    mass.addReduced(worker.vector, 0, modes.interior);
    mass.updateForce();
  }

  /** Darcy's law, tested with a mode's pivot, gives that mode of the pressure. */
  private void writePressure(int cell, int lane, double[] solved, double[] pressure) {
    for (int mode = 0; mode < modes.pivots.length; mode++) {
      pressure[cell * modes.pivots.length + mode] =
          mode < cells.pressures
              ? solved[cell * cells.pressures + mode]
              : -worker.mass.force[modes.pivots[mode] * width + lane];
    }
  }

  /** Of two cells that share a face, the lower one writes it. */
  private void writeFlux(int cell, int lane, Flow flow) {
    int skipped = 0;
    for (int side = 0; side < skeleton.sides; side++) {
      int neighbour = cells.model.mesh.neighbour(cell, side);
      skipped |= neighbour >= 0 && neighbour < cell ? 2 << side : 0;
    }
    FormSpace space = flow.space();
    for (int function = 0; function < sideOf.length; function++) {
      if ((skipped >> (sideOf[function] + 1) & 1) == 0) {
        flow.flux()[space.index(cell, function)] = worker.mass.force[function * width + lane];
      }
    }
  }
}
