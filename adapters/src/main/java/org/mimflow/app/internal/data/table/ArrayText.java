package org.mimflow.app.internal.data.table;

import com.carrotsearch.hppc.DoubleArrayList;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.internal.util.ByteScanner;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/**
 * An array as MODFLOW and Fortran programs write it: numbers parted by spaces or commas, with
 * n*value for repeats, perhaps under the control lines CONSTANT, INTERNAL and OPEN/CLOSE. It is
 * read in one pass, into the array alone.
 */
public final class ArrayText {
  /** In a fixed format a minus sign may be all that parts two numbers. */
  private static final Pattern PARTING = Pattern.compile(",|(?<=[\\d.])(?=-\\d*\\.)");

  private static final Pattern REPEAT = Pattern.compile("(\\d{1,12})\\*(.+)");
  private static final Pattern SPACES = Pattern.compile("[\\s,]+");

  /** Once one value in so many has come, the grid's size is believed, and room is made for all. */
  private static final int ROOM_FOR_ALL = 16;

  private final Path file;
  private final Grid grid;
  private final DoubleArrayList values = new DoubleArrayList();
  private long count;
  private double factor = 1;
  private double constant = Double.NaN;

  /** Whether the text is certainly such an array, and no spreadsheet. */
  private boolean certain;

  private boolean commas;
  private boolean points;

  private ArrayText(Path file, Grid grid) {
    this.file = file;
    this.grid = grid;
  }

  /**
   * The values, or null if the file is better read as a table.
   *
   * @param name the array to take from the GRIDDATA block of a MODFLOW 6 package, if it is one
   */
  public static double @Nullable [] read(Path file, @Nullable String name, Grid grid) {
    try (ByteScanner scanner = new ByteScanner(file)) {
      return new ArrayText(file, grid).read(scanner, name);
    }
  }

  private double @Nullable [] read(ByteScanner scanner, @Nullable String name) {
    if (name != null) {
      skipTo(scanner, name);
    }
    String stray = take(scanner, true);
    if (stray != null && name == null) {
      if (!certain) {
        return null;
      }
      throw scanner.error(
          Words.quote(stray)
              + " is not a number or n*value; correct it, or start the line with # to skip it");
    }
    // Without a decimal point in sight, a comma may be a decimal mark.
    if (!certain && (count != grid.size() || (commas && !points))) {
      return null;
    }
    if (!Double.isNaN(constant) && count == layer()) {
      add(grid.size() - count, constant);
    }
    grid.requireCount(count, file.toString());
    return values.buffer.length == values.size() ? values.buffer : values.toArray();
  }

  private void skipTo(ByteScanner scanner, String name) {
    certain = true;
    while (scanner.peek() >= 0) {
      if (SPACES.split(scanner.restOfLine(), -1)[0].equalsIgnoreCase(name)) {
        return;
      }
    }
    throw new InputException(
        file + " has no array " + Words.quote(name) + " in its GRIDDATA block; correct 'name'");
  }

  /** Returns the first word that is no part of an array. */
  private @Nullable String take(ByteScanner scanner, boolean controlled) {
    while (scanner.peek() >= 0) {
      double value = scanner.realOrNaN();
      if (Double.isFinite(value)) {
        add(1, value);
        continue;
      }
      String word = scanner.lastWord();
      if (word.startsWith("#") || word.startsWith("!")) {
        scanner.restOfLine();
      } else if (controlled
          && List.of("CONSTANT", "INTERNAL", "OPEN/CLOSE", "EXTERNAL")
              .contains(word.toUpperCase(Locale.ROOT))) {
        control(scanner, word.toUpperCase(Locale.ROOT));
      } else if (!Arrays.stream(PARTING.split(word, -1)).allMatch(this::addItem)
          || word.contains(",,")) {
        return word;
      } else {
        commas |= word.indexOf(',') >= 0;
        points |= word.indexOf('.') >= 0;
      }
    }
    return null;
  }

  private boolean addItem(String item) {
    Matcher repeat = REPEAT.matcher(item);
    boolean repeated = repeat.matches();
    String word = repeated ? repeat.group(2) : item;
    double value = Numerals.parse(word);
    if (Double.isNaN(value) && !Numerals.isGap(word)) {
      return item.isEmpty();
    }
    certain |= repeated;
    add(repeated ? Long.parseLong(repeat.group(1)) : 1, value);
    return true;
  }

  private void control(ByteScanner scanner, String keyword) {
    String line = scanner.restOfLine().replaceFirst("\\s[#!].*", "");
    List<String> words = new ArrayList<>(Arrays.asList(SPACES.split(line, -1)));
    certain = true;
    if (keyword.equals("EXTERNAL") || line.toUpperCase(Locale.ROOT).contains("(BINARY)")) {
      throw scanner.error(
          "the line above names a binary file or a unit number; save the array as text, and name that file");
    }
    String other =
        keyword.equals("OPEN/CLOSE")
            ? words.remove(0).replaceAll("['\"]", "").replace('\\', '/')
            : "";
    // MODFLOW-2005 gives the multiplier first, and MODFLOW 6 after FACTOR. Zero stands for none.
    int at =
        1 + words.stream().map(word -> word.toUpperCase(Locale.ROOT)).toList().indexOf("FACTOR");
    double number = at < words.size() ? Numerals.parse(words.get(at)) : Double.NaN;
    if (Double.isNaN(number) && (at > 0 || keyword.equals("CONSTANT"))) {
      throw scanner.error("the " + keyword + " line above lacks its number; add it");
    }
    if (keyword.equals("CONSTANT")) {
      factor = 1;
      constant = number;
      add(layer(), number);
      return;
    }
    factor = Double.isNaN(number) || number == 0 ? 1 : number;
    if (!other.isEmpty()) {
      try (ByteScanner inner = new ByteScanner(file.resolveSibling(other))) {
        String stray = take(inner, false);
        if (stray != null) {
          throw inner.error(Words.quote(stray) + " is not a number or n*value; correct it");
        }
      } catch (InvalidPathException invalid) {
        throw scanner.error(Words.quote(other) + " cannot be the name of a file here");
      }
    }
  }

  private int layer() {
    return grid.axis(0).cells() * grid.axis(1).cells();
  }

  /** Values beyond the grid are only counted. */
  private void add(long times, double value) {
    count += times;
    if (times > 1 << 20 && count <= grid.size()) {
      Memory.require(24.0 * count, "reading " + file, InputFiles.CURE);
    }
    if (count > values.buffer.length
        && count > grid.size() / ROOM_FOR_ALL
        && count <= grid.size()) {
      values.buffer = Arrays.copyOf(values.buffer, grid.size());
    }
    for (long i = 0; count <= grid.size() && i < times; i++) {
      values.add(factor * value);
    }
  }
}
