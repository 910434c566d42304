package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import java.util.function.Function;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Table;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.Progress;
import org.mimflow.solver.internal.Skeleton;
import org.mimflow.solver.internal.Wiring;
import org.mimflow.space.FormSpace;

/**
 * Finds the flux and pressure within a batch of cells from their outflows and divergence. Both are
 * met exactly by the choice of basis, so every sub-cell balances if the cell does.
 */
final class Recovery {
  /** Completes the flux of the batch that a worker holds. One thread uses one. */
  interface Interior {
    void add(int firstCell);
  }

  /** The fields within all cells. */
  static Flow of(
      Cells cells,
      Anchors anchors,
      Wiring wiring,
      SideFlows sides,
      FormSpace space,
      Progress progress,
      Function<Cells.Worker, Interior> interiors) {
    progress.begin("recover");
    Model model = cells.model;
    Flow flow =
        new Flow(
            model,
            anchors,
            sides.loads(),
            space,
            new double[space.size()],
            new double[model.mesh.cellCount() * model.subCells],
            sides.divergence(),
            sides.iterations(),
            sides.residual());
    cells.forEach(
        wiring.batches,
        progress,
        worker -> {
          Recovery recovery = new Recovery(cells, worker, wiring, interiors.apply(worker));
          return (firstCell, count, slab, base) -> recovery.recover(firstCell, count, sides, flow);
        });
    return flow;
  }

  private final Cells cells;
  private final Cells.Worker worker;
  private final FluxModes modes;
  private final Skeleton skeleton;
  private final Interior interior;
  private final int width;
  private final Table[][] toSubFaces;
  private final int[] sideOf;

  private final Wiring wiring;
  private final double[] reduced;

  private Recovery(Cells cells, Cells.Worker worker, Wiring wiring, Interior interior) {
    this.wiring = wiring;
    this.reduced = new double[cells.modes.size * cells.model.lanes.width];
    this.cells = cells;
    this.worker = worker;
    this.modes = cells.modes;
    this.skeleton = cells.model.skeleton;
    this.interior = interior;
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

  private void recover(int firstCell, int count, SideFlows sides, Flow flow) {
    CellMass mass = worker.mass;

    if (modes.order > 1) {
      worker.load(firstCell, count, true);
    } else {
      Vectors.clear(mass.flux);
    }
    wiring.gatherSides(firstCell, sides.flows(), reduced);
    mass.addReduced(reduced, modes.firstSide, modes.size);
    if (modes.order > 1) {
      mass.addDivergence(sides.divergence());
      interior.add(firstCell);
      mass.updateForce();
    }
    for (int lane = 0; lane < count; lane++) {
      writePressure(firstCell + lane, lane, sides.pressures(), flow.pressure());
    }
    mass.transform(toSubFaces, mass.flux, mass.force);
    for (int lane = 0; lane < count; lane++) {
      writeFlux(firstCell + lane, lane, flow);
    }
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
