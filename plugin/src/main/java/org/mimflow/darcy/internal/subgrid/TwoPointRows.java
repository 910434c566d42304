package org.mimflow.darcy.internal.subgrid;

import java.util.BitSet;
import org.mimflow.solver.internal.amg.Elimination;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/**
 * The Jacobian of the two-point scheme, or its transpose, row by row. Coarse sides are handed to
 * their tiles by area, and a held head has the row of the identity.
 *
 * @param shift the share by which the diagonal is raised
 */
public record TwoPointRows(
    Network network, CellJacobians slopes, BitSet held, boolean transposed, double shift)
    implements Elimination.Rows {

  @Override
  public void list(int unknown, Elimination.Entry entry) {
    TraceSpace traces = network.model.traces;
    int count = network.grid.perSide;
    if (held.get(unknown)) {
      entry.add(unknown, 1);
    } else if (unknown >= traces.size()) {
      int place = unknown - traces.size();
      int cell = place / network.grid.subCells;
      listNode(1, cell, place - cell * network.grid.subCells, entry);
    } else {
      int face = unknown / count;
      listSides(1, face, unknown, entry);
      if (traces.hanging.faces.get(face)) {
        SubFaces.Tie tie = network.faces.tie(face);
        for (int i = 0; i < count; i++) {
          double share = tie.overlap()[unknown % count][i];
          if (share != 0) {
            listSides(share, tie.coarseFace(), tie.coarseFace() * count + i, entry);
          }
        }
      }
    }
  }

  private void listSides(double factor, int face, int unknown, Elimination.Entry entry) {
    TraceSpace traces = network.model.traces;
    for (int which = 0; which < 2 && traces.side(face, which) >= 0; which++) {
      int side = traces.side(face, which);
      listNode(
          factor,
          TraceSpace.cellOfSide(side, traces.sides),
          network.faces.node(side, unknown),
          entry);
    }
  }

  private void listNode(double factor, int cell, int node, Elimination.Entry entry) {
    SubGrid grid = network.grid;
    double own = slopes.lumped(cell, node);
    for (int link : grid.linksOf[node]) {
      boolean lower = grid.lower[link] == node;
      int other = lower ? grid.upper[link] : grid.lower[link];
      double byLower = slopes.byLower(cell, link);
      double byUpper = slopes.byUpper(cell, link);
      own += lower ? byLower : -byUpper;
      double value =
          (lower == transposed ? -byLower : byUpper)
              + slopes.byBelow(cell, transposed ? other : node, transposed ? node : other);
      add(network.faces.unknown(cell, other), factor * value, entry);
    }
    add(network.faces.unknown(cell, node), factor * own * (1 + shift), entry);
  }

  private void add(int unknown, double value, Elimination.Entry entry) {
    if (!held.get(unknown)) {
      entry.add(unknown, value);
      return;
    }
    HangingConstraints hanging = network.model.traces.hanging;
    int count = network.grid.perSide;
    if (hanging.coarse.get(unknown / count)) {
      for (HangingConstraints.Tile tile : hanging.of(unknown / count).tiles()) {
        for (int i = 0; i < count; i++) {
          double share = network.faces.tie(tile.face()).overlap()[i][unknown % count];
          if (share != 0) {
            add(tile.face() * count + i, share * value, entry);
          }
        }
      }
    }
  }
}
