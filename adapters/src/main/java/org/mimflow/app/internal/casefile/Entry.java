package org.mimflow.app.internal.casefile;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.keys.KeyTable;
import org.mimflow.app.internal.casefile.keys.MapKeys;
import org.mimflow.app.internal.casefile.keys.TomlKeys;
import org.mimflow.app.internal.casefile.keys.TomlText;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;

/** A table of a case file, whose every complaint names the file and the line. */
final class Entry {
  private static final int MOST_BYTES = 1 << 24;
  private static final List<String> FILE_KEYS = List.of("file", "mesh", "plan");

  final Path file;
  private final Path folder;
  private final KeyTable table;
  private final String title;

  /** Those that its numbers may be formulas in. */
  final ParameterTables parameters;

  private Entry(Path file, Path folder, KeyTable table, String title) {
    this(file, folder, table, title, new ParameterTables());
  }

  private Entry(Path file, Path folder, KeyTable table, String title, ParameterTables parameters) {
    this.parameters = parameters;
    this.file = file;
    this.folder = folder;
    this.table = table;
    this.title = title;
  }

  Entry with(ParameterTables others) {
    return new Entry(file, folder, table, title, others);
  }

  /** A copy as maps and lists, in which each file is named as seen from another folder. */
  Map<String, Object> copy(Path from) {
    Map<String, Object> copy = TomlText.copy(table);
    for (String key : keys()) {
      if (FILE_KEYS.contains(key) && value(key) instanceof String) {
        Path target = path(key).toAbsolutePath().normalize();
        boolean relative =
            !Path.of(text(key)).isAbsolute() && Objects.equals(target.getRoot(), from.getRoot());
        copy.put(
            key,
            (relative ? from.relativize(target) : target)
                .toString()
                .replace(File.separatorChar, '/'));
      } else if (isTable(key) && !List.of("parameters", "select").contains(key)) {
        copy.put(key, table(key).copy(from));
      } else if (value(key) instanceof List<?> items
          && items.stream().allMatch(KeyTable.class::isInstance)) {
        copy.put(key, tables(key).stream().map(entry -> entry.copy(from)).toList());
      }
    }
    return copy;
  }

  /** A program's own tables, whose paths are relative to a folder. */
  static Entry of(Map<?, ?> tables, Path folder) {
    return new Entry(Path.of(MapKeys.NAME), folder, MapKeys.of(tables), "the case");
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
    return new Entry(file, file.resolveSibling(""), new TomlKeys(result, 1), "the case file");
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
    return file + ":" + table.place(key);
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
            title.startsWith("[")
                && List.of(
                        "mesh",
                        "order",
                        "refine",
                        "axisymmetric",
                        "water_table",
                        "periodic",
                        "crs",
                        "units")
                    .contains(key);
        String top = table instanceof TomlKeys ? "above the first [table]" : "to the top level";
        throw error(
            key,
            "unknown key "
                + Words.quote(key)
                + " in "
                + title
                + (stray ? "; move it " + top : Words.suggest(key, known)));
      }
    }
    return this;
  }

  List<String> keys() {
    return table.keys();
  }

  boolean has(String key) {
    return table.get(key) != null;
  }

  /** A string, a number, a boolean, a table, or a list of these. */
  Object value(String key) {
    Object value = table.get(key);
    if (value == null) {
      throw error(key, title + " needs the key '" + key + "'");
    }
    return value;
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
      Path given = folder.resolve(text(key));
      return Files.exists(given) ? given : folder.resolve(text(key).replace('\\', '/'));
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
                ? parameters
                    .note(FormulaParser.parse(text, parameters.names, origin(key)))
                    .constant()
                : Double.NaN;
    if (!Double.isFinite(number)) {
      throw error(
          key, key + " must be made of finite numbers, not " + Words.quote(value.toString()));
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
    return value(key) instanceof KeyTable;
  }

  Entry table(String key) {
    if (!(value(key) instanceof KeyTable inner)) {
      throw error(key, key + " must be a table, written [" + key + "] or { ... }");
    }
    return new Entry(file, folder, inner, "[" + Words.printable(key) + "]", parameters);
  }

  /** The entries written as [[key]]. A single [key] counts as one. */
  List<Entry> tables(String key) {
    if (!(table.get(key) instanceof List<?> items)) {
      return has(key) ? List.of(table(key)) : List.of();
    }
    List<Entry> entries = new ArrayList<>();
    for (Object item : items) {
      if (!(item instanceof KeyTable inner)) {
        throw error(key, key + " must be written as [[" + key + "]] tables");
      }
      entries.add(new Entry(file, folder, inner, "[[" + key + "]]", parameters));
    }
    return entries;
  }

  /** Reads entries whose names are keys of the report, and so must differ. */
  <T> List<T> named(String key, BiFunction<Entry, String, T> reader) {
    Set<String> names = new HashSet<>();
    List<T> items = new ArrayList<>();
    for (Entry entry : tables(key)) {
      String name = entry.has("name") ? entry.text("name") : key + (items.size() + 1);
      if (!names.add(name)) {
        throw entry.error(
            "name", "there is another " + key + " called " + Words.quote(name) + "; rename one");
      }
      items.add(reader.apply(entry, name));
    }
    return items;
  }

  /** One of some words, or {@code otherwise} if the key is absent. */
  String choice(String key, String otherwise, String... words) {
    if (has(key) && !List.of(words).contains(value(key).toString())) {
      throw error(
          key,
          key
              + " cannot be "
              + Words.quote(value(key).toString())
              + Words.suggest(value(key).toString(), List.of(words)));
    }
    return has(key) ? text(key) : otherwise;
  }

  /** A text for a picture, which is empty if the key is absent. */
  String label(String key) {
    return has(key) ? Words.printable(text(key)) : "";
  }

  /** A list of lists of numbers. */
  double[][] rows(String key, String example) {
    if (items(key).isEmpty() || !items(key).stream().allMatch(List.class::isInstance)) {
      throw error(
          key,
          key
              + " must be a list of "
              + (key.equals("path") ? "points" : "lists")
              + ", as in "
              + example);
    }
    return items(key).stream().map(row -> numbers(key, (List<?>) row)).toArray(double[][]::new);
  }
}
