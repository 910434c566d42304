package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Buoyancy;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Leaks;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.CellMatrices;
import org.mimflow.solver.internal.FaceModes;
import org.mimflow.solver.internal.FaceSolver;
import org.mimflow.solver.internal.Hierarchy;
import org.mimflow.solver.internal.Progress;
import org.mimflow.solver.internal.Stiffnesses;
import org.mimflow.solver.internal.Team;
import org.mimflow.solver.internal.sparse.ThreadedVector;
import org.mimflow.space.FormSpace;

/**
 * A model condensed onto its faces and preconditioned, ready for any number of load cases.
 *
 * <p>With storage it solves c S p + div q = f for one factor c, as an implicit time step needs.
 */
public final class Hybridization {
  private final Cells cells;
  private final Model model;
  private final Anchors anchors;
  private final double storageFactor;
  private final double @Nullable [] steadySources;
  private Condensed condensed;

  /** What depends on the choice of preconditioner. */
  private record Condensed(
      CellMatrices matrices,
      double @Nullable [] fixedLoads,
      FaceSolver solver,
      Supplier<Balancing> balancing) {}

  /**
   * {@code steadySources} are the sources of every load case, or null if there are none or there is
   * storage.
   */
  public Hybridization(
      Cells cells,
      Anchors anchors,
      double storageFactor,
      double @Nullable [] steadySources,
      Progress progress) {
    this.cells = cells;
    this.model = cells.model;
    this.anchors = anchors;
    this.storageFactor = storageFactor;
    this.steadySources = steadySources;
    this.condensed =
        prepare(
            new Hierarchy(model.skeleton, cells.typicalShape, cells.storage != null, model.team),
            progress);
  }

  private Condensed prepare(Hierarchy hierarchy, Progress progress) {
    progress.begin("condense");
    CellMatrices matrices =
        new CellMatrices(
            model.skeleton,
            model.lanes,
            cells.pressures,
            cells.storage == null && cells.leaks.drains.isEmpty(),
            hierarchy);
    boolean loaded = (steadySources != null && model.order > 1) || Buoyancy.actsIn(model);
    double[] fixedLoads = loaded ? newLoads(matrices) : null;
    condense(matrices, fixedLoads, progress);
    progress.begin("precondition");
    Stiffnesses stiffnesses = new Stiffnesses(matrices, model.seam);
    Supplier<Balancing> balancing =
        Parallel.aside(
            model.skeleton.isLarge() && model.team == Team.ALONE,
            () -> new Balancing(cells, anchors, storageFactor, stiffnesses.conductances));
    return new Condensed(
        matrices,
        fixedLoads,
        new FaceSolver(matrices, stiffnesses, anchors.fixed, model::centres, model.seam),
        balancing);
  }

  /** Frees what a cluster holds for it. */
  public void close() {
    condensed.solver.close();
  }

  private double[] newLoads(CellMatrices matrices) {
    return new double
        [Memory.length((double) model.mesh.cellCount() * matrices.shape.size(), "the loads")];
  }

  private void condense(CellMatrices matrices, double @Nullable [] fixedLoads, Progress progress) {
    boolean known = cells.keepWeights(matrices.batches);
    cells.plan();
    cells.forEach(
        matrices.batches,
        progress,
        worker -> {
          Condensation condensation = new Condensation(cells, worker, matrices);
          return (firstCell, count, slab, base) -> {
            worker.load(firstCell, count, known);
            condensation.condense(firstCell, count, storageFactor);
            if (fixedLoads != null) {
              condensation.condenseLoads(firstCell, count, steadySources, fixedLoads);
            }
          };
        });
  }

