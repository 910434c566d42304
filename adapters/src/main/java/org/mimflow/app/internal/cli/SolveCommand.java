package org.mimflow.app.internal.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.gis.GeoTiffFormat;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.app.internal.query.Viewpoint;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.darcy.internal.adapt.Adaptivity;
import org.mimflow.darcy.internal.adapt.Round;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow solve}. */
final class SolveCommand {
  private SolveCommand() {}

  static void run(Invocation call) {
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    Map<Path, OutputFormat> outputs = new LinkedHashMap<>();
    call.arguments().all("output").stream()
        .map(call.arguments()::path)
        .forEach(file -> outputs.put(file, OutputFormat.of(file)));
    Case read = call.readCase();
    boolean wantsBounds = call.arguments().has("bounds") || call.arguments().has("accuracy");
    Case source =
        read.withPictures(
            picture ->
                restyled(
                    picture,
                    call,
                    read,
                    wantsBounds
                        && outputs.values().stream().noneMatch(GeoTiffFormat.class::isInstance)));
    boolean showsError =
        source.queries().pictures().stream().anyMatch(picture -> picture.color().equals("error"));
    outputs.forEach(
        (file, format) -> {
          AtomicFile.check(file, source.inputs());
          format.check(source, file);
        });
    for (String flag : showsError ? List.of("slice") : List.of("color", "slice")) {
      if (call.arguments().has(flag)
          && outputs.values().stream().noneMatch(OutputFormat::usesPictures)) {
        call.terminal()
            .note("note: --" + flag + " has no effect without a picture; add --output NAME.png");
      }
    }
    Consumer<Results> frames =
        outputs.values().stream().anyMatch(OutputFormat::takesFrames)
            ? frame -> outputs.forEach((file, format) -> format.frame(frame, file))
            : null;
    boolean bounded = wantsBounds || showsError;
    if (settings.library() != null) {
      refuseWhatIsNotShared(source, outputs, bounded);
    }
    double goal = call.arguments().fraction("accuracy", 0.5);

    Runner runner = new Runner(source, settings, bounded);
    Adaptivity.Outcome outcome =
        call.arguments().has("accuracy")
            ? runner.reach(
                call.order(source),
                call.refine(source),
                goal,
                round -> call.terminal().note(round.toString()))
            : null;
    Results results =
        outcome == null
            ? runner.run(call.order(source), call.refine(source), frames)
            : runner.finish(outcome.best());
    call.progress().begin("report");
    Report report = Report.of(results);
    if (outcome != null) {
      Round best = outcome.best();
      report
          .section("accuracy")
          .put("goal", goal)
          .put("relative_bound", best.isGuaranteed() ? best.relative() : Double.POSITIVE_INFINITY)
          .put("reached", outcome.shortfall().isEmpty());
      if (!best.isGuaranteed()) {
        report.section("accuracy").put("relative_estimate", best.relative());
      }
    }
    if (!outputs.isEmpty()) {
      call.progress().begin("write");
      outputs.forEach((file, format) -> format.write(results, file));
    }
    call.finish(
        report,
        results,
        results.warnings(),
        () ->
            Summary.of(report, results)
                + outputs.keySet().stream()
                    .map(file -> "\nwrote " + file)
                    .collect(Collectors.joining()));
    if (outcome != null && outcome.shortfall().isPresent()) {
      throw new ResourceException(
          "the accuracy "
              + Words.number(goal)
              + " is out of reach: "
              + outcome.shortfall().get()
              + ". The best result has "
              + outcome.best()
              + "\n"
              + Summary.bounds(report.section("bounds")));
    }
  }

  /** With bounds, a picture shows where the error sits unless the case or a flag says otherwise. */
  private static PictureStyle restyled(
      PictureStyle picture, Invocation call, Case source, boolean bounded) {
    PictureStyle colored =
        picture.withColor(
            call.arguments()
                .text("color", bounded && picture.color().isEmpty() ? "error" : picture.color()));
    if (call.arguments().has("color") && !colored.color().equals("error")) {
      source.queries().check(colored);
    }
    if (!call.arguments().has("slice")) {
      return colored;
    }
    if (source.unrefined().mesh().dimension() == 2) {
      throw new InputException("--slice cuts a 3D mesh, and this one is 2D; remove it");
    }
    return colored.withViewpoint(Viewpoint.slice(call.arguments().text("slice", "")));
  }

  private static void refuseWhatIsNotShared(
      Case source, Map<Path, OutputFormat> outputs, boolean bounded) {
    if (bounded) {
      throw new InputException(
          "--solver petsc has no error bounds; remove --bounds, --accuracy and the colour 'error', or use the default solver");
    }
    if (!source.particles().isEmpty()) {
      throw new InputException(
          source.particles().get(0).origin()
              + ": --solver petsc does not trace particles; remove [[particle]], or use the default solver");
    }
    Queries queries = source.queries();
    if (!(queries.measures().isEmpty()
        && queries.zones().isEmpty()
        && queries.profiles().isEmpty())) {
      throw new InputException(
          source.file()
              + ": --solver petsc has no measures, zones or profiles; remove them, or use the default solver");
    }
    outputs.forEach(
        (file, format) -> {
          if (!format.takesPieces()) {
            throw new InputException(
                "--solver petsc cannot write "
                    + file
                    + ": no rank holds a whole "
                    + format.extension()
                    + " file; write .pvtu, .pvd or .csv");
          }
        });
  }
}
