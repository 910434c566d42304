package org.mimflow.app.internal.casefile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.FieldFiles;
import org.mimflow.app.internal.data.table.Columns;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.app.internal.data.table.Readings;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** Reads a case's [[observation]] tables. */
final class ObservationTables {
  private final Entry root;
  private final Mesh mesh;
  private final Formulas formulas;
  private final CaseFiles files;

  ObservationTables(Entry root, Mesh mesh, Formulas formulas, CaseFiles files) {
    this.root = root;
    this.mesh = mesh;
    this.formulas = formulas;
    this.files = files;
  }

  List<Calibration.Observation> read() {
    Map<String, Calibration.Observation> all = new LinkedHashMap<>();
    for (Entry entry : root.tables("observation")) {
      entry.allow(
          "name", "at", "z", "of", "key", "value", "points", "file", "time", "column", "dates",
          "error", "no_data");
      if (Stream.of("value", "points", "file").filter(entry::has).count() != 1) {
        throw entry.error("", "an observation needs one of 'value', 'points' or 'file'");
      }
      boolean table = !entry.has("at") && !entry.has("key");
      if (entry.has("key")
          ? Stream.of("at", "z", "of").anyMatch(entry::has)
          : table && !entry.has("file")) {
        throw entry.error(
            "", "an observation is either of a report's 'key', or 'at' a point and 'of' a formula");
      }
      Stream.of("time", "column", "dates", "no_data")
          .filter(key -> entry.has(key) && !entry.has("file"))
          .forEach(
              key -> {
                throw entry.error(
                    key,
                    key
                        + " goes with 'file'; give readings against time as points = [[t, value], ..]");
              });
      String name =
          entry.has("name")
              ? entry.text("name")
              : entry.has("key")
                  ? entry.text("key")
                  : "observation" + (table ? "" : all.size() + 1);
      for (Calibration.Observation observation :
          table ? rows(entry, name) : List.of(single(entry, name))) {
        if (all.put(observation.name(), observation) != null) {
          throw new InputException(
              observation.origin()
                  + ": there is another observation called "
                  + Words.quote(observation.name())
                  + "; rename one");
        }
      }
    }
    return List.copyOf(all.values());
  }

  private Calibration.Point point(Site site) {
    return new Calibration.Point(
        site.path(mesh, formulas)[0],
        formulas.ofResults(
            site.entry().has("of") ? site.entry().value("of") : "pressure",
            site.entry().origin("of")));
  }

  /** A single value is that of the end of a transient run. */
  private double[] lastTime() {
    return new double[] {root.has("time") ? root.table("time").number("end") : 0};
  }

  private static String column(Entry entry) {
    return entry.has("column") ? entry.text("column") : "value";
  }

  private Calibration.Observation single(Entry entry, String name) {
    Calibration.Subject subject =
        entry.has("key") ? new Calibration.Key(entry.text("key")) : point(Site.listed(entry, name));
    String origin = entry.origin(entry.has("key") ? "key" : "at");
    if (entry.has("value")) {
      return new Calibration.Observation(
          name,
          subject,
          lastTime(),
          new double[] {entry.number("value")},
          new double[] {error(entry)},
          origin);
    }
    if (!root.has("time")) {
      throw entry.error(
          entry.has("file") ? "file" : "points",
          "readings against time need a transient case; add [time], or give one 'value'");
    }
    Readings readings =
        entry.has("file")
            ? formulas.readings.readings(entry, column(entry))
            : SeriesTables.listed(entry);
    double[] times = formulas.readings.times(entry, readings);
    double[] errors = new double[times.length];
    Arrays.fill(errors, hasErrorColumn(entry) ? 0 : error(entry));
    if (hasErrorColumn(entry)) {
      Columns table = formulas.readings.table(entry, column(entry));
      double[] byRow = entry.at("error", () -> table.valuesOrGaps(entry.text("error")));
      Arrays.setAll(
          errors,
          i ->
              positive(
                  byRow[readings.rows()[i]],
                  entry.origin("error") + ": " + table.place(readings.rows()[i])));
    }
    int[] kept =
        IntStream.range(0, times.length)
            .filter(i -> !isBlank(entry, readings.values()[i]))
            .toArray();
    if (kept.length == 0) {
      throw entry.error(
          "no_data",
          "every reading of " + Words.quote(name) + " is no_data; remove this observation");
    }
    UnaryOperator<double[]> pick =
        column -> Arrays.stream(kept).mapToDouble(i -> column[i]).toArray();
    return new Calibration.Observation(
        name,
        subject,
        pick.apply(times),
        pick.apply(readings.values()),
        pick.apply(errors),
        origin);
  }

  private static boolean isBlank(Entry entry, double value) {
    return Double.isNaN(value) || (entry.has("no_data") && value == entry.number("no_data"));
  }

  private static boolean hasErrorColumn(Entry entry) {
    return entry.has("file") && entry.has("error") && entry.value("error") instanceof String;
  }

  private static double error(Entry entry) {
    return entry.has("error") ? positive(entry.number("error"), entry.origin("error")) : Double.NaN;
  }

  private static double positive(double error, String origin) {
    if (!(error > 0)) {
      throw new InputException(
          origin + ": a reading's error is its standard deviation, and must be positive; give one");
    }
    return error;
  }

  /** One value at each point of a table. Rows without one are passed over. */
  private List<Calibration.Observation> rows(Entry entry, String prefix) {
    if (entry.has("time")) {
      throw entry.error(
          "time", "readings against time need their place; add 'at', or a report's 'key'");
    }
    List<Site> sites = entry.at("file", () -> Site.inFile(entry, prefix, files));
    Function<String, double[]> numbers =
        name ->
            FieldFiles.isGeoJson(entry.path("file"))
                ? sites.stream()
                    .mapToDouble(site -> Numerals.parse(site.cells().apply(name)))
                    .toArray()
                : entry.at("file", () -> files.table(entry.path("file"), "x").valuesOrGaps(name));
    double[] values = numbers.apply(column(entry));
    double[] errors = hasErrorColumn(entry) ? numbers.apply(entry.text("error")) : null;
    List<Calibration.Observation> rows =
        IntStream.range(0, values.length)
            .filter(row -> !isBlank(entry, values[row]))
            .mapToObj(
                row -> {
                  Site site = sites.get(row);
                  return new Calibration.Observation(
                      site.name(),
                      point(site),
                      lastTime(),
                      new double[] {values[row]},
                      new double[] {
                        errors == null ? error(entry) : positive(errors[row], site.origin())
                      },
                      site.origin());
                })
            .toList();
    if (rows.isEmpty()) {
      throw entry.error(
          "column", "the column " + Words.quote(column(entry)) + " has no values; name another");
    }
    return rows;
  }
}
