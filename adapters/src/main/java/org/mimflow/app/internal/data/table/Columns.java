package org.mimflow.app.internal.data.table;

import com.carrotsearch.hppc.IntArrayList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;

/**
 * A table of numbers, separated by spaces, tabs, commas or semicolons, perhaps under a title and a
 * header.
 */
public final class Columns {
  public static final int MOST_BYTES = 1 << 29;

  /** How far down a file its header is sought. */
  private static final int MOST_PREAMBLE = 1000;

  /** A spreadsheet's error value is no comment. */
  private static final Pattern COMMENT =
      Pattern.compile("\\s*(#(?!(DIV/0!|VALUE!|REF!|NAME\\?|NUM!|NULL!|N/A))|--|%|//|sep=).*");

  private static final Pattern SPACES = Pattern.compile("[\\s\\u00a0]+");
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[+-]?(\\d*|\\d{1,3}(\\.\\d{3})+),\\d+([eE][+-]?\\d+)?");
  private static final Pattern THOUSANDS =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");
  private static final Pattern DOTTED_THOUSANDS =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(\\.\\d{3})+(,.*)?");

  /** How spreadsheets, R and people say that a cell has no value. */
  private static final Pattern BLANK = Pattern.compile("(?i)|#?n/?a|null|-{1,3}|\u2013");

  private record Line(int number, List<String> cells) {}

  private final Path file;
  private final char separator;
  private final List<Line> rows = new ArrayList<>();
  private List<String> header = List.of();

  /** Every line above the numbers. A row of units may come after the names. */
  private final List<List<String>> headings = new ArrayList<>();

  /**
   * Reads a file. What stands above a line that has the heading {@code known} is a preamble, even
   * if it holds numbers, as a logger's does.
   */
  public static Columns read(Path file, @Nullable String known) {
    String text = InputFiles.readText(file, MOST_BYTES);
    if (text.startsWith("PK\u0003\u0004")) {
      throw new InputException(file + " is a workbook or a zip archive; save the sheet as CSV");
    }
    return new Columns(file, text, known);
  }

  private Columns(Path file, String text, @Nullable String known) {
    this.file = file;
    List<String> lines = text.lines().toList();
    this.separator =
        separator(
            lines.stream()
                .filter(line -> !line.isBlank() && !COMMENT.matcher(line).matches())
                .toList());
    header = Gslib.names(lines);
    headings.add(header);
    int commented = -1;
    for (int i = header.isEmpty() ? preamble(lines, known) : 2 + header.size();
        i < lines.size();
        i++) {
      List<String> cells =
          COMMENT.matcher(lines.get(i)).matches() ? List.of() : split(lines.get(i), i + 1);
      if (cells.isEmpty()) {
        // A heading may be a comment, as NumPy writes it.
        commented = rows.isEmpty() && lines.get(i).strip().matches("[#%].*") ? i : commented;
        continue;
      }
      if (!rows.isEmpty()
          || cells.stream()
              .anyMatch(
                  cell ->
                      looksNumeric(cell)
                          || Numerals.isGap(cell)
                          || (cells.size() >= header.size()
                              && !header.isEmpty()
                              && Dates.isDate(cell)))) {
        rows.add(new Line(i + 1, cells));
        continue;
      }
      headings.add(cells);
      if (cells.size() >= header.size()
          || !cells.stream().allMatch(cell -> cell.matches("[\\[(].*|"))) {
        header = cells;
      }
    }
    if (rows.isEmpty()) {
      throw new InputException(file + " holds no numbers; save the sheet as CSV or plain text");
    }
    if (header.isEmpty() && commented >= 0 && lines.get(commented).indexOf('"') < 0) {
      List<String> names = split(lines.get(commented).strip().substring(1), commented + 1);
      if (names.size() == rows.get(0).cells.size()
          && names.size() > 1
          && names.stream().anyMatch(name -> name.matches("[xyzXYZ]"))) {
        header = names;
        headings.add(names);
      }
    }
  }

  /** The number of lines above the first that has a heading. */
  private int preamble(List<String> lines, @Nullable String known) {
    for (int i = 0;
        known != null && !looksNumeric(known) && i < Math.min(lines.size(), MOST_PREAMBLE);
        i++) {
      String line = lines.get(i);
      if (line.toLowerCase(Locale.ROOT).contains(known.toLowerCase(Locale.ROOT))
          && !COMMENT.matcher(line).matches()) {
        List<String> cells = split(line, i + 1);
        if (cells.stream().anyMatch(known::equalsIgnoreCase)
            && cells.stream().noneMatch(Columns::looksNumeric)) {
          return i;
        }
      }
    }
    return 0;
  }

