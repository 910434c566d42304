package org.mimflow.darcy.internal.hybrid;

import com.carrotsearch.hppc.IntDoubleHashMap;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.util.Garbage;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.lines.LineMasses;
import org.mimflow.solver.internal.lines.LineOperator;
import org.mimflow.solver.internal.lines.LineSolver;
import org.mimflow.solver.internal.lines.Lines;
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

  /** Empty if the plan has become another. */
  static Optional<LineOperator> operator(CellOperators cells, Batches batches, Planner planner) {
    if (cells.lines != null) {
      return Optional.of(cells.lines);
    }
    Model model = cells.model;
    Settings settings = planner.settings;
    BitSet fixed = cells.discretization.constraints().fixed;
    Supplier<Optional<Lines>> lines = model.aside(() -> Lines.of(model.traces, fixed));
    LineMasses masses =
        LowestMasses.of(cells, batches, settings.tolerance() / 2, settings.progress());
    IntDoubleHashMap drains = new IntDoubleHashMap();
    cells.leaks.drains.values().stream()
        .flatMap(List::stream)
        .forEach(
            drain ->
                drains.addTo(
                    model.traces.face(drain.rule().cell(), drain.rule().side()),
                    drain.matrix()[0]));
    Optional<LineOperator> operator =
        masses.areBoxes()
            ? lines.get().map(found -> new LineOperator(model.traces, fixed, masses, drains, found))
            : Optional.empty();
    if (operator.isEmpty()) {
      planner.notBoxes(
          masses.areBoxes()
              ? "a row of cells that closes on itself"
              : "cells that are far from boxes");
    }
    cells.lines = cells.storage != null ? operator.orElse(null) : null;
    return operator;
  }

  static LineSolver solver(
      CellOperators cells, LineOperator operator, Planner planner, double storageFactor) {
    planner.settings.progress().begin("precondition");
    double[] leaks = new double[cells.model.traces.cells];
    for (int cell = 0; cells.takesWater && cell < leaks.length; cell++) {
      leaks[cell] = cells.uptake(storageFactor, cell, 0);
    }
    LineSolver solver = new LineSolver(operator, leaks, planner);
    Garbage.collect();
    return solver;
  }

  /** Writes what the body force puts on each cell's rows. */
  static void condenseLoads(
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
