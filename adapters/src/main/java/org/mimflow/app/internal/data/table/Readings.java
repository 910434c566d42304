package org.mimflow.app.internal.data.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.util.Words;

/**
 * Values against time, with the times rising.
 *
 * @param dated whether the times are seconds since 1970
 * @param skipped the place of the first row without a value, or empty
 * @param rows the row of each value in its table
 */
public record Readings(double[] times, double[] values, boolean dated, String skipped, int[] rows) {
  /**
   * Reads two columns, which may run backwards in time.
   *
   * @param time one column, or those of the date and the time of day
   * @param order one of {@link Dates#ORDERS}, or empty to tell it from the dates
   */
  public static Readings of(Columns table, List<String> time, String name, String order) {
    List<String> stamps = new ArrayList<>(table.texts(time.get(0)));
    for (String more : time.subList(1, time.size())) {
      List<String> parts = table.texts(more);
      IntStream.range(0, stamps.size())
          .forEach(row -> stamps.set(row, stamps.get(row) + " " + parts.get(row)));
    }
    double[] values = table.valuesOrGaps(name);
    int[] rows =
        IntStream.range(0, values.length).filter(row -> !Double.isNaN(values[row])).toArray();
    if (rows.length == 0) {
      throw table.error(0, "the column " + Words.quote(name) + " has no values; name another");
    }
    boolean dated = time.size() > 1 || Dates.isDate(stamps.get(rows[0]));
    double[] times = dated ? seconds(table, stamps, rows, order) : table.valuesOrGaps(time.get(0));
    for (int row : rows) {
      if (Double.isNaN(times[row])) {
        throw table.error(row, "a value is missing: this reading has no time; fill it in");
      }
    }
    int last = rows.length - 1;
    boolean falling = times[rows[last]] < times[rows[0]];
    int[] rising = IntStream.rangeClosed(0, last).map(i -> rows[falling ? last - i : i]).toArray();
    for (int i = 0; i <= last; i++) {
      if (!(times[rising[i]] >= times[rising[Math.max(0, i - 1)]])) {
        throw table.error(
            rising[i],
            "the time "
                + Words.quote(stamps.get(rising[i]))
                + " is out of order; sort the rows by time, and undo any change of the clocks");
      }
    }
    return new Readings(
        Arrays.stream(rising).mapToDouble(row -> times[row]).toArray(),
        Arrays.stream(rising).mapToDouble(row -> values[row]).toArray(),
        dated,
        IntStream.range(0, values.length)
            .filter(row -> Double.isNaN(values[row]))
            .mapToObj(table::place)
            .findFirst()
            .orElse(""),
        rising);
  }

  /** Only the dates of some rows count. */
  private static double[] seconds(Columns table, List<String> stamps, int[] rows, String stated) {
    List<String> orders = new ArrayList<>(stated.isEmpty() ? Dates.ORDERS : List.of(stated));
    for (int row : rows) {
      String stamp = stamps.get(row);
      if (orders.size() > 1) {
        orders.retainAll(Dates.orders(stamp));
      }
      if (orders.isEmpty() || Double.isNaN(Dates.seconds(stamp, orders.get(0)))) {
        throw table.error(
            row,
            Words.quote(stamp)
                + " is not a date like those before it; write dates as 2024-03-31 18:30");
      }
    }
    for (int row : orders.size() > 1 ? rows : new int[0]) {
      if (Dates.seconds(stamps.get(row), "dmy") != Dates.seconds(stamps.get(row), "mdy")) {
        throw table.error(
            row,
            Words.quote(stamps.get(row))
                + " could have its day or its month first; add dates = \"dmy\" or dates = \"mdy\" beside the file");
      }
    }
    return stamps.stream().mapToDouble(stamp -> Dates.seconds(stamp, orders.get(0))).toArray();
  }
}