  /** Judged by the last lines, which are data and not a title. */
  private static char separator(List<String> lines) {
    String sample =
        String.join(
                "\n",
                lines.subList(
                    Math.max(0, lines.size() - Math.max(1, Math.min(50, lines.size() / 2))),
                    lines.size()))
            .replaceAll("\"[^\"\n]*\"", "0");
    for (char candidate : new char[] {';', '\t', '|'}) {
      if (sample.indexOf(candidate) >= 0) {
        return candidate == '\t' && sample.matches("(?s).*\\d +[-+.\\d]+\\.\\d.*")
            ? ' '
            : candidate;
      }
    }
    if (sample.indexOf(',') < 0) {
      return !lines.isEmpty()
              && lines.get(0).contains(",")
              && lines.get(lines.size() - 1).contains("\"")
          ? ','
          : ' ';
    }
    // "1,5 2,5", or one such number a line under a single heading, has decimal commas.
    boolean commasInside =
        Arrays.stream(SPACES.split(sample.strip(), -1))
            .allMatch(word -> word.matches("[+-]?\\d+(,\\d+)?([eE][+-]?\\d+)?"));
    boolean oneHeading =
        lines.stream()
            .limit(10)
            .noneMatch(line -> line.contains(",") && !looksNumeric(line.strip()));
    return commasInside
            && oneHeading
            && (sample.strip().contains(" ") || !looksNumeric(lines.get(0).strip()))
        ? ' '
        : ',';
  }

