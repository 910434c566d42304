package org.mimflow.darcy.internal.subgrid;

import org.mimflow.internal.poly.Vectors;

/**
 * One cell's part of the equations at some heads, while it is summed up. {@link CellFlows} and
 * {@link CellJacobians} keep it. Its arrays are by node, and one thread uses one.
 */
public final class Element {

  private static final double[] NONE = {};

  /**
   * In still water at the datum, heads count as this share of the model's height for their
   * round-off.
   */
  private static final double STILL = 1e-3;

  public int cell;
  public Scheme scheme = Scheme.SATURATED;
  public final double[] heads;

  /** What leaves each node along its links. */
  public final double[] outflows;

  /** What sources and exchanges give a sub-cell, and what the outside gives a side's node. */
  public final double[] gains;

  /** By sub-cell, in a transient run. */
  public final double[] stored;

  /** By link: its flow, unless the cell's {@link #shared} matrix has served in its place. */
  public final double[] flux;

  public boolean hasFlux;

  /**
   * By link: the slopes of its flow by its two heads, in the two-point scheme. A cell that {@link
   * Resistances#isAxial is axial} has its own scheme's instead, with those by the side opposite.
   */
  public final double[] byLower;

  public final double[] byUpper;
  public final double[] byOpposite;

  /** The slope of what leaks from each node. */
  public final double[] leakiness;

  /** What wells ask of each node that may be cut back, and then what sources and boundaries do. */
  final double[] asked;

  boolean asks;

  /** What sources and boundaries ask for, and dry ground cannot give. */
  public double unmet;

  /** The size of the terms that cancel in the residual. */
  public double magnitude;

  /** Whether the Jacobian's matrix is wanted. */
  public boolean sloped;

  /**
   * The Jacobian is the diagonal plus one of these: a matrix of its own if it is dense, else the
   * shared one unless that is empty, and else that of the links' slopes.
   */
  public final double[] diagonal;

  final double[][] matrix;
  boolean dense;

  /** In the layout of {@link CellJacobians#pack}. */
  public double[] shared = NONE;

  /** By sub-cell: the Jacobian's further entry for the node {@link Relief#below} it. */
  public final double[] byBelow;

  /** What the two-point scheme has on its diagonal for the terms that are in the matrix. */
  final double[] lumped;

  /**
   * Room for one term: its values and slopes at the points of a sampling, and its parts by node.
   */
  public final double[] values;

  public final double[] slopes;
  public final double[] parts;

  private final Network network;
  private final double still;

  public Element(Network network) {
    SubGrid grid = network.grid;
    this.network = network;
    this.still = network.drains ? STILL * network.height : 0;
    this.heads = new double[grid.nodes];
    this.outflows = new double[network.paddedNodes];
    this.gains = new double[grid.nodes];
    this.diagonal = new double[grid.nodes];
    this.lumped = new double[grid.nodes];
    this.leakiness = new double[grid.nodes];
    this.asked = new double[2 * grid.nodes];
    this.stored = new double[grid.subCells];
    this.byBelow = new double[grid.subCells];
    this.flux = new double[grid.links];
    this.byOpposite = new double[grid.links];
    this.byLower = new double[grid.links];
    this.byUpper = new double[grid.links];
    this.values =
        new double[Math.max(grid.subCells, Math.max(network.fine.points, network.sideFine.points))];
    this.slopes = new double[values.length];
    this.parts = new double[grid.subCells];
    this.matrix = new double[grid.nodes][grid.nodes];
  }

  /** Starts on a cell, at the heads of the whole network. */
  public Element begin(int next, Scheme its, double[] all, boolean withSlopes) {
    cell = next;
    scheme = its;
    sloped = withSlopes;
    network.faces.gather(cell, all, heads);
    for (int node = 0; node != heads.length; node++) {
      outflows[node] = gains[node] = diagonal[node] = lumped[node] = leakiness[node] = 0;
    }
    if (asks) {
      Vectors.clear(asked);
    }
    for (int node = 0; node != stored.length; node++) {
      stored[node] = byBelow[node] = 0;
    }
    unmet = magnitude = 0;
    hasFlux = dense = asks = false;
    shared = NONE;
    return this;
  }

  /** Adds a link's part to the {@link #magnitude}. */
  public void count(double conductance, double one, double other) {
    magnitude += Math.abs(conductance) * (Math.abs(one) + Math.abs(other) + still);
  }

  /** In an axial cell, sets the links' slopes from the derivative of minus each one's flow. */
  public void setAxial(double[][] byLink) {
    SubGrid grid = network.grid;
    for (int link = 0; link < grid.links; link++) {
      byLower[link] = -byLink[link][grid.lower[link]];
      byUpper[link] = -byLink[link][grid.upper[link]];
      byOpposite[link] = -byLink[link][grid.opposite(link)];
    }
  }

  /** Sets the matrix from the derivative of minus each link's flow by the heads. */
  public void setMatrix(double[][] byLink) {
    SubGrid grid = network.grid;
    for (double[] row : matrix) {
      Vectors.clear(row);
    }
    for (int link = 0; link < grid.links; link++) {
      double[] own = byLink[link];
      double[] lower = matrix[grid.lower[link]];
      double[] upper = matrix[grid.upper[link]];
      for (int node = 0; node != lower.length; node++) {
        lower[node] -= own[node];
        upper[node] += own[node];
      }
    }
    dense = true;
  }

  /** Gives up its own matrix, for one that will serve again. */
  public double[] share() {
    dense = false;
    return CellJacobians.pack(this, NONE);
  }

  public void ask(int node, double outflow, boolean well) {
    asks = true;
    asked[2 * node + (well ? 0 : 1)] += outflow;
  }

  /**
   * Adds the {@link #slopes} of a term that leaves the nodes from {@code first} on, and returns
   * their lumped form.
   */
  public double[] addSlopes(Sampling sampling, int first) {
    double[] sums = sampling.integrals(slopes, parts);
    for (int i = 0; i < sampling.nodes; i++) {
      (sampling.isDiagonal ? diagonal : lumped)[first + i] += sums[i] > 0 ? sums[i] : 0;
      magnitude += Math.abs(sums[i] * heads[first + i]);
    }
    if (sloped && !sampling.isDiagonal) {
      for (int node = 0; !dense && node < heads.length; node++) {
        Vectors.clear(matrix[node]);
        for (int column = 0; shared.length > 0 && column < heads.length; column++) {
          matrix[node][column] = shared[column * network.paddedNodes + node];
        }
      }
      dense = true;
      sampling.addSlopes(slopes, matrix, first);
    }
    return sums;
  }
}
