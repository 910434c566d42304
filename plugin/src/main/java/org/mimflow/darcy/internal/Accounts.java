package org.mimflow.darcy.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Budget;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.Skeleton;

/** Draws up water budgets. In and out are kept apart side by side and cell by cell. */
public final class Accounts {
  private final Map<List<String>, double[]> lines = new LinkedHashMap<>();

  private Accounts() {}

  private double[] line(String kind, String name) {
    return lines.computeIfAbsent(List.of(kind, name), unused -> new double[2]);
  }

  private static void book(double[] line, double inflow) {
    line[inflow > 0 ? 0 : 1] += Math.abs(inflow);
  }

  /** What a boundary is called: its name, else its groups, else its place in the problem. */
  public static String label(Boundary boundary, int entry) {
    List<String> groups = new ArrayList<>(boundary.region().names());
    boundary.region().tags().forEach(tag -> groups.add(tag.toString()));
    return boundary
        .name()
        .orElse(groups.isEmpty() ? "boundary " + (entry + 1) : String.join(" + ", groups));
  }

  /** The outflows are by side, and the divergence is by cell and mode as in {@link Flow}. */
  public static List<Budget> of(
      Model model,
      Loads loads,
      IntToDoubleFunction outflows,
      double @Nullable [] divergence,
      boolean stored) {
    Accounts accounts = new Accounts();
    List<Boundary> boundaries = model.problem.boundaries();
    String[] labels = new String[boundaries.size()];
    Arrays.setAll(labels, entry -> label(boundaries.get(entry), entry));
    List<Conditions.Rule> rules = new ArrayList<>(model.conditions.rules);
    rules.sort(Comparator.comparingInt(Conditions.Rule::entry));
    Skeleton skeleton = model.skeleton;
    for (Conditions.Rule rule : rules) {
      if (!rule.isClosed() && skeleton.isFirst(rule.cell(), rule.side())) {
        int other = skeleton.side(skeleton.face(rule.cell(), rule.side()), 1);
        double outflow =
            outflows.applyAsDouble(rule.cell() * skeleton.sides + rule.side())
                + (other < 0 ? 0 : outflows.applyAsDouble(other));
        book(accounts.line("boundary", labels[rule.entry()]), -outflow);
      }
    }
    double[] gains = totals(model, loads.sources());
    double[] distributed = gains.clone();
    for (int well = 0; well < loads.rates().length; well++) {
      book(accounts.line("well", model.problem.wells().get(well).name()), loads.rates()[well]);
      for (Wells.Share share : model.wells.shares(well)) {
        distributed[share.cell()] -= loads.rates()[well] * share.moments()[0];
      }
    }
    if (model.medium.inUse().stream().anyMatch(kind -> Formula.of(kind.source()).constant() != 0)) {
      double[] line = accounts.line("source", "source");
      Arrays.stream(distributed).forEach(gain -> book(line, gain));
    }
    if (stored) {
      double[] line = accounts.line("storage", "storage");
      Arrays.stream(Vectors.plus(totals(model, divergence), -1, gains))
          .forEach(release -> book(line, release));
    }
    List<Budget> budget = new ArrayList<>();
    accounts.lines.forEach(
        (key, line) -> budget.add(new Budget(key.get(0), key.get(1), line[0], line[1])));
    return List.copyOf(budget);
  }

  private static double[] totals(Model model, double @Nullable [] moments) {
    double[] totals = new double[model.mesh.cellCount()];
    for (int cell = 0; moments != null && cell < totals.length; cell++) {
      totals[cell] = moments[cell * model.subCells];
    }
    return totals;
  }
}
