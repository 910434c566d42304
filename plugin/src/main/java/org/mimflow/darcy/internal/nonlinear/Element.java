package org.mimflow.darcy.internal.nonlinear;

import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;

/** One cell's part of the equations at some heads. Its arrays are by node. */
final class Element {
  private static final double[] NONE = {};
  private static final int[] NO_ENTRIES = {};
  private static final double[][] NO_MATRIX = {};

  final int cell;
  Scheme scheme = Scheme.SATURATED;
  final double[] heads;

  /** What leaves each node along its links. */
  final double[] outflows;

  /** What sources and exchanges give a sub-cell, and what the outside gives a side's node. */
  final double[] gains;

  /** By sub-cell, in a transient run. */
  double[] stored = NONE;

  /** The outflows, less the gains, plus what goes into storage. */
  final double[] residual;

  /** By link: its flow, unless the cell is linear and none was asked for. */
  double[] flux = NONE;

  /** By link: the two-point scheme's conductance, and the slopes of its flow by its two heads. */
  final double[] conductances;

  final double[] byLower;
  final double[] byUpper;

  /** The numbers of the wells and exchanges that act on it, and what comes from each. */
  int[] wells = NO_ENTRIES;

  double[] fromWells = NONE;
  int[] exchanges = NO_ENTRIES;
  double[] fromExchanges = NONE;

  /** The slope of what leaks from each node. */
  final double[] leakiness;

  /** Which of its exchanges feels the head most. */
  int leakiest;

  /**
   * By node, if there is any that may be cut back: what wells ask of it, and then what sources and
   * boundaries do.
   */
  private double[] asked = NONE;

  /** What sources and boundaries ask for, and dry ground cannot give. */
  double unmet;

  /** The size of the terms that cancel in the residual. */
  double magnitude;

  /**
   * The Jacobian is this matrix, or if it has no rows that of the two-point scheme, plus the
   * diagonal.
   */
  double[][] matrix = NO_MATRIX;

  final double[] diagonal;

  /**
   * By sub-cell, if it stores water at low order: the node below it, and the Jacobian's further
   * entry for that.
   */
  int[] below = NO_ENTRIES;

  double[] byBelow = NONE;

  /** What the two-point scheme has on its diagonal for the terms that are in the matrix. */
  final double[] lumped;

  /** Whether the matrix is wanted. */
  boolean sloped;

  /** Kept from one evaluation to the next. */
  private double[][] ownMatrix = NO_MATRIX;

  private double[] ownFlux = NONE;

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

    this.leakiness = new double[grid.nodes];
    this.conductances = new double[grid.links];
    this.byLower = new double[grid.links];
    this.byUpper = new double[grid.links];
  }

  /**
   * Starts again from other heads, which the caller has written. That spares Java's collector a
   * whole model of small arrays.
   */
  void reset(Scheme next, boolean withSlopes) {
    scheme = next;
    sloped = withSlopes;
    for (int node = 0; node < heads.length; node++) {
      outflows[node] = gains[node] = diagonal[node] = lumped[node] = leakiness[node] = 0;
    }
    Vectors.clear(asked);
    unmet = magnitude = 0;
    flux = NONE;
    matrix = NO_MATRIX;
    below = NO_ENTRIES;
  }

  void setFlux(double[] flows) {
    flux = ownFlux = ownFlux.length == 0 ? new double[flows.length] : ownFlux;
    System.arraycopy(flows, 0, flux, 0, flows.length);
  }

  /** Copies the matrix from the last rows and columns of another. */
  void setMatrix(double[][] rows, int first) {
    ownMatrix = ownMatrix.length == 0 ? new double[heads.length][heads.length] : ownMatrix;
    for (int node = 0; node < heads.length; node++) {
      System.arraycopy(rows[first + node], first, ownMatrix[node], 0, heads.length);
    }
    matrix = ownMatrix;
  }

  void ask(int node, double outflow, boolean well) {
    asked = asked.length == 0 ? new double[2 * heads.length] : asked;
    asked[2 * node + (well ? 0 : 1)] += outflow;
  }

  double asked(int node, boolean well) {
    return asked.length == 0 ? 0 : asked[2 * node + (well ? 0 : 1)];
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
      if (matrix != ownMatrix) {
        setMatrix(matrix, 0);
      }
      sampling.addSlopes(slopes, matrix, first);
    }
    return parts;
  }

  /** Writes the Jacobian times some heads, and returns that. */
  double[] times(SubGrid grid, Lanes lanes, double[] x, double[] y) {
    for (int node = 0; node < y.length; node++) {
      y[node] =
          diagonal[node] * x[node]
              + (matrix.length == 0 ? 0 : lanes.dot(matrix[node], x, 0, x.length));
    }
    for (int link = 0; matrix.length == 0 && link < grid.links; link++) {
      double flow = byLower[link] * x[grid.lower[link]] + byUpper[link] * x[grid.upper[link]];
      y[grid.lower[link]] += flow;
      y[grid.upper[link]] -= flow;
    }
    for (int node = 0; node < below.length; node++) {
      y[node] += byBelow[node] * x[below[node]];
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
      if (node < below.length) {
        rows[node][below[node]] += byBelow[node];
      }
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
    for (int node = 0; node < below.length; node++) {
      entry.add(node, below[node], byBelow[node]);
    }
    for (int row = 0; row < grid.nodes; row++) {
      entry.add(row, row, diagonal[row] + (dense ? 0 : lumped[row]));
      for (int column = 0; dense && column < grid.nodes; column++) {
        entry.add(row, column, matrix[row][column]);
      }
    }
  }
}
