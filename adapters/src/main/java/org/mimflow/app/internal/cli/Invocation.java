package org.mimflow.app.internal.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.study.Variants;
import org.mimflow.app.internal.terminal.Terminal;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Settings;

/**
 * One run of a command: its file, flags, terminal and clock.
 *
 * @param reader gives the case, for the commands that take one
 * @param audience hears what the command found
 */
record Invocation(
    Path file,
    Supplier<CaseSource> reader,
    Arguments arguments,
    Terminal terminal,
    Progress progress,
    Launch launch,
    Consumer<Findings> audience) {
  Settings settings(double defaultTolerance) {
    String solver = arguments.text("solver", Settings.DEFAULT_SOLVER);
    return new Settings(
        arguments.has("solver") ? Backend.named(solver).name() : solver,
        arguments.fraction("tolerance", defaultTolerance),
        progress,
        arguments.has("plan") ? Method.named(arguments.text("plan", "")) : null,
        launch.library());
  }

  /** The case with the values of --set. Of a sweep's lists it has the first. */
  Variants variants(Settings settings, boolean lists) {
    progress.begin("read");
    CaseSource source = reader.get();
    Map<String, double[]> values = arguments.settings();
    values.forEach(
        (name, list) -> {
          source.requireParameter(name);
          if (list.length > 1 && !lists) {
            throw new InputException(
                "--set gives "
                    + Words.quote(name)
                    + " "
                    + list.length
                    + " values. Decimals take a point, and a list needs 'mimflow sweep'");
          }
        });
    return new Variants(source.with(values), this::order, this::refine, settings);
  }

  Case readCase() {
    return readCase(variants(Settings.defaults(), false));
  }

  Case readCase(Variants variants) {
    Case source = variants.source().read();
    source.notices().forEach(notice -> terminal.note("note: " + notice));
    source.warnings().forEach(terminal::warn);
    return source;
  }

  int threads() {
    return arguments.integer("threads", Parallel.threads(), 1, 4096);
  }

  int order(Case source) {
    return arguments.integer(
        "order",
        source.unrefined().order(),
        1,
        Problem.mostOrder(source.unrefined().mesh().dimension()));
  }

  int refine(Case source) {
    return arguments.integer("refine", source.refine(), 0, Mesh.MOST_REFINEMENTS);
  }

  void finish(Report report, List<String> warnings, Supplier<String> summary) {
    finish(report, null, warnings, summary);
  }

  /** Prints the warnings, and hands on the rest. */
  void finish(
      Report report, @Nullable Results results, List<String> warnings, Supplier<String> summary) {
    launch.warnings().forEach(terminal::warn);
    warnings.forEach(terminal::warn);
    Map<String, Double> seconds = progress.seconds();
    seconds.put("total", seconds.values().stream().mapToDouble(time -> time).sum());
    report.put("warnings", terminal.warnings()).put("seconds", seconds);

    if (arguments.has("explain")) {
      for (Object sentence : (List<?>) report.section("solver").get("explanation")) {
        terminal.say("plan: " + sentence);
      }
    }
    audience.accept(new Findings(report, summary, results));
  }
}
