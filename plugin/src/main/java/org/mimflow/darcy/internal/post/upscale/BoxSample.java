package org.mimflow.darcy.internal.post.upscale;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.CellMap;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.TraceSpace;

/** A mesh that fills a box, and how its opposite sides match. */
public final class BoxSample {
  /** A cell so many times as long as the one opposite has been split less. */
  private static final double LONGER = 1.5;

  public final double[] lower;
  public final double[] lengths;
  public final double volume;

  private final int dimension;

  BoxSample(Mesh mesh) {
    this.dimension = mesh.dimension();
    double[][] bounds = mesh.bounds();
    this.lower = bounds[0];
    this.lengths = Vectors.plus(bounds[1], -1, lower);
    this.volume = lengths[0] * lengths[1] * (dimension == 3 ? lengths[2] : 1);
    List<List<Integer>> planes = sidesByPlane(mesh);
    for (int plane = 0; plane < planes.size(); plane++) {
      if (planes.get(plane).isEmpty() || mesh.spaceDimension() != dimension) {
        throw new InputException(
            "upscaling needs a box with sides along the axes, and the mesh has no flat side at "
                + "xyz".charAt(plane / 2)
                + " = "
                + Words.number(bounds[plane % 2][plane / 2])
                + "; cut a box out of the model");
      }
    }
  }

  /** The side of the box, numbered like a cell's, that a point is on; or -1. */
  int plane(double... point) {
    for (int plane = 0; plane < 2 * dimension; plane++) {
      if (isOn(plane, point)) {
        return plane;
      }
    }
    return -1;
  }

  boolean isOn(int plane, double... point) {
    return Math.abs(point[plane / 2] - lower[plane / 2] - plane % 2 * lengths[plane / 2])
        <= tolerance(plane / 2);
  }

  private double tolerance(int axis) {
    return 1e-8 * lengths[axis] + 8 * Math.ulp(lower[axis]);
  }

  private List<List<Integer>> sidesByPlane(Mesh mesh) {
    List<List<Integer>> planes =
        Stream.<List<Integer>>generate(ArrayList::new).limit(2L * dimension).toList();
    for (int side : Selection.sides(mesh, Region.everywhere())) {
      int plane = plane(Selection.centre(mesh, side));
      if (plane >= 0) {
        planes.get(plane).add(side);
      }
    }
    return planes;
  }

  /**
   * The mesh with each local refinement of a side repeated opposite it, if that makes them match.
   */
  Mesh mirrored(Mesh mesh) {
    Mesh fine = mesh;
    for (Map<Integer, double[]> cuts = coarserOpposites(fine);
        !cuts.isEmpty();
        cuts = coarserOpposites(fine)) {
      Map<Integer, double[]> chosen = cuts;
      fine = fine.split(cell -> chosen.getOrDefault(cell, new double[0]));
    }
    return fine.cellCount() > mesh.cellCount() && isPeriodic(fine) ? fine : mesh;
  }

  /** The cuts that halve each cell along the axes on which it is split less than one opposite. */
  private Map<Integer, double[]> coarserOpposites(Mesh mesh) {
    Map<Integer, double[]> cuts = new HashMap<>();
    List<List<Integer>> planes = mesh.hangingFaces().isEmpty() ? List.of() : sidesByPlane(mesh);
    for (int plane = 0; plane < planes.size(); plane++) {
      for (int side : planes.get(plane)) {
        int cell = side / (2 * dimension);
        double[] opposite = Selection.centre(mesh, side);
        opposite[plane / 2] += (1 - 2 * (plane % 2)) * lengths[plane / 2];
        double[][] ours = mesh.map(cell).tangents(new double[dimension]);
        for (Location place : mesh.locate(opposite)) {
          double[][] theirs = mesh.map(place.cell()).tangents(place.reference());
          for (int axis = 0; axis < dimension; axis++) {
            int along = nearest(theirs, ours[axis]);
            if (axis != side % (2 * dimension) / 2
                && mesh.share(place.cell(), along) >= 2 * mesh.share(cell, axis)
                && Vectors.norm(theirs[along]) > LONGER * Vectors.norm(ours[axis])) {
              cuts.computeIfAbsent(
                          place.cell(),
                          unused ->
                              DoubleStream.generate(() -> Double.NaN).limit(dimension).toArray())[
                      along] =
                  0;
            }
          }
        }
      }
    }
    return cuts;
  }

  private int nearest(double[][] tangents, double[] direction) {
    return IntStream.range(0, dimension)
        .boxed()
        .max(
            Comparator.comparingDouble(
                axis ->
                    Math.abs(Vectors.dot(tangents[axis], direction))
                        / Vectors.norm(tangents[axis])))
        .orElseThrow();
  }

  boolean isPeriodic(Mesh mesh) {
    return 2 * pairs(mesh).size() == sidesByPlane(mesh).stream().mapToInt(List::size).sum();
  }

  /** Each side on a lower plane, as the first of a pair with its copy on the upper one. */
  List<TraceSpace.Pair> pairs(Mesh mesh) {
    List<TraceSpace.Pair> pairs = new ArrayList<>();
    List<List<Integer>> planes = sidesByPlane(mesh);
    for (int axis = 0; axis < dimension; axis++) {
      Set<Integer> upper = new HashSet<>(planes.get(2 * axis + 1));
      for (int side : planes.get(2 * axis)) {
        double[] opposite = Selection.centre(mesh, side);
        opposite[axis] += lengths[axis];
        for (Location place : mesh.locate(opposite)) {
          for (int other = place.cell() * 2 * dimension;
              other < (place.cell() + 1) * 2 * dimension;
              other++) {
            int twist = upper.contains(other) ? twist(mesh, other, side, axis) : -1;
            if (twist >= 0) {
              pairs.add(new TraceSpace.Pair(side, other, twist));
            }
          }
        }
      }
    }
    return pairs;
  }

  /**
   * The twist under which all nodes of one side are those of the other, shifted along an axis; or
   * -1.
   */
  private int twist(Mesh mesh, int from, int to, int axis) {
    int sides = 2 * dimension;
    CellMap ours = mesh.map(from / sides);
    CellMap theirs = mesh.map(to / sides);
    double[] nodes = Lagrange.evenNodes(mesh.geometryOrder());
    for (int twist = 0; twist < (dimension == 2 ? 2 : 8); twist++) {
      boolean same = true;
      for (int i = 0; same && i < Tensors.power(nodes.length, dimension); i++) {
        double[] reference = Tensors.gridPoint(nodes, dimension, i);
        reference[from % sides / 2] = 2 * (from % 2) - 1;
        double[] gap =
            Vectors.plus(
                ours.position(reference),
                -1,
                theirs.position(Twist.carry(reference, from % sides, to % sides, twist)));
        for (int c = 0; c < dimension; c++) {
          same &= c == axis || Math.abs(gap[c]) <= tolerance(c);
        }
      }
      if (same) {
        return twist;
      }
    }
    return -1;
  }
}
