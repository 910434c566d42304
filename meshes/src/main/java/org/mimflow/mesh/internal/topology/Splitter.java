package org.mimflow.mesh.internal.topology;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.mesh.internal.geometry.Leaves.Leaf;

/**
 * Cuts cells in two, one axis at a time, and follows what each side meets. It then cuts more until
 *
 * <ul>
 *   <li>of two sides that overlap, one lies within the other;
 *   <li>periodic faces, and interior ones that are in a group, do not hang;
 *   <li>if asked, no new side is less than half of the one beyond it along any axis.
 * </ul>
 */
public final class Splitter {
  /** In reference lengths: cuts so near to each other are one. */
  private static final double SAME = 1e-9;

  /**
   * Parts shorter than so many last digits of a coordinate keep their parent's place, so that
   * round-off cannot put them beyond a jump of the data.
   */
  private static final int LEAST_DIGITS = 256;

  private static final class Cell {
    final Leaf leaf;
    final boolean fresh;
    final List<End> ends = new ArrayList<>();
    List<Cell> halves = List.of();
    int number;

    Cell(Leaf leaf, boolean fresh) {
      this.leaf = leaf;
      this.fresh = fresh;
    }
  }

  private enum Kind {
    FREE,
    GROUPED,
    PERIODIC
  }

  /** One cell's view of a contact: a box on one of its sides. */
  private static final class End {
    final int side;
    final int twist;
    final Kind kind;
    final double[] lower = {-1, -1};
    final double[] upper = {1, 1};
    Cell cell;
    @Nullable End other;

    End(Cell cell, int side, int twist, Kind kind) {
      this.cell = cell;
      this.side = side;
      this.twist = twist;
      this.kind = kind;
      cell.ends.add(this);
    }

    End other() {
      return requireNonNull(other);
    }

    double share(int faceAxis) {
      return (upper[faceAxis] - lower[faceAxis]) / 2;
    }

    boolean isWhole() {
      return share(0) * share(1) > 1 - SAME;
    }
  }

  public final List<Leaf> leaves = new ArrayList<>();
  public final List<HangingFace> hanging = new ArrayList<>();
  public final List<int[]> periodic = new ArrayList<>();
  public final Adjacency adjacency;

  private final int dimension;
  private final int sides;
  private final int order;
  private final Lagrange basis;
  private final Table same;
  private final Table lowerHalf;
  private final Table upperHalf;
  private final Table[] middle;
  private final boolean graded;
  private final Deque<Cell> unchecked = new ArrayDeque<>();

  /** The cuts are as for {@link Mesh#split}. */
  public Splitter(Mesh mesh, IntFunction<Leaf> shapes, IntFunction<double[]> cuts, boolean graded) {
    this.dimension = mesh.dimension();
    this.sides = 2 * dimension;
    this.order = mesh.geometryOrder();
    this.basis = new Lagrange(Lagrange.evenNodes(order));
    this.same = Table.at(Lagrange.evenNodes(order), basis::values);
    this.lowerHalf = stretch(-1, 0);
    this.upperHalf = stretch(0, 1);
    this.middle = Table.at(new double[] {0}, basis::values).onAxes(dimension);
    this.graded = graded;
    List<Cell> cells =
        IntStream.range(0, mesh.cellCount())
            .mapToObj(cell -> new Cell(shapes.apply(cell), false))
            .toList();
    connect(mesh, cells);
    for (int cell = 0; cell < cells.size(); cell++) {
      double[] at = cuts.apply(cell);
      cut(cells.get(cell), at, at.length - 1);
    }
    unchecked.addAll(cells);
    while (!unchecked.isEmpty()) {
      mend(unchecked.remove());
    }
    List<Cell> kept = new ArrayList<>();
    cells.forEach(cell -> collect(cell, kept));
    this.adjacency = Adjacency.unconnected(dimension, kept.size());
    kept.forEach(cell -> cell.ends.forEach(this::record));
  }

