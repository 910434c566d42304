package org.mimflow.internal.util;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Locale;
import java.util.StringJoiner;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Pieces of the messages that users read. */
public final class Words {
  private static final int MOST_LISTED = 24;
  private static final int LONGEST_QUOTE = 60;

  private Words() {}

  /** A number to six significant digits, without trailing zeros. */
  public static String number(double value) {
    return number(value, 6);
  }

  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < Math.max(digits, 6)
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).toPlainString() + "e" + exponent;
  }

  /** Coordinates with enough digits to find a cell on a map. */
  public static String point(double... coordinates) {
    StringJoiner text = new StringJoiner(", ", "(", ")");
    for (double coordinate : coordinates) {
      text.add(number(coordinate, Math.abs(coordinate) < 1e4 ? 5 : 9));
    }
    return text.toString();
  }

  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** A user's text in quotes, shortened, and with control characters made harmless. */
  public static String quote(String text) {
    String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + printable(shown) + "'";
  }

  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints().forEach(c -> shown.appendCodePoint(Character.isISOControl(c) ? '?' : c));
    return shown.toString();
  }

  /** The rest of a sentence about an unknown word: the nearest known one, and the choices. */
  public static String suggest(String word, Collection<String> known) {
    if (known.isEmpty()) {
      return "; there are none to choose from";
    }
    String nearest = null;
    int best = Math.max(2, Math.min(word.length(), LONGEST_QUOTE) / 2);
    StringJoiner choices = new StringJoiner(", ");
    int listed = 0;
    for (String candidate : known) {
      int distance =
          new LevenshteinDistance(best)
              .apply(word.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
      if (distance >= 0 && (nearest == null || distance < best)) {
        nearest = candidate;
        best = distance;
      }
      if (listed++ <= MOST_LISTED) {
        choices.add(listed > MOST_LISTED ? "..." : printable(candidate));
      }
    }
    return (nearest == null ? "." : "; did you mean " + quote(nearest) + "?")
        + " The choices are: "
        + choices;
  }
}
