package org.mimflow.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.topology.Adjacency;
import org.mimflow.mesh.internal.topology.Stitcher;

/**
 * Finds the hanging faces of a mesh as it was read: smaller faces that tile a larger one, and share
 * its corner nodes.
 */
final class Tilings {
  /** In the larger face's reference lengths, how far a tile may lie from its place. */
  private static final double TOLERANCE = 1e-5;

  private final Mesh mesh;
  private final RootCells cells;
  private final int dimension;
  private final int sides;

  /**
   * By coarse side: the coordinates of the tiles' edges so far, so that two tiles agree on them.
   */
  private final Map<Integer, List<Double>> edges = new HashMap<>();

  private Tilings(Mesh mesh, RootCells cells) {
    this.mesh = mesh;
    this.cells = cells;
    this.dimension = mesh.dimension();
    this.sides = 2 * dimension;
  }

  /**
   * {@code touching} has the cell beyond each boundary side that has one. It adds to the cells'
   * groups.
   */
  static List<HangingFace> find(Mesh mesh, RootCells cells, Map<Integer, Integer> touching) {
    Tilings tilings = new Tilings(mesh, cells);
    Map<Integer, List<HangingFace>> byCoarse = new TreeMap<>();
    touching.forEach(
        (side, cell) ->
            tilings
                .tile(side, cell)
                .ifPresent(
                    face ->
                        byCoarse
                            .computeIfAbsent(face.coarse(), unused -> new ArrayList<>())
                            .add(face)));
    return byCoarse.values().stream()
        .filter(tilings::covers)
        .filter(tilings::shareGroups)
        .flatMap(List::stream)
        .toList();
  }

  private double[] onSide(int side, double... coordinates) {
    double[] reference = new double[dimension];
    reference[side % sides / 2] = 2 * (side % 2) - 1;
    for (int axis = 0; axis < dimension - 1; axis++) {
      reference[Twist.cellAxis(side % sides, axis)] = coordinates[axis];
    }
    return reference;
  }

  private Optional<HangingFace> tile(int fine, int cell) {
    CellMap ours = mesh.map(fine / sides);
    CellMap theirs = mesh.map(cell);
    Function<double[], double[]> seen =
        reference -> theirs.invert(ours.position(reference), new double[dimension]);
    double[] centre = seen.apply(onSide(fine, 0, 0));
    int normal =
        IntStream.range(0, dimension)
            .reduce(0, (a, b) -> Math.abs(centre[b]) > Math.abs(centre[a]) ? b : a);
    int side = 2 * normal + (centre[normal] > 0 ? 1 : 0);
    int coarse = cell * sides + side;
    double[][] ends = {seen.apply(onSide(fine, -1, -1)), seen.apply(onSide(fine, 1, 1))};
    double[] lower = new double[dimension - 1];
    double[] upper = new double[dimension - 1];
    for (int axis = 0; axis < lower.length; axis++) {
      int along = Twist.cellAxis(side, axis);
      lower[axis] = edge(coarse, Math.min(ends[0][along], ends[1][along]));
      upper[axis] = edge(coarse, Math.max(ends[0][along], ends[1][along]));
    }
    return IntStream.range(0, mesh.neighbour(cell, side) >= 0 ? 0 : dimension == 2 ? 2 : 8)
        .mapToObj(twist -> new HangingFace(coarse, fine, twist, lower, upper))
        .filter(face -> face.share() > 0 && face.share() < 1 && fits(face, ours, theirs))
        .findFirst();
  }

  /** A coordinate as an earlier tile had it, or as halving gives it. */
  private double edge(int coarse, double coordinate) {
    List<Double> known = edges.computeIfAbsent(coarse, unused -> new ArrayList<>());
    known.add(Math.rint(256 * coordinate) / 256);
    known.add(coordinate);
    return known.stream()
        .filter(other -> Math.abs(other - coordinate) < TOLERANCE)
        .findFirst()
        .orElse(coordinate);
  }

  /** Whether all of the fine side's nodes are where the coarse side's map has them. */
  private boolean fits(HangingFace face, CellMap ours, CellMap theirs) {
    double[] nodes = Lagrange.evenNodes(2 * mesh.geometryOrder());
    return IntStream.range(0, Tensors.power(nodes.length, dimension - 1))
        .mapToObj(node -> onSide(face.fine(), Tensors.gridPoint(nodes, dimension - 1, node)))
        .allMatch(
            reference -> {
              double[] there =
                  theirs.position(face.beyond(face.fine(), reference).orElseThrow().reference());
              return Vectors.norm(Vectors.plus(ours.position(reference), -1, there))
                  < TOLERANCE * theirs.size();
            });
  }

  private IntStream corners(int side) {
    int[] nodes = Stitcher.cornerNodes(dimension, mesh.geometryOrder());
    return IntStream.range(0, 1 << (dimension - 1))
        .map(
            corner ->
                cells
                    .nodes()[
                    side / sides * cells.nodesPerCell()
                        + nodes[Adjacency.cellCorner(side % sides, corner)]]);
  }

  private boolean covers(List<HangingFace> tiles) {
    return Math.abs(tiles.stream().mapToDouble(HangingFace::share).sum() - 1) < TOLERANCE
        && corners(tiles.get(0).coarse())
            .allMatch(
                node ->
                    tiles.stream()
                        .flatMapToInt(tile -> corners(tile.fine()))
                        .anyMatch(other -> other == node));
  }

  /**
   * An interior face is in a group from both its sides. Tiles that differ in their groups are not
   * joined.
   */
  private boolean shareGroups(List<HangingFace> tiles) {
    int coarse = tiles.get(0).coarse();
    List<RootCells.Members> groups =
        cells.groups().stream()
            .filter(
                group ->
                    group.faces()
                        && (group.set().get(coarse)
                            || tiles.stream().anyMatch(tile -> group.set().get(tile.fine()))))
            .toList();
    if (!groups.stream()
        .allMatch(
            group ->
                group.set().get(coarse)
                    || tiles.stream().allMatch(tile -> group.set().get(tile.fine())))) {
      return false;
    }
    double[] outward =
        Vectors.scaled(
            2 * (coarse % 2) - 1,
            Vectors.dual(Vectors.frame(mesh.map(coarse / sides).tangents(onSide(coarse, 0, 0))))[
                coarse % sides / 2]);
    boolean forward =
        Arrays.stream(outward).anyMatch(component -> component == Vectors.largest(outward));
    for (RootCells.Members group : groups) {
      group.set().set(coarse);
      group.forward().set(coarse, forward);
      for (HangingFace tile : tiles) {
        group.set().set(tile.fine());
        group.forward().set(tile.fine(), !forward);
      }
    }
    return true;
  }
}
