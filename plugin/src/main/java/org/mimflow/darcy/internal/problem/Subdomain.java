package org.mimflow.darcy.internal.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.distributed.HaloExchange;

/**
 * How a problem's mesh lies in a model that is cut among ranks.
 *
 * @param places each cell's number in the whole mesh
 */
public record Subdomain(
    Communicator communicator, IntToLongFunction places, List<HaloExchange.Contact> contacts) {
  /** The mesh is the whole model. */
  public static final Subdomain WHOLE = new Subdomain(Communicator.SELF, cell -> cell, List.of());

  /** The same for the kept cells alone. A contact stays if both ranks keep its cells. */
  public Subdomain subset(BitSet kept) {
    if (communicator.size() == 1) {
      return this;
    }
    int[] cells = kept.stream().toArray();
    double[] theirs =
        HaloExchange.trade(
            communicator,
            contacts,
            contacts.stream().mapToDouble(contact -> kept.get(contact.cell()) ? 1 : 0).toArray());
    List<HaloExchange.Contact> remaining = new ArrayList<>();
    for (int i = 0; i < theirs.length; i++) {
      HaloExchange.Contact contact = contacts.get(i);
      if (theirs[i] > 0 && kept.get(contact.cell())) {
        remaining.add(
            new HaloExchange.Contact(
                Arrays.binarySearch(cells, contact.cell()),
                contact.side(),
                contact.twist(),
                contact.rank()));
      }
    }
    return new Subdomain(communicator, cell -> places.applyAsLong(cells[cell]), remaining);
  }

  /** The sides that meet another rank, of cells that have so many. */
  public BitSet sharedSides(int sides) {
    BitSet shared = new BitSet();
    contacts.forEach(contact -> shared.set(contact.cell() * sides + contact.side()));
    return shared;
  }

  /**
   * Whether our cell comes first in the whole mesh, of those that the ranks name. A rank with none
   * names -1.
   */
  public boolean leads(int cell) {
    double place = cell < 0 ? Double.MAX_VALUE : (double) places.applyAsLong(cell);
    return -communicator.max(-place)[0] == place && cell >= 0;
  }

  /** The centre of the whole model's first cell, so that the cut makes no difference. */
  public double[] firstCentre(Mesh mesh) {
    return communicator.first(
        leads(mesh.cellCount() == 0 ? -1 : 0)
            ? mesh.map(0).position(new double[mesh.dimension()])
            : new double[0]);
  }
}
