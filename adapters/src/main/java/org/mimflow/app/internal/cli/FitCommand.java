package org.mimflow.app.internal.cli;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.fit.Fit;
import org.mimflow.app.internal.fit.FitPlot;
import org.mimflow.app.internal.fit.Misfit;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.CsvFormat;
import org.mimflow.app.internal.picture.Drawing;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.app.internal.study.Variants;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow fit}. */
final class FitCommand {
  private FitCommand() {}

  private static boolean isCase(Path file) {
    return file.toString().matches("(?is).*\\.toml");
  }

  private static boolean isResiduals(Path file) {
    return file.toString().matches("(?is).*residuals?\\.csv");
  }

  static void run(Invocation call) {
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    Outputs outputs = new Outputs(call, file -> !isCase(file) && !isResiduals(file));
    Variants variants = call.variants(settings, false);
    Case start = variants.source().read();
    Misfit misfit = new Misfit(variants, call.threads());
    call.readCase(variants);
    outputs.prepare(start, "");
    List<Path> own =
        call.arguments().all("output").stream()
            .map(call.arguments()::path)
            .filter(file -> !outputs.formats.containsKey(file))
            .toList();
    List<Path> plots = call.arguments().all("plot").stream().map(call.arguments()::path).toList();
    Stream.concat(own.stream(), plots.stream())
        .forEach(file -> AtomicFile.check(file, start.inputs()));
    for (Path plot : plots) {
      if (!plot.toString().matches("(?is).*\\.(png|svg)")) {
        throw new InputException(
            "--plot draws a picture, so " + plot + " must end in .png or .svg");
      }
      Drawing.requireFonts(plot);
    }
    call.progress().begin("fit");
    Fit fit = new Fit(misfit);
    CaseSource fitted = fit.fitted();
    Case source = outputs.restyled(fitted.read(), "");
    Results results =
        variants.run(
            new Runner(source, settings, Outputs.shows(source, "error")), source, outputs.frames());
    call.progress().begin("report");
    Report report = Report.of(results);
    fit.addTo(report);
    outputs.write(results);
    for (Path file : own) {
      if (isCase(file)) {
        AtomicFile.write(
            file,
            out ->
                out.write(
                    fitted
                        .toToml(file, call.order(source), call.refine(source))
                        .getBytes(StandardCharsets.UTF_8)));
      } else {
        CsvFormat.write(file, fit.residuals());
      }
    }
    plots.forEach(plot -> FitPlot.write(plot, fit, results));
    call.finish(
        report,
        results,
        Stream.concat(results.warnings().stream(), fit.warnings.stream()).toList(),
        () -> Summary.head(report) + fit.summary() + outputs.summary());
    fit.shortfall()
        .ifPresent(
            why -> {
              throw new ResourceException(
                  "the fit has not converged: "
                      + why
                      + ". The values are the best so far; start from others, give bounds, or fit fewer parameters");
            });
  }
}
