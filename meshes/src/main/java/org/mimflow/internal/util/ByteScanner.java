package org.mimflow.internal.util;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import org.mimflow.InputException;

/** Reads words, numbers and raw bytes from a file in one pass, keeping count of lines. */
public final class ByteScanner implements AutoCloseable {
  private static final int LONGEST_WORD = 1 << 12;

  private final Path file;
  private final InputStream in;
  private final byte[] buffer = new byte[1 << 18];
  private final ByteBuffer raw = ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN);
  private int position;
  private int limit;
  private int wordStart;
  private long consumed;
  private long line = 1;
  private boolean binary;
  private String section = "";

  public ByteScanner(Path file) {
    this.file = file;
    try {
      this.in = InputFiles.open(file);
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
  }

  /** A bound on the length of the content. Deflate packs at most 1032 bytes into one. */
  public long mostBytes() {
    long length = file.toFile().length();
    return length == 0
        ? Long.MAX_VALUE
        : in instanceof InputFiles.Unpacked ? 1032 * length : length;
  }

  /** Names the part of the file that later errors are in. */
  public void enter(String section) {
    this.section = section;
  }

  /** The line that the next byte is on, from 1. */
  public long line() {
    return line;
  }

  public InputException error(String problem) {
    String place = binary ? ", byte " + (consumed + position) : ":" + line;
    return new InputException(
        file + place + (section.isEmpty() ? "" : ", in " + section) + ": " + problem);
  }

  private InputException truncated() {
    return error("the file ends too early; it was cut short, so save or copy it again");
  }

  /** Makes {@code count} bytes available unless the file ends first. */
  private boolean fill(int count) {
    if (limit - position >= count) {
      return true;
    }
    System.arraycopy(buffer, position, buffer, 0, limit - position);
    consumed += position;
    limit -= position;
    position = 0;
    try {
      limit += in.readNBytes(buffer, limit, buffer.length - limit);
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
    return limit >= count;
  }

  /** Skips white space, and returns the next byte without taking it, or -1 at the end. */
  public int peek() {
    while (position < limit || fill(1)) {
      int next = buffer[position] & 0xff;
      if (next > ' ') {
        return next;
      }
      position++;
      if (next == '\n' || (next == '\r' && !(fill(1) && buffer[position] == '\n'))) {
        line++;
      }
    }
    return -1;
  }

  /** Takes the next word, which then lies from {@link #wordStart} to {@link #position}. */
  private void advance() {
    if (peek() < 0) {
      throw truncated();
    }
    if (limit == buffer.length) {
      fill(LONGEST_WORD);
    }
    int at = position;
    int end = Math.min(limit, at + LONGEST_WORD);
    while (at < end && (buffer[at] & 0xff) > ' ') {
      at++;
    }
    wordStart = position;
    position = at;
  }

  public String word() {
    advance();
    return lastWord();
  }

  public String lastWord() {
    return InputFiles.decode(Arrays.copyOfRange(buffer, wordStart, position));
  }

  public long integer() {
    advance();
    boolean negative = buffer[wordStart] == '-';
    int at = wordStart + (negative || buffer[wordStart] == '+' ? 1 : 0);
    boolean valid = at < position && position - at < 19;
    long value = 0;
    for (; at < position; at++) {
      int digit = buffer[at] - '0';
      valid &= digit >= 0 && digit <= 9;
      value = 10 * value + digit;
    }
    if (!valid) {
      throw unexpected("a whole number");
    }
    return negative ? -value : value;
  }

  public double real() {
    double value = realOrNaN();
    if (Double.isNaN(value)) {
      throw unexpected("a number");
    }
    return value;
  }

  /** The next word as a number, or NaN if it is none; {@link #lastWord} then tells what it is. */
  public double realOrNaN() {
    advance();
    // Java would take "2d" and "1f" for numbers.
    if (buffer[position - 1] > '9') {
      return Double.NaN;
    }
    try {
      return JavaDoubleParser.parseDouble(buffer, wordStart, position - wordStart);
    } catch (NumberFormatException notNumber) {
      return Double.NaN;
    }
  }

  private InputException unexpected(String wanted) {
    String found = lastWord();
    return error(
        "expected "
            + wanted
            + " but found "
            + Words.quote(found)
            + (found.startsWith("$") ? "; the section holds less than its count claims" : "")
            + ". The file is damaged, so save it again");
  }

  /** Takes the rest of the line and its end, and returns its first few thousand bytes. */
  public String restOfLine() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    while (position < limit || fill(1)) {
      byte next = buffer[position++];
      if (next == '\n' || (next == '\r' && !(fill(1) && buffer[position] == '\n'))) {
        line++;
        break;
      }
      if (text.size() < LONGEST_WORD) {
        text.write(next);
      }
    }
    return InputFiles.decode(text.toByteArray()).strip();
  }

  /** Raw numbers follow, in this byte order; errors give byte positions from here on. */
  public void useBinary(ByteOrder order) {
    binary = true;
    raw.order(order);
  }

  private int take(int bytes) {
    if (!fill(bytes)) {
      throw truncated();
    }
    position += bytes;
    return position - bytes;
  }

  public int rawInt() {
    return raw.getInt(take(4));
  }

  public long rawLong() {
    return raw.getLong(take(8));
  }

  public double rawDouble() {
    return raw.getDouble(take(8));
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
  }
}
