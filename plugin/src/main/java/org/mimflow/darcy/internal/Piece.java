package org.mimflow.darcy.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.Seam;
import org.mimflow.solver.internal.Team;

/**
 * How a problem's mesh lies in a model that is cut among ranks.
 *
 * @param places each cell's number in the whole mesh
 */
public record Piece(Team team, IntToLongFunction places, List<Seam.Contact> contacts) {
  /** The mesh is the whole model. */
  public static final Piece WHOLE = new Piece(Team.ALONE, cell -> cell, List.of());

  /** The same for the kept cells alone. A contact stays if both ranks keep its cells. */
  Piece subset(BitSet kept) {
    if (team.size() == 1) {
      return this;
    }
    int[] cells = kept.stream().toArray();
    double[] theirs =
        Seam.trade(
            team,
            contacts,
            contacts.stream().mapToDouble(contact -> kept.get(contact.cell()) ? 1 : 0).toArray());
    List<Seam.Contact> remaining = new ArrayList<>();
    for (int i = 0; i < theirs.length; i++) {
      Seam.Contact contact = contacts.get(i);
      if (theirs[i] > 0 && kept.get(contact.cell())) {
        remaining.add(
            new Seam.Contact(
                Arrays.binarySearch(cells, contact.cell()),
                contact.side(),
                contact.twist(),
                contact.rank()));
      }
    }
    return new Piece(team, cell -> places.applyAsLong(cells[cell]), remaining);
  }

  /** The centre of the whole model's first cell, so that the cut makes no difference. */
  double[] firstCentre(Mesh mesh) {
    double place = mesh.cellCount() == 0 ? Double.MAX_VALUE : (double) places.applyAsLong(0);
    boolean ours = -team.max(-place)[0] == place;
    return team.first(ours ? mesh.map(0).position(new double[mesh.dimension()]) : new double[0]);
  }
}