  private void connect(Mesh mesh, List<Cell> cells) {
    BitSet grouped = new BitSet();
    mesh.groups().forEach(group -> Arrays.stream(mesh.sides(group)).forEach(grouped::set));
    for (int side = 0; side < cells.size() * sides; side++) {
      int neighbour = mesh.neighbour(side / sides, side % sides);
      int other = neighbour * sides + mesh.neighbourSide(side / sides, side % sides);
      if (neighbour >= 0 && other > side) {
        join(
            cells.get(side / sides),
            side % sides,
            cells.get(neighbour),
            other % sides,
            mesh.twist(side / sides, side % sides),
            grouped.get(side) ? Kind.GROUPED : Kind.FREE);
      }
    }
    for (int[] pair : mesh.periodicSides()) {
      join(
          cells.get(pair[0] / sides),
          pair[0] % sides,
          cells.get(pair[1] / sides),
          pair[1] % sides,
          pair[2],
          Kind.PERIODIC);
    }
    for (HangingFace face : mesh.hangingFaces()) {
      End coarse =
          join(
                  cells.get(face.fine() / sides),
                  face.fine() % sides,
                  cells.get(face.coarse() / sides),
                  face.coarse() % sides,
                  face.twist(),
                  grouped.get(face.fine()) ? Kind.GROUPED : Kind.FREE)
              .other();
      for (int axis = 0; axis < dimension - 1; axis++) {
        coarse.lower[Twist.target(face.twist(), axis)] =
            Math.min(face.along(axis, -1), face.along(axis, 1));
        coarse.upper[Twist.target(face.twist(), axis)] =
            Math.max(face.along(axis, -1), face.along(axis, 1));
      }
    }
  }

  private static End join(Cell cell, int side, Cell beyond, int otherSide, int twist, Kind kind) {
    End end = new End(cell, side, twist, kind);
    end.other = new End(beyond, otherSide, Twist.inverse(twist), kind);
    end.other.other = end;
    return end;
  }

  /** The last axis goes first, so that the parts come with the first axis fastest. */
  private void cut(Cell cell, double[] at, int axis) {
    if (axis >= 0 && Double.isNaN(at[axis])) {
      cut(cell, at, axis - 1);
    } else if (axis >= 0) {
      bisect(cell, axis, at[axis]);
      cell.halves.forEach(half -> cut(half, at, axis - 1));
    }
  }

  private void bisect(Cell cell, int axis, double at) {
    // A cell that is its own periodic neighbour gains ends on the way.
    for (int i = 0; i < cell.ends.size(); i++) {
      End end = cell.ends.get(i);
      int along = faceAxis(end.side, axis);
      if (along >= 0 && end.lower[along] < at - SAME && end.upper[along] > at + SAME) {
        divide(end, along, at);
      }
    }
    cell.halves =
        List.of(
            new Cell(part(cell.leaf, axis, -1, at), true),
            new Cell(part(cell.leaf, axis, at, 1), true));
    for (End end : cell.ends) {
      int along = faceAxis(end.side, axis);
      int half = along < 0 ? end.side % 2 : end.lower[along] + end.upper[along] > 2 * at ? 1 : 0;
      if (along >= 0) {
        double from = half == 0 ? -1 : at;
        double width = half == 0 ? at + 1 : 1 - at;
        end.lower[along] =
            end.lower[along] < from + SAME ? -1 : 2 * (end.lower[along] - from) / width - 1;
        end.upper[along] =
            end.upper[along] > from + width - SAME ? 1 : 2 * (end.upper[along] - from) / width - 1;
      }
      end.cell = cell.halves.get(half);
      end.cell.ends.add(end);
      unchecked.add(end.other().cell);
    }
    cell.ends.clear();
    join(cell.halves.get(0), 2 * axis + 1, cell.halves.get(1), 2 * axis, 0, Kind.FREE);
    unchecked.addAll(cell.halves);
  }

  /** Which of a side's coordinates runs along a cell's axis, or -1. */
  private static int faceAxis(int side, int axis) {
    return axis == side / 2 ? -1 : axis < side / 2 ? axis : axis - 1;
  }

