package org.mimflow.app.internal.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.picture.ConvergencePlot;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.solution.Norms;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;

/**
 * {@code mimflow converge}: errors against [exact], or else the main flow rate against the finest
 * run.
 */
final class ConvergeCommand {
  /** Tighter than a solve's, so that the iteration does not hide the discretization. */
  private static final double TOLERANCE = 1e-14;

  private static final String INTERPOLATION = "interpolation";

  private final Invocation call;
  private final int[] orders;
  private final int[] refinements;

  /** By order and refinement. */
  private final Report[][] runs;

  private ConvergeCommand(Invocation call, Case source) {
    this.call = call;
    Arguments arguments = call.arguments();
    int[] usualOrders =
        arguments.has("order") || arguments.has("refinements")
            ? new int[] {call.order(source)}
            : new int[] {1, 2, 3, 4, 5, 6};
    this.orders =
        arguments.integers(
            "orders", usualOrders, 1, Problem.mostOrder(source.unrefined().mesh().dimension()));
    this.refinements =
        arguments.integers(
            "refinements", new int[] {call.refine(source)}, 0, Mesh.MOST_REFINEMENTS);
    this.runs = new Report[orders.length][refinements.length];
  }

  static void run(Invocation call) {
    Settings settings = call.settings(TOLERANCE);
    Case source = call.readCase();
    Path plot =
        call.arguments().has("plot")
            ? call.arguments().path(call.arguments().text("plot", ""))
            : null;
    if (plot != null) {
      AtomicFile.check(plot, source.inputs());
      if (!plot.toString().matches("(?is).*\\.(png|svg)")) {
        throw new InputException("--plot writes a picture; end " + plot + " in .png or .svg");
      }
    }
    ConvergeCommand study = new ConvergeCommand(call, source);
    study.solveAll(source, settings);
    String note =
        source.exactPressure() == null && source.exactFlux() == null
            ? study.compareWithFinest(source)
            : "";
    study.addRates();
    if (plot != null) {
      ConvergencePlot.write(plot, study.charts());
    }
    Report report =
        new Report().put("runs", Arrays.stream(study.runs).flatMap(Arrays::stream).toList());
    call.finish(
        report,
        List.of(),
        () ->
            note
                + study.table().toString().stripLeading()
                + (plot == null ? "" : "\nwrote " + plot));
  }

  private void solveAll(Case source, Settings settings) {
    Mesh mesh = source.unrefined().mesh();
    MemoryEstimate.require(
        Math.scalb(
            (double) mesh.cellCount(), mesh.dimension() * refinements[refinements.length - 1]),
        mesh.dimension(),
        orders[orders.length - 1]);
    for (int i = 0; i < orders.length; i++) {
      for (int j = 0; j < refinements.length; j++) {
        Results results = new Runner(source, settings).run(orders[i], refinements[j], null);
        results.solution().warnings().forEach(call.terminal()::warn);
        runs[i][j] = Report.of(results).put("refine", refinements[j]);
        if (source.exactPressure() != null) {
          runs[i][j].put(
              INTERPOLATION + "_error",
              new Norms(results.solution().flow).interpolationError(source.exactPressure()));
        }
      }
    }
  }

  private String compareWithFinest(Case source) {
    Function<Report, Map<?, ?>> flows = run -> (Map<?, ?>) run.get("boundary_flux");
    Map<?, ?> finest = flows.apply(runs[orders.length - 1][refinements.length - 1]);
    Map.Entry<?, ?> main =
        finest.entrySet().stream()
            .max(Comparator.comparingDouble(entry -> (Double) entry.getValue()))
            .orElseThrow(
                () ->
                    new InputException(
                        source.file()
                            + ": converge needs an [exact] solution, or a named boundary whose flow it can compare"));
    for (Report[] row : runs) {
      for (Report run : row) {
        run.section("error")
            .put(
                "flow",
                Math.abs(
                    (Double) requireNonNull(flows.apply(run).get(main.getKey()))
                        - (Double) main.getValue()));
      }
    }
    return "With no [exact] solution, the error is that of the flow through "
        + Words.quote(main.getKey().toString())
        + " against the last run's "
        + Words.number((Double) main.getValue(), 12)
        + ".\n\n";
  }

  private Set<String> kinds() {
    return runs[0][0].section("error").keys();
  }

  private double error(int order, int refinement, String kind) {
    return runs[order][refinement].section("error").number(kind);
  }

  /** The power of h under refinement, or with one mesh the decimal digits gained for each order. */
  private void addRates() {
    for (int i = 0; i < orders.length; i++) {
      for (int j = 0; j < refinements.length; j++) {
        for (String kind : kinds()) {
          if (j > 0) {
            runs[i][j]
                .section("rate")
                .put(
                    kind,
                    Math.log(error(i, j - 1, kind) / error(i, j, kind))
                        / Math.log(2)
                        / (refinements[j] - refinements[j - 1]));
          } else if (i > 0) {
            runs[i][j]
                .section("digits_per_order")
                .put(
                    kind,
                    Math.log10(error(i - 1, j, kind) / error(i, j, kind))
                        / (orders[i] - orders[i - 1]));
          }
        }
      }
    }
  }

  private TextTable table() {
    String rate = refinements.length > 1 ? "rate" : "digits_per_order";
    List<Object> heading = new ArrayList<>(List.of("order", "refine", "unknowns"));
    kinds().forEach(kind -> heading.addAll(List.of(kind + " error", rate.replace('_', ' '))));
    TextTable table = new TextTable().add(heading.toArray());
    for (Report[] row : runs) {
      for (Report run : row) {
        List<Object> cells =
            new ArrayList<>(List.of(run.get("order"), run.get("refine"), run.get("unknowns")));
        for (String kind : kinds()) {
          double value = run.has(rate) ? run.section(rate).number(kind) : Double.NaN;
          cells.add(String.format(Locale.ROOT, "%.3e", run.section("error").number(kind)));
          cells.add(Double.isFinite(value) ? String.format(Locale.ROOT, "%.2f", value) : "");
        }
        table.add(cells.toArray());
      }
    }
    return table;
  }

  private List<List<ConvergencePlot.Chart>> charts() {
    List<ConvergencePlot.Chart> underRefinement = new ArrayList<>();
    List<ConvergencePlot.Chart> inOrder = new ArrayList<>();
    for (String kind : kinds()) {
      Map<String, Map<Integer, Double>> byOrder = new LinkedHashMap<>();
      Map<String, Map<Integer, Double>> byRefinement = new LinkedHashMap<>();
      for (int i = 0; i < orders.length; i++) {
        for (int j = 0; j < refinements.length; j++) {
          byOrder
              .computeIfAbsent("N = " + orders[i], unused -> new TreeMap<>())
              .put(refinements[j], error(i, j, kind));
          byRefinement
              .computeIfAbsent("refine = " + refinements[j], unused -> new TreeMap<>())
              .put(orders[i], error(i, j, kind));
        }
        if (kind.equals("pressure")) {
          byRefinement
              .computeIfAbsent(
                  INTERPOLATION + ", refine = " + refinements[0], unused -> new TreeMap<>())
              .put(orders[i], runs[i][0].number(INTERPOLATION + "_error"));
        }
      }
      underRefinement.add(
          new ConvergencePlot.Chart(
              kind + " under refinement", "refinements (h halves with each)", byOrder));
      inOrder.add(new ConvergencePlot.Chart(kind + " against the order", "order N", byRefinement));
    }
    return refinements.length == 1
        ? List.of(inOrder)
        : orders.length == 1 ? List.of(underRefinement) : List.of(underRefinement, inOrder);
  }
}
