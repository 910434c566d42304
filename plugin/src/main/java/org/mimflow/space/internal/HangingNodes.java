package org.mimflow.space.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.space.FormSpace;

/**
 * Makes a nodal space continuous across hanging faces. Of all cells that hold a node's point, the
 * master is the one in whose largest face or edge it lies, and the node takes that cell's value
 * there.
 */
public final class HangingNodes {
  private static final double NEGLIGIBLE = 1e-14;

  /** Sizes that differ by less than this share are equal, and values that do agree. */
  private static final double SAME = 1e-7;

  /** By node that is tied: its weights on nodes that are not, in the space's own degree. */
  public final NavigableMap<Integer, Map<Integer, Double>> rows = new TreeMap<>();

  /** The same by lines between neighbouring nodes, for a low-order preconditioner. */
  public final NavigableMap<Integer, Map<Integer, Double>> linearRows = new TreeMap<>();

  private final FormSpace space;
  private final Mesh mesh;
  private final int dimension;
  private final double[] nodes;
  private final Lagrange basis;

  public HangingNodes(FormSpace space) {
    this.space = space;
    this.mesh = space.mesh();
    this.dimension = mesh.dimension();
    this.nodes = Quadrature.lobattoNodes(space.element().order());
    this.basis = new Lagrange(nodes);
    Map<Integer, Location> masters = new TreeMap<>();
    for (HangingFace face : mesh.hangingFaces()) {
      forEachNode(
          face.fine(), (place, node) -> masters.computeIfAbsent(node, unused -> master(place)));
      forEachNode(
          face.coarse(), (place, node) -> masters.computeIfAbsent(node, unused -> master(place)));
    }
    masters
        .entrySet()
        .removeIf(
            own ->
                weights(own.getValue(), basis::values).getOrDefault(own.getKey(), 0.0) > 1 - SAME);
    for (int node : masters.keySet()) {
      resolve(node, masters, basis::values, rows);
      resolve(node, masters, this::hats, linearRows);
    }
  }

  private void forEachNode(int side, ObjIntConsumer<Location> visitor) {
    int cell = side / (2 * dimension);
    for (int i = 0; i < Tensors.power(nodes.length, dimension - 1); i++) {
      int[] position =
          SideGrid.position(dimension, side % (2 * dimension), i, nodes.length, nodes.length - 1);
      visitor.accept(
          new Location(cell, Arrays.stream(position).mapToDouble(step -> nodes[step]).toArray()),
          space.index(cell, Tensors.index(position, nodes.length)));
    }
  }

  private Location master(Location start) {
    NavigableMap<Integer, Location> holders = new TreeMap<>(Map.of(start.cell(), start));
    for (Deque<Location> open = new ArrayDeque<>(List.of(start)); !open.isEmpty(); ) {
      Location place = open.remove();
      double[] at = place.reference();
      for (int side = 0; side < 2 * dimension; side++) {
        if (at[side / 2] == 2 * (side % 2) - 1) {
          beyond(place.cell(), side, at)
              .filter(next -> holders.putIfAbsent(next.cell(), next) == null)
              .forEach(open::add);
        }
      }
    }
    Location best = start;
    double[] most = {-1, 0};
    for (Location place : holders.values()) {
      double[] extent = extent(place);
      if (extent[0] > most[0] || (extent[0] == most[0] && extent[1] > most[1] * (1 + SAME))) {
        best = place;
        most = extent;
      }
    }
    return best;
  }

  private Stream<Location> beyond(int cell, int side, double[] at) {
    return mesh.neighbour(cell, side) >= 0
        ? Stream.of(
            new Location(
                mesh.neighbour(cell, side),
                Twist.carry(at, side, mesh.neighbourSide(cell, side), mesh.twist(cell, side))))
        : mesh.hangingFaces(cell, side).stream()
            .flatMap(face -> face.beyond(2 * dimension * cell + side, at).stream());
  }

  /** The dimension and the size of the vertex, edge or face within which a point lies. */
  private double[] extent(Location place) {
    double[] at = place.reference();
    int[] free = IntStream.range(0, dimension).filter(axis -> Math.abs(at[axis]) < 1).toArray();
    double[][] tangents = free.length == 0 ? new double[0][] : mesh.map(place.cell()).tangents(at);
    return new double[] {
      free.length,
      Arrays.stream(free)
          .mapToDouble(axis -> Vectors.norm(tangents[axis]))
          .reduce(1, (a, b) -> a * b)
    };
  }

  private double[] hats(double x) {
    int found = Arrays.binarySearch(nodes, x);
    int low = Math.min(nodes.length - 2, found >= 0 ? found : -found - 2);
    double[] hats = new double[nodes.length];
    hats[low + 1] = (x - nodes[low]) / (nodes[low + 1] - nodes[low]);
    hats[low] = 1 - hats[low + 1];
    return hats;
  }

  private Map<Integer, Double> weights(Location place, DoubleFunction<double[]> functions) {
    double[] all =
        Tensors.outer(
            Arrays.stream(place.reference()).mapToObj(functions).toArray(double[][]::new));
    Map<Integer, Double> weights = new TreeMap<>();
    for (int i = 0; i < all.length; i++) {
      if (Math.abs(all[i]) > NEGLIGIBLE) {
        weights.merge(space.index(place.cell(), i), all[i], Double::sum);
      }
    }
    return weights;
  }

  /**
   * A circle of masters, which halving cannot make, leaves a row short; {@link #findJump} then
   * tells.
   */
  private Map<Integer, Double> resolve(
      int node,
      Map<Integer, Location> masters,
      DoubleFunction<double[]> functions,
      Map<Integer, Map<Integer, Double>> known) {
    Location master = masters.get(node);
    if (master == null || known.containsKey(node)) {
      return known.getOrDefault(node, Map.of(node, 1.0));
    }
    known.put(node, Map.of());
    Map<Integer, Double> row = new TreeMap<>();
    weights(master, functions)
        .forEach(
            (other, weight) ->
                resolve(other, masters, functions, known)
                    .forEach((free, share) -> row.merge(free, weight * share, Double::sum)));
    known.put(node, row);
    return row;
  }

  /** Sets the nodes that are tied. */
  public void constrain(double[] values) {
    rows.forEach((node, row) -> values[node] = combine(row, values));
  }

  /** In differences, so that a constant stays exact. */
  private static double combine(Map<Integer, Double> row, double[] values) {
    double level = row.isEmpty() ? 0 : values[row.keySet().iterator().next()];
    double sum = 0;
    for (Map.Entry<Integer, Double> term : row.entrySet()) {
      sum += term.getValue() * (values[term.getKey()] - level);
    }
    return level + sum;
  }

  /** The transpose of {@link #constrain}. */
  public void condense(double[] forces) {
    rows.forEach(
        (node, row) -> row.forEach((free, weight) -> forces[free] += weight * forces[node]));
  }

  /**
   * Tries rough values on every hanging face, and gives a cell at which they jump, if there is one.
   */
  public OptionalInt findJump() {
    double[] values = new double[rows.isEmpty() ? 0 : space.size()];
    Arrays.setAll(values, node -> 2 + Math.sin(node));
    constrain(values);
    BitSet jumps = new BitSet();
    for (HangingFace face : mesh.hangingFaces()) {
      forEachNode(
          face.fine(),
          (place, node) -> {
            if (Math.abs(
                    values[node]
                        - combine(
                            weights(
                                face.beyond(face.fine(), place.reference()).orElseThrow(),
                                basis::values),
                            values))
                > SAME) {
              jumps.set(place.cell());
            }
          });
    }
    return jumps.stream().findFirst();
  }
}
