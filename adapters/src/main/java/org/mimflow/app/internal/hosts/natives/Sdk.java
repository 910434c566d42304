package org.mimflow.app.internal.hosts.natives;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.hosts.c.Dispatch;

/** Maven runs this to lay out the CMake package, with the jars that its library starts. */
public final class Sdk {
  private Sdk() {}

  /**
   * The arguments are the folder of jars, the folder that is to hold "sdk", and the Python source.
   */
  public static void main(String[] arguments) throws IOException {
    Path sdk = Path.of(arguments[1], "sdk");
    if (Files.exists(sdk)) {
      try (Stream<Path> old = Files.walk(sdk)) {
        old.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
    try {
      NativeBuild.build(
          NativeBuild.Part.SDK, Path.of(arguments[1], "sdk-build"), sdk, Dispatch.class);
    } catch (InputException missing) {
      System.out.println("skipped: " + missing.getMessage());
      return;
    }
    copy(Path.of(arguments[0]), sdk.resolve("share/mimflow/java"));
    copy(Path.of(arguments[2]), sdk.resolve("share/mimflow/python"));
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = to.resolve(from.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
  }
}
