package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Well;
import org.mimflow.internal.util.Words;

/** A solve's report as a few tables for reading. */
public final class Summary {
  private static final int MOST_PARTICLES = 12;

  private Summary() {}

  public static String mesh(Report mesh) {
    boolean plane = mesh.number("dimension") == 2;
    return mesh.get("cells")
        + (plane ? " quadrilaterals" : " hexahedra")
        + " of geometry order "
        + mesh.get("geometry_order")
        + (plane ? ", area " : ", volume ")
        + Words.number(mesh.number("measure"))
        + (mesh.has("active_cells") && mesh.number("active_cells") < mesh.number("cells")
            ? "; " + mesh.get("active_cells") + " conduct"
            : "");
  }

  private static String fallbacks(Report solver) {
    return ((List<?>) solver.get("fallbacks"))
        .stream()
            .map(Report.class::cast)
            .map(old -> ", after " + old.get("iterations") + " of " + old.get("plan"))
            .collect(Collectors.joining());
  }

  /** The mesh and the effort. */
  public static String head(Report report) {
    Report solver = report.section("solver");
    return mesh(report.section("mesh"))
        + "\norder "
        + report.get("order")
        + (report.has("unknowns") ? ", " + report.get("unknowns") + " unknowns" : "")
        + ", "
        + Words.count((long) solver.number("iterations"), "iteration")
        + " ("
        + solver.get("plan")
        + fallbacks(solver)
        + ")"
        + ", residual "
        + Words.number(solver.number("residual"), 2)
        + (report.has("seconds")
            ? ", "
                + Words.number(
                    (Double) requireNonNull(((Map<?, ?>) report.get("seconds")).get("total")), 2)
                + " s"
            : "")
        + "\n";
  }

  public static String of(Report report, Results results) {
    return lead(report, results)
        + (report.has("bounds") ? "\n" + bounds(report.section("bounds")) + "\n" : "")
        + tables(report, results).stream().map(TextTable::toString).collect(Collectors.joining());
  }

  /** The lines above the tables. */
  public static String lead(Report report, Results results) {
    StringBuilder text = new StringBuilder(head(report));
    text.append("worst mass balance of a sub-cell: ")
        .append(Words.number(report.number("mass_balance"), 2))
        .append('\n');
    boolean transientFlow = report.has("time");
    if (transientFlow) {
      text.append(report.section("time").get("steps"))
          .append(" time steps; rates and probes are at t = ")
          .append(Words.number(results.solution().time()))
          .append('\n');
    }
    if (report.has("error")) {
      Report errors = report.section("error");
      text.append("L2 error: ")
          .append(
              errors.keys().stream()
                  .map(key -> key + " " + Words.number(errors.number(key)))
                  .collect(Collectors.joining(", ")))
          .append('\n');
    }
    return text.toString();
  }

  public static List<TextTable> tables(Report report, Results results) {
    TextTable flows = new TextTable().add("boundary", "net outflow");
    results
        .solution()
        .outflows()
        .forEach((name, flow) -> flows.add("  " + name, Words.number(flow, 10)));
    List<TextTable> tables = new ArrayList<>(List.of(flows));
    TextTable faces = new TextTable().add("seepage face", "top");
    results.solution().seepageTops().forEach((name, top) -> faces.add("  " + name, height(top)));
    tables.add(faces);
    tables.add(
        budget(
            "water budget",
            results.solution().budget(),
            report.has("time") ? results.history().volumes() : List.of()));
    results
        .zones()
        .forEach((name, budget) -> tables.add(budget("zone " + name, budget, List.of())));
    TextTable wells = new TextTable().add("well", "rate", "pressure in the bore");
    results.source().unrefined().wells().stream()
        .filter(well -> well.radius() > 0)
        .map(Well::name)
        .forEach(
            name ->
                wells.add(
                    "  " + name,
                    Words.number(results.solution().wellRate(name), 10),
                    Words.number(results.solution().wellPressure(name), 10)));
    tables.add(wells);
    int columns = results.model().problem.waterTable() ? 4 : 3;
    TextTable probes =
        new TextTable()
            .add(Arrays.copyOf(new Object[] {"probe", "pressure", "flux", "water table"}, columns));
    for (Case.Probe probe : results.source().probes()) {
      Report values = report.section("probes").section(probe.name());
      probes.add(
          Arrays.copyOf(
              new Object[] {
                "  " + probe.name(),
                Words.number(values.number("pressure"), 10),
                Words.point((double[]) values.get("flux")),
                values.has("water_table") ? height(values.number("water_table")) : ""
              },
              columns));
    }
    TextTable measures = new TextTable().add("measure", "integral", "mean", "min", "max");
    for (Queries.Measure measure : results.source().queries().measures()) {
      Report values = report.section("measures").section(measure.name());
      measures.add(
          "  " + measure.name(),
          values.get("integral"),
          values.get("mean"),
          values.get("min"),
          values.get("max"));
    }
    tables.addAll(List.of(measures, probes, particles(results.paths())));
    return tables;
  }

