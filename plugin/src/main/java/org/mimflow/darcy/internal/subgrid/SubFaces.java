package org.mimflow.darcy.internal.subgrid;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.SideGrid;
import org.mimflow.space.internal.TraceSpace;

/**
 * Numbers the heads of the whole network: first the sub-faces of each face, and then each cell's
 * sub-cells. It is the constraint operator in that basis. The coarse side of a hanging face keeps
 * places of its own, which are no unknowns.
 */
public final class SubFaces {
  /**
   * How a fine side's sub-faces share the flows of a coarse side's, by fine and then coarse
   * sub-face.
   *
   * @param exact as the polynomial does
   * @param overlap by area, which never draws water against the flow
   */
  public record Tie(int coarseFace, int fineFace, double[][] exact, double[][] overlap) {}

  public final int size;

  /** By cell: the ties of its coarse sides. */
  public final Map<Integer, List<Tie>> ties = new TreeMap<>();

  private final Model model;
  private final SubGrid grid;

  /** By cell and node. */
  private final int[] unknowns;

  /** By cell and node: whether it is on the second side of its face. */
  private final boolean[] isSecond;

  private final Map<Integer, Tie> byFineFace = new HashMap<>();

  /** What the faces' second sides add, so that no two cells write one place. */
  private final double[] seconds;

  /** By twist: a sub-face's number from the other side. */
  private final int[][] beyond;

