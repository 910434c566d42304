package org.mimflow.darcy.internal.post.bounds;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.problem.Subdomain;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.internal.util.Samples;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.SharedNodes;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.HangingNodes;
import org.mimflow.space.internal.SideGrid;

/**
 * Makes a nodal space continuous across hanging faces and across ranks. All ranks call it together.
 *
 * <p>Within a rank, nodes that must be equal have one leader. The leaders on shared faces are
 * {@link SharedNodes}, whose root is a copy that hangs, if any does. A node may hang on one that
 * hangs on another rank, so the two steps take turns until rough values come out continuous.
 */
final class Continuity {
  private static final int MOST_PASSES = 8;

  /** Rough values of size 1 that differ by less than this agree. */
  private static final double SAME = 1e-7;

  final HangingNodes hanging;
  final SharedNodes shared;

  /** Whether a node hangs on any rank. */
  final boolean hangs;

  /** A cell at which the values cannot be made continuous, if this rank has one. */
  final OptionalInt jump;

  private final Communicator communicator;
  private final DisjointSets copies;

  /** The nodes of the shared faces, contact by contact. */
  private final int[] entries;

  /** The periodic copies of the nodes that are borrowed. */
  private final int[] followers;

  private final int passes;

  /** The {@code copies} are the nodes that periodic faces join. */
  Continuity(FormSpace space, Subdomain piece, DisjointSets copies) {
    this.communicator = piece.communicator();
    this.copies = copies;
    this.hanging = new HangingNodes(space);
    this.hangs = communicator.any(!hanging.rows.isEmpty());
    List<HaloExchange.Contact> contacts = piece.contacts();
    int dimension = space.mesh().dimension();
    int extent = space.element().order() + 1;
    int perSide = Tensors.power(extent, dimension - 1);
    this.entries = new int[contacts.size() * perSide];
    int[] targets = new int[entries.length];
    for (int entry = 0; entry < entries.length; entry++) {
      HaloExchange.Contact contact = contacts.get(entry / perSide);
      int[] position =
          SideGrid.position(dimension, contact.side(), entry % perSide, extent, extent - 1);
      entries[entry] = space.index(contact.cell(), Tensors.index(position, extent));
      targets[entry] =
          entry
              - entry % perSide
              + SideGrid.beyond(position, contact.side(), contact.twist(), extent);
    }
    this.shared =
        new SharedNodes(
            communicator,
            contacts,
            Arrays.stream(entries).map(this::leader).toArray(),
            targets,
            hanging.rows::containsKey);
    this.followers =
        IntStream.range(0, shared.borrowed.isEmpty() ? 0 : space.size())
            .filter(node -> copies.find(node) != node && shared.borrowed.get(copies.find(node)))
            .toArray();
    double[] rough = new double[entries.length == 0 && hanging.rows.isEmpty() ? 0 : space.size()];
    Arrays.setAll(
        rough, node -> Math.sin(copies.find(node) + Samples.GOLDEN * communicator.rank()));
    int count = 0;
    OptionalInt gap;
    do {
      pass(rough);
      double[] theirs = shared.theirs(entry -> rough[entries[entry]]);
      gap =
          IntStream.range(0, entries.length)
              .filter(entry -> Math.abs(theirs[entry] - rough[entries[entry]]) > SAME)
              .map(entry -> contacts.get(entry / perSide).cell())
              .findFirst();
    } while (++count < MOST_PASSES && communicator.any(gap.isPresent()));
    this.passes = count;
    this.jump = gap.isPresent() ? gap : hanging.findJump();
  }

  private int leader(int node) {
    Map<Integer, Double> row = hanging.rows.get(node);
    return copies.find(row != null && row.size() == 1 ? row.keySet().iterator().next() : node);
  }

  private void pass(double[] values) {
    shared.spread(values);
    for (int node : followers) {
      values[node] = values[copies.find(node)];
    }
    hanging.constrain(values);
  }

  /** Sets the nodes that hang or are borrowed. */
  void constrain(double[] values) {
    for (int pass = 0; pass < passes; pass++) {
      pass(values);
    }
  }

  /** The transpose of {@link #constrain}. */
  void condense(double[] forces) {
    for (int pass = 0; pass < passes; pass++) {
      hanging.condense(forces);
      hanging.rows.keySet().forEach(node -> forces[node] = 0);
      toRoots(forces);
    }
  }

  /** Moves the values of all copies of a node to one, so that it does not matter which leads. */
  void collect(double[] values) {
    hanging.rows.forEach(
        (node, row) -> {
          if (row.size() == 1) {
            values[leader(node)] += values[node];
            values[node] = 0;
          }
        });
    toRoots(values);
  }

  /** Moves the values of the nodes that are borrowed to their roots. */
  private void toRoots(double[] values) {
    for (int node : followers) {
      values[copies.find(node)] += values[node];
      values[node] = 0;
    }
    shared.collect(values);
  }

  /** Hears of a node whose value is known on both sides of a shared face. */
  interface Meeting {
    void at(int entry, double gap);
  }

  /**
   * Gives the values that are known to the other ranks' copies, and tells whether any rank learnt
   * one.
   */
  boolean fill(BitSet known, double[] values, Meeting meeting) {
    for (boolean learnt = false; ; learnt = true) {
      double[] theirs =
          shared.theirs(
              entry -> {
                int node = known.get(entries[entry]) ? entries[entry] : leader(entries[entry]);
                return known.get(node) ? values[node] : Double.NaN;
              });
      boolean changed = false;
      for (int entry = 0; entry < entries.length; entry++) {
        int node = entries[entry];
        if (Double.isNaN(theirs[entry])) {
          continue;
        }
        if (known.get(node)) {
          meeting.at(entry, Math.abs(theirs[entry] - values[node]));
        } else {
          values[node] = theirs[entry];
          known.set(node);
          changed = true;
        }
      }
      if (!communicator.any(changed)) {
        return learnt;
      }
    }
  }

  boolean fill(BitSet known, double[] values) {
    return fill(known, values, (entry, gap) -> {});
  }
}
