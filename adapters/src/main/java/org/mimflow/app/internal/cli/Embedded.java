package org.mimflow.app.internal.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.fit.Misfit;
import org.mimflow.app.internal.hosts.petsc.PetscBackend;
import org.mimflow.app.internal.terminal.Terminal;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Runs the command line's commands for the Java and Python interfaces, which so share its options,
 * checks and messages. It prints nothing.
 *
 * @param folder what the files in options are relative to
 */
public record Embedded(Path folder, Progress.Listener listener) {
  public Findings run(String word, Supplier<CaseSource> reader, List<String> options) {
    Main.Command command = Main.Command.named(word);
    List<Findings> found = new ArrayList<>();
    command.run(invocation(command, reader, options, found::add));
    return found.get(0);
  }

  /** What {@code fit} would minimize under these options. */
  public Misfit misfit(Supplier<CaseSource> reader, List<String> options) {
    Invocation call = invocation(Main.Command.FIT, reader, options, found -> {});
    call.arguments().allow("an objective", List.of("order", "refine", "tolerance", "plan", "set"));
    return new Misfit(
        call.variants(call.settings(Settings.DEFAULT_TOLERANCE), false), call.threads());
  }

  private Invocation invocation(
      Main.Command command,
      Supplier<CaseSource> reader,
      List<String> options,
      Consumer<Findings> audience) {
    String word = command.word();
    if (!command.operand.equals("CASE")) {
      throw new InputException("'" + word + "' takes a mesh; run it from the command line");
    }
    Arguments arguments = new Arguments(folder, options.toArray(new String[0]));
    if (!arguments.words().isEmpty()) {
      throw new InputException(
          Words.quote(arguments.words().get(0))
              + " is not an option; give each as \"--order=4\", or as \"--order\", \"4\"");
    }
    command.allow(arguments);
    if (arguments.text("solver", "").equals(PetscBackend.NAME)) {
      throw new InputException(
          "--solver petsc needs a process of its own; start the mimflow command with mpirun");
    }
    PrintStream nowhere =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    return new Invocation(
        folder,
        reader,
        arguments,
        new Terminal(nowhere, nowhere),
        new Progress(listener),
        new Launch(),
        audience);
  }
}
