package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.Product.solve;

import java.nio.file.Path;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sealed tank with a storage of 1 rises by the integral of the rate. */
class SeriesTest {
  private static final String TANK =
      """
      mesh = { cells = [1, 1], upper = [1, 1] }
      order = 1
      units = { time = "h" }
      material = [{ permeability = 1, storage = 1 }]
      well = [{ at = [0.5, 0.5], rate = "q" }]
      probe = [{ name = "P", at = [0.5, 0.5] }]
      time = { end = 48, initial_pressure = 0 }
      """;

  @TempDir Path folder;

  private Product.Outcome fromFile(String text, String keys) {
    Product.write(folder.resolve("q.csv"), text.replace('|', '\n'));
    return solve(folder, TANK + "series.q = { file = 'q.csv', name = 'rate', " + keys + " }");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      value = {
        "points = [[2, 1], [3, 5], [3.001, 0], [47, 2]] & 5.005",
        "points = [[2, 1], [4, 3], [4, 0], [40, 0], [60, 10]], between = 'lines' & 22",
        "points = [[2024-02-28, 1], [2024-02-29T06:00:00, 2]] & 66"
      })
  void stepsLandOnTheBreaks(String keys, double volume) {
    Product.Outcome solved = solve(folder, TANK + "series.q = { " + keys + " }");
    assertThat(solved.at("/probes/P/pressure")).isCloseTo(volume, within(1e-8));
    assertThat(solved.err()).isEmpty();
  }

  /** Each is 1.5 for 6 hours, 2 for 24, and then 0. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '&',
      quoteCharacter = '`',
      value = {
        "Serial,1044|Site,Well 3||when,rate|2024-03-12 18:00,1.5|2024-03-13T00:00:00,2|2024-03-14,0 & time = 'when'",
        "when;rate|14.03.2024 00:00;0|13.03.2024 00:00;2|12.03.2024 18:00;1,5 & time = 'when'",
        "Date,Time,rate|3/12/24,6:00 PM,1.5|3/13/24,12:00 AM,2|3/14/24,12:00 AM,0 & time = ['Date', 'Time']",
        "when,rate|01/02/2024 18:00,1.5|02/02/2024 00:00,2|03/02/2024 00:00,0 & dates = 'dmy'",
        "when,rate|30-Mar-2024 18:00+01:00,1.5|31-Mar-2024 00:00+01:00,2|01-Apr-2024 01:00+02:00,0 & time = 1"
      })
  void datesAreReadAsPeopleWriteThem(String text, String keys) {
    assertThat(fromFile(text, keys).at("/probes/P/pressure")).isCloseTo(57, within(1e-8));
  }

  @Test
  void theRunStartsAtItsDate() {
    String text =
        TANK.replace("end = 48", "end = 48, start = 2024-02-29")
            + "series.q.points = [[2024-02-28, 1], [2024-02-29T06:00:00, 2]]";
    assertThat(solve(folder, text).at("/probes/P/pressure")).isCloseTo(6 + 2 * 42, within(1e-8));
    solve(folder, text.replace("\"h\"", "\"shift\"")).isRefusal("case.toml:8", "unit of t");
  }

  @Test
  void doubtfulTimesAreRefused() {
    fromFile("t,rate|01/02/2024,1|03/02/2024,0", "time = 't'")
        .isRefusal("q.csv:2", "dates = \"dmy\"");
    fromFile("t,rate|2024-02-28,1|2024-02-30,0", "time = 't'").isRefusal("q.csv:3", "not a date");
    fromFile("t,rate|0,1|5,0|4,1|9,0", "time = 't'").isRefusal("q.csv:4", "out of order");
    assertThat(fromFile("t,rate|45363.75,1|45364,0", "time = 't'").err())
        .contains("outside the run");
    assertThat(fromFile("t,rate|0,1|5,|9,0", "time = 't'").err())
        .contains("q.csv:3", "passed over");
  }

  @Test
  void damagedTablesGiveAnAnswerOrAMessage() {
    Random random = new Random(11);
    Set<Integer> statuses = new TreeSet<>();
    for (int trial = 0; trial < 60; trial++) {
      StringBuilder text =
          new StringBuilder(
              trial % 2 == 0
                  ? "t;rate|12.03.2024 18:00;1,5|13.03.2024 00:00;2"
                  : "name,x,y,rate|A,0.5,0.5,1|B,0.2,0.7,2*3");
      text.setCharAt(random.nextInt(text.length()), "/-:\",;.| 19e".charAt(random.nextInt(12)));
      Product.write(folder.resolve("w.csv"), text.toString().replace('|', '\n'));
      Product.Outcome outcome =
          trial % 2 == 0
              ? fromFile(text.toString(), "time = 't'")
              : solve(folder, Product.BOX + "[[well]]\nfile = 'w.csv'");
      assertThat(outcome.status()).as(text + outcome.err()).isNotEqualTo(1);
      statuses.add(outcome.status());
    }
    assertThat(statuses).contains(0, 2);
  }
}
