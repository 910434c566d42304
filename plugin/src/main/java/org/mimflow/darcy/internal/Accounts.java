package org.mimflow.darcy.internal;

import java.util.ArrayList;
import java.util.Arrays;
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
import org.mimflow.solver.internal.Team;

/** Draws up water budgets. In and out are kept apart side by side and cell by cell. */
public final class Accounts {
  private final Map<List<String>, double[]> lines = new LinkedHashMap<>();

  private Accounts() {}

  /** What enters, what leaves, and how often the line was used. */
  private double[] line(String kind, String name) {
    return lines.computeIfAbsent(List.of(kind, name), unused -> new double[3]);
  }

  private static void book(double[] line, double inflow) {
    line[inflow > 0 ? 0 : 1] += Math.abs(inflow);
    line[2]++;
  }

  /** Every rank has the same lines, and those that none used are left out. */
  private List<Budget> close(Team team) {
    double[] totals = team.sum(lines.values().stream().flatMapToDouble(Arrays::stream).toArray());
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
    double[][] byEntry = new double[boundaries.size()][];
    Arrays.setAll(byEntry, entry -> accounts.line("boundary", label(boundaries.get(entry), entry)));
    Skeleton skeleton = model.skeleton;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (!rule.isClosed() && skeleton.isFirst(rule.cell(), rule.side())) {
        int other = skeleton.side(skeleton.face(rule.cell(), rule.side()), 1);
        double outflow =
            outflows.applyAsDouble(rule.cell() * skeleton.sides + rule.side())
                + (other < 0 ? 0 : outflows.applyAsDouble(other));
        book(byEntry[rule.entry()], -outflow);
      }
    }
    double[] gains = totals(model, loads.sources());
    double[] distributed = gains.clone();
    for (int well = 0; well < loads.rates().length; well++) {
      book(
          accounts.line("well", model.problem.wells().get(well).name()),
          model.wells.shares(well).isEmpty() ? 0 : loads.rates()[well]);
      for (Wells.Share share : model.wells.shares(well)) {
        distributed[share.cell()] -= loads.rates()[well] * share.moments()[0];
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
    return accounts.close(model.team);
  }

  private static double[] totals(Model model, double @Nullable [] moments) {
    double[] totals = new double[model.mesh.cellCount()];
    for (int cell = 0; moments != null && cell < totals.length; cell++) {
      totals[cell] = moments[cell * model.subCells];
    }
    return totals;
  }
}
