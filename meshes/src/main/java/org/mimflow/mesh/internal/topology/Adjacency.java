package org.mimflow.mesh.internal.topology;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.mesh.Twist;

/**
 * Which side meets which. Sides are numbered {@code 2 dimension cell + side}.
 *
 * @param across the side that each side meets, or -1
 * @param twists each side's {@link Twist}
 */
public record Adjacency(int dimension, int[] across, byte[] twists) {
  public static Adjacency unconnected(int dimension, int cells) {
    int[] across = new int[2 * dimension * cells];
    Arrays.fill(across, -1);
    return new Adjacency(dimension, across, new byte[across.length]);
  }

  /** The corner of a cell, one bit an axis, that is a given corner of one of its sides. */
  public static int cellCorner(int side, int faceCorner) {
    int below = (1 << (side / 2)) - 1;
    return (faceCorner & below) | ((side % 2) << (side / 2)) | ((faceCorner & ~below) << 1);
  }

  /** A face's corner as the neighbour numbers it. */
  public static int twisted(int faceCorner, int twist) {
    int reversed = faceCorner ^ (twist & 3);
    return twist < 4 ? reversed : (reversed >> 1) | ((reversed & 1) << 1);
  }

  /** Splits every cell. Child {@code (cell << dimension) + corner} touches that corner. */
  public Adjacency refine() {
    int sides = 2 * dimension;
    int cells = across.length / sides;
    int half = 1 << (dimension - 1);
    Adjacency fine =
        new Adjacency(
            dimension, new int[across.length << dimension], new byte[across.length << dimension]);
    Parallel.forRange(
        cells,
        4096,
        (from, to) -> {
          for (int parent = from * sides; parent < to * sides; parent++) {
            refineSide(parent, sides, half, fine);
          }
        });
    return fine;
  }

  private void refineSide(int parent, int sides, int half, Adjacency fine) {
    int side = parent % sides;
    int firstChild = (parent / sides) << dimension;
    int otherSide = across[parent] % sides;
    int otherFirstChild = (across[parent] / sides) << dimension;
    for (int corner = 0; corner < half; corner++) {
      int outer = firstChild + cellCorner(side, corner);
      int inner = firstChild + cellCorner(side ^ 1, corner);
      fine.across[inner * sides + side] = outer * sides + (side ^ 1);
      fine.twists[outer * sides + side] = twists[parent];
      fine.across[outer * sides + side] =
          across[parent] < 0
              ? -1
              : (otherFirstChild + cellCorner(otherSide, twisted(corner, twists[parent]))) * sides
                  + otherSide;
    }
  }

  /** Parts the listed sides from their neighbours. */
  public Adjacency cut(BitSet sides) {
    Adjacency cut =
        sides.stream().allMatch(side -> across[side] < 0)
            ? this
            : new Adjacency(dimension, across.clone(), twists);
    for (int side = sides.nextSetBit(0); side >= 0; side = sides.nextSetBit(side + 1)) {
      if (across[side] >= 0) {
        cut.across[side] = cut.across[across[side]] = -1;
      }
    }
    return cut;
  }

  /** Keeps the listed cells, in that order. */
  public Adjacency restrict(int[] kept) {
    int sides = 2 * dimension;
    int[] renumbered = new int[across.length / sides];
    Arrays.fill(renumbered, -1);
    for (int cell = 0; cell < kept.length; cell++) {
      renumbered[kept[cell]] = cell;
    }
    Adjacency part = unconnected(dimension, kept.length);
    for (int side = 0; side < part.across.length; side++) {
      int old = kept[side / sides] * sides + side % sides;
      if (across[old] >= 0 && renumbered[across[old] / sides] >= 0) {
        part.across[side] = renumbered[across[old] / sides] * sides + across[old] % sides;
        part.twists[side] = twists[old];
      }
    }
    return part;
  }
}
