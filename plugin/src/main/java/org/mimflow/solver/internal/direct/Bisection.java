package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;

/**
 * Orders cells, or their {@link Families}, so that parting the list, again and again, cuts few
 * unknowns. Each cut starts as a plane, and a wide one is then improved by the method of Fiduccia
 * and Mattheyses (1982).
 */
final class Bisection {
  /** Below this many cells the longest extent is cut, without trying each axis. */
  private static final int TRIALS_FROM = 32;

  /**
   * A cut is improved if eliminating it takes more operations than this for each cell, as in 3D.
   */
  private static final double IMPROVED_FROM = 1000;

  /** From so many on, the cut across each axis is improved before one is chosen. */
  private static final double COMPARED_FROM = 1e5;

  /** The share of the cells by which an improved cut may leave the middle. */
  private static final double IMBALANCE = 0.16;

  private static final int MOST_PASSES = 6;

  final int[] cells;
  private final int[] places;
  private final double unit;
  private final int trialsFrom;
  private final CellGraph graph;
  private final int[] starts;

  /**
   * By cell, while its cut is improved: whether it is in the upper part, and whether it has moved.
   */
  private final boolean[] upper;

  private final boolean[] moved;

  Bisection(Families families) {
    this.graph = families.graph();
    this.starts = families.starts();
    this.unit = families.unit();
    this.trialsFrom = TRIALS_FROM / families.cells();
    this.cells = new int[graph.cells()];
    Arrays.setAll(cells, cell -> cell);
    this.places = cells.clone();
    this.upper = new boolean[cells.length];
    this.moved = new boolean[cells.length];
  }

