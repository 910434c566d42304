package org.mimflow.internal.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.internal.casefile.Case;
import org.mimflow.internal.output.AtomicFile;
import org.mimflow.internal.output.OutputFormat;
import org.mimflow.internal.run.Report;
import org.mimflow.internal.run.Results;
import org.mimflow.internal.run.Runner;

/** {@code mimflow solve}. */
final class SolveCommand {
  private SolveCommand() {}

  static void run(Invocation call) {
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    Map<Path, OutputFormat> outputs = new LinkedHashMap<>();
    call.arguments().all("output").stream()
        .map(Arguments::path)
        .forEach(file -> outputs.put(file, OutputFormat.of(file)));
    Case read = call.readCase();
    Case source =
        read.withPicture(
            read.picture().withColor(call.arguments().text("color", read.picture().color())));
    outputs.forEach(
        (file, format) -> {
          AtomicFile.check(file, source.inputs());
          format.check(source);
        });
    Consumer<Results> frames =
        outputs.values().stream().anyMatch(OutputFormat::takesFrames)
            ? frame -> outputs.forEach((file, format) -> format.frame(frame, file))
            : null;
    Results results =
        new Runner(source, settings).run(call.order(source), call.refine(source), frames);
    call.progress().begin("report");
    Report report = Report.of(results);
    if (!outputs.isEmpty()) {
      call.progress().begin("write");
      outputs.forEach((file, format) -> format.write(results, file));
    }
    call.finish(
        report,
        results.solution().warnings(),
        () ->
            Summary.of(report, results)
                + outputs.keySet().stream()
                    .map(file -> "\nwrote " + file)
                    .collect(Collectors.joining()));
  }
}
