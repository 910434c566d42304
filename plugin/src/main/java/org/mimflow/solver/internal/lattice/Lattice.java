package org.mimflow.solver.internal.lattice;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/**
 * A mesh's sub-cells as sites of a {@link Shape}, if their neighbours are those of a box with some
 * cells left out. How they are numbered, turned or bent does not matter.
 */
final class Lattice {
  /** With more sites for each cell than this, the empty ones cost more than a lattice gains. */
  private static final double MOST_SITES = 4;

  /** Threads share slabs, so there should be at least so many. */
  private static final int LEAST_SLABS = 32;

  final Shape shape;

  /** By cell and sub-cell, with the first axis fastest. */
  final int[] sites;

  private Lattice(Shape shape, int[] sites) {
    this.shape = shape;
    this.sites = sites;
  }

  /**
   * With {@code order} sub-cells along each axis. Empty if the cells lie on none, or in several
   * pieces.
   */
  static Optional<Lattice> of(Mesh mesh, int order) {
    Embedding embedding = new Embedding(mesh);
    return mesh.cellCount() > 0 && embedding.placeAll()
        ? embedding.lattice(order)
        : Optional.empty();
  }

  /** Carries the first cell's axes from neighbour to neighbour. */
  private static final class Embedding {
    private static final int BITS = 3;
    private static final int DIRECTION = (1 << BITS) - 1;

    private final Mesh mesh;

    /** By cell: its steps from the first along three axes. */
    private final int[] steps;

    /**
     * By cell, or 0 until it is placed: for each of its axes, the first cell's side that its lower
     * one faces like.
     */
    private final short[] frames;

    private final int[] least = new int[3];
    private final int[] most = new int[3];

    /** Cells that were placed after their turn. */
    private final IntArrayList late = new IntArrayList();

    private int placed = 1;

    Embedding(Mesh mesh) {
      this.mesh = mesh;
      this.steps = new int[3 * mesh.cellCount()];
      this.frames = new short[mesh.cellCount()];
    }

    /** It goes in the cells' order as far as it can, so that memory is read in a row. */
    boolean placeAll() {
      frames[0] = (short) (2 << BITS | (mesh.dimension() == 3 ? 4 << (2 * BITS) : 0));
      boolean fits = true;
      for (int turn = 0; fits && turn < frames.length; turn++) {
        fits = frames[turn] == 0 || spread(turn, turn);
        while (fits && !late.isEmpty()) {
          fits = spread(late.removeLast(), turn);
        }
      }
      return fits && placed == frames.length;
    }

    /**
     * Places a cell's neighbours, and returns whether those that have a place are beside it, and
     * turned like it.
     */
    private boolean spread(int cell, int turn) {
      int misfit = 0;
      for (int side = 0; side != 2 * mesh.dimension(); side++) {
        int other = mesh.neighbour(cell, side);
        int direction = direction(frames[cell], side);
        if (other >= 0 && frames[other] == 0) {
          place(other, cell, side, direction);
          if (other < turn) {
            late.add(other);
          }
        } else if (other >= cell || (other >= 0 && cell < turn)) {
          for (int axis = 0; axis != 3; axis++) {
            misfit |= steps[3 * other + axis] - steps[3 * cell + axis] - stride(direction, axis);
          }
          misfit |= frames[other] ^ beyond(cell, side);
        }
      }
      return misfit == 0;
    }

    private static int direction(int frame, int side) {
      return (frame >> (BITS * (side >> 1)) & DIRECTION) ^ (side & 1);
    }

    private static int stride(int direction, int axis) {
      return direction >> 1 == axis ? 2 * (direction & 1) - 1 : 0;
    }

    private void place(int other, int cell, int side, int direction) {
      for (int axis = 0; axis != 3; axis++) {
        int step = steps[3 * other + axis] = steps[3 * cell + axis] + stride(direction, axis);
        least[axis] = Math.min(least[axis], step);
        most[axis] = Math.max(most[axis], step);
      }
      frames[other] = beyond(cell, side);
      placed++;
    }

