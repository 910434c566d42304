package org.mimflow.darcy.internal.hybrid;

import com.carrotsearch.hppc.IntDoubleHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.util.Garbage;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.lines.LineMasses;
import org.mimflow.solver.internal.lines.LineSolver;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.Settings;

/** Sets up a {@link LineSolver} from the mass matrices of the lowest order. */
final class CellCentredSystem {
  private CellCentredSystem() {}

  /** What rules the method out, or nothing. */
  static String obstacle(CellOperators cells) {
    Model model = cells.model;
    boolean inner =
        cells.leaks.drains.values().stream()
            .flatMap(List::stream)
            .anyMatch(
                drain ->
                    model.traces.side(
                            model.traces.face(drain.rule().cell(), drain.rule().side()), 1)
                        >= 0);
    return model.order > 1
        ? "an order above 1"
        : !model.periodic.isEmpty()
            ? "periodic faces"
            : inner ? "a leaky drain within the model" : "";
  }

  static LineMasses masses(CellOperators cells, Batches batches, Settings settings) {
    return cells.masses != null
        ? cells.masses
        : LowestMasses.of(cells, batches, settings.tolerance() / 2, settings.progress());
  }

  /**
   * Empty if the plan has become another.
   *
   * @param loads takes what the body force puts on each cell's rows, unless it is null
   */
  static Optional<LineSolver> of(
      CellOperators cells,
      LineMasses masses,
      Batches batches,
      Planner planner,
      double storageFactor,
      double @Nullable [] loads) {
    Model model = cells.model;
    Progress progress = planner.settings.progress();

    double[] leaks = new double[model.traces.cells];
    for (int cell = 0; cells.takesWater && cell < leaks.length; cell++) {
      leaks[cell] = cells.uptake(storageFactor, cell, 0);
    }
    if (loads != null) {
      condenseLoads(cells, batches, progress, loads);
    }
    progress.begin("precondition");
    IntDoubleHashMap drains = new IntDoubleHashMap();
    cells.leaks.drains.values().stream()
        .flatMap(List::stream)
        .forEach(
            drain ->
                drains.addTo(
                    model.traces.face(drain.rule().cell(), drain.rule().side()),
                    drain.matrix()[0]));
    Optional<LineSolver> solver =
        masses.areBoxes()
            ? LineSolver.of(
                model.traces,
                cells.discretization.constraints().fixed,
                masses,
                leaks,
                drains,
                planner.plan().patience())
            : Optional.empty();
    if (solver.isEmpty()) {
      planner.notBoxes(
          masses.areBoxes()
              ? "a row of cells that closes on itself"
              : "cells that are far from boxes");
    }
    cells.masses = cells.storage != null && solver.isPresent() ? masses : null;
    Garbage.collect();
    return solver;
  }

  private static void condenseLoads(
      CellOperators cells, Batches batches, Progress progress, double[] loads) {
    boolean known = cells.keepWeights(batches);
    cells.plan();
    cells.forEach(
        batches,
        progress,
        worker -> {
          Condensation condensation = new Condensation(cells, worker);
          return (firstCell, count, slab, base) -> {
            worker.load(firstCell, count, known);
            condensation.eliminateFluxes(firstCell, count);
            condensation.condenseLoads(firstCell, count, null, loads);
          };
        });
  }
}
