package org.mimflow.app.internal.casefile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mimflow.app.internal.data.table.Columns;
import org.mimflow.app.internal.data.table.Dates;
import org.mimflow.app.internal.data.table.Readings;
import org.mimflow.field.internal.Series;
import org.mimflow.internal.util.Words;

/** Reads a case's [series], and other readings against time. */
final class SeriesTables {
  /** The seconds in each unit of time. A year is Julian. */
  private static final Map<String, Double> SECONDS =
      Map.of(
          "s|sec|seconds?",
          1.0,
          "min|minutes?",
          60.0,
          "h|hr|hours?",
          3600.0,
          "d|days?",
          86_400.0,
          "weeks?",
          604_800.0,
          "a|yr?|years?",
          31_557_600.0);

  final Map<String, Series> series = new LinkedHashMap<>();
  private final Entry root;
  private final CaseFiles files;

  /** The date of t = 0 in seconds, once it is known, and whether any readings have had dates. */
  private double start = Double.NaN;

  private boolean dated;

  /** Dates count from [time]'s start, or else from the first reading of any series. */
  SeriesTables(Entry root, CaseFiles files) {
    this.root = root;
    this.files = files;
    Map<String, Readings> all = new LinkedHashMap<>();
    for (String name : root.has("series") ? root.table("series").keys() : List.<String>of()) {
      Entry entry = root.table("series").table(name);
      all.put(
          name,
          entry.has("file") ? inFile(entry) : listed(entry.allow("points", "file", "between")));
    }
    all.values().stream()
        .filter(Readings::dated)
        .mapToDouble(readings -> readings.times()[0])
        .min()
        .ifPresent(first -> start = first);
    all.forEach(
        (name, readings) -> {
          Entry entry = root.table("series").table(name);
          double[] times = times(entry, readings);
          if (root.has("time")
              && times.length > 1
              && (times[0] > root.table("time").number("end") || times[times.length - 1] < 0)) {
            files.warnings.add(
                entry.origin("")
                    + ": the readings of "
                    + Words.quote(name)
                    + " lie outside the run, from t = "
                    + Words.number(times[0])
                    + " to "
                    + Words.number(times[times.length - 1])
                    + ", so it is constant; count its times from the run's start, or save them as dates");
          }
          series.put(
              name,
              new Series(
                  times,
                  readings.values(),
                  entry.choice("between", "steps", "steps", "lines").equals("lines")));
        });
  }

  /** The times of readings, in the case's unit and from its start. */
  double[] times(Entry entry, Readings readings) {
    if (!readings.dated()) {
      return readings.times();
    }
    dated = true;
    double unit = unit(root, entry);
    start =
        isStated() ? date(root.table("time"), "start", root.table("time").value("start")) : start;
    if (Double.isNaN(start)) {
      throw entry.error(
          "",
          "readings with dates need the date of t = 0; add start = 2024-03-31 08:00:00, with your own date, to [time]");
    }
    return Arrays.stream(readings.times()).map(time -> (time - start) / unit).toArray();
  }

  private boolean isStated() {
    return root.has("time") && root.table("time").has("start");
  }

  /** Warns of a start that no readings so far have needed. */
  void checkStart() {
    if (isStated() && !dated) {
      files.warnings.add(
          root.table("time").origin("start")
              + ": start has no effect, since no series has dates, and every run starts at t = 0; remove it");
    }
  }

  private static double unit(Entry root, Entry entry) {
    String unit =
        root.has("units") && root.table("units").has("time")
            ? root.table("units").text("time")
            : "";
    return SECONDS.entrySet().stream()
        .filter(known -> unit.matches("(?i)" + known.getKey()))
        .findFirst()
        .map(Map.Entry::getValue)
        .orElseThrow(
            () ->
                entry.error(
                    "",
                    "readings with dates need the unit of t; add units = { time = \"d\" } above the first [table], with s, min, h, d, week or year"));
  }

  private static double date(Entry entry, String key, Object value) {
    double seconds =
        value.toString().matches("\\d{4}.*") ? Dates.seconds(value.toString(), "ymd") : Double.NaN;
    if (Double.isNaN(seconds)) {
      throw entry.error(
          key,
          Words.quote(value.toString())
              + " is not a date; write it as 2024-03-31 or 2024-03-31 18:30:00");
    }
    return seconds;
  }

  /** The columns of an entry's 'time', or else the first. */
  static List<String> timeColumns(Entry entry) {
    List<String> time =
        entry.has("time")
            ? entry.items("time").stream().map(Object::toString).toList()
            : List.of("1");
    if (time.isEmpty()) {
      throw entry.error("time", "time must name the column of the times");
    }
    return time;
  }

  /** The table in an entry's file, whose values are in a column. */
  Columns table(Entry entry, String column) {
    return entry.at(
        "file",
        () ->
            files.table(
                entry.path("file"), entry.has("time") ? timeColumns(entry).get(0) : column));
  }

  /** The readings of that column. */
  Readings readings(Entry entry, String column) {
    String order = entry.choice("dates", "", Dates.ORDERS.toArray(String[]::new));
    Readings readings =
        entry.at(
            "file", () -> Readings.of(table(entry, column), timeColumns(entry), column, order));
    if (!order.isEmpty() && !readings.dated()) {
      files.warnings.add(
          entry.origin("dates") + ": dates has no effect, since the times are numbers; remove it");
    }
    return readings;
  }

  private Readings inFile(Entry entry) {
    String name = entry.allow("file", "time", "name", "between", "dates").text("name");
    Readings readings = readings(entry, name);
    if (!readings.skipped().isEmpty()) {
      files.warnings.add(
          readings.skipped()
              + ": "
              + Words.quote(name)
              + " has no value here, so this row and any like it are passed over; write 0 where nothing flows");
    }
    return readings;
  }

  static Readings listed(Entry entry) {
    List<?> points = entry.items("points");
    if (points.isEmpty()
        || !points.stream().allMatch(point -> point instanceof List<?> pair && pair.size() == 2)) {
      throw entry.error(
          "points", "points must be pairs of a time and a value, as in [[0, -1], [2, 0]]");
    }
    List<?> stamps = points.stream().map(point -> ((List<?>) point).get(0)).toList();
    boolean dated = !(stamps.get(0) instanceof Number) && Dates.isDate(stamps.get(0).toString());
    double[] times =
        dated
            ? stamps.stream().mapToDouble(stamp -> date(entry, "points", stamp)).toArray()
            : entry.numbers("points", stamps);
    for (int i = 1; i < times.length; i++) {
      if (times[i] < times[i - 1]) {
        throw entry.error(
            "points",
            "point " + (i + 1) + " is earlier than the one before it; put them in order of time");
      }
    }
    return new Readings(
        times,
        entry.numbers("points", points.stream().map(point -> ((List<?>) point).get(1)).toList()),
        dated,
        "",
        IntStream.range(0, times.length).toArray());
  }
}
