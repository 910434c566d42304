package org.mimflow.app.internal.data;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.mimflow.internal.util.ByteScanner;
import org.mimflow.internal.util.DoubleList;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/**
 * Reads arrays from an Eclipse GRDECL file: a keyword, values with n*value for repeats, and a
 * slash.
 */
final class Grdecl {
  private static final Set<String> WITHOUT_DATA =
      Set.of(
          "ECHO", "NOECHO", "GRID", "EDIT", "PROPS", "REGIONS", "ENDBOX", "INIT", "NEWTRAN",
          "OLDTRAN", "END", "METRIC", "FIELD");

  /** Keywords that change other arrays, in records that end with an empty one. */
  private static final Set<String> OPERATIONS =
      Set.of("COPY", "EQUALS", "MULTIPLY", "ADD", "MINVALUE", "MAXVALUE", "OPERATE");

  /** Keywords that describe the grid, and are no candidates when the case names none. */
  private static final Set<String> LAYOUT =
      Set.of(
          "SPECGRID",
          "DIMENS",
          "COORD",
          "ZCORN",
          "MAPAXES",
          "MAPUNITS",
          "GRIDUNIT",
          "COORDSYS",
          "BOX",
          "INCLUDE",
          "FAULTS",
          "MULTFLT",
          "PINCH",
          "MINPV",
          "GDORIENT",
          "FILEUNIT");

  private static final Pattern KEYWORD = Pattern.compile("[A-Za-z][A-Za-z0-9_+-]*");

  /** An array's values, of which no more are kept than anyone wants, and their true count. */
  static final class Array {
    final DoubleList values = new DoubleList();
    long count;
  }

  final Map<String, Array> arrays = new LinkedHashMap<>();

  private final ByteScanner scanner;
  private final Predicate<String> wanted;
  private final int mostValues;

  private Grdecl(ByteScanner scanner, Predicate<String> wanted, int mostValues) {
    this.scanner = scanner;
    this.wanted = wanted;
    this.mostValues = mostValues;
  }

  /** The arrays by keyword, in capitals. Those that are not wanted are listed, but empty. */
  static Map<String, Array> read(Path file, Predicate<String> wanted, int mostValues) {
    try (ByteScanner scanner = new ByteScanner(file)) {
      Grdecl reader = new Grdecl(scanner, wanted, mostValues);
      while (scanner.peek() >= 0) {
        reader.keyword(scanner.word());
      }
      return reader.arrays;
    }
  }

  /** Drops a comment, and what follows a slash, with the rest of its line. */
  private String trim(String word) {
    int comment = word.startsWith("#") ? 0 : word.indexOf("--");
    int slash =
        word.startsWith("'")
            ? word.indexOf('/', Math.max(0, word.lastIndexOf('\'')))
            : word.indexOf('/');
    if (comment < 0 && slash < 0) {
      return word;
    }
    scanner.restOfLine();
    return slash >= 0 && (comment < 0 || slash < comment)
        ? word.substring(0, slash + 1)
        : word.substring(0, comment);
  }

  private void keyword(String word) {
    String keyword = trim(word).toUpperCase(Locale.ROOT);
    if (keyword.isEmpty() || keyword.equals("/") || WITHOUT_DATA.contains(keyword)) {
      return;
    }
    if (!KEYWORD.matcher(keyword).matches()) {
      // The later records of a table that we skip, such as FAULTS.
      if (!keyword.endsWith("/") && !keyword.startsWith("'")) {
        throw scanner.error(
            "expected a keyword such as PERMX but found "
                + Words.quote(word)
                + "; is there a '/' too early?");
      }
      skipRecord(keyword);
      return;
    }
    scanner.enter(Words.quote(keyword).replace("'", ""));
    if (OPERATIONS.contains(keyword)) {
      operations(keyword);
    } else if (LAYOUT.contains(keyword) || !wanted.test(keyword)) {
      if (!LAYOUT.contains(keyword)) {
        arrays.put(keyword, new Array());
      }
      skipRecord("");
    } else {
      arrays.put(keyword, values());
    }
    scanner.enter("");
  }

  /** Returns the words up to the slash that start with a letter or a quote. */
  private List<String> skipRecord(String first) {
    List<String> names = new ArrayList<>();
    for (String word = first; !word.endsWith("/") && scanner.peek() >= 0; ) {
      word = Double.isNaN(scanner.realOrNaN()) ? trim(scanner.lastWord()) : "";
      if (!word.isEmpty() && (Character.isLetter(word.charAt(0)) || word.charAt(0) == '\'')) {
        names.add(word.replaceAll("['/]", "").toUpperCase(Locale.ROOT));
      }
    }
    return names;
  }

  private void operations(String keyword) {
    for (List<String> names; !(names = skipRecord("")).isEmpty(); ) {
      String target = names.get(keyword.equals("COPY") ? names.size() - 1 : 0);
      if (wanted.test(target)) {
        throw scanner.error(
            keyword
                + " changes "
                + Words.quote(target)
                + ", which mimflow does not carry out; remove it and use a formula such as \"0.1*k\", or export the final array");
      }
    }
  }

  private Array values() {
    Array array = new Array();
    while (true) {
      if (scanner.peek() < 0) {
        throw scanner.error(
            "the file ends after "
                + array.count
                + " values with no closing '/'; it was cut short, or add the '/'");
      }
      double value = scanner.realOrNaN();
      if (Double.isFinite(value)) {
        add(array, 1, value);
        continue;
      }
      String word = trim(scanner.lastWord());
      String item = word.endsWith("/") ? word.substring(0, word.length() - 1) : word;
      if (!item.isEmpty()) {
        addItem(array, item);
      }
      if (word.endsWith("/")) {
        return array;
      }
    }
  }

  private void addItem(Array array, String item) {
    int star = item.indexOf('*');
    double value = Numerals.parse(item.substring(star + 1));
    if (Double.isNaN(value) || (star >= 0 && !item.substring(0, star).matches("\\d{1,12}"))) {
      throw scanner.error(
          Words.quote(item)
              + " is not a number or n*value"
              + (item.endsWith("*")
                  ? "; defaults are not known here, so write the value"
                  : KEYWORD.matcher(item).matches()
                      ? "; is a '/' missing before it?"
                      : "; decimals take a point, and values a space between them"));
    }
    add(array, star < 0 ? 1 : Long.parseLong(item.substring(0, star)), value);
  }

  private void add(Array array, long times, double value) {
    array.count += times;
    if (times > 1 << 20 && array.count <= mostValues) {
      Memory.require(24.0 * array.count, "a field of " + array.count + " values");
    }
    for (long i = 0; array.count <= mostValues && i < times; i++) {
      array.values.add(value);
    }
  }
}
