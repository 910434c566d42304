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
  /** A panel's head: its triangle, and then the unit of its other entries. */
  private static final int TRIANGLE = 10;

  private static final int HEAD = TRIANGLE + 1;

  /** Among the panels, it stands before the number of one that is rounded. */
  private static final int ROUNDED = -1;

  /** The thread that adds the first front makes room, which spreads the page faults. */
  private double[] values = {};

  /**
   * Unless it is exact, the values hold only the heads, and these the entries for later unknowns.
   */
  private float[] shortened = {};

  private final boolean exact;
  private final RoundedPanels rounded;
  private double heads;
  private double entries;
  private final IntArrayList unknowns = new IntArrayList();

  /**
   * For each panel: where its pivots start among the unknowns, where they end, and where its front
   * ends.
   */
  private final IntArrayList panels = new IntArrayList();

  private int[] places = {};
  private int[] bounds = {};
  private int filled;
  private int shortenedFilled;

  /** It is complete once each front that was {@link #reserve reserved} has been added. */
  public CholeskyFactor() {
    this(true, Lanes.SCALAR);
  }

  /** One in single precision, whose long rows are {@link RoundedPanels} in these lanes. */
  public CholeskyFactor(Lanes rounding) {
    this(false, rounding);
  }

  private CholeskyFactor(boolean exact, Lanes rounding) {
    this.exact = exact;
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
        heads += HEAD;
        entries += 4.0 * (end - Math.min(to, k + 4));
      }
      if (end < size) {
        rounded.reserve(to - from, size - to);
      }
    }
  }

  /** Adds an eliminated front, whose rows stand for these places of a vector. */
  public void add(FrontalMatrix front, int pivots, int[] rowPlaces) {
    if (values.length < heads) {
      values = new double[Memory.length(heads + (exact ? entries : 0), "the coarse factor")];
      shortened = new float[Memory.length(exact ? 0 : entries, "the coarse factor")];
    }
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
    double unit = values[filled + TRIANGLE] = exact ? 1 : rows[k][k];
    filled += HEAD;
    for (int i = 0; i < count; i++) {
      if (exact) {
        spread(rows[k + i], k + count, end, filled + i);
      } else {
        shorten(rows[k + i], k + count, end, 1 / unit, shortenedFilled + i);
      }
    }
    filled += exact ? 4 * (end - k - count) : 0;
    shortenedFilled += exact ? 0 : 4 * (end - k - count);
  }

  private void spread(double[] row, int from, int to, int at) {
    for (int j = from; j < to; j++, at += 4) {
      values[at] = row[j];
    }
  }

  private void shorten(double[] row, int from, int to, double scale, int at) {
    for (int j = from; j < to; j++, at += 4) {
      shortened[at] = (float) (scale * row[j]);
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
    for (int panel = 0, head = 0, passed = 0; panel < bounds.length; panel += 3) {
      if (bounds[panel] == ROUNDED) {
        rounded.forward(bounds[panel + 1], places, x);
      } else {
        forward(x, head + (exact ? passed : 0), passed, panel);
        head += HEAD;
        passed += 4 * (bounds[panel + 2] - bounds[panel + 1]);
      }
    }
  }

  /** A short panel repeats its last pivot with zeros, and writes the true value last. */
  private void forward(double[] x, int at, int passed, int panel) {
    int first = bounds[panel];
    int later = bounds[panel + 1];
    int end = bounds[panel + 2];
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
    if (exact) {
      for (int j = later, i = at + HEAD; j < end; j++, i += 4) {
        x[places[j]] -= (a[i] * y0 + a[i + 1] * y1) + (a[i + 2] * y2 + a[i + 3] * y3);
      }
      return;
    }
    float[] b = shortened;
    double unit = a[at + TRIANGLE];
    for (int j = later, i = passed; j < end; j++, i += 4) {
      x[places[j]] -= unit * ((b[i] * y0 + b[i + 1] * y1) + (b[i + 2] * y2 + b[i + 3] * y3));
    }
  }

  /** Completes {@link #forward}, once the unknowns that are no pivots hold their solution. */
  public void backward(double[] x) {
    for (int panel = bounds.length - 3, head = (int) heads, passed = (int) entries;
        panel >= 0;
        panel -= 3) {
      if (bounds[panel] == ROUNDED) {
        rounded.backward(bounds[panel + 1], places, x);
      } else {
        head -= HEAD;
        passed -= 4 * (bounds[panel + 2] - bounds[panel + 1]);
        backward(x, head + (exact ? passed : 0), passed, panel);
      }
    }
  }

  /** Downwards throughout: memory is read four times faster in one steady direction. */
  private void backward(double[] x, int at, int passed, int panel) {
    int first = bounds[panel];
    int later = bounds[panel + 1];
    int end = bounds[panel + 2];
    double[] a = values;
    int p0 = places[first];
    int p1 = places[Math.min(first + 1, later - 1)];
    int p2 = places[Math.min(first + 2, later - 1)];
    int p3 = places[later - 1];
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    if (exact) {
      for (int j = end - 1, i = at + HEAD + 4 * (j - later); j >= later; j--, i -= 4) {
        double known = x[places[j]];
        s3 += a[i + 3] * known;
        s2 += a[i + 2] * known;
        s1 += a[i + 1] * known;
        s0 += a[i] * known;
      }
    } else {
      float[] b = shortened;
      for (int j = end - 1, i = passed + 4 * (j - later); j >= later; j--, i -= 4) {
        double known = x[places[j]];
        s3 += b[i + 3] * known;
        s2 += b[i + 2] * known;
        s1 += b[i + 1] * known;
        s0 += b[i] * known;
      }
    }
    double unit = a[at + TRIANGLE];
    s0 = x[p0] - unit * s0;
    s1 = x[p1] - unit * s1;
    s2 = x[p2] - unit * s2;
    s3 = x[p3] - unit * s3;
    x[p3] = a[at + 9] * s3;
    x[p2] = a[at + 5] * s2 + a[at + 8] * s3;
    x[p1] = a[at + 2] * s1 + a[at + 4] * s2 + a[at + 7] * s3;
    x[p0] = (a[at] * s0 + a[at + 1] * s1) + (a[at + 3] * s2 + a[at + 6] * s3);
  }
}
