package org.mimflow.app.internal.casefile;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.internal.util.Words;

/**
 * A field's {@code values}: one number for all cells, one list with x fastest, or lists nested as
 * [z][y][x].
 */
final class GridValues {
  private static final String KEY = "values";

  private final Entry entry;
  private final List<Integer> shape = new ArrayList<>();
  private final DoubleArrayList numbers = new DoubleArrayList();

  private GridValues(Entry entry) {
    this.entry = entry;
  }

  static double[] read(Entry entry, Grid grid) {
    if (entry.value(KEY) instanceof Number) {
      double[] values = grid.newValues(entry.origin(KEY));
      Arrays.fill(values, entry.number(KEY));
      return values;
    }
    return new GridValues(entry).on(grid);
  }

  private double[] on(Grid grid) {
    List<?> items = entry.items(KEY);
    for (Object level = items; level instanceof List<?> list; ) {
      shape.add(list.size());
      level = list.isEmpty() ? "" : list.get(0);
    }
    List<Integer> wanted = new ArrayList<>();
    for (int cells : grid.cells()) {
      wanted.add(0, cells);
    }
    if (!shape.equals(wanted) && !shape.equals(List.of(grid.size()))) {
      throw entry.error(
          KEY,
          "values has the shape "
              + shape
              + ", and the grid needs "
              + wanted
              + ", since x runs fastest; transpose the values, or correct grid.cells");
    }
    collect(items, 0);
    return numbers.toArray();
  }

  private void collect(Object value, int depth) {
    if (depth < shape.size()) {
      if (!(value instanceof List<?> list) || list.size() != shape.get(depth)) {
        throw entry.error(KEY, "the rows of values differ in length; make them equal");
      }
      list.forEach(item -> collect(item, depth + 1));
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      numbers.add(number.doubleValue());
    } else {
      throw entry.error(
          KEY,
          "item "
              + numbers.size()
              + " of values, counting from 0, is "
              + Words.quote(value.toString())
              + "; give a finite number for every cell");
    }
  }
}
