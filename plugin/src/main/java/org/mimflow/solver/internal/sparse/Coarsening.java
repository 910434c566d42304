package org.mimflow.solver.internal.sparse;

import org.mimflow.internal.Parallel;

/**
 * Chooses a matrix's coarse unknowns by Ruge and Stüben's first pass within fixed blocks of rows,
 * and interpolates from them by the extended+i formula of De Sterck, Falgout, Nolting and Yang, cut
 * to a few entries a row.
 */
final class Coarsening {
  /** A coupling is strong if it is at least this share of its row's most negative one. */
  private static final double STRONG = 0.25;

  private static final int MOST_WEIGHTS = 3;
  private static final int LEAST_BLOCK = 1 << 16;
  private static final int UNDECIDED = -2;
  private static final int FINE = -1;

  private final SparseMatrix matrix;
  private final int[] starts;
  private final int[] columns;
  private final double[] values;
  private final double[] diagonal;

  /** Each row's strong couplings are moved to its front, and end here. */
  private final int[] strongEnds;

  /** Each unknown's coarse number, or FINE. */
  private final int[] coarse;

  private int coarseCount;

  /** Reorders the entries within the matrix's rows. */
  Coarsening(SparseMatrix matrix, double[] diagonal) {
    this.matrix = matrix;
    this.starts = matrix.starts();
    this.columns = matrix.columns();
    this.values = matrix.values();
    this.diagonal = diagonal;
    this.strongEnds = new int[diagonal.length];
    this.coarse = new int[diagonal.length];
    Parallel.forRange(
        diagonal.length,
        SparseMatrix.GRAIN,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            findStrong(row);
          }
        });
    int block = Math.max(LEAST_BLOCK, diagonal.length / 4 + 1);
    Parallel.forRange(diagonal.length, block, (from, to) -> new Block(from, to).split());
    for (int row = 0; row < coarse.length; row++) {
      coarse[row] = coarse[row] == FINE ? FINE : coarseCount++;
    }
  }

  private void findStrong(int row) {
    double lowest = 0;
    double sum = 0;
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      lowest = values[at] < lowest ? values[at] : lowest;
      sum += values[at];
    }
    int end = starts[row];
    // Smoothing alone settles a row that its diagonal dominates.
    for (int at = end; sum < 0.9 * diagonal[row] && at < starts[row + 1]; at++) {
      if (values[at] < STRONG * lowest) {
        matrix.swap(at, end++);
      }
    }
    strongEnds[row] = end;
  }

  /** A range of rows that is split as if there were no others. */
  private final class Block {
    private final int from;
    private final int to;
    private final BucketQueue queue;

    /** For each of its unknowns, its rows that are strongly coupled to that one. */
    private final int[] leaningStarts;

    private final int[] leaning;

    Block(int from, int to) {
      this.from = from;
      this.to = to;
      this.queue = new BucketQueue(to - from);
      this.leaningStarts = new int[to - from + 2];
      for (int row = from; row < to; row++) {
        for (int at = starts[row]; at < strongEnds[row]; at++) {
          if (holds(columns[at])) {
            leaningStarts[columns[at] - from + 2]++;
          }
        }
      }
      for (int i = 0; i < to - from; i++) {
        leaningStarts[i + 2] += leaningStarts[i + 1];
      }
      this.leaning = new int[leaningStarts[to - from + 1]];
      for (int row = from; row < to; row++) {
        for (int at = starts[row]; at < strongEnds[row]; at++) {
          if (holds(columns[at])) {
            leaning[leaningStarts[columns[at] - from + 1]++] = row;
          }
        }
      }
    }

    private boolean holds(int row) {
      return row >= from && row < to;
    }

    /** Makes coarse, again and again, the unknown that most others lean on. */
    void split() {
      for (int row = from; row < to; row++) {
        coarse[row] = strongEnds[row] == starts[row] ? FINE : UNDECIDED;
        if (coarse[row] == UNDECIDED) {
          queue.add(row - from, leaningStarts[row - from + 1] - leaningStarts[row - from]);
        }
      }
      for (int next; (next = queue.removeHighest()) >= 0; ) {
        decide(from + next, leaningStarts[next], leaningStarts[next + 1]);
      }
    }

    private void decide(int row, int firstLeaning, int endLeaning) {
      if (firstLeaning == endLeaning && reachesCoarse(row)) {
        coarse[row] = FINE;
        return;
      }
      coarse[row] = 0;
      for (int at = firstLeaning; at < endLeaning; at++) {
        if (coarse[leaning[at]] == UNDECIDED) {
          coarse[leaning[at]] = FINE;
          queue.remove(leaning[at] - from);
          shiftSupports(leaning[at], 1);
        }
      }
      shiftSupports(row, -1);
    }

    /** Whether interpolation over two steps finds a coarse unknown. */
    private boolean reachesCoarse(int row) {
      for (int at = starts[row]; at < strongEnds[row]; at++) {
        for (int far = starts[columns[at]]; far < strongEnds[columns[at]]; far++) {
          if (holds(columns[far]) && coarse[columns[far]] >= 0) {
            return true;
          }
        }
      }
      return false;
    }

    private void shiftSupports(int row, int change) {
      for (int at = starts[row]; at < strongEnds[row]; at++) {
        if (holds(columns[at]) && coarse[columns[at]] == UNDECIDED) {
          queue.shift(columns[at] - from, change);
        }
      }
    }
  }

  SparseMatrix interpolation() {
    return SparseMatrix.build(
        coarse.length,
        coarseCount,
        () -> {
          Row sources = new Row(coarse.length);
          return (index, row) -> {
            if (coarse[index] >= 0) {
              row.add(coarse[index], 1);
            } else {
              gatherSources(index, sources);
              keepLargest(sources, -1 / weigh(index, sources), row);
            }
          };
        });
  }

  /** The row itself, then the coarse unknowns within two strong steps of it. */
  private void gatherSources(int index, Row sources) {
    sources.clear();
    sources.add(index, 0);
    for (int at = starts[index]; at < strongEnds[index]; at++) {
      int near = columns[at];
      if (coarse[near] >= 0) {
        sources.add(near, 0);
        continue;
      }
      for (int far = starts[near]; far < strongEnds[near]; far++) {
        if (coarse[columns[far]] >= 0) {
          sources.add(columns[far], 0);
        }
      }
    }
  }

  /** Shares the row's couplings among the sources, and returns what falls on the diagonal. */
  private double weigh(int index, Row sources) {
    for (int at = starts[index]; at < starts[index + 1]; at++) {
      int place = sources.find(columns[at]);
      if (place >= 0 || at >= strongEnds[index] || !distribute(columns[at], values[at], sources)) {
        sources.values[Math.max(place, 0)] += values[at];
      }
    }
    return sources.values[0] > 0 ? sources.values[0] : diagonal[index];
  }

  private boolean distribute(int near, double coupling, Row sources) {
    double total = 0;
    for (int at = starts[near]; at < starts[near + 1]; at++) {
      total += values[at] < 0 && sources.find(columns[at]) >= 0 ? values[at] : 0;
    }
    if (total == 0) {
      return false;
    }
    double share = coupling / total;
    for (int at = starts[near]; at < starts[near + 1]; at++) {
      int place = values[at] < 0 ? sources.find(columns[at]) : -1;
      if (place >= 0) {
        sources.values[place] += share * values[at];
      }
    }
    return true;
  }

  /** The kept weights are scaled to the sum of all, so constants still interpolate exactly. */
  private void keepLargest(Row sources, double scale, Row row) {
    double total = 0;
    for (int at = 1; at < sources.end; at++) {
      total += sources.values[at] *= scale;
    }
    double kept = 0;
    for (int count = 0; count < MOST_WEIGHTS; count++) {
      int best = 0;
      double largest = 0.1 * kept / Math.max(1, count);
      for (int at = 1; at < sources.end; at++) {
        if (sources.values[at] > largest) {
          best = at;
          largest = sources.values[at];
        }
      }
      if (best == 0) {
        break;
      }
      row.add(coarse[sources.columns[best]], largest);
      kept += largest;
      sources.values[best] = 0;
    }
    for (int at = row.start; at < row.end; at++) {
      row.values[at] *= total / kept;
    }
  }
}
