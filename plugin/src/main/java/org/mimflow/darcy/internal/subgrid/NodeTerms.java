package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;

/**
 * The layout of terms that act on single nodes. All sub-cells come first. Only a cell with a
 * condition has terms on its sides, so the others share one block of zeros.
 */
public final class NodeTerms {
  public final int size;

  private final int subCells;
  private final int zeros;

  /** By cell: where its sides' nodes would have node 0. */
  private final int[] bases;

  NodeTerms(Model model, SubGrid grid) {
    this.subCells = grid.subCells;
    this.bases = new int[model.mesh.cellCount()];
    this.zeros = (bases.length - 1) * subCells;
    Arrays.fill(bases, zeros);
    int last = zeros;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (bases[rule.cell()] == zeros) {
        last = bases[rule.cell()] = last + grid.nodes - subCells;
      }
    }
    this.size = last + grid.nodes;
  }

  public int place(int cell, int node) {
    return node + (node < subCells ? cell * subCells : bases[cell]);
  }

  /** Whether a cell may have terms on its sides. */
  public boolean hasSides(int cell) {
    return bases[cell] != zeros;
  }

  /** Keeps one cell's values. */
  void put(int cell, double[] local, double[] all) {
    for (int node = 0, count = hasSides(cell) ? local.length : subCells; node != count; node++) {
      all[place(cell, node)] = local[node];
    }
  }
}
