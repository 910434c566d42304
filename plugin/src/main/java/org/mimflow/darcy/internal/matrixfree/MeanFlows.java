package org.mimflow.darcy.internal.matrixfree;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.darcy.internal.hybrid.MassCorrection;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.StiffnessScaling;
import org.mimflow.solver.internal.trace.TraceStructure;
import org.mimflow.space.internal.TraceSpace;

/**
 * The lowest-order method on the boxes of {@link BoxBasis}, solved exactly. It is the coarse level
 * of {@link MatrixFree}, and what keeps each cell in balance there.
 *
 * <p>Along an axis of resistance w, the two outflows of a box have the mass matrix w [[2, -1], [-1,
 * 2]] / 3, whose inverse is [[2, 1], [1, 2]] / w.
 */
final class MeanFlows {
  /** The share of the whole solve's tolerance that this one must reach. */
  private static final double FINER = 0.01;

  /** By face, as {@link MassCorrection} needs them. */
  final double[] conductances;

  private final TraceSpace traces;

  /** By cell and axis. */
  private final double[] resistances;

  private final TraceSolver solver;
  private final Tolerance tolerance;

  MeanFlows(Discretization discretization, Planner planner, double[] resistances) {
    Model model = discretization.model();
    this.traces = model.traces.means();
    this.resistances = resistances;
    this.tolerance = new Tolerance(planner.settings.tolerance() * FINER, 0);
    BitSet fixed = new BitSet();
    discretization.constraints().fixed.stream()
        .forEach(unknown -> fixed.set(unknown / model.traces.modes.count));
    CellMatrices matrices =
        new CellMatrices(new TraceStructure(traces, model.halo, fixed, Lanes.SCALAR, 1, 1, true));
    matrices.batches.forEach(
        () -> {
          double[] matrix = new double[matrices.shape.entries()];
          double[] scratch = matrices.newVector();
          return (cell, count, slab, base) -> {
            condense(cell, matrices.shape, matrix);
            matrices.store(cell, matrix, scratch);
          };
        });

    StiffnessScaling stiffnesses = new StiffnessScaling(matrices);
    this.conductances = stiffnesses.conductances;
    this.solver = new TraceSolver(matrices, stiffnesses, planner.ofMeans());
  }

  /**
   * The cell's matrix over its pressure and then its sides' values, with the pressure eliminated.
   */
  private void condense(int cell, Skyline shape, double[] matrix) {
    Arrays.fill(matrix, 0);
    for (int side = 0; side < traces.sides; side++) {
      double conductance = 1 / resistances[(cell * traces.sides + side) / 2];
      matrix[0] += 3 * conductance;
      matrix[shape.at(1 + side, 0)] = -3 * conductance;
      matrix[shape.at(1 + side, 1 + (side & -2))] = conductance;
      matrix[shape.at(1 + side, 1 + side)] = 2 * conductance;
    }
    shape.eliminate(matrix, 0, 0, 1);
  }

  /** The flows and pressures for the means of these loads. */
  TraceSolver.Result solve(LoadCase loads) {
    int modes = loads.values().length / traces.faces;
    double[] values = new double[traces.faces];
    double[] outflows = new double[traces.faces];
    Arrays.setAll(values, face -> loads.values()[face * modes]);
    Arrays.setAll(outflows, face -> loads.outflows()[face * modes]);
    double[] cellLoads = new double[traces.cells * (traces.sides + 1)];
    double[] sources = loads.sources();
    for (int cell = 0; sources != null && cell < traces.cells; cell++) {
      cellLoads[cell * (traces.sides + 1)] = sources[cell * (sources.length / traces.cells)];
    }
    return solver.solve(
        new TraceSolver.RightSide(cellLoads, values, outflows, null, false, null),
        tolerance,
        Progress.silent());
  }

  /**
   * The flows without divergence, and the pressures, that a force on each face's first outflow
   * drives.
   */
  TraceSolver.Result respond(double[] forces) {
    double[] cellLoads = new double[traces.cells * (traces.sides + 1)];
    for (int face = 0; face < traces.faces; face++) {
      // On the better conductor a force would drive huge flows, which the pressure then had to
      // cancel.
      int first = traces.side(face, 0);
      int second = traces.side(face, 1);
      int side = second >= 0 && resistances[second / 2] > resistances[first / 2] ? second : first;
      double flow = (side == first ? forces[face] : -forces[face]) / resistances[side / 2];
      int cell = side / traces.sides;
      cellLoads[cell * (traces.sides + 1)] -= 3 * flow;
      cellLoads[cell + 1 + side] += 2 * flow;
      cellLoads[cell + 1 + (side ^ 1)] += flow;
    }
    return solver.solve(
        new TraceSolver.RightSide(
            cellLoads, new double[traces.faces], new double[traces.faces], null, false, null),
        tolerance,
        Progress.silent());
  }

  /** The mass matrix times two-sided flows, on a face's first outflow. */
  double force(double[] flows, int face) {
    int second = traces.side(face, 1);
    return sideForce(flows, traces.side(face, 0)) - (second < 0 ? 0 : sideForce(flows, second));
  }

  private double sideForce(double[] flows, int side) {
    int cell = side / traces.sides;
    int own = side - cell * traces.sides;
    return resistances[side / 2]
        * (2 * flows[traces.mean(cell, own)] - flows[traces.mean(cell, own ^ 1)])
        / 3;
  }
}
