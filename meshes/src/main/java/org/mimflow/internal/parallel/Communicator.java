package org.mimflow.internal.parallel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.util.Memory;

/**
 * The processes, or ranks, that solve one model together. Every rank must make the same calls in
 * the same order, and all get the same answer.
 */
public interface Communicator {
  /** The communicator of one process, which holds the whole model. */
  Communicator SELF =
      new Communicator() {
        @Override
        public int rank() {
          return 0;
        }

        @Override
        public int size() {
          return 1;
        }

        @Override
        public double[] sum(double... values) {
          return values;
        }

        @Override
        public double[] max(double... values) {
          return values;
        }

        @Override
        public List<double[]> gather(double... values) {
          return List.of(values);
        }

        @Override
        public double[] swap(int[] ranks, int[] starts, double[] values) {
          return values;
        }

        @Override
        public int[] partition(int[] starts, int[] neighbours) {
          return new int[starts.length - 1];
        }
      };

  int rank();

  int size();

  /** Adds up entry by entry, in place. */
  double[] sum(double... values);

  /** The largest of each entry, in place. */
  double[] max(double... values);

  /** Every rank's values, which may be any number, by rank. */
  List<double[]> gather(double... values);

  /**
   * Sends a stretch of values to each listed rank, and returns what they send for the same
   * stretches.
   */
  double[] swap(int[] ranks, int[] starts, double[] values);

  /** A rank for each vertex of a graph in compressed rows, which every rank passes whole. */
  int[] partition(int[] starts, int[] neighbours);

  /** Whether something holds on any rank. Each waits until all have asked. */
  default boolean any(boolean holds) {
    return max(holds ? 1 : 0)[0] > 0;
  }

  /** The values of the lowest rank that has some. */
  default double[] first(double... values) {
    return gather(values).stream().filter(some -> some.length > 0).findFirst().orElse(values);
  }

  /** All ranks' rows of one length, in rising order of their first entries. */
  default List<double[]> gatherRows(int length, double[] rows) {
    return gather(rows).stream()
        .flatMap(
            some ->
                IntStream.range(0, some.length / length)
                    .mapToObj(i -> Arrays.copyOfRange(some, i * length, (i + 1) * length)))
        .sorted(Comparator.comparingDouble(row -> row[0]))
        .toList();
  }

  /** Where the largest of all ranks' values is among ours, or -1 if it is not. */
  default int largest(double[] values) {
    int best = -1;
    for (int i = 0; i < values.length; i++) {
      best = best < 0 || values[i] > values[best] ? i : best;
    }
    double ours = best < 0 ? Double.NEGATIVE_INFINITY : values[best];
    return max(ours)[0] == ours ? best : -1;
  }

  default String first(String text) {
    int[] letters =
        Arrays.stream(first(text.codePoints().asDoubleStream().toArray()))
            .mapToInt(letter -> (int) letter)
            .toArray();
    return new String(letters, 0, letters.length);
  }

  /** Numbers things rank by rank: the number of this rank's first, and the count of all. */
  default int[] number(int count) {
    long[] counts = gather(count).stream().mapToLong(one -> (long) one[0]).toArray();
    int total = Memory.length((double) Arrays.stream(counts).sum(), "the model");
    return new int[] {(int) Arrays.stream(counts, 0, rank()).sum(), total};
  }
}
