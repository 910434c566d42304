package org.mimflow.darcy.internal.nonlinear;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.internal.poly.SmoothStep;

/** The share of a withdrawal that a node can give. It goes smoothly to zero as the node dries. */
final class CutBack {
  /** In a plan view it begins at this share of the aquifer's thickness. */
  static final double THICKNESS = 0.05;

  /**
   * A soil gives nothing once its relative permeability is below this, and all at half that
   * suction.
   */
  private static final double DRIEST = 1e-9;

  private final Network network;
  private final Map<Soil, Double> suctions = new ConcurrentHashMap<>();

  CutBack(Network network) {
    this.network = network;
  }

  /** The heads at which nothing and all is given. A well cannot draw on a soil's suction. */
  private double[] range(int cell, int node, boolean well) {
    Relief relief = network.relief;
    double height = relief.height(cell, node);
    if (network.plan) {
      return new double[] {
        height,
        height
            + THICKNESS
                * Math.min(
                    network.height, Math.max(relief.layer(cell, node), THICKNESS * network.height))
      };
    }
    Soil soil = network.soil(cell);
    int subCell = node < network.grid.subCells ? node : network.grid.inward(node);
    double half = (relief.ceiling(cell, subCell) - relief.floor(cell, subCell)) / 2;
    double suction = well || soil.isSharp() ? 0 : suctions.computeIfAbsent(soil, CutBack::suction);
    return new double[] {height - half - suction, height - suction / 2};
  }

  private static double suction(Soil soil) {
    double suction = 1 / soil.alpha();
    while (soil.permeability(-suction) > DRIEST) {
      suction *= 1.1;
    }
    return suction;
  }

  /** The share, and its slope by the head. */
  double[] share(int cell, int node, double head, boolean well) {
    if (!network.drains) {
      return new double[] {1, 0};
    }
    double[] range = range(cell, node, well);
    double x = Math.max(0, Math.min(1, (head - range[0]) / (range[1] - range[0])));
    return new double[] {SmoothStep.at(x), SmoothStep.slope(x) / (range[1] - range[0])};
  }

  /**
   * A tangent sees no end to a withdrawal, so Newton's step may take its node far below where it
   * ceases, and all the ground around with it. Such a node gets the slope of the secant to that
   * head instead. Returns whether any did.
   */
  boolean steepen(CellJacobians slopes, double[] heads, double[] step) {
    boolean any = false;
    for (int cell = 0; network.drains && cell < network.cells; cell++) {
      for (int i = 0; slopes.isAsked(cell) && i < 2 * network.grid.nodes; i++) {
        int node = i / 2;
        boolean well = i % 2 == 0;
        int unknown = network.faces.unknown(cell, node);
        double asked = slopes.asked(cell, node, well);
        double room = asked > 0 ? heads[unknown] - range(cell, node, well)[0] : 0;
        if (room > 0 && room + step[unknown] < 0) {
          double[] share = share(cell, node, heads[unknown], well);
          if (share[0] > share[1] * room) {
            slopes.addDiagonal(cell, node, asked * (share[0] / room - share[1]));
            any = true;
          }
        }
      }
    }
    return network.model.communicator.any(any);
  }

  /** Adds an inflow to a node, and returns what of it is met. Only cells of low order cut back. */
  double add(Element element, int node, double inflow, boolean well) {
    double met = inflow;
    if (inflow < 0 && !element.scheme.isHighOrder()) {
      double[] share = share(element.cell, node, element.heads[node], well);
      met *= share[0];
      element.diagonal[node] -= inflow * share[1];
      element.ask(node, -inflow, well);
      element.unmet += well ? 0 : met - inflow;
    }
    element.gains[node] += met;
    return met;
  }
}