  public SubFaces(Model model, SubGrid grid) {
    this.model = model;
    this.grid = grid;
    TraceSpace traces = model.traces;
    this.size = Memory.length(traces.size() + (double) traces.cells * grid.subCells, "the model");
    this.seconds = new double[traces.size()];
    this.beyond = new int[traces.modes.targets.length][];
    Arrays.setAll(
        beyond,
        twist ->
            IntStream.range(0, grid.perSide)
                .map(
                    i ->
                        SideGrid.beyond(
                            SideGrid.position(grid.dimension, 0, i, grid.order, 0),
                            0,
                            twist,
                            grid.order))
                .toArray());
    this.unknowns = new int[Memory.length((double) traces.cells * grid.nodes, "the model")];
    this.isSecond = new boolean[unknowns.length];
    Parallel.forRange(
        traces.cells,
        1024,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            number(cell);
          }
        });
    for (HangingFace face : model.mesh.hangingFaces()) {
      Tie tie =
          new Tie(
              traces.faceOf[face.coarse()],
              traces.faceOf[face.fine()],
              shares(face, true),
              shares(face, false));
      ties.computeIfAbsent(face.coarse() / traces.sides, unused -> new ArrayList<>()).add(tie);
      byFineFace.put(tie.fineFace, tie);
    }
  }

  private void number(int cell) {
    TraceSpace traces = model.traces;
    int at = cell * grid.nodes;
    for (int node = 0; node < grid.subCells; node++) {
      unknowns[at++] = traces.size() + cell * grid.subCells + node;
    }
    for (int side = 0; side < traces.sides; side++) {
      for (int place : beyond[Math.max(0, traces.twists[cell * traces.sides + side])]) {
        isSecond[at] = !traces.isFirst(cell, side);
        unknowns[at++] = traces.face(cell, side) * grid.perSide + place;
      }
    }
  }

  private double[][] shares(HangingFace face, boolean exact) {
    double[][] shares = new double[grid.perSide][];
    for (int fine = 0; fine < grid.perSide; fine++) {
      double[][] factors = new double[grid.dimension - 1][];
      for (int axis = 0; axis < factors.length; axis++) {
        int digit = Tensors.digit(fine, grid.order, axis);
        double one = face.along(axis, grid.stations[2 * digit]);
        double other = face.along(axis, grid.stations[2 * digit + 2]);
        factors[Twist.target(face.twist(), axis)] =
            Vectors.plus(
                below(Math.max(one, other), exact), -1, below(Math.min(one, other), exact));
      }
      shares[fine] = Tensors.outer(factors);
    }
    return shares;
  }

  /** By interval: the part of its flow that passes below a coordinate. */
  private double[] below(double x, boolean exact) {
    double[] values = new Lagrange(Quadrature.lobattoNodes(grid.order)).values(x);
    return IntStream.range(0, grid.order)
        .mapToDouble(
            i ->
                exact
                    ? Arrays.stream(values, i + 1, values.length).sum()
                    : Math.max(
                        0,
                        Math.min(
                            1,
                            (x - grid.stations[2 * i])
                                / (grid.stations[2 * i + 2] - grid.stations[2 * i]))))
        .toArray();
  }

  /** By node. */
  public int[] of(int cell) {
    return Arrays.copyOfRange(unknowns, cell * grid.nodes, (cell + 1) * grid.nodes);
  }

  public int unknown(int cell, int node) {
    return unknowns[cell * grid.nodes + node];
  }

  /** The node at which a side, numbered {@code sides * cell + side}, has one of its unknowns. */
  public int node(int side, int unknown) {
    int cell = TraceSpace.cellOfSide(side, model.traces.sides);
    int node = grid.first(side - cell * model.traces.sides);
    while (unknown(cell, node) != unknown) {
      node++;
    }
    return node;
  }

  Tie tie(int fineFace) {
    return requireNonNull(byFineFace.get(fineFace));
  }

  /**
   * Whether a cell's nodes are unknowns, and all differ: it has no coarse side, and is not its own
   * periodic neighbour.
   */
  public boolean isPlain(int cell) {
    TraceSpace traces = model.traces;
    boolean plain = !ties.containsKey(cell);
    for (int side = 0; side < traces.sides; side++) {
      plain &= traces.cell(traces.face(cell, side), 0) != traces.cell(traces.face(cell, side), 1);
    }
    return plain;
  }

  public double[] gather(int cell, double[] values) {
    return gather(cell, values, new double[grid.nodes]);
  }

  public double[] gather(int cell, double[] values, double[] local) {
    for (int node = 0, at = cell * local.length; node != local.length; node++, at++) {
      local[node] = values[unknowns[at]];
    }
    return local;
  }

  /** Gives each coarse side the heads that it sees. */
  public void prolong(double[] heads, Function<Tie, double[][]> shares) {
    int count = grid.perSide;
    model.traces.hanging.tilings.forEach(
        tiling -> Arrays.fill(heads, tiling.face() * count, (tiling.face() + 1) * count, 0));
    forEachShare(shares, (coarse, fine, share) -> heads[coarse] += share * heads[fine]);
  }

  /** Adds up the cells' values at their nodes, over hanging faces and ranks too. */
  public double[] assemble(IntFunction<double[]> byCell, Function<Tie, double[][]> shares) {
    return restrict(add(byCell), shares);
  }

  /** The transpose of {@link #prolong}, in place. */
  public double[] restrict(double[] sums, Function<Tie, double[][]> shares) {
    int count = grid.perSide;
    forEachShare(shares, (coarse, fine, share) -> sums[fine] += share * sums[coarse]);
    model.traces.hanging.tilings.forEach(
        tiling -> Arrays.fill(sums, tiling.face() * count, (tiling.face() + 1) * count, 0));
    return sums;
  }

  /** The same, with each side of a hanging face on its own. */
  public double[] add(IntFunction<double[]> byCell) {
    return add(() -> byCell, new double[size]);
  }

  /** The same into a given vector, with one function for each thread. */
  public double[] add(Supplier<IntFunction<double[]>> functions, double[] sums) {
    Parallel.forRangeWith(
        model.traces.cells,
        1 + Parallel.GRAIN / grid.nodes / grid.nodes,
        () -> {
          IntFunction<double[]> byCell = functions.get();
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              put(cell, byCell.apply(cell), sums);
            }
          };
        });

    return join(sums);
  }

  /** Completes the sums, once every cell has been {@link #put}. */
  public double[] join(double[] sums) {
    Parallel.forRange(
        seconds.length,
        Parallel.GRAIN,
        (from, to) -> Lanes.SCALAR.subtractMultiple(-1, seconds, from, to - from, sums, from));
    merge(sums, Double::sum);
    return sums;
  }

  /** Writes one cell's part of some sums. Threads may put different cells at once. */
  public void put(int cell, double[] local, double[] sums) {
    for (int node = 0, at = cell * grid.nodes; node != grid.nodes; node++, at++) {
      (isSecond[at] ? seconds : sums)[unknowns[at]] = local[node];
    }
  }

  private interface Share {
    void visit(int coarse, int fine, double share);
  }

  private void forEachShare(Function<Tie, double[][]> shares, Share visitor) {
    int count = grid.perSide;
    for (List<Tie> own : ties.values()) {
      for (Tie tie : own) {
        double[][] table = shares.apply(tie);
        for (int i = 0; i < count * count; i++) {
          visitor.visit(
              tie.coarseFace * count + i % count,
              tie.fineFace * count + i / count,
              table[i / count][i % count]);
        }
      }
    }
  }

  /** Combines each entry that two ranks share with the other's. */
  public void merge(double[] values, DoubleBinaryOperator rule) {
    int count = grid.perSide;
    int[] places =
        Arrays.stream(model.halo.faces)
            .flatMap(face -> IntStream.range(face * count, (face + 1) * count))
            .toArray();
    double[] theirs =
        model.halo.tradeSubFaces(
            Arrays.stream(places).mapToDouble(place -> values[place]).toArray());
    for (int i = 0; i < places.length; i++) {
      values[places[i]] = rule.applyAsDouble(values[places[i]], theirs[i]);
    }
  }

  /** Leaves each shared entry with its owner alone. */
  public void keepOwned(double[] values) {
    model.halo.keepOwned(values, grid.perSide);
  }

  /** Gives both ranks the owner's entry. */
  public void spread(double[] values) {
    keepOwned(values);
    merge(values, Double::sum);
  }
}
