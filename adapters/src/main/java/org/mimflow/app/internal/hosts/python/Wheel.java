package org.mimflow.app.internal.hosts.python;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDateTime;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.csv.CSVFormat;
import org.mimflow.app.internal.output.AtomicFile;

/** Maven runs this to pack the wheel, which is a zip with a list of hashes, and needs no Python. */
public final class Wheel {
  /** One date for all entries makes the wheel reproducible. */
  private static final LocalDateTime DATE = LocalDateTime.of(2020, 1, 1, 0, 0);

  private static final String METADATA =
      """
      Summary: Darcy flow by the mixed mimetic spectral element method
      License: Apache-2.0
      Requires-Python: >=3.10
      Requires-External: Java (>=17)
      Requires-Dist: numpy
      Provides-Extra: all
      Requires-Dist: scipy; extra == "all"
      Requires-Dist: matplotlib; extra == "all"
      """;

  private final Map<String, byte[]> files = new LinkedHashMap<>();

  private Wheel() {}

  /**
   * The arguments are the Python source, the unpacked archive, the target folder and the version.
   */
  public static void main(String[] arguments) throws IOException, NoSuchAlgorithmException {
    Path archive = Path.of(arguments[1]);
    String version = arguments[3].replace("-SNAPSHOT", ".dev0");
    String info = "mimflow-" + version + ".dist-info/";
    Wheel wheel = new Wheel();
    wheel.addTree(Path.of(arguments[0]), "");
    // The launchers learn from the examples which classes to share.
    for (String part : List.of("mimflow", "lib", "examples")) {
      wheel.addTree(archive.resolve(part), "mimflow/_home/" + part);
    }
    wheel.addTree(archive.resolve("LICENSE"), info + "LICENSE");
    wheel.addText(
        info + "METADATA",
        "Metadata-Version: 2.1\nName: mimflow\nVersion: " + version + "\n" + METADATA);
    wheel.addText(
        info + "WHEEL",
        "Wheel-Version: 1.0\nGenerator: mimflow\nRoot-Is-Purelib: true\nTag: py3-none-any\n");
    wheel.addText(
        info + "entry_points.txt", "[console_scripts]\nmimflow = mimflow.__main__:main\n");
    wheel.addText(info + "RECORD", wheel.hashes() + info + "RECORD,,\n");
    wheel.write(Path.of(arguments[2], "mimflow-" + version + "-py3-none-any.whl"));
  }

  private void addTree(Path root, String name) throws IOException {
    try (Stream<Path> found = Files.walk(root)) {
      for (Path file : found.filter(Files::isRegularFile).sorted().toList()) {
        String entry = Path.of(name).resolve(root.relativize(file)).toString().replace('\\', '/');
        if (!entry.contains("__pycache__")) {
          files.put(entry, Files.readAllBytes(file));
        }
      }
    }
  }

  private void addText(String name, String text) {
    files.put(name, text.getBytes(StandardCharsets.UTF_8));
  }

  private String hashes() throws NoSuchAlgorithmException {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    Base64.Encoder encoder = Base64.getUrlEncoder().withoutPadding();
    StringBuilder rows = new StringBuilder();
    files.forEach(
        (name, bytes) ->
            rows.append(
                    CSVFormat.DEFAULT.format(
                        name,
                        "sha256=" + encoder.encodeToString(digest.digest(bytes)),
                        bytes.length))
                .append('\n'));
    return rows.toString();
  }

  private void write(Path file) {
    AtomicFile.write(
        file,
        out -> {
          ZipOutputStream zip = new ZipOutputStream(out);
          for (Map.Entry<String, byte[]> content : files.entrySet()) {
            ZipEntry entry = new ZipEntry(content.getKey());
            entry.setTimeLocal(DATE);
            zip.putNextEntry(entry);
            zip.write(content.getValue());
          }
          zip.finish();
        });
  }
}
