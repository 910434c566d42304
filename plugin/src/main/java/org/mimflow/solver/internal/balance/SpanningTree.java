package org.mimflow.solver.internal.balance;

import org.mimflow.internal.util.DisjointSets;

/**
 * Carries what is left over in each node of a network to its outlets, along a spanning tree of the
 * links that conduct best. Every node then balances to round-off.
 */
public final class SpanningTree {
  private static final int EXPONENTS = 2048;

  /** Nodes from the leaves inwards, each with its link towards the root. */
  private final int[] nodes;

  private final int[] links;
  private final int[] ends;
  private final int outlet;
  private int count;

  /**
   * Plans the tree.
   *
   * @param ends each link's two nodes. The second is -1 for an outlet
   * @param conductances zero for a link that must not change
   */
  public SpanningTree(int nodeCount, int[] ends, double[] conductances) {
    this.ends = ends;
    this.outlet = nodeCount;
    this.nodes = new int[nodeCount];
    // While a node has one link left, the exclusive or of its links is that link.
    this.links = new int[nodeCount + 1];
    int[] degrees = new int[nodeCount + 1];
    DisjointSets joined = new DisjointSets(nodeCount + 1);
    for (int link : bestFirst(conductances)) {
      if (conductances[link] > 0) {
        grow(link, joined, degrees);
      }
    }
    for (int leaf = 0; leaf < nodeCount; leaf++) {
      prune(leaf, degrees);
    }
  }

  private void grow(int link, DisjointSets joined, int[] degrees) {
    int first = ends[2 * link];
    int second = second(link);
    if (joined.join(first, second)) {
      links[first] ^= link;
      links[second] ^= link;
      degrees[first]++;
      degrees[second]++;
    }
  }

  /** Lists a node if it is a leaf, and then those that this makes leaves. */
  private void prune(int leaf, int[] degrees) {
    for (int node = leaf; node != outlet && degrees[node] == 1; ) {
      int link = links[node];
      nodes[count++] = node;
      degrees[node] = 0;
      node = ends[2 * link] + second(link) - node;
      links[node] ^= link;
      degrees[node]--;
    }
  }

  private int second(int link) {
    return ends[2 * link + 1] < 0 ? outlet : ends[2 * link + 1];
  }

  /** A counting sort on the exponent: a factor of a few does not matter here. */
  static int[] bestFirst(double[] conductances) {
    int[] next = new int[EXPONENTS / 4 + 2];
    for (double conductance : conductances) {
      next[rank(conductance) + 1]++;
    }
    for (int rank = 1; rank < next.length; rank++) {
      next[rank] += next[rank - 1];
    }
    int[] order = new int[conductances.length];
    for (int link = 0; link < order.length; link++) {
      order[next[rank(conductances[link])]++] = link;
    }
    return order;
  }

  private static int rank(double conductance) {
    return (EXPONENTS / 2 - Math.getExponent(conductance)) / 4;
  }

  /** The extra flow in each link, from its first node to its second. It uses up {@code excess}. */
  public double[] route(double[] excess) {
    double[] flows = new double[ends.length / 2];
    for (int i = 0; i < count; i++) {
      int node = nodes[i];
      int link = links[node];
      int next = ends[2 * link] + second(link) - node;
      flows[link] = node == ends[2 * link] ? excess[node] : -excess[node];
      if (next != outlet) {
        excess[next] += excess[node];
      }
      excess[node] = 0;
    }
    return flows;
  }
}
