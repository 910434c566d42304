package org.mimflow.solver.internal;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Legendre;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Table;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;
import org.mimflow.mesh.Twist;
import org.mimflow.solver.internal.sparse.LinearMap;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * Preconditions a face system of any order with {@link TwoPoint} on the sub-cells between the
 * Gauss-Lobatto nodes. The two differ by a factor that is bounded in the order, and does not depend
 * on how thin the cells are. Multigrid then follows the strong direction, which {@link Bddc}
 * cannot.
 *
 * <p>Where the permeability jumps within the cells, each row of sub-cells takes its conductance
 * from the stiffness of the sub-faces at its ends. What that misses is local, and left to {@link
 * Patches}.
 */
final class SubCells implements LinearMap {
  private final Skeleton skeleton;
  private final int order;
  private final int dimension;
  private final int perCell;
  private final int modes;

  /**
   * Shares of a cell's length: each sub-interval's, and how much of each node's quadrature weight
   * it has.
   */
  private final double[] lengths;

  private final double[] reaches;

  /** From a face's moments to its sub-faces' flows, and the transpose. */
  private final Table toSubFaces;

  private final Table fromSubFaces;
  private final TwoPoint twoPoint;
  private final double[] flows;
  private final double[] values;

  SubCells(CoarseSystem system) {
    this.skeleton = system.skeleton;
    this.order = skeleton.modes.order;
    this.dimension = skeleton.sides / 2;
    this.perCell = Tensors.power(order, dimension);
    this.modes = skeleton.modes.count;
    double[] nodes = Quadrature.lobattoNodes(order);
    this.lengths = new double[order];
    Arrays.setAll(lengths, i -> (nodes[i + 1] - nodes[i]) / 2);
    this.reaches = new double[order + 1];
    Arrays.setAll(
        reaches,
        i ->
            (i % order == 0 ? 2 : 1)
                / (order * (order + 1) * Math.pow(Legendre.values(order + 1, nodes[i])[order], 2)));
    Table line =
        Table.of(
            order,
            i ->
                Vectors.plus(
                    Legendre.integratedDuals(order, nodes[i + 1]),
                    -1,
                    Legendre.integratedDuals(order, nodes[i])));
    this.fromSubFaces =
        Table.of(
            modes,
            mode -> {
              double[] unit = new double[modes];
              unit[skeleton.modes.place(mode)] = 1;
              return Tensors.apply(line.onAxes(dimension - 1), unit, 1);
            });
    this.toSubFaces = fromSubFaces.transpose();
    Network network = divide(Network.of(system), system);
    this.twoPoint = new TwoPoint(network, skeleton.size());
    this.flows = new double[network.sidesOf().length / 2];
    this.values = new double[skeleton.size()];
  }

  /** The faces' sub-faces come first, and then those within each cell. */
  private Network divide(Network whole, CoarseSystem system) {
    int sides = Memory.length((double) skeleton.cells * perCell * skeleton.sides, "the sub-cells");
    int faces = skeleton.size() + skeleton.cells * dimension * (order - 1) * modes;
    Network fine =
        new Network(
            skeleton.sides,
            new int[sides],
            new int[2 * faces],
            new double[sides],
            new double[skeleton.cells * perCell],
            new BitSet());
    Arrays.fill(fine.sidesOf(), -1);
    double[] stiffnesses =
        system.matrices.hierarchy.patchesAll ? system.matrices.energies(toSubFaces) : null;
    Parallel.forRange(
        perCell * skeleton.cells,
        4096,
        (from, to) -> {
          for (int subCell = from; subCell < to; subCell++) {
            describe(whole, stiffnesses, fine, subCell);
          }
        });
    whole.fixed().stream()
        .forEach(
            face -> {
              if (system.isFixed(face, modes - 1)) {
                fine.fixed().set(face * modes, (face + 1) * modes);
              } else {
                // Only its mean is held, to fix a constant.
                int side = fine.sidesOf()[2 * face * modes];
                fine.leaks()[fine.cellOf(side)] += fine.conductances()[side];
              }
            });
    return fine;
  }

  /** The stiffnesses are by cell, side and sub-face, or null if the cells count as uniform. */
  private void describe(Network whole, double @Nullable [] stiffnesses, Network fine, int subCell) {
    int cell = subCell / perCell;
    int[] position = Tensors.digits(subCell % perCell, order, dimension);
    double volume = 1;
    for (int index : position) {
      volume *= lengths[index];
    }
    fine.leaks()[subCell] = volume * whole.leaks()[cell];
    for (int side = 0; side < skeleton.sides; side++) {
      int node = position[side / 2] + side % 2;
      int at = subCell * skeleton.sides + side;
      double conductance =
          stiffnesses == null
              ? whole.conductances()[cell * skeleton.sides + side]
                  * volume
                  / lengths[position[side / 2]]
              : between(stiffnesses, cell, position, side) * reaches[0];
      fine.conductances()[at] = conductance / reaches[node];
      boolean outer = node % order == 0;
      int twist = outer ? skeleton.twists[cell * skeleton.sides + side] : -1;
      int layer =
          outer
              ? skeleton.face(cell, side)
              : skeleton.faces + (cell * dimension + side / 2) * (order - 1) + node - 1;
      int face = layer * modes + place(position, side, Math.max(0, twist));
      fine.faceOf()[at] = face;
      fine.sidesOf()[2 * face + (outer ? twist < 0 ? 0 : 1 : side % 2)] = at;
    }
  }

  /** Interpolates geometrically between the two sub-faces at which a row of sub-cells ends. */
  private double between(double[] bySubFace, int cell, int[] position, int side) {
    int low = side & -2;
    double first = bySubFace[(cell * skeleton.sides + low) * modes + place(position, low, 0)];
    double last =
        bySubFace[(cell * skeleton.sides + low + 1) * modes + place(position, low + 1, 0)];
    return first * Math.pow(last / first, (double) (position[side / 2] + side % 2) / order);
  }

  /** Where a sub-cell meets a side, as the face's first side counts it. */
  private int place(int[] position, int side, int twist) {
    int place = 0;
    for (int axis = 0; axis < dimension - 1; axis++) {
      int index = position[Twist.cellAxis(side, axis)];
      place +=
          (Twist.reverses(twist, axis) ? order - 1 - index : index)
              * (Twist.target(twist, axis) == 0 ? 1 : order);
    }
    return place;
  }

  @Override
  public void apply(double[] b, double[] x) {
    transform(toSubFaces, b, flows);
    twoPoint.apply(flows, values);
    transform(fromSubFaces, values, x);
  }

  private void transform(Table table, double[] in, double[] out) {
    Parallel.forRange(
        skeleton.faces,
        1 + ThreadedVector.GRAIN / modes / modes,
        (from, to) -> table.apply(in, from * modes, out, from * modes, to - from, 1));
  }
}
