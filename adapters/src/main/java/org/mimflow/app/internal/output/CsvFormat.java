package org.mimflow.app.internal.output;

import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.app.internal.run.History;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Transect;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.internal.post.paths.Tracer;

/**
 * A table: of particle paths if the name ends in paths.csv, likewise of probes, profiles or zones,
 * and else of the first that the case has of time steps, particles, probes, profiles and zones. In
 * a transient case the probes are the columns of the time steps.
 */
public final class CsvFormat implements OutputFormat {
  @Override
  public String extension() {
    return ".csv";
  }

  @Override
  public boolean takesPieces() {
    return true;
  }

  @Override
  public void check(Case source, Path file) {
    if (source.schedule() == null
        && source.particles().isEmpty()
        && source.probes().isEmpty()
        && extra(source, file).isEmpty()) {
      throw new InputException(
          source.file()
              + ": a .csv file holds time steps, particle paths, probes, profiles or zones, and the case has none; add some");
    }
  }

  /** "profile" or "zone" if the file is to hold those, and else empty. */
  private static String extra(Case source, Path file) {
    boolean other =
        source.schedule() != null || !source.particles().isEmpty() || !source.probes().isEmpty();
    List<String> kinds =
        Stream.of(
                source.queries().profiles().isEmpty() ? "" : "profile",
                source.queries().zones().isEmpty() ? "" : "zone")
            .filter(kind -> !kind.isEmpty())
            .toList();
    return Stream.concat(
            kinds.stream().filter(kind -> OutputFormat.isNamedFor(file, kind)),
            kinds.stream().filter(kind -> !other))
        .findFirst()
        .orElse("");
  }

  @Override
  public void write(Results results, Path file) {
    Case source = results.source();
    String name = file.toString().toLowerCase(Locale.ROOT);
    boolean paths =
        !source.particles().isEmpty()
            && (name.endsWith("paths.csv")
                || (source.schedule() == null && !name.endsWith("probes.csv")));
    if ((name.endsWith("paths.csv") && !paths)
        || (name.endsWith("probes.csv") && source.probes().isEmpty())) {
      boolean probes = name.endsWith("probes.csv");
      results
          .model()
          .warnings
          .add(
              file
                  + " is named for "
                  + (probes ? "probes" : "paths")
                  + ", but the case has no "
                  + (probes ? "[[probe]]" : "[[particle]]")
                  + "; add one");
    }
    boolean drains = results.model().problem.waterTable();
    // Every rank takes part in finding the values, and one writes.
    List<double[]> probes =
        source.probes().stream()
            .map(
                probe ->
                    DoubleStream.concat(
                            DoubleStream.of(results.solution().pressure(probe.at())),
                            DoubleStream.concat(
                                Arrays.stream(results.solution().flux(probe.at())),
                                drains
                                    ? DoubleStream.of(results.solution().waterTable(probe.at()))
                                    : DoubleStream.empty()))
                        .toArray())
            .toList();
    String extra = extra(source, file);
    List<Transect> transects = extra.equals("profile") ? Transect.of(results) : List.of();
    Map<String, List<Budget>> zones = extra.equals("zone") ? results.zones() : Map.of();
    if (results.model().communicator.rank() > 0) {
      if (paths && extra.isEmpty()) {
        Tracer.points(results.paths().values()).forEachRemaining(way -> {});
      }
      return;
    }
    AtomicFile.write(
        file,
        out -> {
          CSVPrinter csv = printer(out);
          List<String> axes =
              List.of("x", "y", "z").subList(0, results.model().mesh.spaceDimension());
          if (extra.equals("profile")) {
            writeProfiles(transects, axes, csv);
          } else if (extra.equals("zone")) {
            writeZones(zones, csv);
          } else if (paths) {
            writePaths(results, axes, csv);
          } else if (source.schedule() != null) {
            writeHistory(results, csv);
          } else {
            writeProbes(source.probes(), probes, axes, drains, csv);
          }
          csv.flush();
        });
  }

