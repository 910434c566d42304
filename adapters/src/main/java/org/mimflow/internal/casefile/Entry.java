package org.mimflow.internal.casefile;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.mimflow.InputException;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.InputFiles;
import org.mimflow.internal.Words;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** A table of a case file, whose every complaint names the file and the line. */
final class Entry {
  private static final int MOST_BYTES = 1 << 24;

  final Path file;
  private final TomlTable table;
  private final String title;
  private final int line;

  private Entry(Path file, TomlTable table, String title, int line) {
    this.file = file;
    this.table = table;
    this.title = title;
    this.line = line;
  }

  static Entry parse(Path file) {
    if (file.toString().matches("(?i).*\\.(msh|geo)(\\.gz)?")) {
      throw new InputException(
          file
              + " is a mesh, not a case file; 'mimflow init "
              + file
              + " > case.toml' writes one for it");
    }
    String text = InputFiles.readText(file, MOST_BYTES);
    TomlParseResult result;
    try {
      result = Toml.parse(text.endsWith("\u001a") ? text.substring(0, text.length() - 1) : text);
    } catch (StackOverflowError | RuntimeException tangled) {
      throw new InputException(
          file
              + ":1: this cannot be read as TOML; look for brackets that nest deeply or never close",
          tangled);
    }
    if (result.hasErrors()) {
      TomlParseError error = result.errors().get(0);
      String source = text.lines().skip(error.position().line() - 1L).findFirst().orElse("");
      throw new InputException(
          file
              + ":"
              + error.position().line()
              + ": syntax error at column "
              + error.position().column()
              + " of "
              + Words.quote(source.strip())
              + ": "
              + Words.printable(String.valueOf(error.getMessage()))
              + hint(source));
    }
    return new Entry(file, result, "the case file", 1);
  }

  private static String hint(String source) {
    if (source.matches(".*[\u201c\u201d\u2018\u2019].*")) {
      return ". Use straight quotation marks";
    }
    if (source.contains("\u00a0")) {
      return ". Replace the no-break space with a plain one";
    }
    if (source.contains("\\")) {
      return ". Write paths with / or in single quotes";
    }
    if (source.matches(".*= *-?\\d+,\\d.*")) {
      return ". Decimals take a point";
    }
    if (source.matches(".*[=\\[, ]-?(\\.\\d|\\d+\\.(\\D|$)).*")) {
      return ". Write a digit on both sides of a decimal point";
    }
    return source.matches("[^\"']*= *[^\"'\\[{]*[a-df-zA-DF-Z*/(][^\"']*")
        ? ". Put names and formulas in quotes"
        : "";
  }

  /** The file and line of a key, or of this table if it lacks the key. */
  String origin(String key) {
    TomlPosition position = table.inputPositionOf(List.of(key));
    return file + ":" + (position == null ? line : position.line());
  }

  InputException error(String key, String problem) {
    return new InputException(origin(key) + ": " + problem);
  }

  /** Gives a key's place to any complaint that the work raises without one. */
  <T> T at(String key, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException complaint) {
      String message = String.valueOf(complaint.getMessage());
      throw message.startsWith(file + ":")
          ? complaint
          : new InputException(origin(key) + ": " + message, complaint);
    }
  }

  /** Refuses every other key. */
  Entry allow(String... keys) {
    List<String> known = List.of(keys);
    for (String key : keys()) {
      if (!known.contains(key)) {
        boolean stray =
            !title.equals("the case file")
                && List.of("mesh", "order", "refine", "axisymmetric").contains(key);
        throw error(
            key,
            "unknown key "
                + Words.quote(key)
                + " in "
                + title
                + (stray ? "; move it above the first [table]" : Words.suggest(key, known)));
      }
    }
    return this;
  }

  List<String> keys() {
    return List.copyOf(table.keySet());
  }

  boolean has(String key) {
    return table.get(List.of(key)) != null;
  }

  /** A string, a number, a boolean, a table, or a list of these. */
  Object value(String key) {
    Object value = table.get(List.of(key));
    if (value == null) {
      throw error(key, title + " needs the key '" + key + "'");
    }
    return unwrap(value);
  }

  private static Object unwrap(Object value) {
    return value instanceof TomlArray array
        ? array.toList().stream().map(Entry::unwrap).toList()
        : value;
  }

  /** The items of a list, or the one value. */
  List<?> items(String key) {
    Object value = value(key);
    return value instanceof List<?> list ? list : List.of(value);
  }

  String text(String key) {
    Object value = value(key);
    if (!(value instanceof String || value instanceof Long) || value.toString().isBlank()) {
      throw error(key, key + " must be a text in quotes");
    }
    return value.toString();
  }

  /** Relative to the case file. A path written on Windows works anywhere. */
  Path path(String key) {
    try {
      Path given = file.resolveSibling(text(key));
      return Files.exists(given) ? given : file.resolveSibling(text(key).replace('\\', '/'));
    } catch (InvalidPathException invalid) {
      throw error(key, Words.quote(text(key)) + " cannot be the name of a file here");
    }
  }

  boolean flag(String key, boolean otherwise) {
    if (has(key) && !(value(key) instanceof Boolean)) {
      throw error(key, key + " must be true or false");
    }
    return has(key) ? (Boolean) value(key) : otherwise;
  }

  double number(String key) {
    return number(key, value(key));
  }

  /** A number, or a formula that is constant. */
  private double number(String key, Object value) {
    double number =
        value instanceof Number given
            ? given.doubleValue()
            : value instanceof String text
                ? FormulaParser.parse(text, Map.of(), origin(key)).constant()
                : Double.NaN;
    if (!Double.isFinite(number)) {
      throw error(
          key,
          key
              + " must be made of finite numbers, not "
              + Words.quote(value instanceof TomlTable ? "a table" : value.toString()));
    }
    return number;
  }

  int integer(String key) {
    return integer(key, number(key));
  }

  private int integer(String key, double number) {
    if (number != (int) number) {
      throw error(key, key + " must be a whole number below 2^31, not " + Words.number(number));
    }
    return (int) number;
  }

  double[] numbers(String key) {
    return numbers(key, items(key));
  }

  double[] numbers(String key, List<?> items) {
    return items.stream().mapToDouble(item -> number(key, item)).toArray();
  }

  int[] integers(String key) {
    return Arrays.stream(numbers(key)).mapToInt(number -> integer(key, number)).toArray();
  }

  boolean isTable(String key) {
    return value(key) instanceof TomlTable;
  }

  Entry table(String key) {
    if (!(value(key) instanceof TomlTable inner)) {
      throw error(key, key + " must be a table, written [" + key + "] or { ... }");
    }
    TomlPosition position = table.inputPositionOf(List.of(key));
    return new Entry(
        file, inner, "[" + Words.printable(key) + "]", position == null ? line : position.line());
  }

  /** The entries written as [[key]]. A single [key] counts as one. */
  List<Entry> tables(String key) {
    if (!(table.get(List.of(key)) instanceof TomlArray array)) {
      return has(key) ? List.of(table(key)) : List.of();
    }
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < array.size(); i++) {
      if (!(array.get(i) instanceof TomlTable inner)) {
        throw error(key, key + " must be written as [[" + key + "]] tables");
      }
      entries.add(new Entry(file, inner, "[[" + key + "]]", array.inputPositionOf(i).line()));
    }
    return entries;
  }
}
