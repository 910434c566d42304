package org.mimflow.app.internal.data.deck;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.Words;

/**
 * Turns a deck into its edits of arrays, up to its SUMMARY or SCHEDULE. Any keyword that it does
 * not know may be an array, whose data end at a slash or at the next keyword; so it needs no list
 * of keywords.
 */
final class DeckParser {
  private static final Pattern KEYWORD = Pattern.compile("[A-Za-z][A-Za-z0-9_+-]*");
  private static final Pattern REPEAT = Pattern.compile("(\\d{1,12})\\*(.*)");
  private static final int MOST_ITEMS = 100;

  /** Reports list the names of arrays. These few have no list. */
  private static final Set<String> BARE_REPORTS = Set.of("RPTRUNSP", "RPTONLY", "RPTONLYO");

  final List<Edit> edits = new ArrayList<>();
  final Includes includes = new Includes();

  /** The first place of every keyword. */
  final Map<String, String> places = new LinkedHashMap<>();

  /** From DIMENS or SPECGRID; empty if there is neither. */
  int[] dimensions = {};

  private Box box = Box.WHOLE;
  private List<String> regions = List.of("FLUXNUM", "MULTNUM");
  private boolean ended;
  private boolean editSection;

  /** The keyword that ends what is being skipped, or empty. */
  private String awaited = "";

  DeckParser(Path file) {
    read(file, "");
  }

  private void read(Path file, String place) {
    includes.enter(
        file,
        place,
        () -> {
          try (DeckScanner in = new DeckScanner(file)) {
            in.next();
            while (in.kind != DeckScanner.Kind.END
                && !ended
                && !(awaited.isEmpty() && isKeyword(in, "ENDINC"))) {
              step(in);
            }
          }
        });
  }

  private static boolean atKeyword(DeckScanner in) {
    return in.kind == DeckScanner.Kind.WORD
        && in.leads
        && KEYWORD.matcher(in.text()).matches()
        && !Numerals.isGap(in.text());
  }

  private static boolean isKeyword(DeckScanner in, String keyword) {
    return atKeyword(in) && in.text().equalsIgnoreCase(keyword);
  }

  private void step(DeckScanner in) {
    if (!awaited.isEmpty() || !atKeyword(in)) {
      awaited = isKeyword(in, awaited) ? "" : awaited;
      in.skipLine();
      in.next();
      return;
    }
    String keyword = in.text().toUpperCase(Locale.ROOT);
    boolean sentence = in.text().matches("[A-Z][a-z]+");
    String place = in.place();
    if (keyword.equals("TITLE")) {
      in.skipTitle();
    }
    in.next();
    boolean takesWords = keyword.equals("INCLUDE") || EditRecord.KEYWORDS.contains(keyword);
    if (!in.leads
        && in.kind == DeckScanner.Kind.WORD
        && Character.isLowerCase(in.text().charAt(0))
        && (sentence || !takesWords)) {
      // A unit after a keyword, or a line of prose.
      in.skipLine();
      in.next();
      if (sentence) {
        return;
      }
    }
    places.putIfAbsent(keyword, place);
    keyword(in, keyword, place);
  }

  private void keyword(DeckScanner in, String keyword, String place) {
    switch (keyword) {
      case "END", "SUMMARY", "SCHEDULE" -> ended = true;
      case "SKIP", "SKIP100" -> awaited = "ENDSKIP";
      case "CARFIN", "RADFIN", "RADFIN4", "REFINE" -> awaited = "ENDFIN";
      case "ENDBOX" -> box = Box.WHOLE;
      case "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION" -> {
        box = Box.WHOLE;
        editSection = keyword.equals("EDIT");
      }
      case "BOX" -> box = strictly(record(in, keyword), given -> given.box(0, Box.WHOLE));
      case "DIMENS", "SPECGRID" ->
          dimensions =
              strictly(
                  record(in, keyword),
                  given -> IntStream.range(0, 3).map(i -> given.whole(i, 1)).toArray());
      case "GRIDOPTS" ->
          regions = Numerals.parse(record(in, keyword).item(1)) > 0 ? List.of("MULTNUM") : regions;
      case "INCLUDE" -> include(in, place);
      case "PATHS" ->
          records(
              in,
              keyword,
              alias ->
                  includes.aliases.put(
                      alias.items().get(0), alias.items().get(alias.items().size() - 1)));
      case "IMPORT", "PYINPUT" ->
          edits.stream()
              .map(Edit::target)
              .distinct()
              .toList()
              .forEach(array -> refuse(place, array, keyword));
      default -> {
        if (EditRecord.KEYWORDS.contains(keyword)) {
          edits(in, keyword);
        } else if (keyword.startsWith("RPT") && !BARE_REPORTS.contains(keyword)) {
          record(in, keyword);
        } else {
          data(in, keyword, place);
        }
      }
    }
  }

  private void refuse(String place, String array, String keyword) {
    edits.add(
        new Edit.Fault(
            place,
            array,
            keyword
                + " may change "
                + array
                + ", and mimflow does not carry it out; remove it, or export the final array"));
  }

  private static <T> T strictly(EditRecord given, Function<EditRecord, T> reading) {
    try {
      return reading.apply(given);
    } catch (InputException wrong) {
      throw new InputException(given.place() + ": " + wrong.getMessage(), wrong);
    }
  }

