package org.mimflow.app.internal.data.table;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Geo-EAS form of GSLIB: a title, the number of variables, a line for each name, and rows. */
final class Gslib {
  private static final Pattern COUNT = Pattern.compile("\\s*([1-9]\\d{0,2})(\\s.*)?");

  private Gslib() {}

  /** The names of the variables, or none if the lines are not of this form. */
  static List<String> names(List<String> lines) {
    Matcher count = COUNT.matcher(lines.size() < 4 ? "" : lines.get(1));
    int end = count.matches() ? 2 + Integer.parseInt(count.group(1)) : lines.size();
    if (end >= lines.size()) {
      return List.of();
    }
    List<String> names = lines.subList(2, end).stream().map(String::strip).toList();
    boolean words =
        names.stream()
            .allMatch(
                name -> name.matches("[\\p{L}_\"'].*") && !Numerals.isGap(name.split("\\s", 2)[0]));
    return words ? names : List.of();
  }
}
