package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;

/** What flows in every {@link Element} at some heads. Arrays run through one cell after another. */
public final class CellFlows {

  /** By node. */
  public final double[] outflows;

  /** As {@link NodeTerms}. */
  public final double[] gains;

  /** By sub-cell, in a transient run. */
  public final double[] stored;

  /**
   * By link, where the cell has them. At order 1 they are the sides' outflows, and are not kept.
   */
  private final double[] flux;

  public final boolean[] hasFlux;
  public final double[] unmet;

  /** What comes from each well's part in a cell, and from each exchange's. */
  public final double[] fromScreens;

  public final double[] fromBeds;

  private final SubGrid grid;
  private final NodeTerms terms;

  public CellFlows(Network network, int screens, int beds) {
    this.grid = network.grid;
    this.outflows = network.byCell(grid.nodes);
    this.terms = network.terms;
    this.gains = new double[terms.size];
    this.stored = network.byCell(network.model.unsteady ? grid.subCells : 0);
    this.flux = network.byCell(grid.order == 1 ? 0 : grid.links);
    this.hasFlux = new boolean[network.cells];
    this.unmet = new double[network.cells];
    this.fromScreens = new double[screens];
    this.fromBeds = new double[beds];
  }

  public void put(Element element) {
    int cell = element.cell;
    for (int node = 0, at = cell * grid.nodes; node != grid.nodes; node++, at++) {
      outflows[at] = element.outflows[node];
    }
    terms.put(cell, element.gains, gains);
    if (stored.length > 0) {
      System.arraycopy(element.stored, 0, stored, cell * grid.subCells, grid.subCells);
    }
    if (flux.length > 0) {
      System.arraycopy(element.flux, 0, flux, cell * grid.links, grid.links);
    }
    hasFlux[cell] = element.hasFlux;
    unmet[cell] = element.unmet;
  }

  /** A link's flow, in a cell that {@link #hasFlux}. */
  public double flux(int cell, int link) {
    return flux.length > 0
        ? flux[cell * grid.links + link]
        : grid.lower[link] > 0
            ? outflows[cell * grid.nodes + grid.lower[link]]
            : -outflows[cell * grid.nodes + grid.upper[link]];
  }

  /** By sub-cell. */
  public double[] subCellGains() {
    return Arrays.copyOf(gains, unmet.length * grid.subCells);
  }

  public double[] subCellOutflows() {
    double[] some = new double[unmet.length * grid.subCells];
    for (int cell = 0; cell < unmet.length; cell++) {
      System.arraycopy(outflows, cell * grid.nodes, some, cell * grid.subCells, grid.subCells);
    }
    return some;
  }

  /** What leaves a node, less its gains. */
  public double excess(int cell, int node) {
    return outflows[cell * grid.nodes + node] - gains[terms.place(cell, node)];
  }

  /** The same, plus what goes into storage. */
  public double residual(int cell, int node, Stage stage) {
    int place = cell * grid.subCells + node;
    return excess(cell, node)
        + (node < grid.subCells && stage.factor() > 0
            ? stage.factor() * (stored[place] - stage.carried()[place])
            : 0);
  }
}
