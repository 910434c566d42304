package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What each release promised still holds. The build checks its Java API with japicmp. */
class ReleaseTest {
  private static final Path RELEASES = Path.of("releases");

  /** A later release may integrate more exactly, and so move a result by this share. */
  private static final double SAME = 1e-4;

  @TempDir Path folder;

  private static List<Path> find(String name) throws IOException {
    try (Stream<Path> files = Files.walk(RELEASES)) {
      return files.filter(file -> file.toString().endsWith(name)).sorted().toList();
    }
  }

  private static Stream<Arguments> lines(String name) throws IOException {
    List<Arguments> lines = new ArrayList<>();
    for (Path file : find(name)) {
      Files.readAllLines(file).forEach(line -> lines.add(Arguments.of(file.getParent(), line)));
    }
    return lines.stream();
  }

  static Stream<Arguments> commands() throws IOException {
    return lines("commands.txt");
  }

  static Stream<Arguments> declarations() throws IOException {
    return lines("c-interface.txt");
  }

  static List<Path> cases() throws IOException {
    return find(".toml");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void itsCommandsRun(Path release, String line) {
    Product.Outcome outcome =
        Product.run(
            Stream.of(line.split(" "))
                .map(
                    word ->
                        word.replace("CASE", "RELEASE/examples/ring/case.toml")
                            .replace("MESH", "RELEASE/examples/ring/ring.msh")
                            .replace("RELEASE", release.toString())
                            .replace("OUT", folder.toString()))
                .toArray());
    assertThat(outcome.status()).as(outcome.err()).isZero();
    Stream.of(line.split(" "))
        .filter(word -> word.startsWith("OUT/"))
        .forEach(word -> assertThat(folder.resolve(word.substring(4))).exists());
  }

  @ParameterizedTest
  @MethodSource("declarations")
  void itsCDeclarationsStand(Path release, String declaration) throws IOException {
    String header =
        Files.readString(Path.of("../adapters/src/main/native/include/mimflow/mimflow.h"));
    assertThat(header.replaceAll("\\s", ""))
        .as("%s", release)
        .contains(declaration.replaceAll("\\s", ""));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void itsCasesGiveTheSameReport(Path file) throws IOException {
    JsonNode then =
        new ObjectMapper().readTree(Path.of(file.toString().replace(".toml", ".json")).toFile());
    JsonNode now = Product.run("solve", file, "--json").json();
    assertHasKeys("", now, then);
    for (String key : List.of("mesh", "unknowns", "boundary_flux", "probes", "warnings")) {
      assertAgree(key, now.path(key), then.path(key), SAME * Product.largest(then.path(key)));
    }
  }

  /** A later release may add keys. */
  private static void assertAgree(String path, JsonNode now, JsonNode then, double allowed) {
    if (then.isObject()) {
      then.forEachEntry(
          (key, value) -> assertAgree(path + "." + key, now.path(key), value, allowed));
    } else {
      Product.assertAgree(path, now, then, allowed);
    }
  }

  private static void assertHasKeys(String path, JsonNode now, JsonNode then) {
    assertThat(now.getNodeType()).as(path).isEqualTo(then.getNodeType());
    if (then.isArray() && !then.isEmpty()) {
      assertHasKeys(path + "[0]", now.path(0), then.get(0));
    } else if (!path.equals(".seconds")) {
      then.forEachEntry((key, value) -> assertHasKeys(path + "." + key, now.path(key), value));
    }
  }
}
