package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.FluxModes;

/**
 * How the reduced mass matrix is made by sum factorization.
 *
 * <p>For each pair of components, contracting the weight with tables of products of 1D functions
 * gives all distinct raw entries. Each reduced entry is then a signed sum of four of them.
 */
final class MassPlan {
  /**
   * By {@link Resistance#block}: what takes its weights to its raw entries, and where they start.
   */
  final Table[][] contractions;

  final int[] starts;

  /** The raw entries, and after them one that stays zero. */
  final int rawEntries;

  /** Four raw entries for each reduced one, by rows of the lower triangle. */
  final int[] picks;

  /**
   * The shape of a cell's whole system: fluxes, pressures, face values. It starts with the
   * interior's.
   */
  final Skyline system;

  final Skyline interior;
  final int points;

  private final FluxModes modes;
  private final Table[][] values;

  /** By block and axis. */
  private final Table[][] products;

  MassPlan(CellOperators cells) {
    this.modes = cells.modes;
    this.values = cells.evaluation.values();
    this.points = Tensors.power(values[0][0].rows(), modes.dimension);
    // After the fluxes come the pressures and face values, each coupled to one flux from a diagonal
    // on.
    int[] first = new int[modes.size + cells.pressures + cells.model.traces.perCell()];
    for (int row = modes.size; row < first.length; row++) {
      first[row] = Math.max(modes.interior, row - modes.size - 1 + modes.interior);
    }
    this.system = new Skyline(cells.model.lanes, first);
    this.interior = Skyline.full(cells.model.lanes, modes.interior);
    this.products = new Table[Resistance.block(0, modes.dimension)][modes.dimension];
    this.starts = new int[products.length];
    int count = 0;
    for (int a = 0; a < modes.dimension; a++) {
      for (int b = 0; b <= a; b++) {
        int block = Resistance.block(a, b);
        int entries = 1;
        for (int axis = 0; axis < modes.dimension; axis++) {
          products[block][axis] = pairs(values[a][axis], values[b][axis]);
          entries *= products[block][axis].rows();
        }
        starts[block] = count;
        count += entries;
      }
    }
    this.rawEntries = count + 1;
    this.picks = new int[Memory.length(2.0 * modes.size * (modes.size + 1), "a cell's matrix")];
    Parallel.forRange(modes.size, 32, this::pick);
    this.contractions = Arrays.stream(products).map(Contraction::fused).toArray(Table[][]::new);
  }

  /** A table with itself needs only the pairs in a lower triangle. */
  private static Table pairs(Table left, Table right) {
    int count = pair(left, right, left.columns() - 1, right.columns() - 1) + 1;
    double[] entries = new double[count * left.rows()];
    for (int i = 0; i < left.columns(); i++) {
      for (int j = 0; j < right.columns(); j++) {
        for (int q = 0; q < left.rows(); q++) {
          entries[pair(left, right, i, j) * left.rows() + q] = left.get(q, i) * right.get(q, j);
        }
      }
    }
    return new Table(count, left.rows(), entries);
  }

  private static int pair(Table left, Table right, int i, int j) {
    return left.columns() == right.columns() ? Resistance.block(i, j) : i * right.columns() + j;
  }

  private void pick(int fromRow, int toRow) {
    for (int i = fromRow; i < toRow; i++) {
      for (int j = 0, at = 4 * firstPick(i); j <= i; j++) {
        picks[at++] = rawEntry(modes.own[i], modes.own[j]);
        picks[at++] = rawEntry(modes.own[i], modes.less[j]);
        picks[at++] = rawEntry(modes.less[i], modes.own[j]);
        picks[at++] = rawEntry(modes.less[i], modes.less[j]);
      }
    }
  }

  static int firstPick(int row) {
    return row * (row + 1) / 2;
  }

  private int rawEntry(int one, int other) {
    if (one < 0 || other < 0) {
      return rawEntries - 1;
    }
    int row = Math.max(one, other);
    int column = Math.min(one, other);
    int a = row / modes.perComponent;
    int b = column / modes.perComponent;
    int block = Resistance.block(a, b);
    int index = 0;
    for (int axis = modes.dimension - 1; axis >= 0; axis--) {
      index =
          index * products[block][axis].rows()
              + pair(
                  values[a][axis],
                  values[b][axis],
                  modes.indices[row][axis],
                  modes.indices[column][axis]);
    }
    return starts[block] + index;
  }
}