  /** Writes any table, whose cells are texts and numbers. */
  public static void write(Path file, List<? extends List<?>> rows) {
    AtomicFile.write(
        file,
        out -> {
          CSVPrinter csv = printer(out);
          for (List<?> row : rows) {
            print(csv, row);
          }
          csv.flush();
        });
  }

  private static CSVPrinter printer(OutputStream out) throws IOException {
    return new CSVPrinter(
        new OutputStreamWriter(out, StandardCharsets.UTF_8),
        CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get());
  }

  /** A spreadsheet would run a name that starts like a formula. */
  private static String text(String name) {
    return "=+-@\t\r".indexOf(name.charAt(0)) >= 0 ? "'" + name : name;
  }

  private static void print(CSVPrinter csv, Object... parts) throws IOException {
    for (Object part : parts) {
      for (Object cell :
          part instanceof double[] numbers
              ? Arrays.stream(numbers).boxed().toList()
              : part instanceof List<?> list ? list : List.of(part)) {
        csv.print(cell instanceof String name && !name.isEmpty() ? text(name) : cell);
      }
    }
    csv.println();
  }

  private static void writePaths(Results results, List<String> axes, CSVPrinter csv)
      throws IOException {
    print(csv, "particle", "time", axes, "exit");
    Iterator<double[][]> points = Tracer.points(results.paths().values());
    for (Map.Entry<String, Pathline> path : results.paths().entrySet()) {
      for (double[] row : points.next()) {
        print(csv, path.getKey(), row, path.getValue().exit());
      }
    }
  }

  /** A value that a profile lacks, or that lies outside the model, is an empty cell. */
  private static void writeProfiles(List<Transect> transects, List<String> axes, CSVPrinter csv)
      throws IOException {
    List<String> columns =
        transects.stream()
            .flatMap(one -> one.profile().of().stream())
            .map(ResultFormula::text)
            .distinct()
            .toList();
    print(csv, "profile", "distance", axes, columns);
    for (Transect one : transects) {
      List<String> own = one.profile().of().stream().map(ResultFormula::text).toList();
      for (int i = 0; i < one.points().length; i++) {
        int row = i;
        List<?> values =
            columns.stream()
                .map(own::indexOf)
                .map(
                    f ->
                        f < 0 || Double.isNaN(one.values()[f][row])
                            ? (Object) ""
                            : one.values()[f][row])
                .toList();
        print(csv, one.profile().name(), one.distances()[i], one.points()[i], values);
      }
    }
  }

  private static void writeZones(Map<String, List<Budget>> zones, CSVPrinter csv)
      throws IOException {
    print(csv, "zone", "kind", "name", "in", "out");
    for (Map.Entry<String, List<Budget>> zone : zones.entrySet()) {
      for (Budget line : zone.getValue()) {
        print(csv, zone.getKey(), line.kind(), line.name(), line.in(), line.out());
      }
    }
  }

  private static void writeHistory(Results results, CSVPrinter csv) throws IOException {
    List<Budget> lines = results.history().volumes();
    print(
        csv,
        "time",
        results.source().probes().stream().map(Case.Probe::name).toList(),
        lines.stream()
            .map(
                line ->
                    "inflow "
                        + (line.name().equals(line.kind()) ? "from " : line.kind() + " ")
                        + line.name())
            .toList());
    for (History.Moment moment : results.history().moments) {
      List<?> inflows =
          moment.budget().isEmpty()
              ? Collections.nCopies(lines.size(), "")
              : moment.budget().stream().map(line -> line.in() - line.out()).toList();
      print(csv, moment.time(), moment.pressures(), inflows);
    }
  }

  private static void writeProbes(
      List<Case.Probe> probes,
      List<double[]> values,
      List<String> axes,
      boolean drains,
      CSVPrinter csv)
      throws IOException {
    print(
        csv,
        "probe",
        axes,
        "pressure",
        axes.stream().map(axis -> "flux_" + axis).toList(),
        drains ? List.of("water_table") : List.of());
    for (int i = 0; i < probes.size(); i++) {
      print(
          csv, probes.get(i).name(), Arrays.copyOf(probes.get(i).at(), axes.size()), values.get(i));
    }
  }
}
