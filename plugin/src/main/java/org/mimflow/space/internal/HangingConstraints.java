package org.mimflow.space.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/**
 * The part of the constraint operator that ties hanging faces.
 *
 * <p>The coarse side is master of the flux: a fine side's outflow moments are -R times its own,
 * where R restricts a polynomial. So the normal flux is continuous point by point. The multiplier
 * therefore lives on the fine faces, and the coarse side sees the sum of R' times theirs, which is
 * their L2 projection. It keeps a face of its own in the {@link TraceSpace}, whose entries are no
 * unknowns.
 *
 * <p>Each method acts on the lowest {@code count} modes of each face, which R maps to themselves.
 */
public final class HangingConstraints {
  /** The share of its root's volume below which a cell is deep. */
  private static final double DEEP = 1e-6;

  /**
   * One fine face.
   *
   * @param restriction R, by the fine face's mode and then the coarse one's
   * @param extension the coarse polynomial's coefficients on the fine face, laid out alike
   */
  public record Tile(int face, Table restriction, Table extension) {}

  /** A coarse side's face, and its tiles. */
  public record Tiling(int face, List<Tile> tiles) {}

  public final List<Tiling> tilings = new ArrayList<>();

  /** The faces of coarse sides, and those with their tiles. */
  public final BitSet coarse = new BitSet();

  public final BitSet faces = new BitSet();

  /** Whether some cells are so small that their flows are lost in the round-off of the others'. */
  public final boolean isDeep;

  private final Map<Integer, Tiling> byFace = new HashMap<>();

  HangingConstraints(Mesh mesh, int[] faceOf, FaceModes modes) {
    Map<List<Double>, Tile> known = new HashMap<>();
    for (HangingFace face : mesh.hangingFaces()) {
      Tiling tiling =
          byFace.computeIfAbsent(faceOf[face.coarse()], own -> new Tiling(own, new ArrayList<>()));
      if (tiling.tiles.isEmpty()) {
        tilings.add(tiling);
      }
      List<Double> shape = new ArrayList<>(List.of((double) face.twist()));
      IntStream.range(0, 2 * mesh.dimension() - 2)
          .forEach(i -> shape.add(face.along(i / 2, 2 * (i % 2) - 1)));
      Tile alike = known.computeIfAbsent(shape, unused -> tile(face, modes, mesh.dimension() - 1));
      tiling.tiles.add(new Tile(faceOf[face.fine()], alike.restriction, alike.extension));
      byFace.put(faceOf[face.fine()], tiling);
      coarse.set(tiling.face);
    }
    byFace.keySet().forEach(faces::set);
    int sides = 2 * mesh.dimension();
    this.isDeep =
        mesh.hangingFaces().stream()
            .anyMatch(
                face ->
                    IntStream.range(0, mesh.dimension())
                            .mapToDouble(axis -> mesh.share(face.fine() / sides, axis))
                            .reduce(1, (a, b) -> a * b)
                        < DEEP);
  }

  private static Tile tile(HangingFace face, FaceModes modes, int axes) {
    int order = modes.order;
    Quadrature rule = Quadrature.gauss(order);
    Table[] lines = new Table[axes];
    Arrays.setAll(
        lines,
        axis ->
            Reduction.integrals(rule, x -> Legendre.duals(order, x))
                .times(Table.at(rule.points(), x -> Legendre.values(order, face.along(axis, x)))));
    double[][] extension = new double[modes.count][modes.count];
    double[][] restriction = new double[modes.count][modes.count];
    for (int i = 0; i < modes.count; i++) {
      for (int j = 0; j < modes.count; j++) {
        extension[i][j] = 1;
        restriction[i][j] = face.share();
        for (int axis = 0; axis < axes; axis++) {
          int own = Tensors.digit(modes.place(i), order, axis);
          int theirs = Tensors.digit(modes.place(j), order, Twist.target(face.twist(), axis));
          // A constant must stay exactly one, or a common pressure would drive a flow.
          double entry = own > theirs ? 0 : theirs == 0 ? 1 : lines[axis].get(own, theirs);
          extension[i][j] *= entry;
          restriction[i][j] *= entry * (2 * theirs + 1) / (2 * own + 1);
        }
      }
    }
    return new Tile(
        -1, Table.of(modes.count, i -> restriction[i]), Table.of(modes.count, i -> extension[i]));
  }

  public boolean isEmpty() {
    return tilings.isEmpty();
  }

  /** The tiling that a face is part of. */
  public Tiling of(int face) {
    return Objects.requireNonNull(byFace.get(face));
  }

  /**
   * What a coarse side sees above the mean of its first tile, which leaves no round-off of a common
   * level.
   */
  public static double[] seen(Tiling tiling, double[] x, int count) {
    double level = x[tiling.tiles.get(0).face * count];
    double[] seen = new double[count];
    for (Tile tile : tiling.tiles) {
      for (int i = 0; i < count; i++) {
        double value = x[tile.face * count + i] - (i == 0 ? level : 0);
        for (int j = 0; j < count; j++) {
          seen[j] += tile.restriction.get(i, j) * value;
        }
      }
    }
    return seen;
  }

  /** Gives each coarse side the values that it sees. */
  public void prolong(double[] x, int count) {
    for (Tiling tiling : tilings) {
      System.arraycopy(seen(tiling, x, count), 0, x, tiling.face * count, count);
      x[tiling.face * count] += x[tiling.tiles.get(0).face * count];
    }
  }

  /**
   * What {@link #prolong} lost to round-off, which in tiny cells is as large as the differences of
   * pressure.
   */
  public double[] roundOff(double[] prolonged, int count) {
    double[] lost = new double[prolonged.length];
    for (Tiling tiling : tilings) {
      lost[tiling.face * count] =
          seen(tiling, prolonged, count)[0]
              - (prolonged[tiling.face * count] - prolonged[tiling.tiles.get(0).face * count]);
    }
    return lost;
  }

  /** The transpose of {@link #prolong}: hands each coarse side's entries to its tiles. */
  public void restrict(double[] y, int count) {
    for (Tiling tiling : tilings) {
      for (Tile tile : tiling.tiles) {
        for (int i = 0; i < count; i++) {
          y[tile.face * count + i] += image(tile, i, y, tiling.face * count, 1, count);
        }
      }
      Arrays.fill(y, tiling.face * count, (tiling.face + 1) * count, 0);
    }
  }

  /**
   * In a two-sided vector, makes each fine side take in exactly its part of the coarse side's
   * outflow.
   */
  public void matchFlows(double[] twoSided, int count) {
    for (Tiling tiling : tilings) {
      for (Tile tile : tiling.tiles) {
        for (int i = 0; i < count; i++) {
          twoSided[2 * (tile.face * count + i)] =
              -image(tile, i, twoSided, 2 * tiling.face * count, 2, count);
        }
      }
    }
  }

  private static double image(
      Tile tile, int row, double[] values, int start, int stride, int count) {
    double sum = 0;
    for (int j = 0; j < count; j++) {
      sum += tile.restriction.get(row, j) * values[start + j * stride];
    }
    return sum;
  }
}
