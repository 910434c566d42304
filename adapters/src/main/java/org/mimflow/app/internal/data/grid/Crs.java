package org.mimflow.app.internal.data.grid;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.util.InputFiles;

/**
 * A coordinate system, as far as an input tells it. It is passed on, and never converted.
 *
 * @param code its EPSG number, or 0
 * @param text its well-known text, or empty
 * @param keys its GeoTIFF tags, if it came from a GeoTIFF
 */
public record Crs(int code, boolean geographic, String text, @Nullable GeoKeys keys) {
  public static final Crs UNKNOWN = new Crs(0, false, "", null);

  private static final int MOST_BYTES = 1 << 20;
  private static final Pattern NAME =
      Pattern.compile("(?i)\\s*(?:.*EPSG[:/]+(?:[\\d.]+[:/])?)?(\\d{4,5})\\s*");

  /** The authority of the whole system ends its text. */
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:AUTHORITY|ID)\\[\"EPSG\", ?\"?(\\d{4,5})\"?]\\s*]$");

  /** The three tags of the GeoTIFF standard that describe a system. */
  public record GeoKeys(int[] directory, double[] numbers, String texts) {}

  /** From a name such as EPSG:32632 or its URN, or from well-known text. */
  public static Crs parse(String given) {
    String text = given.strip();
    Matcher name = NAME.matcher(text.endsWith("CRS84") ? "4326" : text);
    if (name.matches()) {
      int code = Integer.parseInt(name.group(1));
      return new Crs(code, code == 4326 || code == 4258 || code == 4269 || code == 4267, "", null);
    }
    if (!text.matches("(?s)[A-Z_]+\\[.*]")) {
      return UNKNOWN;
    }
    Matcher authority = AUTHORITY.matcher(text);
    return new Crs(
        authority.find() ? Integer.parseInt(authority.group(1)) : 0,
        text.startsWith("GEO"),
        text,
        null);
  }

  /** From the .prj file beside a raster, if it has one. */
  public static Crs beside(Path file) {
    return sidecar(file, "prj")
        .map(found -> parse(InputFiles.readText(found, MOST_BYTES)))
        .orElse(UNKNOWN);
  }

  /** The file with the same name and another extension, in either case. */
  public static Optional<Path> sidecar(Path file, String extension) {
    String stem = String.valueOf(file.getFileName()).replaceFirst("(?i)\\.[^.]*(\\.gz)?$", "");
    return Stream.of(extension, extension.toUpperCase(Locale.ROOT))
        .map(ending -> file.resolveSibling(stem + "." + ending))
        .filter(Files::isRegularFile)
        .findFirst();
  }

  public boolean isKnown() {
    return code != 0 || !text.isEmpty() || keys != null;
  }
}
