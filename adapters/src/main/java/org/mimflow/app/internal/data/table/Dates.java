package org.mimflow.app.internal.data.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates with times of day, as loggers and spreadsheets write them. */
public final class Dates {
  /** The orders of day, month and year that a case may state. */
  public static final List<String> ORDERS = List.of("dmy", "mdy", "ymd");

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern DATE =
      Pattern.compile(
          "(?i)(\\d{1,4}|[a-z]{3,9})([-/. ]) ?(\\d{1,2}|[a-z]{3,9})[-/.,]? ?(?<!\\d)(\\d{1,4})"
              + "(?:[T, ]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))? ?([ap]m)? ?(Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?)?");

  /** Years of two digits below this are after 2000. */
  private static final int CENTURY_TURN = 70;

  private Dates() {}

  public static boolean isDate(String text) {
    return text.length() >= 6 && DATE.matcher(text).matches();
  }

  /** The orders in which a date could be meant. One with dots has its day first. */
  static List<String> orders(String text) {
    Matcher date = DATE.matcher(text);
    if (!date.matches()) {
      return List.of();
    }
    List<String> likely =
        date.group(1).matches("\\d{4}")
            ? List.of("ymd")
            : date.group(2).equals(".") || date.group(3).matches("\\D+")
                ? List.of("dmy")
                : List.of("dmy", "mdy");
    return likely.stream().filter(order -> !Double.isNaN(seconds(text, order))).toList();
  }

  /** Since 1970, or NaN if there is no such date. One without a zone counts as UTC. */
  public static double seconds(String text, String order) {
    Matcher date = DATE.matcher(text);
    if (!date.matches()) {
      return Double.NaN;
    }
    String[] parts = {date.group(1), date.group(3), date.group(4)};
    try {
      int year = Integer.parseInt(parts[order.indexOf('y')]);
      String month = parts[order.indexOf('m')].toLowerCase(Locale.ROOT);
      LocalDate day =
          LocalDate.of(
              year < 100 ? year + (year < CENTURY_TURN ? 2000 : 1900) : year,
              month.length() < 3
                  ? Integer.parseInt(month)
                  : 1 + MONTHS.indexOf(month.substring(0, 3)),
              Integer.parseInt(parts[order.indexOf('d')]));
      return 86400.0 * day.toEpochDay() + (date.group(5) == null ? 0 : clock(date));
    } catch (DateTimeException | NumberFormatException impossible) {
      return Double.NaN;
    }
  }

  private static double clock(Matcher date) {
    int hour = Integer.parseInt(date.group(5));
    int minute = Integer.parseInt(date.group(6));
    double second = date.group(7) == null ? 0 : Double.parseDouble(date.group(7).replace(',', '.'));
    if (hour > (date.group(8) == null ? 24 : 12) || minute > 59 || second >= 61) {
      return Double.NaN;
    }
    if (date.group(8) != null) {
      hour = hour % 12 + (date.group(8).equalsIgnoreCase("pm") ? 12 : 0);
    }
    String zone = date.group(9);
    int ahead =
        zone == null || Character.isLetter(zone.charAt(0))
            ? 0
            : ZoneOffset.of(zone).getTotalSeconds();
    return 3600.0 * hour + 60.0 * minute + second - ahead;
  }
}
