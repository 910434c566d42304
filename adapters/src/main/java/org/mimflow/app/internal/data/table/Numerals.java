package org.mimflow.app.internal.data.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as Fortran and spreadsheets write them. */
public final class Numerals {
  private static final Pattern FORTRAN =
      Pattern.compile("([+-]?(?:\\d+\\.?\\d*|\\.\\d+))(?:[dD]([+-]?\\d+)|([+-]\\d{2,3}))");

  private Numerals() {}

  /** The value, or NaN if the word is no finite number. */
  public static double parse(String word) {
    if (word.isEmpty() || word.length() > 400 || word.charAt(word.length() - 1) > '9') {
      return Double.NaN;
    }
    try {
      double value = JavaDoubleParser.parseDouble(word.replace('\u2212', '-'));
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (NumberFormatException notPlain) {
      Matcher fortran = FORTRAN.matcher(word);
      return fortran.matches()
          ? parse(fortran.group(1) + "e" + fortran.group(fortran.group(2) == null ? 3 : 2))
          : Double.NaN;
    }
  }

  /** Whether a word says that there is no value, as NumPy, C and Fortran write it. */
  public static boolean isGap(String word) {
    return word.equalsIgnoreCase("nan") || word.equalsIgnoreCase("-nan");
  }
}
