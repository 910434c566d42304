package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import java.util.function.Function;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.FaceModes;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

/**
 * Finds the flux and pressure within a batch of cells from their outflows and divergence. Both are
 * met exactly by the choice of basis, so every sub-cell balances if the cell does.
 */
public final class Recovery {
  /** Completes the flux of the batch that a worker holds. One thread uses one. */
  public interface Interior {
    void add(int firstCell);
  }

  /** The fields within all cells. */
  public static Flow of(
      CellOperators cells,
      Batches batches,
      TraceSolution sides,
      FormSpace space,
      Progress progress,
      Effort effort,
      Function<CellOperators.Worker, Interior> interiors) {
    progress.begin("recover");
    Model model = cells.model;
    double[][] fields = Parallel.zeros(space.size(), model.mesh.cellCount() * model.subCells);
    Flow flow =
        new Flow(
            cells.discretization,
            sides.loads(),
            space,
            fields[0],
            fields[1],
            sides.divergence(),
            effort);
    if (model.order == 1) {
      Parallel.forRange(
          model.traces.cells,
          Parallel.GRAIN / 8,
          (from, to) -> copy(from, to, sides, flow, model.traces));
      return flow;
    }
    cells.forEach(
        batches,
        progress,
        worker -> {
          Recovery recovery = new Recovery(cells, worker, interiors.apply(worker));
          return (firstCell, count, slab, base) -> recovery.recover(firstCell, count, sides, flow);
        });
    return flow;
  }

  /**
   * At order 1 the sides' flows are the flux. Of two cells that share a face, the lower one writes
   * it.
   */
  private static void copy(int from, int to, TraceSolution sides, Flow flow, TraceSpace traces) {
    System.arraycopy(sides.pressures(), from, flow.pressure(), from, to - from);
    for (int cell = from; cell != to; cell++) {
      copy(cell, sides.flows(), flow, traces);
    }
  }

  private static void copy(int cell, double[] twoSided, Flow flow, TraceSpace traces) {
    FormSpace space = flow.space();
    for (int side = 0; side != traces.sides; side++) {
      int neighbour = space.mesh().neighbour(cell, side);
      if (neighbour < 0 || neighbour >= cell) {
        flow.flux()[space.index(cell, side)] =
            (2 * (side & 1) - 1) * twoSided[traces.mean(cell, side)];
      }
    }
  }

  private final CellOperators cells;
  private final CellOperators.Worker worker;
  private final FluxModes modes;
  private final TraceSpace traces;
  private final Interior interior;
  private final int width;
  private final Table[][] toSubFaces;
  private final int[] sideOf;

  private final double[] reduced;

  private Recovery(CellOperators cells, CellOperators.Worker worker, Interior interior) {
    this.reduced = new double[cells.modes.size * cells.model.lanes.width];
    this.cells = cells;
    this.worker = worker;
    this.modes = cells.modes;
    this.traces = cells.model.traces;
    this.interior = interior;
    this.width = cells.model.lanes.width;
    this.toSubFaces =
        Arrays.stream(modes.toSubFaces()).map(Contraction::fused).toArray(Table[][]::new);
    this.sideOf = new int[modes.rawSize];
    Arrays.fill(sideOf, -1);
    for (int row = 0; row < traces.perCell(); row++) {
      sideOf[modes.own[modes.firstSide + row]] = row % traces.sides;
    }
  }

  private void recover(int firstCell, int count, TraceSolution sides, Flow flow) {
    CellMass mass = worker.mass;

    worker.load(firstCell, count, true);
    for (int lane = 0; lane < width; lane++) {
      gather(firstCell + Math.min(lane, count - 1), lane, sides.flows());
    }
    mass.addReduced(reduced, modes.firstSide, modes.size);
    mass.addDivergence(sides.divergence());
    interior.add(firstCell);
    mass.updateForce();
    for (int lane = 0; lane < count; lane++) {
      writePressure(firstCell + lane, lane, sides.pressures(), flow.pressure());
    }
    mass.transform(toSubFaces, mass.flux, mass.force);
    for (int lane = 0; lane < count; lane++) {
      writeFlux(firstCell + lane, lane, flow);
    }
  }

  private void gather(int cell, int lane, double[] twoSided) {
    FaceModes face = traces.modes;
    for (int side = 0; side < traces.sides; side++) {
      int twist = Math.max(0, traces.twists[cell * traces.sides + side]);
      int first = traces.mean(cell, side);
      for (int mode = 0; mode < face.count; mode++) {
        reduced[(modes.firstSide + traces.row(side, mode)) * width + lane] =
            face.signs[twist][mode] * twoSided[first + 2 * face.targets[twist][mode]];
      }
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
    for (int side = 0; side < traces.sides; side++) {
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
