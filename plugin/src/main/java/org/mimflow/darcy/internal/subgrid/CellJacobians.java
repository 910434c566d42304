package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;

/** The slopes of every {@link Element} at some heads. Arrays run through one cell after another. */
public final class CellJacobians {

  private static final double[] NONE = {};

  /** By link: the two-point scheme's conductance, and the slopes of its flow by its two heads. */
  public final double[] conductances;

  public final double[] byLower;
  public final double[] byUpper;

  /** By node: the two-point scheme's diagonal without its links, and the leaks' part in that. */
  public final double[] lumped;

  public final double[] leakiness;

  /** Which of a cell's beds feels the head most. */
  public final int[] leakiest;

  private final double[] diagonal;
  private final double[] byBelow;

  /** By cell, or empty: what is asked of it, the matrix that serves, and room for its own. */
  private final double[][] asked;

  private final double[][] matrices;
  private final double[][] own;

  private final Network network;
  private final SubGrid grid;

  public CellJacobians(Network network) {
    this.network = network;
    this.grid = network.grid;
    this.conductances = network.byCell(grid.links);
    this.byLower = network.byCell(grid.links);
    this.byUpper = network.byCell(grid.links);
    this.lumped = network.byCell(grid.nodes);
    this.leakiness = network.byCell(grid.nodes);
    this.diagonal = network.byCell(grid.nodes);
    boolean falls = network.model.unsteady && network.drains && !network.plan;
    this.byBelow = network.byCell(falls ? grid.subCells : 0);
    this.leakiest = new int[network.cells];
    this.asked = new double[network.cells][];
    Arrays.fill(asked, NONE);
    this.matrices = asked.clone();
    this.own = asked.clone();
  }

  /** Without its slopes, an element leaves its last matrix in place. */
  public void put(Element element) {
    int cell = element.cell;
    for (int link = 0, at = cell * grid.links; link != grid.links; link++, at++) {
      conductances[at] = element.conductances[link];
      byLower[at] = element.byLower[link];
      byUpper[at] = element.byUpper[link];
    }
    boolean asks = asked[cell].length > 0;
    for (int node = 0, at = cell * grid.nodes; node != grid.nodes; node++, at++) {
      diagonal[at] = element.diagonal[node];
      lumped[at] = element.diagonal[node] + element.lumped[node];
      leakiness[at] = element.leakiness[node];
      asks |= element.asked[2 * node] + element.asked[2 * node + 1] > 0;
    }
    if (asks) {
      asked[cell] = element.asked.clone();
    }
    if (byBelow.length > 0) {
      System.arraycopy(element.byBelow, 0, byBelow, cell * grid.subCells, grid.subCells);
    }
    if (element.sloped) {
      matrices[cell] = element.dense ? (own[cell] = pack(element, own[cell])) : element.shared;
    }
  }

  /** An element's own matrix by padded columns, in the given array unless that is empty. */
  static double[] pack(Element element, double[] room) {
    int nodes = element.heads.length;
    int stride = element.outflows.length;
    double[] columns = room.length == 0 ? new double[nodes * stride] : room;
    for (int node = 0; node != nodes; node++) {
      double[] row = element.matrix[node];
      for (int column = 0, at = node; column != nodes; column++, at += stride) {
        columns[at] = row[column];
      }
    }
    return columns;
  }

  public void addDiagonal(int cell, int node, double slope) {
    diagonal[cell * grid.nodes + node] += slope;
    lumped[cell * grid.nodes + node] += slope;
  }

  /** False if nothing has ever been {@link #asked} of a cell. */
  public boolean isAsked(int cell) {
    return asked[cell].length > 0;
  }

  /** What wells ask of a node, or else what sources and boundaries do. */
  public double asked(int cell, int node, boolean well) {
    return asked[cell].length == 0 ? 0 : asked[cell][2 * node + (well ? 0 : 1)];
  }

  /** What storage adds to a node's entry for a neighbour. */
  public double byBelow(int cell, int node, int other) {
    return byBelow.length > 0 && node < grid.subCells && network.relief.below(cell, node) == other
        ? byBelow[cell * grid.subCells + node]
        : 0;
  }

  /** Adds a matrix that was {@link #pack packed} times some heads to a padded vector. */
  public static void addProduct(Lanes lanes, double[] columns, double[] x, double[] y) {
    for (int node = 0, at = 0; node != x.length; node++, at += y.length) {
      lanes.subtractMultiple(-x[node], columns, at, y.length, y, 0);
    }
  }

  /** Writes a cell's Jacobian times some heads into a padded vector, and returns that. */
  public double[] times(int cell, double[] x, double[] y) {
    for (int node = 0, at = cell * x.length; node != x.length; node++, at++) {
      y[node] = diagonal[at] * x[node];
    }
    if (matrices[cell].length > 0) {
      addProduct(network.lanes, matrices[cell], x, y);
    } else {
      int[] lower = grid.lower;
      int[] upper = grid.upper;
      for (int link = 0, at = cell * lower.length; link != lower.length; link++, at++) {
        double flow = byLower[at] * x[lower[link]] + byUpper[at] * x[upper[link]];
        y[lower[link]] += flow;
        y[upper[link]] -= flow;
      }
    }
    for (int node = 0; byBelow.length > 0 && node < grid.subCells; node++) {
      y[node] += byBelow[cell * grid.subCells + node] * x[network.relief.below(cell, node)];
    }
    return y;
  }

  public double[] transposeTimes(int cell, double[] x, double[] y) {
    Vectors.clear(y);
    forEachEntry(cell, (row, column, value) -> y[column] += value * x[row]);
    return y;
  }

  /** Hears of an entry of a matrix over the nodes. */
  public interface Entry {
    void add(int row, int column, double value);
  }

  /** Adds a cell's Jacobian to a matrix. */
  public void write(int cell, double[][] rows) {
    forEachEntry(cell, (row, column, value) -> rows[row][column] += value);
  }

  public void forEachEntry(int cell, Entry entry) {
    double[] matrix = matrices[cell];
    for (int link = 0; matrix.length == 0 && link < grid.links; link++) {
      int at = cell * grid.links + link;
      entry.add(grid.lower[link], grid.lower[link], byLower[at]);
      entry.add(grid.lower[link], grid.upper[link], byUpper[at]);
      entry.add(grid.upper[link], grid.lower[link], -byLower[at]);
      entry.add(grid.upper[link], grid.upper[link], -byUpper[at]);
    }
    for (int node = 0; byBelow.length > 0 && node < grid.subCells; node++) {
      entry.add(node, network.relief.below(cell, node), byBelow[cell * grid.subCells + node]);
    }
    for (int row = 0; row < grid.nodes; row++) {
      for (int column = 0, at = row; at < matrix.length; column++, at += network.paddedNodes) {
        entry.add(row, column, matrix[at]);
      }
      entry.add(row, row, diagonal[cell * grid.nodes + row]);
    }
  }
}
