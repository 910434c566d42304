package org.mimflow.darcy.internal.post.budget;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.Ledger;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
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
   * Some of the cells, and for each other cell the zone that it is in, by its place among the
   * names.
   */
  public record Zone(IntPredicate holds, IntUnaryOperator beyond, List<String> names) {}

  /** The outflows are by side, and the divergence by cell and mode. */
  public static List<Budget> of(
      Model model,
      LoadCase loads,
      IntToDoubleFunction outflows,
      double @Nullable [] divergence,
      boolean stored) {
    WaterBudget accounts = new WaterBudget();
    accounts.bookBoundaries(model, outflows, cell -> true);
    accounts.bookCells(model, loads, divergence, stored, cell -> true);
    return accounts.close(model.communicator);
  }

  /** The budget of a zone. Flows from and to other cells have the kind "zone". */
  public static List<Budget> of(Flow flow, Zone zone) {
    Model model = flow.model();
    IntToDoubleFunction outflows = flow.outflows();
    WaterBudget accounts = new WaterBudget();
    accounts.bookBoundaries(model, outflows, zone.holds);
    accounts.bookCells(model, flow.loads(), flow.divergence(), model.unsteady, zone.holds);
    double[][] byZone =
        zone.names.stream().map(name -> accounts.line("zone", name)).toArray(double[][]::new);
    TraceSpace traces = model.traces;
    for (int i = 0; i < 2 * traces.faces; i++) {
      int own = traces.side(i / 2, i % 2);
      int other = traces.side(i / 2, 1 - i % 2);
      if (own >= 0
          && other >= 0
          && zone.holds.test(own / traces.sides)
          && !zone.holds.test(other / traces.sides)) {
        book(
            byZone[zone.beyond.applyAsInt(other / traces.sides)],
            (outflows.applyAsDouble(other) - outflows.applyAsDouble(own)) / 2);
      }
    }
    int[] beyond =
        model.halo.labelsBeyond(cell -> zone.holds.test(cell) ? -1 : zone.beyond.applyAsInt(cell));
    for (int i = 0; i < beyond.length; i++) {
      if (beyond[i] >= 0 && zone.holds.test(model.halo.cell(i))) {
        book(byZone[beyond[i]], -outflows.applyAsDouble(traces.side(model.halo.faces[i], 0)));
      }
    }
    for (HangingFace face : model.mesh.hangingFaces()) {
      int fine = face.fine() / traces.sides;
      int coarse = face.coarse() / traces.sides;
      if (zone.holds.test(fine) != zone.holds.test(coarse)) {
        boolean inside = zone.holds.test(fine);
        book(
            byZone[zone.beyond.applyAsInt(inside ? coarse : fine)],
            (inside ? -1 : 1) * outflows.applyAsDouble(face.fine()));
      }
    }
    return accounts.close(model.communicator);
  }

  /** The two cells of a leaky drain share what it takes evenly. */
  private void bookBoundaries(Model model, IntToDoubleFunction outflows, IntPredicate counted) {
    List<Boundary> boundaries = model.problem.boundaries();
    double[][] byEntry = new double[boundaries.size()][];
    Arrays.setAll(
        byEntry, entry -> line("boundary", Conditions.label(boundaries.get(entry), entry)));
    TraceSpace traces = model.traces;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (!rule.isClosed() && traces.isFirst(rule.cell(), rule.side())) {
        int other = traces.side(traces.face(rule.cell(), rule.side()), 1);
        double outflow =
            outflows.applyAsDouble(rule.cell() * traces.sides + rule.side())
                + (other < 0 ? 0 : outflows.applyAsDouble(other));
        double share =
            (counted.test(rule.cell()) ? 0.5 : 0)
                + (counted.test(other < 0 ? rule.cell() : other / traces.sides) ? 0.5 : 0);
        if (share > 0) {
          book(byEntry[rule.entry()], -share * outflow);
        }
      }
    }
  }

  private void bookCells(
      Model model,
      LoadCase loads,
      double @Nullable [] divergence,
      boolean stored,
      IntPredicate counted) {
    double[] gains = totals(model, loads.sources());
    double[] distributed = gains.clone();
    double[] rates = loads.rates();
    Ledger ledger = loads.ledger();
    if (ledger.wells().isEmpty() && rates.length > 0) {
      double[] ofWells = new double[gains.length * model.subCells];
      model.bores.addSources(rates, ofWells);
      System.arraycopy(
          Vectors.plus(gains, -1, totals(model, ofWells)), 0, distributed, 0, gains.length);
    }
    for (int well = 0; well < model.problem.wells().size(); well++) {
      double[] line = line("well", model.problem.wells().get(well).name());
      if (!ledger.wells().isEmpty()) {
        bookInflows(line, ledger.wells().get(well), distributed, counted);
        continue;
      }
      List<Wells.Share> shares = model.bores.shares(well, rates);
      double[] own =
          shares.stream()
              .filter(share -> counted.test(share.cell()))
              .mapToDouble(share -> share.moments()[0])
              .toArray();
      if (own.length > 0) {
        book(line, rates[well] * (own.length == shares.size() ? 1 : Arrays.stream(own).sum()));
      }
    }
    for (int entry = 0; entry < ledger.exchanges().size(); entry++) {
      bookInflows(
          line("exchange", model.problem.exchanges().get(entry).name()),
          ledger.exchanges().get(entry),
          distributed,
          counted);
    }
    double[] source = line("source", "source");
    if (model.medium.inUse().stream().anyMatch(kind -> Formula.of(kind.source()).constant() != 0)) {
      IntStream.range(0, gains.length)
          .filter(counted)
          .forEach(cell -> book(source, distributed[cell]));
    }
    if (stored) {
      double[] line = line("storage", "storage");
      double[] net = totals(model, divergence);
      IntStream.range(0, gains.length)
          .filter(counted)
          .forEach(cell -> book(line, net[cell] - gains[cell]));
    }
  }

  /** Books a ledger's line, and takes it from what is left to book of each cell's gain. */
  private static void bookInflows(
      double[] line, Inflows inflows, double[] left, IntPredicate counted) {
    for (int i = 0; i < inflows.cells().length; i++) {
      left[inflows.cells()[i]] -= inflows.amounts()[i];
      if (counted.test(inflows.cells()[i])) {
        book(line, inflows.amounts()[i]);
      }
    }
  }

  private static double[] totals(Model model, double @Nullable [] moments) {
    double[] totals = new double[model.mesh.cellCount()];
    for (int cell = 0; moments != null && cell < totals.length; cell++) {
      totals[cell] = moments[cell * model.subCells];
    }
    return totals;
  }
}
