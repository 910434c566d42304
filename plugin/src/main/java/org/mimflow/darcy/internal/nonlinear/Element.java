package org.mimflow.darcy.internal.nonlinear;

import com.carrotsearch.hppc.IntDoubleHashMap;
import java.util.Arrays;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.kernel.Lanes;

/** One cell's part of the equations at some heads. Its arrays are by node. */
final class Element {
  final int cell;
  final Scheme scheme;
  final double[] heads;

  /** What leaves each node along its links. */
  final double[] outflows;

  /** What sources and exchanges give a sub-cell, and what the outside gives a side's node. */
  final double[] gains;

  /** By sub-cell, in a transient run. */
  double[] stored = {};

  /** The outflows, less the gains, plus what goes into storage. */
  final double[] residual;

  /** By link: its flow, unless the cell is linear and none was asked for. */
  double[] flux = {};

  /** By link: the two-point scheme's conductance, and the slopes of its flow by its two heads. */
  final double[] conductances;

  final double[] byLower;
  final double[] byUpper;

  /** What comes from each well and exchange, by its number. */
  final IntDoubleHashMap wells = new IntDoubleHashMap(0);

  final IntDoubleHashMap exchanges = new IntDoubleHashMap(0);

  /** The slope of what leaks from each node. */
  final double[] leakiness;

  /** The exchange that feels the head most. */
  int leakiest;

  /** What wells ask of each node, and what sources and boundaries do, if it may be cut back. */
  final double[] pumped;

  final double[] drawn;

  /** What sources and boundaries ask for, and dry ground cannot give. */
  double unmet;

  /** The size of the terms that cancel in the residual. */
  double magnitude;

  /**
   * The Jacobian is this matrix, or if it has no rows that of the two-point scheme, plus the
   * diagonal.
   */
  double[][] matrix = {};

  final double[] diagonal;

  /** What the two-point scheme has on its diagonal for the terms that are in the matrix. */
  final double[] lumped;

  /** Whether the matrix is wanted. */
  final boolean sloped;

  private boolean ownsMatrix;

  Element(SubGrid grid, int cell, Scheme scheme, double[] heads, boolean sloped) {
    this.cell = cell;
    this.scheme = scheme;
    this.heads = heads;
    this.sloped = sloped;
    this.outflows = new double[grid.nodes];
    this.gains = new double[grid.nodes];
    this.residual = new double[grid.nodes];
    this.diagonal = new double[grid.nodes];
    this.lumped = new double[grid.nodes];
    this.pumped = new double[grid.nodes];
    this.drawn = new double[grid.nodes];
    this.leakiness = new double[grid.nodes];
    this.conductances = new double[grid.links];
    this.byLower = new double[grid.links];
    this.byUpper = new double[grid.links];
  }

  /**
   * Adds the slope of a term that leaves the nodes from {@code first} on, and returns its lumped
   * form.
   */
  double[] addSlopes(Sampling sampling, int first, double[] slopes) {
    double[] parts = sampling.integrals(slopes);
    for (int i = 0; i < parts.length; i++) {
      (sampling.isNodal ? diagonal : lumped)[first + i] += Math.max(0, parts[i]);
      magnitude += Math.abs(parts[i] * heads[first + i]);
    }
    if (sloped && !sampling.isNodal) {
      matrix =
          ownsMatrix ? matrix : Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
      ownsMatrix = true;
      sampling.addSlopes(slopes, matrix, first);
    }
    return parts;
  }

  /** The Jacobian times some heads. */
  double[] times(SubGrid grid, Lanes lanes, double[] x) {
    double[] y = new double[x.length];
    for (int link = 0; matrix.length == 0 && link < grid.links; link++) {
      double flow = byLower[link] * x[grid.lower[link]] + byUpper[link] * x[grid.upper[link]];
      y[grid.lower[link]] += flow;
      y[grid.upper[link]] -= flow;
    }
    for (int node = 0; node < y.length; node++) {
      y[node] +=
          diagonal[node] * x[node]
              + (matrix.length == 0 ? 0 : lanes.dot(matrix[node], x, 0, x.length));
    }
    return y;
  }

  /** Writes the Jacobian into a matrix of zeros. */
  void write(SubGrid grid, double[][] rows) {
    if (matrix.length == 0) {
      forEachEntry(grid, false, (row, column, value) -> rows[row][column] += value);
    }
    for (int node = 0; node < matrix.length; node++) {
      System.arraycopy(matrix[node], 0, rows[node], 0, grid.nodes);
      rows[node][node] += diagonal[node];
    }
  }

  double[] transposeTimes(SubGrid grid, double[] x) {
    double[] y = new double[x.length];
    forEachEntry(grid, false, (row, column, value) -> y[column] += value * x[row]);
    return y;
  }

  /** Hears of an entry of a matrix over the nodes. */
  interface Entry {
    void add(int row, int column, double value);
  }

  /** Lists the Jacobian, or if {@code sparse} the two-point scheme's. */
  void forEachEntry(SubGrid grid, boolean sparse, Entry entry) {
    boolean dense = !sparse && matrix.length > 0;
    for (int link = 0; !dense && link < grid.links; link++) {
      entry.add(grid.lower[link], grid.lower[link], byLower[link]);
      entry.add(grid.lower[link], grid.upper[link], byUpper[link]);
      entry.add(grid.upper[link], grid.lower[link], -byLower[link]);
      entry.add(grid.upper[link], grid.upper[link], -byUpper[link]);
    }
    for (int row = 0; row < grid.nodes; row++) {
      entry.add(row, row, diagonal[row] + (dense ? 0 : lumped[row]));
      for (int column = 0; dense && column < grid.nodes; column++) {
        entry.add(row, column, matrix[row][column]);
      }
    }
  }
}
