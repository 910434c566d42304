package org.mimflow.app.internal.cli;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.darcy.internal.post.upscale.Upscaling;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow upscale}. */
final class UpscaleCommand {
  private UpscaleCommand() {}

  static void run(Invocation call) {
    Settings settings = call.settings(Settings.DEFAULT_TOLERANCE);
    Case source = call.readCase();
    call.progress().begin("mesh");
    Problem problem = source.problem(call.order(source), call.refine(source));
    Upscaling sample = source.blamed(() -> new Upscaling(problem, settings));
    Report report = Report.ofSolve(sample.model, settings.solver(), sample.effort());
    report
        .put("conditions", sample.isPeriodic() ? "periodic" : "linear pressure")
        .put("effective_permeability", List.of(sample.permeability()));
    TextTable bounds = new TextTable().add("exact diagonal");
    if (call.arguments().has("bounds")) {
      call.progress().begin("bounds");
      List<Report> diagonal =
          IntStream.range(0, sample.model.dimension)
              .mapToObj(axis -> Report.ofInterval(source.blamed(() -> sample.bounds(axis))))
              .toList();
      report
          .section("bounds")
          .put("guaranteed", sample.isGuaranteed())
          .put("effective_permeability", diagonal);
      IntStream.range(0, diagonal.size())
          .forEach(
              axis ->
                  bounds.add(
                      "  " + "xyz".substring(axis, axis + 1).repeat(2),
                      Summary.interval(diagonal.get(axis))));
    }
    call.finish(report, sample.warnings(), () -> Summary.head(report) + summary(sample) + bounds);
  }

  private static String summary(Upscaling sample) {
    TextTable tensor = new TextTable();
    for (double[] row : sample.permeability()) {
      tensor.add(
          Arrays.stream(row)
              .mapToObj(entry -> (entry < 0 ? " " : "  ") + Words.number(entry, 10))
              .toArray());
    }
    return "\neffective permeability, under "
        + (sample.isPeriodic()
            ? "periodic conditions"
            : "linear pressure, since opposite sides do not match")
        + ":"
        + tensor;
  }
}
