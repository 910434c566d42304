package org.mimflow.darcy.internal.post.budget;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/** Draws up water budgets. In and out are kept apart side by side and cell by cell. */
public final class WaterBudget {
  private final Map<List<String>, double[]> lines = new LinkedHashMap<>();

  private WaterBudget() {}

  /** What enters, what leaves, and how often the line was used. */
  private double[] line(String kind, String name) {
    return lines.computeIfAbsent(List.of(kind, name), unused -> new double[3]);
  }

  private static void book(double[] line, double inflow) {
    line[inflow > 0 ? 0 : 1] += Math.abs(inflow);
    line[2]++;
  }

  /** Every rank has the same lines, and those that none used are left out. */
  private List<Budget> close(Communicator communicator) {
    double[] totals =
        communicator.sum(lines.values().stream().flatMapToDouble(Arrays::stream).toArray());
    List<Budget> budget = new ArrayList<>();
    int at = 0;
    for (List<String> key : lines.keySet()) {
      if (totals[at + 2] > 0) {
        budget.add(new Budget(key.get(0), key.get(1), totals[at], totals[at + 1]));
      }
      at += 3;
    }
    return List.copyOf(budget);
  }

  /**
   * The outflows are by side, the rates by well, and the sources and divergence by cell and mode.
   */
  public static List<Budget> of(
      Model model,
      double @Nullable [] sources,
      double[] rates,
      IntToDoubleFunction outflows,
      double @Nullable [] divergence,
      boolean stored) {
    WaterBudget accounts = new WaterBudget();
    List<Boundary> boundaries = model.problem.boundaries();
    double[][] byEntry = new double[boundaries.size()][];
    Arrays.setAll(
        byEntry,
        entry -> accounts.line("boundary", Conditions.label(boundaries.get(entry), entry)));
    TraceSpace traces = model.traces;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (!rule.isClosed() && traces.isFirst(rule.cell(), rule.side())) {
        int other = traces.side(traces.face(rule.cell(), rule.side()), 1);
        double outflow =
            outflows.applyAsDouble(rule.cell() * traces.sides + rule.side())
                + (other < 0 ? 0 : outflows.applyAsDouble(other));
        book(byEntry[rule.entry()], -outflow);
      }
    }
    double[] gains = totals(model, sources);
    double[] distributed = gains.clone();
    for (int well = 0; well < rates.length; well++) {
      book(
          accounts.line("well", model.problem.wells().get(well).name()),
          model.wells.shares(well).isEmpty() ? 0 : rates[well]);
      for (Wells.Share share : model.wells.shares(well)) {
        distributed[share.cell()] -= rates[well] * share.moments()[0];
      }
    }
    double[] source = accounts.line("source", "source");
    if (model.medium.inUse().stream().anyMatch(kind -> Formula.of(kind.source()).constant() != 0)) {
      Arrays.stream(distributed).forEach(gain -> book(source, gain));
    }
    if (stored) {
      double[] line = accounts.line("storage", "storage");
      Arrays.stream(Vectors.plus(totals(model, divergence), -1, gains))
          .forEach(release -> book(line, release));
    }
    return accounts.close(model.communicator);
  }

  private static double[] totals(Model model, double @Nullable [] moments) {
    double[] totals = new double[model.mesh.cellCount()];
    for (int cell = 0; moments != null && cell < totals.length; cell++) {
      totals[cell] = moments[cell * model.subCells];
    }
    return totals;
  }
}
