package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntArrayList;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.util.Memory;

/**
 * The eliminated rows of a sequence of {@link FrontalMatrix}s, laid out in the order that
 * substitution reads them. Pivots go four at a time: the inverse of their triangle, then four
 * entries for each later unknown. Most fronts are too small to gain from vector instructions.
 */
public final class CholeskyFactor {
  private static final int TRIANGLE = 10;

  /** Among the panels, it stands before the number of one that is rounded. */
  private static final int ROUNDED = -1;

  /** The thread that adds the first front makes room, which spreads the page faults. */
  private double[] values = {};

  private final RoundedPanels rounded;
  private double length;
  private final IntArrayList unknowns = new IntArrayList();

  /**
   * For each panel: where its pivots start among the unknowns, where they end, and where its front
   * ends.
   */
  private final IntArrayList panels = new IntArrayList();

  private int[] places = {};
  private int[] bounds = {};
  private int filled;

  /** It is complete once each front that was {@link #reserve reserved} has been added. */
  public CholeskyFactor() {
    this(Lanes.SCALAR);
  }

  /** One whose long rows are {@link RoundedPanels} in these lanes. */
  public CholeskyFactor(Lanes rounding) {
    this.rounded = new RoundedPanels(rounding);
  }

  /** The exact factor of one eliminated front. */
  public static CholeskyFactor of(FrontalMatrix front, int pivots, int[] rowPlaces) {
    CholeskyFactor factor = new CholeskyFactor();
    factor.reserve(rowPlaces.length, pivots);
    factor.add(front, pivots, rowPlaces);
    return factor;
  }

  public void reserve(int size, int pivots) {
    for (int from = 0; from < pivots; from += RoundedPanels.PIVOTS) {
      int to = Math.min(pivots, from + RoundedPanels.PIVOTS);
      int end = rounded.takes(to - from, size - to) ? to : size;
      for (int k = from; k < to; k += 4) {
        length += TRIANGLE + 4.0 * (end - Math.min(to, k + 4));
      }
      if (end < size) {
        rounded.reserve(to - from, size - to);
      }
    }
  }

  /** Adds an eliminated front, whose rows stand for these places of a vector. */
  public void add(FrontalMatrix front, int pivots, int[] rowPlaces) {
    values =
        values.length < length ? new double[Memory.length(length, "the coarse factor")] : values;
    int first = unknowns.size();
    for (int place : rowPlaces) {
      unknowns.add(place);
    }
    for (int from = 0; from < pivots; from += RoundedPanels.PIVOTS) {
      int to = Math.min(pivots, from + RoundedPanels.PIVOTS);
      int end = rounded.takes(to - from, rowPlaces.length - to) ? to : rowPlaces.length;
      for (int k = from; k < to; k += 4) {
        addPanel(front.rows, k, Math.min(4, to - k), end, first);
      }
      if (end < rowPlaces.length) {
        panels.add(ROUNDED, rounded.add(front.rows, from, to, first), 0);
      }
    }
    if (pivots > 0 && filled == values.length) {
      places = unknowns.toArray();
      bounds = panels.toArray();
    }
  }

  private void addPanel(double[][] rows, int k, int count, int end, int first) {
    panels.add(first + k, first + k + count, first + end);
    invertTriangle(rows, k, count);
    for (int i = 0; i < count; i++) {
      spread(rows[k + i], k + count, end, filled + TRIANGLE + i);
    }
    filled += TRIANGLE + 4 * (end - k - count);
  }

  private void spread(double[] row, int from, int to, int at) {
    for (int j = from; j < to; j++, at += 4) {
      values[at] = row[j];
    }
  }

  private void invertTriangle(double[][] rows, int k, int count) {
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = i == j ? 1 : 0;
        for (int m = j; m < i; m++) {
          sum -= rows[k + m][k + i] * values[filled + m * (m + 1) / 2 + j];
        }
        values[filled + i * (i + 1) / 2 + j] = sum / rows[k + i][k + i];
      }
    }
  }

  /** Forward substitution, in place. */
  public void forward(double[] x) {
    for (int panel = 0, at = 0; panel < bounds.length; panel += 3) {
      if (bounds[panel] == ROUNDED) {
        rounded.forward(bounds[panel + 1], places, x);
      } else {
        at = forward(x, at, bounds[panel], bounds[panel + 1], bounds[panel + 2]);
      }
    }
  }

  /** A short panel repeats its last pivot with zeros, and writes the true value last. */
  private int forward(double[] x, int at, int first, int later, int end) {
    double[] a = values;
    int p0 = places[first];
    int p1 = places[Math.min(first + 1, later - 1)];
    int p2 = places[Math.min(first + 2, later - 1)];
    int p3 = places[later - 1];
    double y0 = a[at] * x[p0];
    double y1 = a[at + 1] * x[p0] + a[at + 2] * x[p1];
    double y2 = a[at + 3] * x[p0] + a[at + 4] * x[p1] + a[at + 5] * x[p2];
    double y3 = (a[at + 6] * x[p0] + a[at + 7] * x[p1]) + (a[at + 8] * x[p2] + a[at + 9] * x[p3]);
    x[p3] = y3;
    x[p2] = y2;
    x[p1] = y1;
    x[p0] = y0;
    at += TRIANGLE;
    for (int j = later; j < end; j++, at += 4) {
      x[places[j]] -= (a[at] * y0 + a[at + 1] * y1) + (a[at + 2] * y2 + a[at + 3] * y3);
    }
    return at;
  }

  /** Completes {@link #forward}, once the unknowns that are no pivots hold their solution. */
  public void backward(double[] x) {
    for (int panel = bounds.length - 3, at = values.length; panel >= 0; panel -= 3) {
      if (bounds[panel] == ROUNDED) {
        rounded.backward(bounds[panel + 1], places, x);
      } else {
        at = backward(x, at, bounds[panel], bounds[panel + 1], bounds[panel + 2]);
      }
    }
  }

  /** Downwards throughout: memory is read four times faster in one steady direction. */
  private int backward(double[] x, int at, int first, int later, int end) {
    double[] a = values;
    int p0 = places[first];
    int p1 = places[Math.min(first + 1, later - 1)];
    int p2 = places[Math.min(first + 2, later - 1)];
    int p3 = places[later - 1];
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int j = end - 1; j >= later; j--, at -= 4) {
      double known = x[places[j]];
      s3 += a[at - 1] * known;
      s2 += a[at - 2] * known;
      s1 += a[at - 3] * known;
      s0 += a[at - 4] * known;
    }
    at -= TRIANGLE;
    s0 = x[p0] - s0;
    s1 = x[p1] - s1;
    s2 = x[p2] - s2;
    s3 = x[p3] - s3;
    x[p3] = a[at + 9] * s3;
    x[p2] = a[at + 5] * s2 + a[at + 8] * s3;
    x[p1] = a[at + 2] * s1 + a[at + 4] * s2 + a[at + 7] * s3;
    x[p0] = (a[at] * s0 + a[at + 1] * s1) + (a[at + 3] * s2 + a[at + 6] * s3);
    return at;
  }
}
