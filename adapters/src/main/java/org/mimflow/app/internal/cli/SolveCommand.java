package org.mimflow.app.internal.cli;

import java.nio.file.Path;
import java.util.Map;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.Rereading;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.run.Goal;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.app.internal.study.Sensitivity;
import org.mimflow.app.internal.study.Variants;
import org.mimflow.darcy.internal.adapt.Adaptivity;
import org.mimflow.darcy.internal.adapt.Round;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow solve}. */
final class SolveCommand {
  private SolveCommand() {}

  static void run(Invocation call) {
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    Outputs outputs = new Outputs(call, file -> true);
    Variants variants = call.variants(settings, false);
    Case read = read(call, variants);
    boolean wantsBounds = call.arguments().has("bounds") || call.arguments().has("accuracy");
    String key = call.arguments().text("sensitivity", "");
    if (call.arguments().has("sensitivity")) {
      checkSensitivity(call, settings, key);
    }

    Case source = outputs.prepare(read, wantsBounds && !outputs.hasRaster() ? "error" : "");
    boolean bounded = wantsBounds || Outputs.shows(source, "error");
    if (settings.library() != null) {
      refuseWhatIsNotShared(outputs.formats);
    }
    double goal = call.arguments().fraction("accuracy", 0.5);

    Runner runner =
        new Runner(source, settings, bounded)
            .keepingAdjoint(!key.isEmpty() && Goal.of(read, key).hasAdjoint());
    Rereading origin =
        new Rereading(
            settings.communicator().size() == 1 ? () -> source : variants.source()::readAgain,
            call.order(source),
            call.refine(source));
    Adaptivity.Outcome outcome =
        call.arguments().has("accuracy")
            ? runner.reach(origin, goal, round -> call.terminal().note(round.toString()))
            : null;
    Results solved =
        outcome == null
            ? runner.run(call.order(source), call.refine(source), outputs.frames())
            : runner.finish(origin, outcome.best());
    call.progress().begin("report");
    Report report = Report.of(solved);
    Sensitivity sensitivity =
        key.isEmpty() ? null : Sensitivity.of(key, variants, runner, solved, report);
    Results results =
        sensitivity == null || sensitivity.map() == null
            ? solved
            : solved.with(sensitivity.map(), outputs.restyled(read, "sensitivity"));
    if (sensitivity != null) {
      sensitivity.addTo(report);
      if (sensitivity.map() == null && !outputs.formats.isEmpty()) {
        solved
            .model()
            .warn(
                "the files have no map of the sensitivity, since "
                    + Words.quote(key)
                    + " has no adjoint in this model");
      }
    }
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
    outputs.write(results);
    call.finish(
        report,
        results,
        results.warnings(),
        () ->
            Summary.of(report, results)
                + (sensitivity == null ? "" : sensitivity.table(source.calibration()))
                + outputs.summary());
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

  /** On several ranks each keeps only its piece. */
  private static Case read(Invocation call, Variants variants) {
    Case whole = call.readCase(variants);
    Communicator communicator = variants.settings().communicator();
    if (communicator.size() == 1) {
      return whole;
    }
    call.progress().begin("mesh");
    return variants.source().cut(call.order(whole), call.refine(whole), communicator);
  }

  private static void checkSensitivity(Invocation call, Settings settings, String key) {
    if (key.isEmpty()) {
      throw new InputException(
          "--sensitivity needs a key of the report, such as boundary_flux.right");
    }
    if (!settings.solver().equals(Settings.DEFAULT_SOLVER)) {
      throw new InputException("--sensitivity needs the default solver; remove --solver");
    }
    if (call.arguments().has("accuracy")) {
      throw new InputException(
          "--sensitivity needs a fixed mesh; remove --accuracy, and refine with --order, --refine or [[refinement]]");
    }
  }

  private static void refuseWhatIsNotShared(Map<Path, OutputFormat> outputs) {

    outputs.forEach(
        (file, format) -> {
          if (!format.takesPieces()) {
            throw new InputException(
                "--solver petsc cannot write "
                    + file
                    + ": no rank holds a whole "
                    + format.extension()
                    + " file; write .pvtu, .pvd, .vtp or .csv");
          }
        });
  }
}