  /**
   * Solves one load case.
   *
   * @param gains by cell and mode: f, which is the loads' sources and any water from earlier time
   * @param values the loads' face values, with any guess at the free ones; they are overwritten
   * @param jumps as in {@link FaceSolver.LoadCase}
   * @param homogeneous whether to leave out the body force, as for a difference of two solutions
   */
  public SideFlows solve(
      Loads loads,
      double @Nullable [] gains,
      double[] values,
      double @Nullable [] jumps,
      boolean homogeneous,
      Settings settings) {
    FaceSolver.Result result = null;
    while (result == null) {
      try {
        result = solveFaces(loads, gains, values, jumps, homogeneous, settings);
      } catch (FaceSolver.TooSlow slow) {
        // As where the permeability jumps by decades within the cells.
        condensed = prepare(condensed.matrices.hierarchy.sturdier(), settings.progress());
      }
    }
    closePins(result, loads);
    addLeakage(result);
    SideFlows flows =
        new SideFlows(
            loads,
            result.values(),
            result.flows(),
            result.inner(),
            divergence(gains, result.inner()),
            result.iterations(),
            result.residual());
    condensed.balancing.get().balance(flows);
    return flows;
  }

  private FaceSolver.Result solveFaces(
      Loads loads,
      double @Nullable [] gains,
      double[] values,
      double @Nullable [] jumps,
      boolean homogeneous,
      Settings settings) {
    settings.progress().begin("solve");
    CellMatrices matrices = condensed.matrices;
    double[] fixedLoads = homogeneous ? null : condensed.fixedLoads;
    double[] cellLoads =
        fixedLoads != null ? fixedLoads.clone() : gains != null ? newLoads(matrices) : null;
    for (int cell = 0; gains != null && cellLoads != null && cell < model.skeleton.cells; cell++) {
      for (int mode = 0; mode < cells.pressures; mode++) {
        cellLoads[cell * matrices.shape.size() + mode] += gains[cell * model.subCells + mode];
      }
    }
    return condensed.solver.solve(
        new FaceSolver.LoadCase(
            cellLoads,
            values,
            loads.outflows(),
            jumps,
            cells.storage != null,
            settings.leastFlow()),
        settings.tolerance(),
        settings.progress());
  }

  /** Face values that are a guess where they are free, and the loads' where they are fixed. */
  public double[] startFrom(double[] guess, Loads loads) {
    double[] values = guess.clone();
    anchors.fixed.stream().forEach(i -> values[i] = loads.values()[i]);
    return values;
  }

  /**
   * A mean that was held only to fix a free part's constant must pass what it was given, like any
   * other.
   */
  private void closePins(FaceSolver.Result result, Loads loads) {
    int modes = model.skeleton.modes.count;
    for (int i = anchors.fixed.nextSetBit(0);
        i >= 0 && !anchors.free.isEmpty();
        i = anchors.fixed.nextSetBit(i + modes)) {
      if (!anchors.given.get(i / modes)) {
        result.flows()[2 * i] = loads.outflows()[i] - result.flows()[2 * i + 1];
      }
    }
  }

  /** A drain's conductance was condensed with its first cell, whose outflow therefore lacks it. */
  private void addLeakage(FaceSolver.Result result) {
    FaceModes modes = model.skeleton.modes;
    for (List<Leaks.Leak> drains : cells.leaks.drains.values()) {
      for (Leaks.Leak drain : drains) {
        int base = model.skeleton.face(drain.rule().cell(), drain.rule().side()) * modes.count;
        for (int i = 0; i < modes.count; i++) {
          for (int j = 0; j < modes.count; j++) {
            result.flows()[2 * (base + i)] +=
                drain.matrix()[modes.place(i) * modes.count + modes.place(j)]
                    * result.values()[base + j];
          }
        }
      }
    }
  }

  private double @Nullable [] divergence(double @Nullable [] gains, double[] pressures) {
    if (cells.storage == null) {
      return gains;
    }
    double[] divergence = cells.stored(-storageFactor, pressures);
    ThreadedVector.combine(1, requireNonNull(gains), 1, divergence);
    return divergence;
  }

  /** The fields within the cells. */
  public Flow recover(SideFlows sides, FormSpace space, Progress progress) {
    return Recovery.of(
        cells,
        anchors,
        condensed.matrices.wiring,
        sides,
        space,
        progress,
        worker -> firstCell -> worker.matrix().solveInterior());
  }
}