    /** The frame of the cell beyond a side. */
    private short beyond(int cell, int side) {
      int met = mesh.neighbourSide(cell, side);
      int twist = mesh.twist(cell, side);
      return met == (side ^ 1) && twist == 0
          ? frames[cell]
          : turned(frames[cell], side, met, twist);
    }

    private short turned(int frame, int side, int met, int twist) {
      int turned = (direction(frame, side) ^ 1 ^ (met & 1)) << (BITS * (met >> 1));
      for (int along = 0; along < mesh.dimension() - 1; along++) {
        int lower = 2 * Twist.cellAxis(side, along) + (Twist.reverses(twist, along) ? 1 : 0);
        turned |=
            direction(frame, lower) << (BITS * Twist.cellAxis(met, Twist.target(twist, along)));
      }
      return (short) turned;
    }

    private int count(int axis) {
      return most[axis] - least[axis] + 1;
    }

    /**
     * The axes of a row, a column and the slabs. Columns are upright, since layers differ most. In
     * 2D they have one cell.
     */
    private int[] roles() {
      double[][] tangents = mesh.map(0).tangents(new double[mesh.dimension()]);
      int upright =
          mesh.dimension() == 2
              ? 2
              : IntStream.range(0, 3)
                  .boxed()
                  .max(Comparator.comparingDouble(axis -> slope(tangents[axis])))
                  .orElseThrow();
      int first = upright == 0 ? 1 : 0;
      int second = 3 - upright - first;
      return count(second) < Math.min(LEAST_SLABS, count(first))
          ? new int[] {second, upright, first}
          : new int[] {first, upright, second};
    }

    private static double slope(double[] tangent) {
      return Math.abs(tangent[2]) / Math.hypot(tangent[0], tangent[1]);
    }

    /** Empty if most sites would be, or if two cells have one, as in a spiral. */
    Optional<Lattice> lattice(int order) {
      if ((double) count(0) * count(1) * count(2) > MOST_SITES * frames.length) {
        return Optional.empty();
      }
      int[] roles = roles();
      int dimension = mesh.dimension();
      Shape shape =
          new Shape(
              order * count(roles[0]),
              (dimension == 3 ? order : 1) * count(roles[1]),
              order * count(roles[2]));
      int[] strides = new int[3];
      strides[roles[0]] = 1;
      strides[roles[1]] = shape.rowLength();
      strides[roles[2]] = shape.slabLength();
      int each = Tensors.power(order, dimension);
      int[] sites = new int[each * frames.length];
      boolean[] taken = new boolean[shape.length()];
      boolean twice = false;
      for (int cell = 0; cell < frames.length; cell++) {
        int corner = shape.row(0, 0) + order * offset(cell, strides);
        twice |= taken[corner];
        taken[corner] = true;
        sites[cell * each] = corner;
        for (int axis = 0, count = 1; count < each; axis++, count *= order) {
          int lower = direction(frames[cell], 2 * axis);
          divide(sites, cell * each, count, order, strides[lower >> 1], (lower & 1) == 1);
        }
      }
      return twice ? Optional.empty() : Optional.of(new Lattice(shape, sites));
    }

    private int offset(int cell, int[] strides) {
      int offset = 0;
      for (int axis = 0; axis != 3; axis++) {
        offset += (steps[3 * cell + axis] - least[axis]) * strides[axis];
      }
      return offset;
    }

    /** Repeats a cell's first so many sites along one more axis. */
    private static void divide(
        int[] sites, int first, int count, int order, int stride, boolean reversed) {
      for (int i = count * order - 1; i >= 0; i--) {
        sites[first + i] =
            sites[first + i % count] + stride * (reversed ? order - 1 - i / count : i / count);
      }
    }
  }
}