  /** Makes two contacts of one. */
  private static void divide(End end, int along, double at) {
    End other = end.other();
    End rest = join(end.cell, end.side, other.cell, other.side, end.twist, end.kind);
    for (End[] pair : new End[][] {{end, rest}, {other, rest.other()}}) {
      System.arraycopy(pair[0].lower, 0, pair[1].lower, 0, 2);
      System.arraycopy(pair[0].upper, 0, pair[1].upper, 0, 2);
    }
    double share = (at - end.lower[along]) / (end.upper[along] - end.lower[along]);
    end.upper[along] = rest.lower[along] = at;
    int target = Twist.target(end.twist, along);
    boolean reversed = Twist.reverses(end.twist, along);
    double there = other.lower[target] + (reversed ? 1 - share : share) * 2 * other.share(target);
    (reversed ? rest.other() : other).upper[target] = there;
    (reversed ? other : rest.other()).lower[target] = there;
  }

  private Leaf part(Leaf whole, int axis, double from, double to) {
    Table[] tables = same.onAxes(dimension);
    tables[axis] =
        from == -1 && to == 0 ? lowerHalf : from == 0 && to == 1 ? upperHalf : stretch(from, to);
    double[] offsets = Tensors.apply(tables, whole.offsets(), 3);
    double[] before = centre(whole.offsets());
    double[] centre = centre(offsets);
    double[] shift = Vectors.plus(centre, -1, before);
    boolean resolved =
        Vectors.largest(shift) > LEAST_DIGITS * Math.ulp(Vectors.largest(whole.anchor()));
    Arrays.setAll(offsets, i -> offsets[i] - centre[i % 3]);
    double[] lower = whole.lower().clone();
    double[] upper = whole.upper().clone();
    double width = upper[axis] - lower[axis];
    upper[axis] -= width * (1 - to) / 2;
    lower[axis] += width * (1 + from) / 2;
    return new Leaf(
        whole.root(),
        lower,
        upper,
        Vectors.plus(whole.anchor(), 1, resolved ? centre : before),
        offsets);
  }

  private double[] centre(double[] offsets) {
    return Tensors.apply(middle, offsets, 3);
  }

  /** From the nodes along an axis to those of a part of it. */
  private Table stretch(double from, double to) {
    return Table.at(
        Lagrange.evenNodes(order), x -> basis.values((from * (1 - x) + to * (1 + x)) / 2));
  }

  /** Cuts a cell once if one of its sides breaks a rule. */
  private void mend(Cell cell) {
    for (End end : cell.ends) {
      End other = end.other();
      boolean crosses =
          !other.isWhole() && end.share(0) * end.share(1) >= other.share(0) * other.share(1);
      for (int along = 0; along < dimension - 1; along++) {
        double share = end.share(along);
        if (share < 1 - SAME
            && (crosses
                || end.kind != Kind.FREE
                || (graded && other.cell.fresh && share < 0.5 - SAME))) {
          double nearest =
              Math.abs(end.lower[along]) < Math.abs(end.upper[along])
                  ? end.lower[along]
                  : end.upper[along];
          // Halving reaches the ends of a box that halving made.
          boolean halved =
              share == Math.scalb(1.0, Math.getExponent(share))
                  && (1 + end.lower[along]) / 2 % share == 0;
          bisect(cell, Twist.cellAxis(end.side, along), halved ? 0 : nearest);
          return;
        }
      }
    }
  }

  private void collect(Cell cell, List<Cell> kept) {
    cell.halves.forEach(half -> collect(half, kept));
    if (cell.halves.isEmpty()) {
      cell.number = kept.size();
      kept.add(cell);
      leaves.add(cell.leaf);
    }
  }

  private void record(End end) {
    End other = end.other();
    int side = end.cell.number * sides + end.side;
    int beyond = other.cell.number * sides + other.side;
    if (!end.isWhole()) {
      hanging.add(
          new HangingFace(
              side,
              beyond,
              other.twist,
              Arrays.copyOf(end.lower, dimension - 1),
              Arrays.copyOf(end.upper, dimension - 1)));
    } else if (end.kind == Kind.PERIODIC) {
      if (side < beyond) {
        periodic.add(new int[] {side, beyond, end.twist});
      }
    } else if (other.isWhole()) {
      adjacency.across()[side] = beyond;
      adjacency.twists()[side] = (byte) end.twist;
    }
  }
}
