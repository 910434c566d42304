package org.mimflow.darcy.internal.hybrid;

import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.util.Memory;

/**
 * The reduced mass matrix of one batch of cells, at the start of their whole system. One thread
 * uses one.
 */
final class MassMatrix {
  final double[] entries;
  final double[] vector;

  private final MassPlan plan;
  private final Lanes lanes;
  private final CellMass mass;
  private final double[] raw;

  MassMatrix(CellOperators cells, CellMass mass) {
    this.plan = cells.plan();
    this.lanes = cells.model.lanes;
    this.mass = mass;
    this.entries = new double[plan.system.entries() * lanes.width];
    this.vector = new double[plan.system.size() * lanes.width];
    this.raw = new double[Memory.length((double) plan.rawEntries * lanes.width, "a cell's matrix")];
  }

  /** Writes the leading rows. */
  void assemble(int rows) {
    for (int block = 0; block < plan.contractions.length; block++) {
      mass.contraction.apply(
          plan.contractions[block],
          mass.weights,
          mass.base + block * plan.points,
          raw,
          plan.starts[block]);
    }
    for (int row = 0; row < rows; row++) {
      lanes.combine(
          plan.picks, MassPlan.firstPick(row), row + 1, raw, entries, plan.system.at(row, 0));
    }
  }

  /** Adds the interior functions that bring the flux into balance with the force. */
  void solveInterior() {
    Skyline interior = plan.interior;
    int size = interior.size();
    mass.updateForce();
    mass.reduceForce(vector, size);
    assemble(size);
    interior.eliminate(entries, 0, 0, size);
    interior.forward(entries, 0, 0, size, vector);
    interior.backward(entries, 0, 0, size, vector);
    mass.addReduced(vector, 0, size);
  }
}
