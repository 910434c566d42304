package org.mimflow.app.internal.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.internal.util.Words;

/** Rows of text in aligned columns. */
public final class TextTable {
  private final List<String[]> rows = new ArrayList<>();

  /** Doubles are written to six digits. */
  public TextTable add(Object... cells) {
    rows.add(
        Arrays.stream(cells)
            .map(
                cell ->
                    cell instanceof Double number
                        ? Words.number(number)
                        : Words.printable(cell.toString()))
            .toArray(String[]::new));
    return this;
  }

  /** The rows after a blank line, or nothing if there is only a heading. */
  @Override
  public String toString() {
    int[] widths = new int[rows.stream().mapToInt(row -> row.length).max().orElse(0)];
    for (String[] row : rows) {
      for (int i = 0; i < row.length; i++) {
        widths[i] = Math.max(widths[i], row[i].length());
      }
    }
    StringBuilder text = new StringBuilder("\n");
    for (String[] row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.length; i++) {
        line.append(row[i]).append(" ".repeat(widths[i] - row[i].length() + 3));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return rows.size() < 2 ? "" : text.toString();
  }

  /** The cells, with the heading first. */
  public List<List<String>> rows() {
    return rows.stream().map(List::of).toList();
  }
}
