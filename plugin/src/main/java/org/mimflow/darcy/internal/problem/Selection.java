package org.mimflow.darcy.internal.problem;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.mimflow.InputException;
import org.mimflow.darcy.Region;
import org.mimflow.field.Field;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/** Finds what a {@link Region} means on a mesh. */
public final class Selection {
  /** The points that are tested at a time, in whole words of a set. */
  private static final int PIECE = 16 * Long.SIZE;

  private Selection() {}

  /** The groups of faces or of cells that a region names. */
  public static List<Group> groups(Mesh mesh, Region region, boolean faces) {
    List<Group> chosen = new ArrayList<>();
    for (String name : region.names()) {
      List<Group> named = matching(mesh, faces, group -> normal(group.name()).equals(normal(name)));
      chosen.addAll(named.isEmpty() ? tagged(mesh, faces, name) : named);
    }
    for (int tag : region.tags()) {
      chosen.addAll(tagged(mesh, faces, Integer.toString(tag)));
    }
    return chosen;
  }

  /** Systems differ in whether they store an accent with its letter or after it. */
  private static String normal(String name) {
    return name.chars().allMatch(c -> c < 128)
        ? name.strip()
        : Normalizer.normalize(name.strip(), Normalizer.Form.NFC);
  }

  private static List<Group> matching(Mesh mesh, boolean faces, Predicate<Group> test) {
    return mesh.groups().stream()
        .filter(group -> group.holdsFaces() == faces && test.test(group))
        .toList();
  }

  private static List<Group> tagged(Mesh mesh, boolean faces, String word) {
    List<Group> tagged = matching(mesh, faces, group -> Integer.toString(group.tag()).equals(word));
    if (!tagged.isEmpty()) {
      return tagged;
    }
    String kind = faces ? "faces" : "cells";
    List<String> known = matching(mesh, faces, group -> true).stream().map(Group::name).toList();
    String problem = "the mesh has no region " + Words.quote(word) + " of " + kind;
    if (!matching(mesh, !faces, group -> group.name().equals(word)).isEmpty()) {
      problem += " (that is a group of " + (faces ? "cells" : "faces") + ")";
    }
    throw new InputException(
        problem
            + (known.isEmpty()
                ? ", nor any other. Add physical groups in Gmsh (MSH 2 loses them under Mesh.SaveAll), or select with 'where'"
                : Words.suggest(word, known)));
  }

  public static boolean namesGroups(Region region) {
    return !region.names().isEmpty() || !region.tags().isEmpty();
  }

  /** Those of the candidates, whose centres are given by axis, that pass a test. */
  public static BitSet passing(
      Field test, double[][] centres, BitSet candidates, int spaceDimension) {
    int count = centres[0].length;
    long[] words = new long[count / Long.SIZE + 1];
    Parallel.forRangeWith(
        count,
        PIECE,
        () -> {
          FieldProgram program = new FieldProgram(test);
          double[][] some = new double[3][PIECE];
          return (from, to) -> {
            for (int c = 0; c < 3; c++) {
              System.arraycopy(centres[c], from, some[c], 0, to - from);
            }
            double[] values = program.evaluate(some, to - from, 0)[0];
            for (int i = from; i < to; i++) {
              if (Double.isNaN(values[i - from]) && candidates.get(i)) {
                throw Formula.of(test)
                    .unfit(
                        "where",
                        values[i - from],
                        CellSampler.point(centres, i, spaceDimension),
                        "true or false");
              }
              words[i / Long.SIZE] |= values[i - from] != 0 ? 1L << i : 0;
            }
          };
        });
    BitSet passed = BitSet.valueOf(words);
    passed.and(candidates);
    return passed;
  }

  /**
   * The sides that a region selects, in rising order. Without groups only the outer boundary
   * counts.
   */
  public static int[] sides(Mesh mesh, Region region) {
    int perCell = 2 * mesh.dimension();
    BitSet chosen = new BitSet();
    for (Group group : groups(mesh, region, true)) {
      for (int side : mesh.sides(group)) {
        chosen.set(side);
      }
    }
    for (int cell = 0; !namesGroups(region) && cell < mesh.cellCount(); cell++) {
      for (int side = 0; side < perCell; side++) {
        if (mesh.neighbour(cell, side) < 0 && mesh.isOuter(cell, side)) {
          chosen.set(cell * perCell + side);
        }
      }
    }
    int[] sides = chosen.stream().toArray();
    if (region.test().isEmpty()) {
      return sides;
    }
    double[][] centres = new double[3][sides.length];
    Parallel.forRange(
        sides.length,
        1024,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double[] centre = centre(mesh, sides[i]);
            for (int c = 0; c < 3; c++) {
              centres[c][i] = centre[c];
            }
          }
        });
    BitSet all = new BitSet();
    all.set(0, sides.length);
    return passing(region.test().get(), centres, all, mesh.spaceDimension()).stream()
        .map(i -> sides[i])
        .toArray();
  }

  /** The centre of a side. Both sides of an interior face give exactly the same point. */
  public static double[] centre(Mesh mesh, int side) {
    int cell = side / (2 * mesh.dimension());
    int local = side % (2 * mesh.dimension());
    int neighbour = mesh.neighbour(cell, local);
    if (neighbour >= 0 && neighbour < cell) {
      local = mesh.neighbourSide(cell, local);
      cell = neighbour;
    }
    double[] reference = new double[mesh.dimension()];
    reference[local / 2] = 2 * (local % 2) - 1;
    return mesh.map(cell).position(reference);
  }

  /** The cells of a region. Their centres, by axis, are needed if it has a test. */
  public static BitSet cells(Mesh mesh, Region region, double[][] centres) {
    BitSet cells = new BitSet();
    cells.set(0, namesGroups(region) ? 0 : mesh.cellCount());
    for (Group group : groups(mesh, region, false)) {
      for (int cell = 0; cell < mesh.cellCount(); cell++) {
        if (mesh.contains(group, cell)) {
          cells.set(cell);
        }
      }
    }
    return region.test().isEmpty()
        ? cells
        : passing(region.test().get(), centres, cells, mesh.spaceDimension());
  }
}
