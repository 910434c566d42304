package org.mimflow.app.internal.hosts.python;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.run.History;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Budget;
import org.mimflow.internal.util.Words;

/** A solve's tables by columns, under the headings that a .csv file has. */
final class ResultTables {
  private static final List<String> NAMES = List.of("budget", "history", "paths", "probes");

  private final Results results;
  private final List<String> axes;
  private final Map<String, List<Object>> columns = new LinkedHashMap<>();

  private ResultTables(Results results) {
    this.results = results;
    this.axes = List.of("x", "y", "z").subList(0, results.model().mesh.spaceDimension());
  }

  static Map<String, List<Object>> of(Results results, String name) {
    ResultTables table = new ResultTables(results);
    switch (name) {
      case "budget" -> table.budget();
      case "history" -> table.history();
      case "paths" -> table.paths();
      case "probes" -> table.probes();
      default ->
          throw new InputException(
              "unknown table " + Words.quote(name) + Words.suggest(name, NAMES));
    }
    return table.columns;
  }

  private void require(boolean present, String key) {
    if (!present) {
      throw new InputException(
          results.source().file()
              + ": this table is of "
              + key
              + ", and the case has none; add it");
    }
  }

  private void add(String heading, Object value) {
    columns.computeIfAbsent(heading, unused -> new ArrayList<>()).add(value);
  }

  private void addVector(String prefix, double[] vector) {
    for (int axis = 0; axis < axes.size(); axis++) {
      add(prefix + axes.get(axis), vector[axis]);
    }
  }

  private void budget() {
    for (Budget line : results.solution().budget()) {
      add("kind", line.kind());
      add("name", line.name());
      add("in", line.in());
      add("out", line.out());
    }
  }

  private void probes() {
    require(!results.source().probes().isEmpty(), "[[probe]]");
    for (Case.Probe probe : results.source().probes()) {
      add("probe", probe.name());
      addVector("", probe.at());
      add("pressure", results.solution().pressure(probe.at()));
      addVector("flux_", results.solution().flux(probe.at()));
    }
  }

  private void paths() {
    require(!results.source().particles().isEmpty(), "[[particle]]");
    results
        .paths()
        .forEach(
            (name, path) -> {
              for (double[] row : path.points()) {
                add("particle", name);
                add("time", row[0]);
                addVector("", Arrays.copyOfRange(row, 1, row.length));
                add("exit", path.exit());
              }
            });
  }

  private void history() {
    require(results.source().schedule() != null, "[time]");
    List<Case.Probe> probes = results.source().probes();
    List<History.Moment> moments = results.history().moments;
    List<Budget> lines = results.history().volumes();
    addColumn("time", moments.stream().map(History.Moment::time));
    for (int i = 0; i < probes.size(); i++) {
      int probe = i;
      addColumn(probes.get(i).name(), moments.stream().map(moment -> moment.pressures()[probe]));
    }
    for (int i = 0; i < lines.size(); i++) {
      int line = i;
      String kind = lines.get(i).kind();
      String name = lines.get(i).name();
      // No step ends at the first moment.
      addColumn(
          "inflow " + (name.equals(kind) ? "from" : kind) + " " + name,
          moments.stream()
              .map(History.Moment::budget)
              .map(
                  rates ->
                      rates.isEmpty() ? Double.NaN : rates.get(line).in() - rates.get(line).out()));
    }
  }

  private void addColumn(String heading, Stream<Double> values) {
    if (columns.put(heading, List.copyOf(values.toList())) != null) {
      throw new InputException(
          results.source().file()
              + ": two columns are called "
              + Words.quote(heading)
              + "; rename that probe");
    }
  }
}
