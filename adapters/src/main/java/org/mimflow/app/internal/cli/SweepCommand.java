package org.mimflow.app.internal.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.hosts.petsc.PetscBackend;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.CsvFormat;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.app.internal.study.Variants;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow sweep}. */
final class SweepCommand {
  private static final int MOST_RUNS = 100_000;

  /** The report's keys that the table has unless --column names others. */
  private static final Pattern USUAL =
      Pattern.compile(
          "(?s)(boundary_flux|exchanges|wells|seepage)\\..*|probes\\..*\\.(pressure|water_table)|measures\\..*\\.mean");

  /** A combination of values, and its numbers; or what refused it. */
  private record Row(
      Map<String, double[]> values,
      Map<String, Double> numbers,
      List<String> warnings,
      @Nullable RuntimeException failure) {}

  private SweepCommand() {}

  static void run(Invocation call) {
    Map<String, double[]> lists = call.arguments().settings();
    if (lists.isEmpty()) {
      throw new InputException("'sweep' needs the values of a parameter, as in --set k=1,2,5");
    }
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    if (settings.solver().equals(PetscBackend.NAME)) {
      throw new InputException("'sweep' runs in one process; remove --solver petsc");
    }
    Variants variants = call.variants(settings, true);
    Case first = call.readCase(variants);
    List<Path> files = call.arguments().all("output").stream().map(call.arguments()::path).toList();
    for (Path file : files) {
      if (!file.toString().matches("(?is).*\\.csv")) {
        throw new InputException("'sweep' writes its table, so " + file + " must end in .csv");
      }
      AtomicFile.check(file, first.inputs());
    }
    call.progress().begin("sweep");
    List<String> asked = call.arguments().all("column");
    List<Row> rows = variants.each(combinations(lists), values -> solve(variants, values, asked));
    List<String> columns =
        rows.stream().flatMap(row -> row.numbers.keySet().stream()).distinct().toList();
    List<List<Object>> cells =
        new ArrayList<>(
            List.of(Stream.<Object>concat(lists.keySet().stream(), columns.stream()).toList()));
    for (Row row : rows) {
      cells.add(
          Stream.<Object>concat(
                  row.values.values().stream().map(value -> value[0]),
                  columns.stream()
                      .map(key -> row.numbers.containsKey(key) ? row.numbers.get(key) : ""))
              .toList());
    }
    files.forEach(file -> CsvFormat.write(file, cells));
    TextTable table = new TextTable();
    cells.forEach(row -> table.add(row.toArray()));
    call.finish(
        new Report().put("runs", rows.stream().map(SweepCommand::report).toList()),
        warnings(rows),
        () ->
            table.toString().stripLeading()
                + files.stream().map(file -> "\nwrote " + file).collect(Collectors.joining()));
    List<Row> failed = rows.stream().filter(row -> row.failure != null).toList();
    if (!failed.isEmpty()) {
      throw new ResourceException(
          failed.size()
              + " of "
              + Words.count(rows.size(), "run")
              + " failed, first that with "
              + label(failed.get(0))
              + ": "
              + requireNonNull(failed.get(0).failure).getMessage());
    }
  }

  /** The last parameter changes fastest. */
  private static List<Map<String, double[]>> combinations(Map<String, double[]> lists) {
    List<Map<String, double[]>> all = List.of(Map.of());
    for (Map.Entry<String, double[]> list : lists.entrySet()) {
      if ((double) all.size() * list.getValue().length > MOST_RUNS) {
        throw new InputException(
            "a sweep may have at most " + MOST_RUNS + " combinations; shorten the lists");
      }
      all =
          all.stream()
              .flatMap(
                  earlier ->
                      Arrays.stream(list.getValue())
                          .mapToObj(
                              value -> {
                                Map<String, double[]> values = new LinkedHashMap<>(earlier);
                                values.put(list.getKey(), new double[] {value});
                                return values;
                              }))
              .toList();
    }
    return all;
  }

  private static Row solve(Variants variants, Map<String, double[]> values, List<String> asked) {
    Results results;
    Report report;
    try {
      Case variant = variants.read(values);
      results = variants.run(variants.runner(variant), variant);
      report = Report.of(results);
    } catch (InputException | ResourceException failure) {
      return new Row(values, Map.of(), List.of(), failure);
    }
    Map<String, Double> numbers = asked.isEmpty() ? report.numbers() : new LinkedHashMap<>();
    numbers.keySet().removeIf(key -> !USUAL.matcher(key).matches());
    asked.forEach(key -> numbers.put(key, results.source().blamed(() -> report.numberAt(key))));
    return new Row(
        values,
        numbers,
        Stream.concat(results.source().warnings().stream(), results.warnings().stream()).toList(),
        null);
  }

  private static Report report(Row row) {
    Report report = new Report();
    row.values.forEach((name, value) -> report.section("parameters").put(name, value[0]));
    return row.failure == null
        ? report.put("results", row.numbers)
        : report.put("error", String.valueOf(row.failure.getMessage()));
  }

  /** A warning that only some runs have names the first of them. */
  private static List<String> warnings(List<Row> rows) {
    Map<String, List<Row>> byText = new LinkedHashMap<>();
    rows.forEach(
        row ->
            row.warnings.forEach(
                text -> byText.computeIfAbsent(text, unused -> new ArrayList<>()).add(row)));
    long solved = rows.stream().filter(row -> row.failure == null).count();
    return byText.entrySet().stream()
        .map(
            entry ->
                (entry.getValue().size() < solved
                        ? "with " + label(entry.getValue().get(0)) + ": "
                        : "")
                    + entry.getKey())
        .toList();
  }

  private static String label(Row row) {
    return row.values.entrySet().stream()
        .map(entry -> entry.getKey() + " = " + Words.number(entry.getValue()[0]))
        .collect(Collectors.joining(", "));
  }
}
