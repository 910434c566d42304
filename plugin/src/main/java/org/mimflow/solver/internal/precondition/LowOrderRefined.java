package org.mimflow.solver.internal.precondition;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.trace.CoarseSystem;
import org.mimflow.space.internal.SideGrid;
import org.mimflow.space.internal.TraceSpace;

/**
 * A low-order-refined preconditioner (Pazner, Kolev and Dohrmann, 2023): a trace system of any
 * order is preconditioned with {@link TwoPoint} on the sub-cells between the Gauss-Lobatto nodes.
 * The two differ by a factor that is bounded in the order, and does not depend on how thin the
 * cells are. Multigrid then follows the strong direction, which {@link Bddc} cannot.
 */
public final class LowOrderRefined implements LinearMap {
  private final TraceSpace traces;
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
  final TwoPoint twoPoint;
  private final double[] flows;
  private final double[] values;

  /** The cells count as uniform. */
  LowOrderRefined(CoarseSystem system, Planner planner) {
    this.traces = system.traces;
    this.order = traces.modes.order;
    this.dimension = traces.sides / 2;
    this.perCell = Tensors.power(order, dimension);
    this.modes = traces.modes.count;
    double[] nodes = Quadrature.lobattoNodes(order);
    this.lengths = new double[order];
    Arrays.setAll(lengths, i -> (nodes[i + 1] - nodes[i]) / 2);
    this.reaches = new double[order + 1];
    Arrays.setAll(
        reaches,
        i ->
            (i % order == 0 ? 2 : 1)
                / (order * (order + 1) * Math.pow(Legendre.values(order + 1, nodes[i])[order], 2)));
    Table line = Reduction.fromMoments(order, order);
    this.fromSubFaces =
        Table.of(
            modes,
            mode -> {
              double[] unit = new double[modes];
              unit[traces.modes.place(mode)] = 1;
              return Tensors.apply(line.onAxes(dimension - 1), unit, 1);
            });
    this.toSubFaces = fromSubFaces.transpose();
    TwoPointNetwork network = divide(TwoPointNetwork.of(system), system);
    this.twoPoint = new TwoPoint(network, traces.size(), system.structure.halo, order, planner);
    this.flows = new double[network.sidesOf().length / 2];
    this.values = new double[traces.size()];
  }

  /** The faces' sub-faces come first, and then those within each cell. */
  private TwoPointNetwork divide(TwoPointNetwork whole, CoarseSystem system) {
    int sides = Memory.length((double) traces.cells * perCell * traces.sides, "the sub-cells");
    int faces = traces.size() + traces.cells * dimension * (order - 1) * modes;
    TwoPointNetwork fine =
        new TwoPointNetwork(
            traces.sides,
            new int[sides],
            new int[2 * faces],
            new double[sides],
            new double[traces.cells * perCell],
            new BitSet());
    Arrays.fill(fine.sidesOf(), -1);

    Parallel.forRange(
        perCell * traces.cells,
        4096,
        (from, to) -> {
          for (int subCell = from; subCell < to; subCell++) {
            describe(whole, fine, subCell);
          }
        });
    whole.fixed().stream()
        .forEach(
            face -> {
              if (system.structure.fixed.get((face + 1) * modes - 1)) {
                fine.fixed().set(face * modes, (face + 1) * modes);
              } else {
                // Only its mean is held, to fix a constant.
                int side = fine.sidesOf()[2 * face * modes];
                fine.leaks()[fine.cellOf(side)] += fine.conductances()[side];
              }
            });
    return fine;
  }

  private void describe(TwoPointNetwork whole, TwoPointNetwork fine, int subCell) {
    int cell = subCell / perCell;
    int[] position = Tensors.digits(subCell % perCell, order, dimension);
    double volume = 1;
    for (int index : position) {
      volume *= lengths[index];
    }
    fine.leaks()[subCell] = volume * whole.leaks()[cell];
    for (int side = 0; side < traces.sides; side++) {
      int node = position[side / 2] + side % 2;
      int at = subCell * traces.sides + side;
      double conductance =
          whole.conductances()[cell * traces.sides + side] * volume / lengths[position[side / 2]];
      fine.conductances()[at] = conductance / reaches[node];
      boolean outer = node % order == 0;
      int twist = outer ? traces.twists[cell * traces.sides + side] : -1;
      int layer =
          outer
              ? traces.face(cell, side)
              : traces.faces + (cell * dimension + side / 2) * (order - 1) + node - 1;
      int face = layer * modes + SideGrid.beyond(position, side, Math.max(0, twist), order);
      fine.faceOf()[at] = face;
      fine.sidesOf()[2 * face + (outer ? twist < 0 ? 0 : 1 : side % 2)] = at;
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    transform(toSubFaces, b, flows);
    twoPoint.apply(flows, values);
    transform(fromSubFaces, values, x);
  }

  private void transform(Table table, double[] in, double[] out) {
    Parallel.forRange(
        traces.faces,
        1 + Parallel.GRAIN / modes / modes,
        (from, to) -> table.apply(in, from * modes, out, from * modes, to - from, 1));
  }
}
