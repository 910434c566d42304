package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.CellSampler;

/** Splits the cells that a user chooses, and those that a problem needs split. */
public record Refiner(Mesh mesh) {
  /** From this level on, the growth of the last one is trusted to go on. */
  private static final int FORECAST_FROM = 2;

  /**
   * The growth below which the cells are taken to gather at points, and not along lines or faces.
   */
  private static final double SPREADING = 1.9;

  /** A cell's positions have too few digits for a part that is so much longer than it is thick. */
  public static final double MOST_STRETCH = 0x1p30;

  /** So many times splits the chosen cells, along their axes that run nearest to those named. */
  public static Mesh refine(
      Mesh start, Function<Refiner, IntStream> chooser, int levels, String axes) {
    Mesh mesh = start;
    double[] counts = new double[levels];
    for (int level = 0; level < levels; level++) {
      BitSet chosen = new BitSet();
      chooser.apply(new Refiner(mesh)).forEach(chosen::set);
      if (level == 0 && chosen.isEmpty()) {
        throw new InputException(
            "this refinement chooses no cell, since 'where' tests only centres; widen it, or use 'at'");
      }
      counts[level] = chosen.cardinality();
      double growth =
          level < FORECAST_FROM
              ? 0
              : Math.min(counts[level] / counts[level - 1], counts[level - 1] / counts[level - 2]);
      if (growth > SPREADING) {
        double cells = counts[level] * Math.pow(growth, levels - level);
        Memory.require(
            MemoryEstimate.bytes(cells, mesh.dimension(), 1),
            "refining " + levels + " times, to about " + Words.number(cells, 2) + " cells,");
      }
      Refiner refiner = new Refiner(mesh);
      mesh = mesh.split(cell -> chosen.get(cell) ? refiner.halves(cell, axes) : new double[0]);
    }
    return mesh;
  }

  private double[] halves(int cell, String axes) {
    double[][] tangents = mesh.map(cell).tangents(new double[mesh.dimension()]);
    double[] cuts = new double[mesh.dimension()];
    boolean all =
        "xyz"
            .substring(0, mesh.spaceDimension())
            .chars()
            .allMatch(letter -> axes.indexOf(letter) >= 0);
    Arrays.fill(cuts, all ? 0 : Double.NaN);
    for (int c : axes.chars().map(letter -> letter - 'x').toArray()) {
      if (!all && c >= mesh.spaceDimension()) {
        throw new InputException("this 2D mesh has no axis z; its second axis is y");
      }
      int nearest =
          IntStream.range(0, cuts.length)
              .reduce(
                  0,
                  (a, b) ->
                      Math.abs(tangents[b][c]) / Vectors.norm(tangents[b])
                              > Math.abs(tangents[a][c]) / Vectors.norm(tangents[a])
                          ? b
                          : a);
      cuts[nearest] = 0;
      if (IntStream.range(0, cuts.length)
          .anyMatch(axis -> mesh.share(cell, axis) >= MOST_STRETCH * mesh.share(cell, nearest))) {
        throw new InputException(
            "cells that are split 30 times more along one axis than another lose their shape to round-off; ask for fewer levels, or all axes");
      }
    }
    return cuts;
  }

  public IntStream in(Region region) {
    return Selection.cells(
        mesh, region, region.test().isEmpty() ? new double[0][] : CellSampler.centres(mesh))
        .stream();
  }

  public IntStream along(Region faces) {
    return Arrays.stream(Selection.sides(mesh, faces)).map(side -> side / (2 * mesh.dimension()));
  }

  public IntStream around(double[] point) {
    return Model.locate(Communicator.SELF, mesh, mesh, "the point", point).stream()
        .mapToInt(Location::cell);
  }

  public IntStream around(Well well) {
    return Arrays.stream(Wells.cellsTouched(Problem.bare(mesh, 1), well));
  }

  /**
   * Splits each cell whose side faces both active and inactive ones. Its flux is one polynomial, so
   * it could not vanish on a part alone.
   */
  public static Problem conforming(Problem start) {
    Problem problem = start;
    while (!problem.mesh().hangingFaces().isEmpty()) {
      Mesh mesh = problem.mesh();
      int sides = 2 * mesh.dimension();
      BitSet active = Medium.of(problem, new ArrayList<>()).active();
      Map<Integer, double[]> cuts = new HashMap<>();
      for (HangingFace face : mesh.hangingFaces()) {
        int cell = face.coarse() / sides;
        if (active.get(cell)
            && !active.get(face.fine() / sides)
            && Arrays.stream(mesh.neighbours(cell, face.coarse() % sides)).anyMatch(active::get)) {
          cuts.put(cell, alongEdges(face, mesh.dimension()));
        }
      }
      if (cuts.isEmpty()) {
        break;
      }
      problem =
          problem.on(mesh.split(cell -> cuts.getOrDefault(cell, new double[0])), problem.order());
    }
    return problem;
  }

  /** The coarse cell's cuts along a tile's edges. */
  private static double[] alongEdges(HangingFace face, int dimension) {
    double[] cuts = new double[dimension];
    Arrays.fill(cuts, Double.NaN);
    for (int axis = 0; axis < dimension - 1; axis++) {
      double edge =
          face.along(axis, Math.abs(face.along(axis, -1)) < Math.abs(face.along(axis, 1)) ? -1 : 1);
      cuts[Twist.cellAxis(face.coarse() % (2 * dimension), Twist.target(face.twist(), axis))] =
          Math.abs(edge) < 1 ? edge : Double.NaN;
    }
    return cuts;
  }
}
