package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.lines.AxialSystem;

/** The slopes of every {@link Element} at some heads. Arrays run through one cell after another. */
public final class CellJacobians implements AxialSystem.Slopes {

  private static final double[] NONE = {};

  /** By link: as {@link Element#byLower}, the upper one, and at order 1 the one opposite. */
  private final double[] byLink;

  private final int stride;

  /**
   * As {@link NodeTerms}: the two-point scheme's diagonal without its links, and the leaks' part in
   * that. At order 1 the first is the {@link #diagonal}.
   */
  private final double[] lumped;

  private final double[] leakiness;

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
  private final NodeTerms terms;

  public CellJacobians(Network network) {
    this.network = network;
    this.grid = network.grid;
    this.terms = network.terms;
    this.stride = grid.order == 1 ? 3 : 2;
    this.byLink = network.byCell(stride * grid.links);
    this.diagonal = new double[terms.size];
    this.lumped = grid.order == 1 ? diagonal : new double[terms.size];
    this.leakiness = new double[terms.size];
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
    for (int link = 0, at = stride * cell * grid.links; link != grid.links; link++, at += stride) {

      byLink[at] = element.byLower[link];
      byLink[at + 1] = element.byUpper[link];
      if (grid.order == 1) {
        byLink[at + 2] = element.byOpposite[link];
      }
    }
    terms.put(cell, element.diagonal, diagonal);
    terms.put(cell, element.leakiness, leakiness);
    for (int node = 0;
        grid.order > 1 && node < (terms.hasSides(cell) ? grid.nodes : grid.subCells);
        node++) {
      lumped[terms.place(cell, node)] = element.diagonal[node] + element.lumped[node];
    }
    if (element.asks || asked[cell].length > 0) {
      asked[cell] = element.asked.clone();
    }
    if (byBelow.length > 0) {
      System.arraycopy(element.byBelow, 0, byBelow, cell * grid.subCells, grid.subCells);
    }
    if (element.sloped) {
      double[] matrix = element.dense ? (own[cell] = pack(element, own[cell])) : element.shared;
      if (matrix != matrices[cell]) {
        // Storing a reference costs the collector a visit.
        matrices[cell] = matrix;
      }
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
    diagonal[terms.place(cell, node)] += slope;
    lumped[terms.place(cell, node)] += grid.order > 1 ? slope : 0;
  }

  public double lumped(int cell, int node) {
    return lumped[terms.place(cell, node)];
  }

  public double leakiness(int cell, int node) {
    return leakiness[terms.place(cell, node)];
  }

  /** The slope of a link's flow by its lower head in the two-point scheme, or near to it. */
  double byLower(int cell, int link) {
    int at = stride * (cell * grid.links + link);
    return grid.order == 1
        ? Math.max(0, byLink[at] + (link % 2 == 0 ? -1 : 2) * byLink[at + 2])
        : byLink[at];
  }

  double byUpper(int cell, int link) {
    int at = stride * (cell * grid.links + link);
    return grid.order == 1
        ? Math.min(0, byLink[at + 1] + (link % 2 == 0 ? 2 : -1) * byLink[at + 2])
        : byLink[at + 1];
  }

  @Override
  public double[] ofFlows() {
    return byLink;
  }

  @Override
  public double ofCell(int cell) {
    return diagonal[cell];
  }

  @Override
  public double ofSide(int cell, int side) {
    return diagonal[terms.place(cell, 1 + side)];
  }

  @Override
  public boolean storesBySides() {
    return byBelow.length > 0;
  }

  @Override
  public double storedBy(int cell, int side) {
    return byBelow(cell, 0, 1 + side);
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
    for (int node = 0; node != x.length; node++) {
      y[node] = diagonal[terms.place(cell, node)] * x[node];
    }
    if (matrices[cell].length > 0) {
      addProduct(network.lanes, matrices[cell], x, y);
    } else {
      int[] lower = grid.lower;
      int[] upper = grid.upper;
      for (int link = 0, at = stride * cell * lower.length;
          link != lower.length;
          link++, at += stride) {
        double flow =
            byLink[at] * x[lower[link]]
                + byLink[at + 1] * x[upper[link]]
                + (grid.order == 1 ? byLink[at + 2] * x[grid.opposite(link)] : 0);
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
      for (int i = 0, at = stride * (cell * grid.links + link); i < stride; i++, at++) {
        int column = i == 0 ? grid.lower[link] : i == 1 ? grid.upper[link] : grid.opposite(link);
        entry.add(grid.lower[link], column, byLink[at]);
        entry.add(grid.upper[link], column, -byLink[at]);
      }
    }
    for (int node = 0; byBelow.length > 0 && node < grid.subCells; node++) {
      entry.add(node, network.relief.below(cell, node), byBelow[cell * grid.subCells + node]);
    }
    for (int row = 0; row < grid.nodes; row++) {
      for (int column = 0, at = row; at < matrix.length; column++, at += network.paddedNodes) {
        entry.add(row, column, matrix[at]);
      }
      entry.add(row, row, diagonal[terms.place(cell, row)]);
    }
  }
}