  private void include(DeckScanner in, String place) {
    if (in.kind == DeckScanner.Kind.END || in.kind == DeckScanner.Kind.SLASH) {
      throw new InputException(place + ": INCLUDE names no file; give its name in quotes");
    }
    read(includes.find(in.path(), in.file, place), place);
    do {
      in.next();
    } while (in.kind != DeckScanner.Kind.END && !in.leads);
  }

  /** The items up to a slash, which it passes. */
  private static EditRecord record(DeckScanner in, String keyword) {
    String place = in.place();
    List<String> items = new ArrayList<>();
    for (; in.kind != DeckScanner.Kind.SLASH; in.next()) {
      if (in.kind == DeckScanner.Kind.END) {
        throw new InputException(
            place
                + ": this record of "
                + keyword
                + " has no closing '/'; the file was cut short, or add the '/'");
      }
      Matcher repeat = REPEAT.matcher(in.text());
      boolean repeated = in.kind == DeckScanner.Kind.WORD && repeat.matches();
      for (long i = repeated ? Long.parseLong(repeat.group(1)) : 1;
          i > 0 && items.size() < MOST_ITEMS;
          i--) {
        items.add(repeated ? repeat.group(2) : in.text());
      }
    }
    in.next();
    return new EditRecord(keyword, place, items);
  }

  /** Up to an empty one, or the end of the file. */
  private static void records(DeckScanner in, String keyword, Consumer<EditRecord> reader) {
    while (in.kind != DeckScanner.Kind.END) {
      EditRecord given = record(in, keyword);
      if (given.items().isEmpty()) {
        return;
      }
      reader.accept(given);
    }
  }

  private void edits(DeckScanner in, String keyword) {
    Box[] current = {box};
    records(
        in,
        keyword,
        given -> {
          if (EditRecord.KEYWORDS.contains(given.item(0))
              || List.of("BOX", "INCLUDE", "").contains(given.target())) {
            throw new InputException(
                given.place()
                    + ": this record of "
                    + keyword
                    + " names no array; is the '/' that ends "
                    + keyword
                    + " missing above it?");
          }
          places.putIfAbsent(given.target(), given.place());
          try {
            Edit edit = given.edit(current[0], regions);
            current[0] = edit instanceof Edit.Change change ? change.box() : current[0];
            add(edit);
          } catch (InputException wrong) {
            edits.add(
                new Edit.Fault(given.place(), given.target(), String.valueOf(wrong.getMessage())));
          }
        });
  }

  private void add(Edit edit) {
    edits.add(edit);
    // There a multiplier multiplies the one of the GRID section, in an order that simulators differ
    // on.
    if (editSection && edit.target().matches("MULT([XYZ]-?|PV)")) {
      refuse(edit.place(), edit.target(), "the EDIT section");
    }
  }

  private void data(DeckScanner in, String keyword, String place) {
    if (atKeyword(in) || in.kind == DeckScanner.Kind.END) {
      return;
    }
    boolean kept = !keyword.equals("COORD") && !keyword.equals("ZCORN");
    Runs runs = new Runs();
    Edit.Fault fault = null;
    for (; in.kind != DeckScanner.Kind.SLASH; in.next()) {
      if (in.kind == DeckScanner.Kind.END || atKeyword(in)) {
        edits.add(
            fault != null
                ? fault
                : new Edit.Fault(
                    in.place(),
                    keyword,
                    keyword
                        + " stops after "
                        + runs.count
                        + " values with no closing '/'; the file was cut short, or add the '/'"));
        return;
      }
      noteQuoted(in, keyword);
      if (kept && !addItem(in, runs) && fault == null) {
        fault =
            new Edit.Fault(
                in.place(),
                keyword,
                Words.quote(in.text())
                    + " in "
                    + keyword
                    + " is not a number or n*value; correct it");
      }
    }
    add(fault != null ? fault : new Edit.Data(place, keyword, box, runs));
    // The later records of a table.
    for (in.next(); in.kind != DeckScanner.Kind.END && !atKeyword(in); in.next()) {
      noteQuoted(in, keyword);
      if (fault == null
          && in.kind != DeckScanner.Kind.SLASH
          && Character.isDigit((in.text() + " ").charAt(0))) {
        fault =
            new Edit.Fault(
                in.place(),
                keyword,
                "values follow the end of " + keyword + "; is there a '/' too early?");
        edits.add(fault);
      }
    }
  }

  /** An unknown keyword whose record starts with the name of an array may be an edit of it. */
  private void noteQuoted(DeckScanner in, String keyword) {
    if (in.kind == DeckScanner.Kind.QUOTED
        && in.leads
        && in.text().matches("(?i)PERM.*|PORO|NTG|ACTNUM")) {
      refuse(in.place(), in.text().toUpperCase(Locale.ROOT), keyword);
    }
  }

  private static boolean addItem(DeckScanner in, Runs runs) {
    if (in.kind == DeckScanner.Kind.NUMBER) {
      runs.add(1, in.number);
      return true;
    }
    Matcher repeat = REPEAT.matcher(in.text());
    if (!repeat.matches()) {
      return false;
    }
    double value = Numerals.parse(repeat.group(2));
    runs.add(Long.parseLong(repeat.group(1)), value);
    return !Double.isNaN(value) || repeat.group(2).isEmpty();
  }
}
