package org.mimflow.app.internal.cli;

import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.hosts.petsc.PetscBackend;
import org.mimflow.app.internal.terminal.Terminal;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Garbage;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;

/** The program: picks the command, and turns every failure into one message and an exit status. */
public final class Main {
  private static final int DEFECT = 1;
  private static final int BAD_INPUT = 2;
  private static final int OUT_OF_REACH = 3;

  enum Command {
    SOLVE(
        "CASE",
        "solve a case and print a summary",
        "order refine tolerance solver plan explain output color slice bounds accuracy set sensitivity"),
    SWEEP(
        "CASE",
        "solve for each combination of the values of --set, and print a table",
        "order refine tolerance solver plan set column output"),
    FIT(
        "CASE",
        "fit parameters and fields to the observations",
        "order refine tolerance plan explain set output plot color slice"),
    INSPECT("MESH", "print a mesh's cells, groups, worst cells and repairs", "refine"),
    INIT("MESH", "print a case file for a mesh", ""),
    CONVERGE(
        "CASE",
        "print errors and rates over orders and refinements",
        "order refine orders refinements tolerance solver plan plot set"),
    UPSCALE(
        "CASE",
        "compute the effective permeability of a box",
        "order refine tolerance solver plan explain bounds set"),
    EXPORT(
        "CASE",
        "write Matrix Market files into --output DIR",
        "order refine tolerance plan explain output set");

    final String operand;
    final String help;
    final String flags;

    Command(String operand, String help, String flags) {
      this.operand = operand;
      this.help = help;
      this.flags = flags;
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }

    static Command named(String word) {
      List<String> known = Arrays.stream(values()).map(Command::word).toList();
      if (!known.contains(word)) {
        throw new InputException(
            "unknown command " + Words.quote(word) + Words.suggest(word, known));
      }
      return values()[known.indexOf(word)];
    }

    void allow(Arguments arguments) {
      arguments.allow(word(), List.of(flags.split(" ", -1)));
    }

    void run(Invocation call) {
      Parallel.withThreads(call.threads(), () -> perform(call));
    }

    private Command perform(Invocation call) {
      switch (this) {
        case SOLVE -> SolveCommand.run(call);
        case SWEEP -> SweepCommand.run(call);
        case FIT -> FitCommand.run(call);
        case INSPECT -> InspectCommand.run(call);
        case INIT -> InitCommand.run(call);
        case CONVERGE -> ConvergeCommand.run(call);
        case UPSCALE -> UpscaleCommand.run(call);
        case EXPORT -> ExportCommand.run(call);
      }
      return this;
    }
  }

  private Main() {}

  public static void main(String[] words) {
    Garbage.takeCharge();
    System.exit(run(utf8(java.io.FileDescriptor.out), utf8(java.io.FileDescriptor.err), words));
  }

  private static PrintStream utf8(java.io.FileDescriptor descriptor) {
    return new PrintStream(new java.io.FileOutputStream(descriptor), true, StandardCharsets.UTF_8);
  }

  /** Runs a command line, and returns the exit status. */
  public static int run(PrintStream out, PrintStream err, String... words) {
    Terminal terminal = new Terminal(out, err);
    Launch launch = new Launch(words);
    try {
      dispatch(new Arguments(Path.of(""), words), terminal, launch);
      launch.finish();
      return 0;
    } catch (InputException bad) {
      return launch.fail(BAD_INPUT, () -> terminal.say("error: " + bad.getMessage()));
    } catch (ResourceException beyond) {
      return launch.fail(OUT_OF_REACH, () -> terminal.say("error: " + beyond.getMessage()));
    } catch (OutOfMemoryError exhausted) {
      return launch.fail(OUT_OF_REACH, () -> terminal.say("error: " + Memory.exhausted()));
    } catch (RuntimeException | Error defect) {
      return launch.fail(
          DEFECT,
          () -> {
            terminal.say(
                "error: this is a defect of mimflow; please report it with the input and this trace");
            defect.printStackTrace(err);
          });
    } finally {
      terminal.clear();
    }
  }

  private static void dispatch(Arguments arguments, Terminal terminal, Launch launch) {
    List<String> words = arguments.words();
    if (arguments.has("help") || words.equals(List.of("help"))) {
      terminal.print(help());
      return;
    }
    if (arguments.has("version")) {
      terminal.print(
          "mimflow "
              + Objects.toString(
                  Main.class.getPackage().getImplementationVersion(), "(unpackaged)"));
      return;
    }
    if (words.isEmpty()) {
      throw new InputException("no command was given\n\n" + help());
    }
    Command command = Command.named(words.get(0));
    String solver = command == Command.SOLVE ? arguments.text("solver", "") : "";
    List<String> passedOn = words.subList(Math.min(2, words.size()), words.size());
    if (words.size() < 2
        || !(passedOn.isEmpty()
            || (solver.equals(PetscBackend.NAME) && passedOn.get(0).startsWith("-")))) {
      throw new InputException(
          "'"
              + command.word()
              + "' takes one file: mimflow "
              + command.word()
              + " "
              + command.operand);
    }
    command.allow(arguments);
    if (arguments.has("quiet")) {
      terminal.silence();
    }
    launch.start(solver, passedOn, terminal);
    Path file = arguments.path(words.get(1));
    command.run(
        new Invocation(
            file,
            () -> CaseSource.of(file),
            arguments,
            terminal,
            new Progress(terminal),
            launch,
            found -> {
              if (arguments.has("json")) {
                terminal.print(found.report().toJson());
              } else {
                terminal.summary(found.text());
              }
            }));
  }

  private static String help() {
    StringBuilder text =
        new StringBuilder(
            "Darcy flow by the mixed mimetic spectral element method.\n\nusage: mimflow COMMAND FILE [OPTIONS]\n\n");
    for (Command command : Command.values()) {
      text.append(Arguments.helpRow(command.word() + " " + command.operand, command.help));
    }
    return text
        + "\n"
        + Arguments.help()
        + "\nExit status: 0 done, 2 bad input, 3 no convergence or too little memory,\n1 a defect of mimflow.";
  }
}
