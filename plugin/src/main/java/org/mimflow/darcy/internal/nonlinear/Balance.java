package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.parallel.Communicator;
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

  private final Element[] elements;

  /** The heads that are held by a condition, at which any flow may leave. */
  private final BitSet outlets;

  private final BitSet shared;

  Balance(Equations equations, Equations.Point point, Sides sides) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.traces = network.model.traces;

    this.elements = point.elements();
    this.shared = network.model.halo.sharedFaces();
    this.outlets = (BitSet) point.held().clone();
    outlets.andNot(sides.pinned);
  }

  /** By cell: the size of the residual at its nodes. */
  static double[] residuals(Network network, Equations.Point point) {
    return IntStream.range(0, network.cells)
        .mapToDouble(
            cell ->
                Arrays.stream(network.faces.gather(cell, point.residual())).map(Math::abs).sum())
        .toArray();
  }

  /** Makes what leaves one side of each face enter the other. Any storage takes up the rest. */
  void matchFaces() {
    double[] mismatch = network.faces.assemble(cell -> elements[cell].residual, equations::shares);
    network.faces.keepOwned(mismatch);
    for (int unknown = outlets.nextClearBit(0);
        unknown < traces.size();
        unknown = outlets.nextClearBit(unknown + 1)) {
      int side = traces.side(unknown / grid.perSide, 0);
      send(
          elements[side / traces.sides],
          grid.first(side % traces.sides) + unknown % grid.perSide,
          mismatch[unknown]);
    }
  }

  /** More outflow through one of a side's nodes. */
  private void send(Element element, int node, double flow) {
    element.outflows[node] -= flow;
    element.outflows[grid.inward(node)] += flow;
  }

  /** Routes each cell's imbalance through the best conductors to a held head or a leak. */
  void route() {
    double[] weights = network.faces.add(cell -> weights(elements[cell]));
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
    for (Element element : elements) {
      int link = traces.faces + element.cell;
      ends[2 * link] = element.cell;
      ends[2 * link + 1] = -1;
      conductances[link] = Vectors.sum(element.leakiness);
      for (int node = 0; node < grid.subCells; node++) {
        excess[element.cell] += element.gains[node] - element.outflows[node];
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
    for (Element element : elements) {
      leak(element, routed[traces.faces + element.cell]);
    }
  }

  /** By node of the sides: how well it passes more water. On the boundary only an outlet does. */
  private double[] weights(Element element) {
    double[] weights = new double[grid.nodes];
    int[] unknowns = network.faces.of(element.cell);
    for (int node = grid.subCells; node < grid.nodes; node++) {
      int face = unknowns[node] / grid.perSide;
      boolean open = outlets.get(unknowns[node]) || traces.beyond(face) >= 0 || shared.get(face);
      weights[node] = open ? element.conductances[grid.sideLinks[node - grid.subCells]] : 0;
    }
    return weights;
  }

  private void send(int side, double flow, double[] weights) {
    Element element = elements[side / traces.sides];
    int first = grid.first(side % traces.sides);
    int[] unknowns = network.faces.of(element.cell);
    double total = 0;
    for (int node = first; node < first + grid.perSide; node++) {
      total += weights[unknowns[node]];
    }
    for (int node = first; node < first + grid.perSide; node++) {
      send(element, node, flow * weights[unknowns[node]] / total);
    }
  }

  /** More outflow through a cell's leakiest node. */
  private void leak(Element element, double flow) {
    int node = Communicator.SELF.largest(element.leakiness);
    if (flow != 0 && node >= grid.subCells) {
      send(element, node, flow);
    } else if (flow != 0) {
      element.gains[node] -= flow;
      element.fromExchanges[element.leakiest] -= flow;
    }
  }

  /**
   * Changes a cell's flows so that its sides pass what the element says, and its sub-cells lose
   * this much.
   */
  static void match(SubGrid grid, Element element, double[] divergence, double[] flux) {
    for (int node = grid.subCells; node < grid.nodes; node++) {
      int link = grid.sideLinks[node - grid.subCells];
      flux[link] = grid.lower[link] == node ? element.outflows[node] : -element.outflows[node];
    }
    double[] outflows = new double[grid.nodes];
    grid.addOutflows(flux, outflows);
    for (int node = 0; node < grid.onward.length; node++) {
      double excess = divergence[node] - outflows[node];
      flux[grid.onward[node]] += excess;
      outflows[grid.upper[grid.onward[node]]] -= excess;
    }
  }
}
