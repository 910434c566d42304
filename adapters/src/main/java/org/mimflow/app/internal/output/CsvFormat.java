package org.mimflow.app.internal.output;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.run.History;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Pathline;

/**
 * A table: of particle paths if the name ends in paths.csv, of probes if it ends in probes.csv, and
 * else of the first that the case has of time steps, particles and probes. In a transient case the
 * probes are the columns of the time steps.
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
  public void check(Case source) {
    if (source.schedule() == null && source.particles().isEmpty() && source.probes().isEmpty()) {
      throw new InputException(
          source.file()
              + ": a .csv file holds time steps, particle paths or probes, and the case has none; add some");
    }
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
    // Every rank takes part in reading the probes, and one writes.
    List<double[]> probes =
        source.probes().stream()
            .map(
                probe ->
                    DoubleStream.concat(
                            DoubleStream.of(results.solution().pressure(probe.at())),
                            Arrays.stream(results.solution().flux(probe.at())))
                        .toArray())
            .toList();
    if (results.model().communicator.rank() > 0) {
      return;
    }
    AtomicFile.write(
        file,
        out -> {
          CSVPrinter csv =
              new CSVPrinter(
                  new OutputStreamWriter(out, StandardCharsets.UTF_8),
                  CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get());
          List<String> axes =
              List.of("x", "y", "z").subList(0, results.model().mesh.spaceDimension());
          if (paths) {
            writePaths(results, axes, csv);
          } else if (source.schedule() != null) {
            writeHistory(results, csv);
          } else {
            writeProbes(source.probes(), probes, axes, csv);
          }
          csv.flush();
        });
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
    for (Map.Entry<String, Pathline> path : results.paths().entrySet()) {
      for (double[] row : path.getValue().points()) {
        print(csv, path.getKey(), row, path.getValue().exit());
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
      List<Case.Probe> probes, List<double[]> values, List<String> axes, CSVPrinter csv)
      throws IOException {
    print(csv, "probe", axes, "pressure", axes.stream().map(axis -> "flux_" + axis).toList());
    for (int i = 0; i < probes.size(); i++) {
      print(
          csv, probes.get(i).name(), Arrays.copyOf(probes.get(i).at(), axes.size()), values.get(i));
    }
  }
}
