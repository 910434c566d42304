package org.mimflow.app.internal.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.mimflow.internal.parallel.Parallel;

/** The launcher runs this once, to learn which classes are worth sharing between runs. */
public final class Rehearsal {
  /** A small run for each common way through the code. The last two use the vector kernels. */
  private static final List<String> RUNS =
      List.of(
          "dam/case.toml --order 1",
          "deck/case.toml --order 1 --plan cell-centred",
          "paper-anisotropic/curved.toml --order 2 --refine 2 --plan two-point",
          "paper-anisotropic/curved.toml --order 2 --refine 2 --plan multilevel",
          "shell/case.toml --order 1 --tolerance 0.1 --plan multigrid",
          "earth-dam/case.toml --order 1 --tolerance 0.1",
          "floodplain/case.toml --order 1 --tolerance 0.1 --plan cell-centred",
          "shell/case.toml --order 3 --json --tolerance 0.1 --plan matrix-free",
          "shell/case.toml --order 3 --json --tolerance 1e-3 --plan bddc");

  private Rehearsal() {}

  /** The argument is the folder of examples. */
  public static void main(String[] arguments) {
    PrintStream nowhere =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    // Only large models set work aside.
    var unused = Parallel.aside(true, RUNS::size).get();
    for (String words : RUNS) {
      String[] line = ("solve " + words).split(" ", -1);
      line[1] = Path.of(arguments[0], line[1]).toString();
      Main.run(nowhere, nowhere, line);
    }
  }
}
