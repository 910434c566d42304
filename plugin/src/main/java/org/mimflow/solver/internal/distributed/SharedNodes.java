package org.mimflow.solver.internal.distributed;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.mimflow.internal.parallel.Communicator;

/**
 * Joins the copies that ranks have of the nodes on their shared faces. Around a vertex or an edge a
 * node may have many, on ranks that share no face. So its copies form a tree whose links are faces,
 * and values pass along that, one level in each exchange. With one process every method does
 * nothing.
 */
public final class SharedNodes {
  private final Communicator communicator;
  private final List<HaloExchange.Contact> contacts;
  private final int[] nodes;
  private final int[] targets;

  /**
   * By entry: the level of its node in the tree, if the parent lies beyond this entry's face; else
   * 0.
   */
  private final int[] levels;

  private final int depth;

  /** The nodes that take their values from another copy. */
  public final BitSet borrowed = new BitSet();

  /** Those whose root is a preferred copy. */
  public final BitSet ofPreferred = new BitSet();

  /**
   * @param nodes by entry, of which each contact has equally many: our node
   * @param targets by entry: the one of the same contact that it is to the other rank
   * @param preferred the copies that are made roots, where there are any
   */
  public SharedNodes(
      Communicator communicator,
      List<HaloExchange.Contact> contacts,
      int[] nodes,
      int[] targets,
      IntPredicate preferred) {
    this.communicator = communicator;
    this.contacts = contacts;
    this.nodes = nodes;
    this.targets = targets;
    int size = Arrays.stream(nodes).max().orElse(-1) + 1;
    // The greatest key floods the copies, and each notes where it first came from. Keys are exact
    // and differ.
    double[] keys = new double[size];
    for (int node : nodes) {
      keys[node] =
          Math.scalb(
                  (double) communicator.rank() + (preferred.test(node) ? communicator.size() : 0),
                  Integer.SIZE)
              + node;
    }
    int[] parents = new int[size];
    int[] rounds = new int[size];
    int round = 0;
    for (boolean changed = true; changed; changed = communicator.any(changed)) {
      double[] theirs = theirs(entry -> keys[nodes[entry]]);
      changed = false;
      round++;
      for (int entry = 0; entry < nodes.length; entry++) {
        if (theirs[entry] > keys[nodes[entry]]) {
          keys[nodes[entry]] = theirs[entry];
          parents[nodes[entry]] = entry;
          rounds[nodes[entry]] = round;
          changed = true;
        }
      }
    }
    this.depth = round - 1;
    this.levels = new int[nodes.length];
    Arrays.setAll(levels, entry -> parents[nodes[entry]] == entry ? rounds[nodes[entry]] : 0);
    for (int node : nodes) {
      borrowed.set(node, rounds[node] > 0);
      ofPreferred.set(
          node,
          rounds[node] > 0 && keys[node] >= Math.scalb((double) communicator.size(), Integer.SIZE));
    }
  }

  /** By entry: what the other rank gives for the same point. */
  public double[] theirs(IntToDoubleFunction byEntry) {
    double[] sent = new double[nodes.length];
    for (int entry = 0; entry < sent.length; entry++) {
      sent[targets[entry]] = byEntry.applyAsDouble(entry);
    }
    return HaloExchange.trade(communicator, contacts, sent);
  }

  /** Gives every copy its root's value. */
  public void spread(double[] values) {
    for (int level = 1; level <= depth; level++) {
      double[] theirs = theirs(entry -> values[nodes[entry]]);
      for (int entry = 0; entry < nodes.length; entry++) {
        if (levels[entry] == level) {
          values[nodes[entry]] = theirs[entry];
        }
      }
    }
  }

  /** The transpose of {@link #spread}: moves the sum of all copies to the root. */
  public void collect(double[] values) {
    for (int level = depth; level > 0; level--) {
      int sending = level;
      double[] theirs = theirs(entry -> levels[entry] == sending ? values[nodes[entry]] : 0);
      for (int entry = 0; entry < nodes.length; entry++) {
        values[nodes[entry]] += theirs[entry];
      }
    }
    borrowed.stream().forEach(node -> values[node] = 0);
  }
}
