package org.mimflow.app.internal.data.deck;

import java.nio.file.Path;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.ByteScanner;

/** The items of one file of a deck: numbers, words, quoted texts and slashes, without comments. */
final class DeckScanner implements AutoCloseable {
  enum Kind {
    NUMBER,
    WORD,
    QUOTED,
    SLASH,
    END
  }

  Kind kind = Kind.END;
  double number;

  /** Whether the item is the first on its line. */
  boolean leads;

  final Path file;

  private final ByteScanner scanner;
  private String text = "";

  /** What is left of a word that held several items. */
  private String rest = "";

  private long line;

  DeckScanner(Path file) {
    this.file = file;
    this.scanner = new ByteScanner(file);
  }

  String text() {
    return kind == Kind.NUMBER && text.isEmpty() ? scanner.lastWord() : text;
  }

  String place() {
    return file + ":" + line;
  }

  void next() {
    long before = line;
    while (!advance()) {
      text = "";
    }
    leads = line != before;
  }

  /** Returns false if it found only a comment or a comma. */
  private boolean advance() {
    if (rest.isEmpty()) {
      if (scanner.peek() < 0) {
        kind = Kind.END;
        return true;
      }
      line = scanner.line();
      number = scanner.realOrNaN();
      if (Double.isFinite(number)) {
        kind = Kind.NUMBER;
        text = "";
        return true;
      }
      rest = scanner.lastWord();
    }
    char first = rest.charAt(0);
    if (first == '/' || first == '#' || rest.startsWith("--")) {
      skipLine();
      kind = Kind.SLASH;
      return first == '/';
    }
    if (first == ',' || first <= ' ') {
      rest = rest.substring(1);
      return false;
    }
    if (first == '\'' || first == '"') {
      rest += rest.indexOf(first, 1) < 0 ? " " + restOfLine() : "";
      int end = rest.indexOf(first, 1) < 0 ? rest.length() : rest.indexOf(first, 1);
      text = rest.substring(1, end).strip();
      rest = rest.substring(Math.min(rest.length(), end + 1));
      kind = Kind.QUOTED;
      return true;
    }
    int end = 1;
    while (end < rest.length()
        && rest.charAt(end) > ' '
        && ",/".indexOf(rest.charAt(end)) < 0
        && !rest.startsWith("--", end)) {
      end++;
    }
    text = rest.substring(0, end);
    rest = rest.substring(end);
    number = Numerals.parse(text);
    kind = Double.isNaN(number) ? Kind.WORD : Kind.NUMBER;
    return true;
  }

  /** The current word with the slashes within it, which a file's name may have without quotes. */
  String path() {
    String whole = text();
    if (kind != Kind.QUOTED && rest.length() > 1) {
      whole += rest.endsWith("/") ? rest.substring(0, rest.length() - 1) : rest;
      rest = rest.endsWith("/") ? "/" : "";
    }
    return whole;
  }

  private String restOfLine() {
    return scanner.line() == line ? scanner.restOfLine() : "";
  }

  /** Drops what is left of the current line. */
  void skipLine() {
    rest = "";
    restOfLine();
  }

  /** Drops the next line too, even if it is empty. */
  void skipTitle() {
    skipLine();
    scanner.restOfLine();
  }

  @Override
  public void close() {
    scanner.close();
  }
}
