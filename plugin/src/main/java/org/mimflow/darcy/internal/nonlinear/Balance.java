package org.mimflow.darcy.internal.nonlinear;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.CellFlows;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.balance.DistributedTree;
import org.mimflow.space.internal.TraceSpace;

/**
 * Removes what Newton's method leaves of the residual, by changing the flows, so that mass balances
 * at any tolerance.
 */
final class Balance {
  private final Equations equations;
  private final Network network;
  private final SubGrid grid;
  private final TraceSpace traces;

  private final CellFlows flows;
  private final CellJacobians slopes;
  private final double[] heads;
  private final Resistances resistances;

  /** By kind of material. */
  private final Mobility[] mobilities;

  /** The heads that are held by a condition, at which any flow may leave. */
  private final BitSet outlets;

  private final BitSet shared;

  Balance(Equations equations, Equations.Point point, Equations.Setting setting) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.traces = network.model.traces;

    this.flows = point.flows();
    this.slopes = point.slopes();
    this.shared = network.model.halo.sharedFaces();
    this.outlets = (BitSet) point.held().clone();
    outlets.andNot(setting.sides().pinned);
    this.heads = point.heads();
    this.resistances = setting.flux().resistances;
    this.mobilities = Fringe.LAST.mobilities(network);
  }

  /** By cell: the size of the residual at its nodes. */
  static double[] residuals(Network network, Equations.Point point) {
    return IntStream.range(0, network.cells)
        .mapToDouble(cell -> Vectors.sumOfSizes(network.faces.gather(cell, point.residual())))
        .toArray();
  }

  /** Makes what leaves one side of each face enter the other. Any storage takes up the rest. */
  void matchFaces() {
    double[] mismatch = network.faces.assemble(this::imbalances, equations::shares);
    network.faces.keepOwned(mismatch);
    for (int unknown = outlets.nextClearBit(0);
        unknown < traces.size();
        unknown = outlets.nextClearBit(unknown + 1)) {
      int side = traces.side(unknown / grid.perSide, 0);
      send(
          side / traces.sides,
          grid.first(side % traces.sides) + unknown % grid.perSide,
          mismatch[unknown]);
    }
  }

  /** By node: its outflow less its gains. */
  private double[] imbalances(int cell) {
    double[] sums = new double[grid.nodes];
    for (int node = 0; node < grid.nodes; node++) {
      sums[node] = flows.excess(cell, node);
    }
    return sums;
  }

  /** More outflow through one of a side's nodes. */
  private void send(int cell, int node, double flow) {
    flows.outflows[cell * grid.nodes + node] -= flow;
    flows.outflows[cell * grid.nodes + grid.inward(node)] += flow;
  }

  /** Routes each cell's imbalance through the best conductors to a held head or a leak. */
  void route() {
    double[] weights = network.faces.add(this::weights);
    int[] ends = new int[2 * (traces.faces + traces.cells)];
    double[] conductances = new double[ends.length / 2];
    double[] ofFaces = new double[traces.faces];

    for (int face = 0; face < traces.faces; face++) {
      ends[2 * face] = traces.cell(face, 0);
      ends[2 * face + 1] = traces.beyond(face);
      for (int i = face * grid.perSide; i < (face + 1) * grid.perSide; i++) {
        ofFaces[face] += weights[i];
      }
      conductances[face] = shared.get(face) || traces.hanging.coarse.get(face) ? 0 : ofFaces[face];
    }
    double[] excess = new double[traces.cells];
    for (int cell = 0; cell < traces.cells; cell++) {
      int link = traces.faces + cell;
      ends[2 * link] = cell;
      ends[2 * link + 1] = -1;
      for (int node = 0; node < grid.nodes; node++) {
        conductances[link] += slopes.leakiness(cell, node);
        excess[cell] -= node < grid.subCells ? flows.excess(cell, node) : 0;
      }
    }
    double[] routed =
        DistributedTree.router(
                network.model.halo,
                traces.cells,
                ends,
                conductances,
                traces.faces,
                face -> ofFaces[face])
            .apply(excess);
    for (int face = 0; face < traces.faces; face++) {
      if (routed[face] != 0) {
        send(traces.side(face, 0), routed[face], weights);
        int other =
            traces.hanging.faces.get(face)
                ? traces.side(traces.hanging.of(face).face(), 0)
                : traces.side(face, 1);
        if (other >= 0) {
          send(other, -routed[face], weights);
        }
      }
    }
    for (int cell = 0; cell < traces.cells; cell++) {
      if (routed[traces.faces + cell] != 0) {
        leak(cell, routed[traces.faces + cell]);
      }
    }
  }

  /** By node of the sides: how well it passes more water. On the boundary only an outlet does. */
  private double[] weights(int cell) {
    double[] weights = new double[grid.nodes];
    int[] unknowns = network.faces.of(cell);
    for (int node = grid.subCells; node < grid.nodes; node++) {
      int face = unknowns[node] / grid.perSide;
      boolean open = outlets.get(unknowns[node]) || traces.beyond(face) >= 0 || shared.get(face);
      weights[node] = open ? conductance(cell, grid.sideLinks[node - grid.subCells], unknowns) : 0;
    }
    return weights;
  }

  private double conductance(int cell, int link, int[] unknowns) {
    return resistances.twoPoint(
        cell,
        link,
        heads[unknowns[grid.lower[link]]],
        heads[unknowns[grid.upper[link]]],
        equations.curve(cell, mobilities),
        Relief.NO_SLOPES);
  }

  private void send(int side, double flow, double[] weights) {
    int cell = side / traces.sides;
    int first = grid.first(side % traces.sides);
    int[] unknowns = network.faces.of(cell);
    double total = 0;
    for (int node = first; node < first + grid.perSide; node++) {
      total += weights[unknowns[node]];
    }
    for (int node = first; node < first + grid.perSide; node++) {
      send(cell, node, flow * weights[unknowns[node]] / total);
    }
  }

  /** More outflow through a cell's leakiest node. */
  private void leak(int cell, double flow) {
    int node = 0;
    for (int other = 1; other < grid.nodes; other++) {
      node = slopes.leakiness(cell, other) > slopes.leakiness(cell, node) ? other : node;
    }
    if (node >= grid.subCells) {
      send(cell, node, flow);
    } else {
      flows.gains[network.terms.place(cell, node)] -= flow;
      flows.fromBeds[slopes.leakiest[cell]] -= flow;
    }
  }

  /**
   * Changes a cell's flows so that its sides pass so much, and its sub-cells lose so much. The
   * first is by cell and node, and the second by cell and sub-cell.
   */
  static void match(SubGrid grid, int cell, double[] passing, double[] divergence, double[] flux) {
    int first = cell * grid.nodes;
    for (int node = grid.subCells; node < grid.nodes; node++) {
      int link = grid.sideLinks[node - grid.subCells];
      flux[link] = grid.lower[link] == node ? passing[first + node] : -passing[first + node];
    }
    if (grid.onward.length == 0) {
      return;
    }
    double[] outflows = new double[grid.nodes];
    grid.addOutflows(flux, outflows);
    for (int node = 0; node < grid.onward.length; node++) {
      double excess = divergence[cell * grid.subCells + node] - outflows[node];
      flux[grid.onward[node]] += excess;
      outflows[grid.upper[grid.onward[node]]] -= excess;
    }
  }
}