  private List<String> split(String line, int number) {
    List<String> cells = new ArrayList<>();
    if (line.indexOf('"') < 0) {
      cells.addAll(
          Arrays.asList(
              separator == ' '
                  ? SPACES.split(line.strip(), -1)
                  : line.split(separator == '|' ? "\\|" : String.valueOf(separator), -1)));
    } else {
      CSVFormat format =
          CSVFormat.DEFAULT
              .builder()
              .setDelimiter(separator)
              .setIgnoreSurroundingSpaces(separator != ' ')
              .get();
      try (CSVParser parser = CSVParser.parse(line, format)) {
        for (CSVRecord record : parser) {
          record.forEach(cells::add);
        }
      } catch (IOException | UncheckedIOException malformed) {
        throw new InputException(
            file
                + ":"
                + number
                + ": a quotation mark is out of place; remove it, or keep each row on one line",
            malformed);
      }
    }
    cells.replaceAll(cell -> cell.replace('\u00a0', ' ').replace('\u202f', ' ').strip());
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static boolean looksNumeric(String cell) {
    return !Double.isNaN(Numerals.parse(cell))
        || DECIMAL_COMMA.matcher(cell).matches()
        || THOUSANDS.matcher(cell).matches();
  }

  /** The column with this heading or number from 1; or with no name, every value row by row. */
  public double[] values(@Nullable String name) {
    return values(name, false);
  }

  /** A column in which a cell that is empty, or says so, is NaN. */
  public double[] valuesOrGaps(String name) {
    return values(name, true);
  }

  /** A column as it is written. */
  public List<String> texts(String name) {
    int column = column(name);
    return rows.stream()
        .map(row -> column < row.cells.size() ? row.cells.get(column) : "")
        .toList();
  }

  /**
   * A column of numbers and formulas, with the numbers as formulas write them. A number in
   * brackets, which spreadsheets use for a negative one, is refused.
   */
  public List<String> formulas(String name) {
    List<String> texts = texts(name);
    double[] numbers =
        numbers(
            texts.stream()
                .map(text -> looksNumeric(text.replaceAll("^\\((.*)\\)$| ", "$1")) ? text : "")
                .toList(),
            row -> rows.get(row).number,
            true);
    return IntStream.range(0, numbers.length)
        .mapToObj(
            row -> Double.isNaN(numbers[row]) ? texts.get(row) : Double.toString(numbers[row]))
        .toList();
  }

  /** The headings in the line that names the column x, which a row of units may follow. */
  public List<String> header() {
    return headings.stream()
        .filter(
            cells ->
                cells.size() >= header.size()
                    && cells.stream().anyMatch(cell -> isCoordinate(cell, 'x')))
        .findFirst()
        .orElse(header);
  }

  private static boolean isCoordinate(String cell, char axis) {
    return cell.matches(
        "(?i)("
            + axis
            + (axis == 'x' ? "|easting" : axis == 'y' ? "|northing" : "")
            + ")(\\s*[\\[(].*|_m|_ft)?");
  }

  private double[] values(@Nullable String name, boolean gaps) {
    int column = name == null ? -1 : column(name);
    List<String> names = header.stream().filter(cell -> !cell.isEmpty()).toList();
    if (name == null && names.size() > 1 && header.size() == rows.get(0).cells.size()) {
      throw new InputException(
          file
              + " has the columns "
              + Words.printable(String.join(", ", names))
              + "; choose one with 'name'");
    }
    List<String> cells = new ArrayList<>();
    IntArrayList lines = new IntArrayList();
    for (Line row : rows) {
      List<String> taken =
          column >= 0
              ? List.of(column < row.cells.size() ? row.cells.get(column) : "")
              : row.cells.stream().dropWhile(String::isEmpty).toList();
      cells.addAll(taken);
      taken.forEach(cell -> lines.add(row.number));
    }
    return numbers(cells, lines::get, gaps);
  }

  private double[] numbers(List<String> cells, IntUnaryOperator lines, boolean gaps) {
    boolean decimalCommas =
        cells.stream()
            .anyMatch(
                cell ->
                    cell.indexOf(',') >= 0
                        && DECIMAL_COMMA.matcher(cell).matches()
                        && (separator == ';' || !THOUSANDS.matcher(cell).matches()));
    boolean decimalPoints =
        !decimalCommas && cells.stream().anyMatch(cell -> cell.indexOf('.') >= 0);
    double[] values = new double[cells.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          Numerals.isGap(cells.get(i)) || (gaps && BLANK.matcher(cells.get(i)).matches())
              ? Double.NaN
              : number(cells.get(i), decimalCommas, decimalPoints, lines.applyAsInt(i));
    }
    return values;
  }

  private double number(String cell, boolean decimalCommas, boolean decimalPoints, int line) {
    String plain =
        cell.indexOf(' ') > 0 && cell.matches("[+-]?\\d{1,3}( \\d{3})+([.,]\\d*)?")
            ? cell.replace(" ", "")
            : cell;
    if (decimalCommas) {
      plain =
          plain.indexOf('.') >= 0 && !DOTTED_THOUSANDS.matcher(plain).matches()
              ? ","
              : plain.replace(".", "").replace(',', '.');
    } else if (decimalPoints && plain.indexOf(',') >= 0 && THOUSANDS.matcher(plain).matches()) {
      plain = plain.replace(",", "");
    }
    double value = Numerals.parse(plain);
    if (Double.isNaN(value)) {
      throw new InputException(
          file
              + ":"
              + line
              + ": "
              + (cell.isEmpty()
                  ? "a value is missing; fill it in"
                  : looksNumeric(cell)
                      ? Words.quote(cell)
                          + " could have a decimal mark or a thousands separator; save numbers with a decimal point and no separators"
                      : Words.quote(cell)
                          + " is not a number; correct it, or start the line with # to skip it"));
    }
    return value;
  }

  /**
   * The number from 1 of the column whose heading is a coordinate, in either case and perhaps with
   * a unit, as in "X (m)"; or 0.
   */
  public int coordinate(char axis) {
    return headings.stream()
        .filter(cells -> cells.size() >= header.size())
        .flatMap(cells -> places(cells, cell -> isCoordinate(cell, axis)).stream())
        .findFirst()
        .map(column -> column + 1)
        .orElse(0);
  }

  /** The file and line that hold a row. */
  public String place(int row) {
    return file + ":" + rows.get(row).number;
  }

  public InputException error(int row, String problem) {
    return new InputException(place(row) + ": " + problem);
  }

  private static List<Integer> places(List<String> cells, Predicate<String> test) {
    return IntStream.range(0, cells.size()).filter(i -> test.test(cells.get(i))).boxed().toList();
  }

  /** From 0. */
  public int column(String name) {
    List<Integer> matches = List.of();
    for (int line = headings.size() - 1; line >= 0 && matches.isEmpty(); line--) {
      List<String> cells = headings.get(line);
      if (line == headings.size() - 1 || cells.size() >= header.size()) {
        matches = places(cells, name.strip()::equals);
        matches = matches.isEmpty() ? places(cells, name.strip()::equalsIgnoreCase) : matches;
      }
    }
    if (matches.size() > 1) {
      throw new InputException(
          file
              + " has several columns called "
              + Words.quote(name)
              + "; give the column's number instead");
    }
    if (matches.isEmpty() && !name.matches("[1-9]\\d{0,5}")) {
      throw new InputException(
          file
              + " has no column "
              + Words.quote(name)
              + (header.isEmpty()
                  ? ", nor any heading; give the column's number instead"
                  : Words.suggest(name, header)));
    }
    return matches.isEmpty() ? Integer.parseInt(name) - 1 : matches.get(0);
  }
}
