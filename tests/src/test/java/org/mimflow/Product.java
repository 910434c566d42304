package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.mimflow.app.internal.cli.Main;

/** Runs the command line, and the other programs that check it. */
final class Product {
  static final Path EXAMPLES = Path.of("../examples");

  static final String PYTHON = "/usr/bin/python3";

  /** What {@code mvn package} made. */
  static final Path PACKAGED = Path.of("../adapters/target").toAbsolutePath();

  /** A box with a unit drop of pressure, which passes a flow of 0.5. */
  static final String BOX =
      """
      mesh = { cells = [4, 2], lower = [0, 0], upper = [2, 1] }
      order = 2

      [[material]]
      permeability = 1

      [[boundary]]
      region = "left"
      pressure = 1

      [[boundary]]
      region = "right"
      pressure = 0
      """;

  record Outcome(int status, String out, String err) {
    JsonNode json() {
      assertThat(status).as(err).isZero();
      return anyJson();
    }

    JsonNode anyJson() {
      try {
        return new ObjectMapper()
            .enable(com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .readTree(out);
      } catch (IOException malformed) {
        throw new AssertionError(out, malformed);
      }
    }

    /** A number of the report, by JSON pointer. */
    double at(String pointer) {
      assertThat(json().at(pointer).isNumber()).as(pointer).isTrue();
      return json().at(pointer).asDouble();
    }

    void isRefusal(String... words) {
      assertThat(status).as(err).isEqualTo(2);
      assertThat(out).isEmpty();
      assertThat(err).contains(words).doesNotContain("\tat ", "Exception");
    }
  }

  private Product() {}

  static Outcome run(Object... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            new PrintStream(out, true, StandardCharsets.UTF_8),
            new PrintStream(err, true, StandardCharsets.UTF_8),
            Arrays.stream(words).map(Object::toString).toArray(String[]::new));
    return new Outcome(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  static Path write(Path file, String text) {
    try {
      return Files.writeString(file, text);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Saves a case in a folder, and solves it with --json. */
  static Outcome solve(Path folder, String text, Object... flags) {
    return run(
        Stream.concat(
                Stream.of("solve", write(folder.resolve("case.toml"), text), "--json"),
                Stream.of(flags))
            .toArray());
  }

  static Outcome execute(ProcessBuilder builder) {
    try {
      Process process = builder.start();
      Future<String> err =
          CompletableFuture.supplyAsync(
              () ->
                  process
                      .errorReader(StandardCharsets.UTF_8)
                      .lines()
                      .collect(Collectors.joining("\n")));
      String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return new Outcome(process.waitFor(), out, err.get());
    } catch (IOException | InterruptedException | java.util.concurrent.ExecutionException failure) {
      return new Outcome(127, "", failure.toString());
    }
  }

  static Outcome execute(Object... command) {
    return execute(new ProcessBuilder(Arrays.stream(command).map(Object::toString).toList()));
  }

  /** Runs the archive's launcher after a prefix such as mpirun, and gives up on a hang. */
  static Outcome launch(List<Object> prefix, Object... words) {
    Path[] archives;
    try (Stream<Path> found =
        Files.find(
            PACKAGED, 3, (file, unused) -> file.endsWith("mimflow") && Files.isRegularFile(file))) {
      archives = found.toArray(Path[]::new);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    Assumptions.assumeTrue(
        archives.length > 0 || System.getenv("CI") != null, "the archive is made by mvn verify");
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.of(List.of("timeout", 400), prefix, List.of(archives[0]), List.of(words))
                .flatMap(List::stream)
                .map(Object::toString)
                .toList());
    builder
        .environment()
        .put("XDG_CACHE_HOME", Path.of("target/cache").toAbsolutePath().toString());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return execute(builder);
  }

  /**
   * Asserts that two reports agree in all but their effort, relative to the largest number of each
   * kind.
   */
  static void assertAgree(JsonNode found, JsonNode wanted, double tolerance) {
    assertThat(found.at("/mass_balance").asDouble(1)).isLessThan(1e-13);
    for (String key :
        List.of("mesh", "unknowns", "boundary_flux", "budget", "error", "probes", "warnings")) {
      assertAgree(
          key,
          found.path(key),
          wanted.path(key),
          tolerance * Math.max(largest(wanted.path(key)), key.equals("error") ? 1 : 0));
    }
  }

  static double largest(JsonNode node) {
    return node.valueStream().mapToDouble(Product::largest).max().orElse(Math.abs(node.asDouble()));
  }

  static void assertAgree(String path, JsonNode found, JsonNode wanted, double allowed) {
    assertThat(found.size()).as(path).isEqualTo(wanted.size());
    if (wanted.isNumber()) {
      assertThat(found.asDouble(Double.NaN)).as(path).isCloseTo(wanted.asDouble(), within(allowed));
    } else if (wanted.isArray()) {
      IntStream.range(0, wanted.size())
          .forEach(i -> assertAgree(path + "." + i, found.get(i), wanted.get(i), allowed));
    } else if (wanted.isObject()) {
      wanted.forEachEntry(
          (key, value) -> assertAgree(path + "." + key, found.path(key), value, allowed));
    } else {
      assertThat(found).as(path).isEqualTo(wanted);
    }
  }

  /**
   * Skips a test, with a note of what to install, unless a command succeeds. In CI it fails
   * instead.
   */
  static void needs(String packages, Object... probe) {
    boolean present = execute(probe).status() == 0;
    String note = "skipped a test that needs: apt install " + packages;
    if (!present) {
      assertThat(System.getenv("CI")).as(note).isNull();
      System.err.println(note);
    }
    Assumptions.assumeTrue(present, note);
  }
}
