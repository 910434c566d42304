package org.mimflow.mesh.internal.geometry;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.internal.topology.Crossings;

/**
 * The cells as they were read, before any refinement.
 *
 * @param coordinates x, y and z of each node
 * @param nodes each cell's (order + 1)^dimension evenly spaced nodes, first axis fastest
 * @param tags the tag of the file's element that each cell came from
 * @param periodic pairs of boundary sides that are copies of each other
 */
public record RootCells(
    int dimension,
    int order,
    double[] coordinates,
    int[] nodes,
    long[] tags,
    List<Members> groups,
    List<Pair> periodic) {
  /** Two sides, and the twist from the first to the second. */
  public record Pair(int side, int copy, int twist) {}

  /**
   * A physical group, as a set of cells or of sides numbered {@code 2 dimension cell + side}.
   *
   * @param forward one side of each interior face, as {@link Crossings} picks them
   */
  public record Members(String name, int tag, boolean faces, BitSet set, BitSet forward) {}

  public int count() {
    return tags.length;
  }

  public int nodesPerCell() {
    return (order + 1) * (order + 1) * (dimension == 3 ? order + 1 : 1);
  }

  /** Writes a cell's first node, and all its nodes relative to that one. */
  public void gather(int cell, double[] anchor, double[] offsets) {
    int count = nodesPerCell();
    int first = 3 * nodes[cell * count];
    double x = anchor[0] = coordinates[first];
    double y = anchor[1] = coordinates[first + 1];
    double z = anchor[2] = coordinates[first + 2];
    for (int i = 0; i < count; i++) {
      int at = 3 * nodes[cell * count + i];
      offsets[3 * i] = coordinates[at] - x;
      offsets[3 * i + 1] = coordinates[at + 1] - y;
      offsets[3 * i + 2] = coordinates[at + 2] - z;
    }
  }

  /** The listed cells alone, which are in rising order, with their own nodes. */
  public RootCells subset(int[] cells) {
    int each = nodesPerCell();
    int[] own = new int[cells.length * each];
    Arrays.setAll(own, i -> nodes[cells[i / each] * each + i % each]);
    int[] used = Arrays.stream(own).sorted().distinct().toArray();
    Arrays.setAll(own, i -> Arrays.binarySearch(used, own[i]));
    double[] places = new double[3 * used.length];
    Arrays.setAll(places, i -> coordinates[3 * used[i / 3] + i % 3]);
    int sides = 2 * dimension;
    IntUnaryOperator renumbered =
        side -> {
          int cell = Arrays.binarySearch(cells, side / sides);
          return cell < 0 ? -1 : cell * sides + side % sides;
        };
    return new RootCells(
        dimension,
        order,
        places,
        own,
        Arrays.stream(cells).mapToLong(cell -> tags[cell]).toArray(),
        groups.stream()
            .map(
                group ->
                    new Members(
                        group.name,
                        group.tag,
                        group.faces,
                        subset(group.set, cells, group.faces ? sides : 1),
                        subset(group.forward, cells, sides)))
            .toList(),
        periodic.stream()
            .map(
                pair ->
                    new Pair(
                        renumbered.applyAsInt(pair.side),
                        renumbered.applyAsInt(pair.copy),
                        pair.twist))
            .filter(pair -> pair.side >= 0 && pair.copy >= 0)
            .toList());
  }

  /** The bits of the listed cells, in a set that has so many for each. */
  public static BitSet subset(BitSet set, int[] cells, int each) {
    BitSet part = new BitSet();
    for (int i = 0; !set.isEmpty() && i < cells.length * each; i++) {
      part.set(i, set.get(cells[i / each] * each + i % each));
    }
    return part;
  }

  /** The lowest and the highest x, y and z of the cells' nodes. */
  public double[][] bounds() {
    double[] lower = Arrays.copyOfRange(coordinates, 3 * nodes[0], 3 * nodes[0] + 3);
    double[] upper = lower.clone();
    boolean[] used = new boolean[coordinates.length / 3];
    for (int node : nodes) {
      used[node] = true;
    }
    for (int node = 0; node < used.length; node++) {
      for (int c = 0; used[node] && c < 3; c++) {
        double coordinate = coordinates[3 * node + c];
        lower[c] = coordinate < lower[c] ? coordinate : lower[c];
        upper[c] = coordinate > upper[c] ? coordinate : upper[c];
      }
    }
    return new double[][] {lower, upper};
  }

  /** 2 if the cells lie in a plane of constant z, and else 3. */
  public int spaceDimension() {
    if (dimension == 3) {
      return 3;
    }
    double[][] bounds = bounds();
    double[] reach = Vectors.plus(bounds[1], -1, bounds[0]);
    return reach[2] <= 1e-12 * (reach[0] + reach[1]) + 8 * Math.ulp(bounds[0][2]) ? 2 : 3;
  }

  /** The node at a corner, whose bit a is set at the upper end of axis a. */
  public int corner(int cell, int corner) {
    int extent = order + 1;
    return nodes[
        cell * nodesPerCell()
            + order * ((corner & 1) + extent * ((corner >> 1 & 1) + extent * (corner >> 2)))];
  }

  /** Whether two of a cell's corners are the same node. */
  public boolean isCollapsed(int cell) {
    return distinctCorners(cell, 0, 0) < 1 << dimension;
  }

  /** False for a side that has collapsed to an edge or a point. */
  public boolean hasArea(int cell, int side) {
    return distinctCorners(cell, 1 << (side / 2), side % 2 << (side / 2)) >= dimension;
  }

  /** Among the corners whose bits under a mask are the given ones. */
  private int distinctCorners(int cell, int mask, int bits) {
    int[] seen = new int[8];
    int count = 0;
    for (int corner = 0; corner < 1 << dimension; corner++) {
      if ((corner & mask) == bits) {
        seen[count] = corner(cell, corner);
        int first = 0;
        while (seen[first] != seen[count]) {
          first++;
        }
        count += first == count ? 1 : 0;
      }
    }
    return count;
  }
}
