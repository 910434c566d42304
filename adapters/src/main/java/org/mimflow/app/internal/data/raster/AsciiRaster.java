package org.mimflow.app.internal.data.raster;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.app.internal.data.grid.NoData;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.ByteScanner;
import org.mimflow.internal.util.Words;

/** ESRI's ASCII grid: a header of keys and numbers, and then the rows from north to south. */
public final class AsciiRaster {
  private static final List<String> KEYS =
      List.of(
          "ncols",
          "nrows",
          "xllcorner",
          "yllcorner",
          "xllcenter",
          "yllcenter",
          "cellsize",
          "dx",
          "dy",
          "nodata_value");

  private final ByteScanner scanner;
  private final Map<String, Double> header = new HashMap<>();

  private AsciiRaster(ByteScanner scanner) {
    this.scanner = scanner;
  }

  /** Whether a file that starts with this text is one. */
  public static boolean starts(String head) {
    return Pattern.compile("(?i)\\s*(ncols|nrows)\\s+\\d").matcher(head).lookingAt();
  }

  public static GridData read(Path file) {
    try (ByteScanner scanner = new ByteScanner(file)) {
      return new AsciiRaster(scanner).values(file);
    }
  }

  private GridData values(Path file) {
    double value = readHeader();
    int columns = count("ncols");
    int rows = count("nrows");
    double dx = entry(header.containsKey("dx") ? "dx" : "cellsize");
    double dy = entry(header.containsKey("dy") ? "dy" : "cellsize");
    if (!(dx > 0 && dy > 0)) {
      throw scanner.error("the cell size must be positive; correct the header");
    }
    if (2.0 * columns * rows - 1 > scanner.mostBytes()) {
      throw scanner.error(
          "the header promises "
              + columns
              + " x "
              + rows
              + " values, more than the file can hold; it was cut short, so save or copy it again");
    }
    Grid grid =
        new Grid(
            List.of(
                GridAxis.even(corner("x", dx), dx, columns),
                GridAxis.even(corner("y", dy) + rows * dy, -dy, rows)));
    double[] values = grid.newValues(file);
    double gap = header.getOrDefault("nodata_value", Double.NaN);
    for (int cell = 0; cell < values.length; cell++) {
      value = cell == 0 ? value : number();
      values[cell] = NoData.matches(value, gap) ? Double.NaN : value;
    }
    if (scanner.peek() >= 0) {
      throw scanner.error(
          "more values follow than the "
              + columns
              + " x "
              + rows
              + " of the header; correct ncols or nrows");
    }
    return new GridData(grid, values);
  }

  /** Returns the first value after it. */
  private double readHeader() {
    while (Character.isLetter(scanner.peek())) {
      String key = scanner.word().toLowerCase(Locale.ROOT).replace("centre", "center");
      if (Numerals.isGap(key)) {
        return Double.NaN;
      }
      if (!KEYS.contains(key)) {
        throw scanner.error(
            "unknown key " + Words.quote(key) + " in the header" + Words.suggest(key, KEYS));
      }
      header.put(key, number());
    }
    return number();
  }

  /** ArcGIS writes the decimal mark of its locale. */
  private double number() {
    double value = scanner.realOrNaN();
    if (Double.isFinite(value)) {
      return value;
    }
    String word = scanner.lastWord();
    value = Numerals.parse(word.replace(',', '.'));
    if (Double.isNaN(value) && !Numerals.isGap(word)) {
      throw scanner.error(
          Words.quote(word) + " is not a number; correct it, or save the raster again");
    }
    return value;
  }

  private double entry(String key) {
    Double value = header.get(key);
    if (value == null || value.isNaN()) {
      throw scanner.error("the header lacks " + key + "; add it");
    }
    return value;
  }

  private int count(String key) {
    double count = entry(key);
    if (count < 1 || count != (int) count) {
      throw scanner.error(key + " must be a whole number from 1; correct the header");
    }
    return (int) count;
  }

  private double corner(String axis, double size) {
    return header.containsKey(axis + "llcenter")
        ? entry(axis + "llcenter") - size / 2
        : entry(axis + "llcorner");
  }
}
