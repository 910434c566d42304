package org.mimflow.app.internal.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** The launcher runs this once, to learn which classes are worth sharing between runs. */
public final class Rehearsal {
  private Rehearsal() {}

  /** The argument is the folder of examples. */
  public static void main(String[] arguments) {
    PrintStream nowhere =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    // The second is large enough for the vector kernels.
    for (String words :
        List.of("dam/case.toml --order 1", "shell/case.toml --order 3 --json --tolerance 0.1")) {
      String[] line = ("solve " + words).split(" ", -1);
      line[1] = Path.of(arguments[0], line[1]).toString();
      Main.run(nowhere, nowhere, line);
    }
  }
}
