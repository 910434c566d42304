package org.mimflow.solver.internal.balance;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.solver.internal.distributed.HaloExchange;

/**
 * A {@link SpanningTree} for a network that is cut among ranks. Each rank joins its nodes into
 * districts. All ranks route between the districts alike, and then each within its own.
 */
public final class DistributedTree {
  /** A link this much weaker than the ways out of both its districts does not join them. */
  private static final double WEAK = 1e-4;

  /** A link between two districts, where -1 is the outlet. */
  private record Bridge(int link, int from, int to, double conductance) {}

  private final HaloExchange halo;
  private final int[] ends;
  private final int faceCount;
  private final SpanningTree within;
  private final SpanningTree between;

  /** By node; -1 if it needs no other rank. */
  private final int[] districts;

  private final int districtCount;
  private final List<Bridge> bridges;
  private final int firstBridge;

  /**
   * Routes as {@link SpanningTree#route} does, over all ranks. The network's first links are the
   * faces, and a shared one is given as a closed outlet.
   */
  public static UnaryOperator<double[]> router(
      HaloExchange halo,
      int nodeCount,
      int[] ends,
      double[] conductances,
      int faces,
      IntToDoubleFunction
          faceConductances) { // One rank is one district, whose tree need not be grown twice.
    return halo.communicator.size() == 1
        ? new SpanningTree(nodeCount, ends, conductances)::route
        : new DistributedTree(
                halo,
                nodeCount,
                ends,
                conductances,
                IntStream.range(0, faces).mapToDouble(faceConductances).toArray())
            ::route;
  }

  private DistributedTree(
      HaloExchange halo,
      int nodeCount,
      int[] ends,
      double[] conductances,
      double[] faceConductances) {
    this.halo = halo;
    this.ends = ends;
    this.faceCount = faceConductances.length;
    double[] exits = new double[nodeCount + 1];
    exits[nodeCount] = Double.POSITIVE_INFINITY;
    for (int i = 0; i < halo.faces.length; i++) {
      exits[halo.cell(i)] = Math.max(exits[halo.cell(i)], faceConductances[halo.faces[i]]);
    }
    DisjointSets joined = new DisjointSets(nodeCount + 1);
    double[] forest = grow(joined, exits, conductances);
    this.within = new SpanningTree(nodeCount, ends, forest);
    int[] roots =
        IntStream.range(0, nodeCount)
            .filter(
                node ->
                    joined.find(node) == node && exits[node] > 0 && Double.isFinite(exits[node]))
            .toArray();
    int[] range = halo.communicator.number(roots.length);
    this.districtCount = range[1];
    this.districts = new int[nodeCount];
    for (int node = 0; node < nodeCount; node++) {
      int place = Arrays.binarySearch(roots, joined.find(node));
      districts[node] = place < 0 ? -1 : range[0] + place;
    }
    this.bridges = bestBridges(conductances, faceConductances);
    this.firstBridge = halo.communicator.number(bridges.size())[0];
    this.between = overDistricts();
  }

  /** Kruskal's method. {@code exits} holds each set's best way to another rank or to the outlet. */
  private double[] grow(DisjointSets joined, double[] exits, double[] conductances) {
    double[] forest = new double[conductances.length];
    for (int link : SpanningTree.bestFirst(conductances)) {
      int one = joined.find(ends[2 * link]);
      int other = joined.find(ends[2 * link + 1] < 0 ? exits.length - 1 : ends[2 * link + 1]);
      if (conductances[link] > WEAK * Math.min(exits[one], exits[other])
          && joined.join(one, other)) {
        exits[joined.find(one)] = Math.max(exits[one], exits[other]);
        forest[link] = conductances[link];
      }
    }
    return forest;
  }

  private List<Bridge> bestBridges(double[] conductances, double[] faceConductances) {
    Map<List<Integer>, Bridge> best = new LinkedHashMap<>();
    Consumer<Bridge> offer =
        bridge -> {
          if (bridge.from != bridge.to && bridge.conductance > 0) {
            best.merge(
                List.of(bridge.from, bridge.to),
                bridge,
                (old, rival) -> rival.conductance > old.conductance ? rival : old);
          }
        };
    for (int link = 0; link < conductances.length; link++) {
      int second = ends[2 * link + 1];
      offer.accept(
          new Bridge(
              link,
              districts[ends[2 * link]],
              second < 0 ? -1 : districts[second],
              conductances[link]));
    }
    int[] beyond = halo.labelsBeyond(cell -> districts[cell]);
    for (int i = halo.borrowed; i < beyond.length; i++) {
      offer.accept(
          new Bridge(
              halo.faces[i], districts[halo.cell(i)], beyond[i], faceConductances[halo.faces[i]]));
    }
    return List.copyOf(best.values());
  }

  /** An outlet must be a link's second end, so every bridge is listed from its higher district. */
  private SpanningTree overDistricts() {
    double[] pairs =
        bridges.stream()
            .flatMapToDouble(
                bridge ->
                    DoubleStream.of(
                        Math.max(bridge.from, bridge.to), Math.min(bridge.from, bridge.to)))
            .toArray();
    return new SpanningTree(
        districtCount,
        gathered(pairs).mapToInt(district -> (int) district).toArray(),
        gathered(bridges.stream().mapToDouble(Bridge::conductance).toArray()).toArray());
  }

  private DoubleStream gathered(double[] values) {
    return halo.communicator.gather(values).stream().flatMapToDouble(Arrays::stream);
  }

  /** As {@link SpanningTree#route}. A shared face's flow is out of this rank. */
  public double[] route(double[] excess) {
    double[] totals = new double[districtCount];
    for (int node = 0; node < excess.length; node++) {
      if (districts[node] >= 0) {
        totals[districts[node]] += excess[node];
      }
    }
    double[] crossing = between.route(halo.communicator.sum(totals));
    double[] flows = new double[ends.length / 2];
    for (int i = 0; i < bridges.size(); i++) {
      Bridge bridge = bridges.get(i);
      flows[bridge.link] = Integer.signum(bridge.from - bridge.to) * crossing[firstBridge + i];
    }
    double[] theirs = halo.theirs(Arrays.copyOf(flows, faceCount), 1);
    for (int i = 0; i < halo.borrowed; i++) {
      flows[halo.faces[i]] = -theirs[i];
    }
    for (int link = 0; link < flows.length; link++) {
      excess[ends[2 * link]] -= flows[link];
      if (ends[2 * link + 1] >= 0) {
        excess[ends[2 * link + 1]] += flows[link];
      }
    }
    return Vectors.plus(flows, 1, within.route(excess));
  }
}