  /**
   * Parts a stretch of the list, and returns where its upper part starts. Other threads may part
   * other stretches, since they move cells only within those.
   */
  int part(int low, int high) {
    double[][] centres = graph.centres();

    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < centres.length; axis++) {
      double cost =
          high - low < trialsFrom
              ? -extent(low, high, centres[axis])
              : cut(low, high, centres[axis]);
      if (cost <= least) {
        best = axis;
        least = cost;
      }
    }
    if (high - low < trialsFrom || best < centres.length - 1) {
      select(low, high, centres[best]);
    }
    double operations = Math.pow(unit * least, 3) / (high - low);
    return operations < IMPROVED_FROM || IMBALANCE * (high - low) < 1
        ? (low + high) >>> 1
        : operations < COMPARED_FROM ? new Improvement(low, high).run() : improveEach(low, high);
  }

  /** Improves the cut across each axis, and keeps the least for the sizes of its parts. */
  private int improveEach(int low, int high) {
    int[] best = {};
    int bestMiddle = 0;
    double least = Double.POSITIVE_INFINITY;
    for (double[] keys : graph.centres()) {
      select(low, high, keys);
      int middle = new Improvement(low, high).run();
      double cost =
          unknownsBetween(low, middle, high) / Math.sqrt((double) (middle - low) * (high - middle));
      if (cost < least) {
        least = cost;
        bestMiddle = middle;
        best = Arrays.copyOfRange(cells, low, high);
      }
    }
    System.arraycopy(best, 0, cells, low, best.length);
    locate(low, high);
    return bestMiddle;
  }

  private void locate(int low, int high) {
    for (int i = low; i < high; i++) {
      places[cells[i]] = i;
    }
  }

  private double extent(int low, int high, double[] keys) {
    double least = keys[cells[low]];
    double most = least;
    for (int i = low; i < high; i++) {
      least = Math.min(least, keys[cells[i]]);
      most = Math.max(most, keys[cells[i]]);
    }
    return most - least;
  }

  private int cut(int low, int high, double[] keys) {
    select(low, high, keys);
    return unknownsBetween(low, (low + high) >>> 1, high);
  }

  private int unknownsBetween(int low, int middle, int high) {
    int count = 0;
    for (int i = low; i < middle; i++) {
      count += unknownsTowards(cells[i], middle, high);
    }
    return count;
  }

  private int unknownsTowards(int cell, int from, int to) {
    int count = 0;
    for (int at = graph.starts()[cell]; at < graph.starts()[cell + 1]; at++) {
      int face = graph.faceOf()[at];
      count += isWithin(graph.across(cell, face), from, to) ? starts[face + 1] - starts[face] : 0;
    }
    return count;
  }

  private boolean isWithin(int cell, int from, int to) {
    return cell >= 0 && places[cell] >= from && places[cell] < to;
  }

  /**
   * Hoare's selection of the lower half. Ties go by cell number, which keeps a grid's cuts
   * straight.
   */
  private void select(int low, int high, double[] keys) {
    int middle = (low + high) >>> 1;
    for (int left = low, right = high - 1; left < right; ) {
      int pivot =
          cells[
              left
                  + (int)
                      ((((left + 31L * right) * 0x9E3779B97F4A7C15L) >>> 33) % (right - left + 1))];
      int i = left;
      int j = right;
      while (i <= j) {
        while (before(cells[i], pivot, keys)) {
          i++;
        }
        while (before(pivot, cells[j], keys)) {
          j--;
        }
        if (i <= j) {
          int swapped = cells[i];
          cells[i++] = cells[j];
          cells[j--] = swapped;
        }
      }
      left = j < middle ? i : left;
      right = middle < i ? j : right;
    }
    locate(low, high);
  }

  private static boolean before(int one, int other, double[] keys) {
    float first = (float) keys[one];
    float second = (float) keys[other];
    return first < second || (first == second && one < other);
  }

  /**
   * A pass moves the cell that gains most, each at most once, and then goes back to the best cut
   * that it met.
   */
  private final class Improvement {
    /** Greater gains count as this. */
    private static final int MOST_GAIN = 40;

    private final int low;
    private final int high;
    private final int slack;

    /**
     * By gain: cells to move, the latest last. One whose gain has changed is also listed under the
     * new.
     */
    private final IntArrayList[] buckets = new IntArrayList[2 * MOST_GAIN + 1];

    private int top;

    /** How many cells the upper part has gained. */
    private int tilt;

    Improvement(int low, int high) {
      this.low = low;
      this.high = high;
      this.slack = (int) (IMBALANCE * (high - low));
      Arrays.setAll(buckets, gain -> new IntArrayList());
    }

    int run() {
      for (int i = low; i < high; i++) {
        upper[cells[i]] = i >= (low + high) >>> 1;
      }
      boolean gained = true;
      for (int pass = 0; gained && pass < MOST_PASSES; pass++) {
        gained = pass();
      }
      int middle = low;
      for (int i = low; i < high; i++) {
        int cell = cells[i];
        if (!upper[cell]) {
          cells[i] = cells[middle];
          cells[middle++] = cell;
        }
      }
      locate(low, high);
      return middle;
    }

    private boolean pass() {
      Arrays.stream(buckets).forEach(IntArrayList::clear);
      int patience = 0;
      for (int i = low; i < high; i++) {
        patience += offer(cells[i]) ? 1 : 0;
      }
      IntArrayList moves = new IntArrayList();
      int kept = 0;
      for (int total = 0, best = 0, cell;
          moves.size() < kept + patience && (cell = next()) >= 0; ) {
        total += weight(cell, true) - weight(cell, false);
        flip(cell);
        moved[cell] = true;
        moves.add(cell);
        if (total > best) {
          best = total;
          kept = moves.size();
        }
        for (int at = graph.starts()[cell]; at < graph.starts()[cell + 1]; at++) {
          int other = graph.across(cell, graph.faceOf()[at]);
          if (isWithin(other, low, high) && !moved[other]) {
            offer(other);
          }
        }
      }
      for (int i = 0; i < moves.size(); i++) {
        moved[moves.get(i)] = false;
        if (i >= kept) {
          flip(moves.get(i));
        }
      }
      return kept > 0;
    }

    private void flip(int cell) {
      upper[cell] = !upper[cell];
      tilt += upper[cell] ? 1 : -1;
    }

    /** A cell's unknowns on the cut, or those towards its own part. */
    private int weight(int cell, boolean onCut) {
      int count = 0;
      for (int at = graph.starts()[cell]; at < graph.starts()[cell + 1]; at++) {
        int face = graph.faceOf()[at];
        int other = graph.across(cell, face);
        if (other != cell && isWithin(other, low, high) && (upper[other] != upper[cell]) == onCut) {
          count += starts[face + 1] - starts[face];
        }
      }
      return count;
    }

    private int bucket(int cell) {
      int cut = weight(cell, true);
      return cut == 0
          ? -1
          : MOST_GAIN + Math.max(-MOST_GAIN, Math.min(MOST_GAIN, cut - weight(cell, false)));
    }

    private boolean offer(int cell) {
      int bucket = bucket(cell);
      if (bucket >= 0) {
        buckets[bucket].add(cell);
        top = Math.max(top, bucket);
      }
      return bucket >= 0;
    }

    private int next() {
      while (top > 0 || !buckets[0].isEmpty()) {
        if (buckets[top].isEmpty()) {
          top--;
          continue;
        }
        int cell = buckets[top].removeLast();
        if (!moved[cell]
            && bucket(cell) == top
            && Math.abs(tilt + (upper[cell] ? -1 : 1)) <= slack) {
          return cell;
        }
      }
      return -1;
    }
  }
}
