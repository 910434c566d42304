package org.mimflow.solver.internal.direct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Prefetch;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;

/**
 * The long rows of a {@link CholeskyFactor} that is only a preconditioner, in single precision.
 * Substitution waits for memory, so it takes half the time. Each row is kept over its diagonal
 * entry, which leaves no units. A register runs along two rows at once.
 */
final class RoundedPanels {
  /** The most pivots of a panel. */
  static final int PIVOTS = 32;

  /** With fewer pivots or later unknowns, the work around the rows costs more than they save. */
  private static final int LEAST_PIVOTS = 8;

  private static final int LEAST_LATER = 64;

  /**
   * Its pivots are the places from {@code first} to {@code later}, and its entries start at {@code
   * at}.
   */
  private record Panel(int first, int later, int end, int at, double[] diagonal) {}

  private final Lanes lanes;
  private final List<Panel> panels = new ArrayList<>();
  private double length;
  private int filled;
  private float[] values = {};

  /** The later unknowns, and then a register for each row of a pair. */
  private double[] work = {};

  /** With scalar lanes it takes none, since converting would cost all that is saved. */
  RoundedPanels(Lanes lanes) {
    this.lanes = lanes;
  }

  boolean takes(int pivots, int later) {
    return lanes.width > 1 && pivots >= LEAST_PIVOTS && later >= LEAST_LATER;
  }

  private int registers(int later) {
    return (later + lanes.width - 1) / lanes.width;
  }

  /** The entries of two rows, as {@link Lanes#addPair} reads them. */
  private int perPair(int later) {
    return 2 * registers(later) + 2;
  }

  /** The entries of a panel, whose rows go in pairs. */
  private int entries(int pivots, int later) {
    return (pivots + 1) / 2 * perPair(later);
  }

  void reserve(int pivots, int later) {
    length += (double) entries(pivots, later) * lanes.width;
  }

  /**
   * Takes the rows of a front from {@code from} to {@code to}, right of their triangle, and returns
   * the panel's number.
   *
   * @param offset where the front's places start
   */
  int add(double[][] rows, int from, int to, int offset) {
    int later = rows.length - to;
    values =
        values.length < length ? new float[Memory.length(length, "the coarse factor")] : values;
    work = work.length < later + 3 * lanes.width ? new double[2 * later] : work;
    double[] diagonal = new double[to - from];
    panels.add(new Panel(offset + from, offset + to, offset + rows.length, filled, diagonal));
    for (int k = 0; k < diagonal.length; k++) {
      diagonal[k] = rows[from + k][from + k];
      round(
          rows[from + k],
          to,
          later,
          1 / diagonal[k],
          (filled + k / 2 * perPair(later) + k % 2) * lanes.width);
    }
    filled += entries(diagonal.length, later);
    return panels.size() - 1;
  }

  private void round(double[] row, int from, int count, double scale, int at) {
    for (int j = 0; j != count; j++) {
      values[at + j + (j & -lanes.width)] = (float) (scale * row[from + j]);
    }
  }

  /** Takes from the later unknowns what the pivots' values give them. */
  void forward(int number, int[] places, double[] x) {
    Panel panel = panels.get(number);
    int later = panel.end - panel.later;
    int count = registers(later);
    prefetch(panel);
    Vectors.clear(work, 0, count * lanes.width);
    for (int k = 0, at = panel.at; k < panel.diagonal.length; k += 2, at += perPair(later)) {
      for (int i = 0; i < 2; i++) {
        double value =
            k + i < panel.diagonal.length
                ? panel.diagonal[k + i] * x[places[panel.first + k + i]]
                : 0;
        Arrays.fill(work, (count + i) * lanes.width, (count + i + 1) * lanes.width, value);
      }
      lanes.addPairTransposed(1, values, at, count, work, count, work);
    }
    for (int j = 0; j != later; j++) {
      x[places[panel.later + j]] -= work[j];
    }
  }

  /** The transpose of {@link #forward}. */
  void backward(int number, int[] places, double[] x) {
    Panel panel = panels.get(number);
    int later = panel.end - panel.later;
    int count = registers(later);
    prefetch(panel);
    for (int j = 0; j != later; j++) {
      work[j] = x[places[panel.later + j]];
    }
    for (int k = 0, at = panel.at; k < panel.diagonal.length; k += 2, at += perPair(later)) {
      Vectors.clear(work, later, (count + 2) * lanes.width);
      lanes.addPair(1, values, at, 0, count, work, count, work);
      for (int i = 0; i < 2 && k + i < panel.diagonal.length; i++) {
        x[places[panel.first + k + i]] -= panel.diagonal[k + i] * total(count + i);
      }
    }
  }

  private void prefetch(Panel panel) {
    int count = entries(panel.diagonal.length, panel.end - panel.later);
    Prefetch.of(values, panel.at * lanes.width, count * lanes.width);
  }

  private double total(int register) {
    double sum = 0;
    for (int at = register * lanes.width, end = at + lanes.width; at != end; at++) {
      sum += work[at];
    }
    return sum;
  }
}
