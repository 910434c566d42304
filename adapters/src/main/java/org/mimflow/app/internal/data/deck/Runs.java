package org.mimflow.app.internal.data.deck;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.function.IntUnaryOperator;

/** Values with repeat counts, which take no more memory than their text. */
final class Runs {
  long count;

  private final DoubleArrayList values = new DoubleArrayList();

  /** The places among the values of those that repeat, and how often. */
  private final IntArrayList repeated = new IntArrayList();

  private final DoubleArrayList times = new DoubleArrayList();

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
