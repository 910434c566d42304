package org.mimflow.app.internal.data.deck;

import java.util.function.IntUnaryOperator;
import org.mimflow.internal.util.DoubleList;
import org.mimflow.internal.util.IntList;

/** Values with repeat counts, which take no more memory than their text. */
final class Runs {
  long count;

  private final DoubleList values = new DoubleList();

  /** The places among the values of those that repeat, and how often. */
  private final IntList repeated = new IntList();

  private final DoubleList times = new DoubleList();

  void add(long repeats, double value) {
    if (repeats != 1) {
      repeated.add(values.size());
      times.add((double) repeats);
    }
    values.add(value);
    count += repeats;
  }

  /** Writes all but the NaNs to the cells that a function gives for their places. */
  void spread(double[] array, IntUnaryOperator cells) {
    for (int run = 0, next = 0, at = 0; run < values.size(); run++) {
      double value = values.get(run);
      int end =
          at + (next < repeated.size() && repeated.get(next) == run ? (int) times.get(next++) : 1);
      for (; at < end; at++) {
        if (!Double.isNaN(value)) {
          array[cells.applyAsInt(at)] = value;
        }
      }
    }
  }
}
