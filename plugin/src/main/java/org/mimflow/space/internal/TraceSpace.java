package org.mimflow.space.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/**
 * The space of the hybridized method's multipliers: a polynomial pressure on each face.
 *
 * <p>A face has a first side and, unless it is a boundary, parted or hanging, a second. Unknown
 * {@code face * modes + mode} is in the first side's coordinates. In a cell's own vectors the modes
 * come by falling degree, each for all sides, so that the sides' means are last.
 */
public final class TraceSpace {
  /** Two boundary sides that are one face, with the twist from the second to the first. */
  public record Pair(int first, int second, int twist) {
    public Pair reversed() {
      return new Pair(/* first= */ second, /* second= */ first, Twist.inverse(twist));
    }
  }

  public final int cells;
  public final int sides;
  public final int faces;
  public final FaceModes modes;
  public final HangingConstraints hanging;

  /** By side, numbered {@code sides * cell + side}. */
  public final int[] faceOf;

  /** By side: -1 for a first side, and else the twist to the first. */
  public final byte[] twists;

  /** By face: its first side, then its second or -1. */
  public final int[] sidesOf;

  /**
   * @param parted the interior sides whose two cells share no pressure, as at a sealed barrier
   * @param joined the boundary sides that do, as periodic ones
   */
  public TraceSpace(Mesh mesh, int order, BitSet parted, List<Pair> joined) {
    this.cells = mesh.cellCount();
    this.sides = 2 * mesh.dimension();
    this.modes = new FaceModes(mesh.dimension(), order);
    this.faceOf = new int[cells * sides];
    this.twists = new byte[cells * sides];
    // First faceOf holds each second side's first side.
    int firstSides =
        (int) Parallel.sum(cells, 4096, (from, to) -> findFirstSides(mesh, parted, from, to));
    for (Pair pair : joined) {
      faceOf[pair.second] = pair.first;
      twists[pair.second] = (byte) pair.twist;
    }
    this.faces = firstSides - joined.size();
    Memory.length((double) faces * modes.count, "the face system");
    this.sidesOf = new int[2 * faces];
    for (int side = 0, face = 0; side < faceOf.length; side++) {
      if (twists[side] < 0) {
        sidesOf[2 * face] = side;
        sidesOf[2 * face + 1] = -1;
        faceOf[side] = face++;
      }
    }
    for (int side = 0; side < faceOf.length; side++) {
      if (twists[side] >= 0) {
        faceOf[side] = faceOf[faceOf[side]];
        sidesOf[2 * faceOf[side] + 1] = side;
      }
    }
    this.hanging = new HangingConstraints(mesh, faceOf, modes);
  }

  private TraceSpace(TraceSpace finer) {
    this.cells = finer.cells;
    this.sides = finer.sides;
    this.faces = finer.faces;
    this.modes = new FaceModes(sides / 2, 1);
    this.faceOf = finer.faceOf;
    this.twists = finer.twists;
    this.sidesOf = finer.sidesOf;
    this.hanging = finer.hanging;
  }

  /** The same faces with their means alone. */
  public TraceSpace means() {
    return new TraceSpace(this);
  }

  private int findFirstSides(Mesh mesh, BitSet parted, int from, int to) {
    int count = 0;
    for (int cell = from; cell < to; cell++) {
      for (int side = 0; side < sides; side++) {
        int neighbour = mesh.neighbour(cell, side);
        int other =
            neighbour < 0 || neighbour > cell
                ? -1
                : neighbour * sides + mesh.neighbourSide(cell, side);
        if (other < 0 || parted.get(other) || parted.get(cell * sides + side)) {
          twists[cell * sides + side] = -1;
          count++;
        } else {
          twists[cell * sides + side] = (byte) mesh.twist(cell, side);
          faceOf[cell * sides + side] = other;
        }
      }
    }
    return count;
  }

  /** The number of face unknowns. */
  public int size() {
    return faces * modes.count;
  }

  /** Whether a pass over the unknowns takes longer than starting a thread. */
  public boolean isLarge() {
    return size() > 100_000;
  }

  /** The number of face unknowns that one cell sees. */
  public int perCell() {
    return sides * modes.count;
  }

  /** Where a side's mode is in a cell's own vector. */
  public int row(int side, int mode) {
    return (modes.count - 1 - mode) * sides + side;
  }

  public int face(int cell, int side) {
    return faceOf[cell * sides + side];
  }

  public boolean isFirst(int cell, int side) {
    return twists[cell * sides + side] < 0;
  }

  /** A face's first (0) or second (1) side, or -1. */
  public int side(int face, int which) {
    return sidesOf[2 * face + which];
  }

  /** The other side of a side's face, or -1. */
  public int across(int side) {
    int face = faceOf[side];
    return sidesOf[2 * face] + sidesOf[2 * face + 1] - side;
  }

  /** The cell on a face's first (0) or second (1) side, or -1. */
  public int cell(int face, int which) {
    int side = sidesOf[2 * face + which];
    return side < 0 ? -1 : cellOfSide(side, sides);
  }

  /**
   * The second cell that a face's unknowns act on, which for a hanging one is the coarse cell; or
   * -1.
   */
  public int beyond(int face) {
    return hanging.faces.get(face) && !hanging.coarse.get(face)
        ? cell(hanging.of(face).face(), 0)
        : cell(face, 1);
  }

  /** The faces that act on a cell: its own, and then those that hang on it. */
  public int[] facesOf(int cell) {
    int[] own = Arrays.copyOfRange(faceOf, cell * sides, (cell + 1) * sides);
    return hanging.isEmpty()
        ? own
        : IntStream.concat(
                Arrays.stream(own),
                Arrays.stream(own)
                    .filter(hanging.coarse::get)
                    .flatMap(
                        face ->
                            hanging.of(face).tiles().stream()
                                .mapToInt(HangingConstraints.Tile::face)))
            .toArray();
  }

  /** A product is far quicker than a division. The factor is 2^34 / 6, rounded up. */
  public static int cellOfSide(int side, int sides) {
    return sides == 4 ? side >> 2 : (int) ((side * 0xAAAAAAABL) >> 34);
  }

  /** Where a side's mean is in a two-sided vector. */
  public int mean(int cell, int side) {
    return 2 * face(cell, side) * modes.count + (isFirst(cell, side) ? 0 : 1);
  }

  /** Each cell's connected part, numbered from 0. */
  public int[] parts() {
    DisjointSets parts = new DisjointSets(cells);
    for (int face = 0; face < faces; face++) {
      int other = beyond(face);
      if (other >= 0) {
        parts.join(cell(face, 0), other);
      }
    }
    return parts.labels();
  }
}