  private static String height(double value) {
    return Double.isNaN(value) ? "dry" : Words.number(value);
  }

  /** What the bound says, and where the error sits. */
  public static String bounds(Report bounds) {
    boolean guaranteed = bounds.has("flux_error");
    double error = bounds.number(guaranteed ? "flux_error" : "flux_error_estimate");
    Report worst = bounds.section("worst_cell");
    return (bounds.has("flow")
            ? "flow rate "
                + Words.number(bounds.section("flow").number("rate"), 10)
                + "; the exact one is "
                + interval(bounds.section("flow"))
                + "\n"
            : "")
        + (guaranteed
            ? "flux error at most " + rounded(error, 3, RoundingMode.CEILING)
            : "there is no guaranteed bound, since "
                + bounds.get("reason")
                + "\nestimate of the flux error: "
                + Words.number(error, 3))
        + " in the energy norm"
        + (bounds.number("flux_norm") > 0
            ? ", " + Words.number(100 * error / bounds.number("flux_norm"), 2) + "% of the flux"
            : "")
        + (error > 0
            ? "\nlargest share: "
                + Words.number(100 * worst.number("share"), 2)
                + "% in cell "
                + worst.get("tag")
                + " at "
                + Words.point((double[]) worst.get("at"))
            : "");
  }

  /** Rounded outwards, to the digits that its width deserves. */
  public static String interval(Report interval) {
    double lower = interval.number("lower");
    double upper = interval.number("upper");
    int digits =
        (int)
            Math.max(
                3,
                Math.min(15, 3 + Math.log10(upper / Math.max(upper - lower, Double.MIN_NORMAL))));
    return "between "
        + rounded(lower, digits, RoundingMode.FLOOR)
        + " and "
        + rounded(upper, digits, RoundingMode.CEILING);
  }

  private static String rounded(double value, int digits, RoundingMode mode) {
    return Words.number(
        new BigDecimal(value).round(new MathContext(digits, mode)).doubleValue(), digits);
  }

  private static TextTable budget(String title, List<Budget> rates, List<Budget> volumes) {
    List<List<Budget>> columns = volumes.isEmpty() ? List.of(rates) : List.of(rates, volumes);
    TextTable table =
        new TextTable()
            .add(
                Arrays.copyOf(
                    new Object[] {title, "in", "out", "volume in", "volume out"},
                    1 + 2 * columns.size()));
    for (int i = 0; i <= rates.size() && !rates.isEmpty(); i++) {
      List<Object> row = new ArrayList<>();
      row.add(
          "  "
              + (i == rates.size()
                  ? "total"
                  : (List.of("well", "zone", "exchange").contains(rates.get(i).kind())
                          ? rates.get(i).kind() + " "
                          : "")
                      + rates.get(i).name()));
      for (List<Budget> column : columns) {
        List<Budget> lines = i == rates.size() ? column : column.subList(i, i + 1);
        row.add(lines.stream().mapToDouble(Budget::in).sum());
        row.add(lines.stream().mapToDouble(Budget::out).sum());
      }
      table.add(row.toArray());
    }
    return table;
  }

  /** Each particle, or if there are many, their travel times by exit. */
  private static TextTable particles(Map<String, Pathline> paths) {
    if (paths.size() <= MOST_PARTICLES) {
      TextTable table = new TextTable().add("particle", "travel time", "end", "exit");
      paths.forEach(
          (name, path) ->
              table.add("  " + name, path.time(), Words.point(path.end()), path.exit()));
      return table;
    }
    TextTable table =
        new TextTable().add("particles' exit", "count", "shortest time", "median", "longest");
    paths.values().stream()
        .collect(Collectors.groupingBy(Pathline::exit, TreeMap::new, Collectors.toList()))
        .forEach(
            (exit, group) -> {
              double[] times = group.stream().mapToDouble(Pathline::time).sorted().toArray();
              table.add(
                  "  " + exit,
                  times.length,
                  times[0],
                  times[times.length / 2],
                  times[times.length - 1]);
            });
    return table;
  }
}
