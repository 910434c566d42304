package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.solver.internal.CellMatrices;
import org.mimflow.solver.internal.FaceSolver;
import org.mimflow.solver.internal.Hierarchy;
import org.mimflow.solver.internal.Progress;
import org.mimflow.solver.internal.Skeleton;
import org.mimflow.solver.internal.Stiffnesses;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.dense.Skyline;

/**
 * The lowest-order method on the boxes of {@link BoxBasis}, solved exactly. It is the coarse level
 * of {@link MatrixFree}, and what keeps each cell in balance there.
 *
 * <p>Along an axis of resistance w, the two outflows of a box have the mass matrix w [[2, -1], [-1,
 * 2]] / 3, whose inverse is [[2, 1], [1, 2]] / w.
 */
final class MeanFlows {
  /** By face, as {@link Balancing} needs them. */
  final double[] conductances;

  private final Skeleton skeleton;

  /** By cell and axis. */
  private final double[] resistances;

  private final FaceSolver solver;
  private final double tolerance;

  MeanFlows(Model model, Anchors anchors, double[] resistances, double tolerance) {
    this.skeleton = new Skeleton(model.mesh, 1, model.glued);
    this.resistances = resistances;
    this.tolerance = tolerance;
    CellMatrices matrices =
        new CellMatrices(skeleton, Lanes.SCALAR, 1, true, Hierarchy.factorizing(skeleton));
    matrices.batches.forEach(
        () -> {
          double[] matrix = new double[matrices.shape.entries()];
          double[] scratch = matrices.newVector();
          return (cell, count, slab, base) -> {
            condense(cell, matrices.shape, matrix);
            matrices.store(cell, matrix, scratch);
          };
        });
    BitSet fixed = new BitSet();
    anchors.fixed.stream().forEach(unknown -> fixed.set(unknown / model.skeleton.modes.count));
    Stiffnesses stiffnesses = new Stiffnesses(matrices, model.seam);
    this.conductances = stiffnesses.conductances;
    this.solver = new FaceSolver(matrices, stiffnesses, fixed, model::centres, model.seam);
  }

  /**
   * The cell's matrix over its pressure and then its sides' values, with the pressure eliminated.
   */
  private void condense(int cell, Skyline shape, double[] matrix) {
    Arrays.fill(matrix, 0);
    for (int side = 0; side < skeleton.sides; side++) {
      double conductance = 1 / resistances[(cell * skeleton.sides + side) / 2];
      matrix[0] += 3 * conductance;
      matrix[shape.at(1 + side, 0)] = -3 * conductance;
      matrix[shape.at(1 + side, 1 + (side & -2))] = conductance;
      matrix[shape.at(1 + side, 1 + side)] = 2 * conductance;
    }
    shape.eliminate(matrix, 0, 0, 1);
  }

  /** The flows and pressures for the means of these loads. */
  FaceSolver.Result solve(Loads loads) {
    int modes = loads.values().length / skeleton.faces;
    double[] values = new double[skeleton.faces];
    double[] outflows = new double[skeleton.faces];
    Arrays.setAll(values, face -> loads.values()[face * modes]);
    Arrays.setAll(outflows, face -> loads.outflows()[face * modes]);
    double[] cellLoads = new double[skeleton.cells * (skeleton.sides + 1)];
    double[] sources = loads.sources();
    for (int cell = 0; sources != null && cell < skeleton.cells; cell++) {
      cellLoads[cell * (skeleton.sides + 1)] = sources[cell * (sources.length / skeleton.cells)];
    }
    return solver.solve(
        new FaceSolver.LoadCase(cellLoads, values, outflows, null, false, 0),
        tolerance,
        Progress.silent());
  }

  /**
   * The flows without divergence, and the pressures, that a force on each face's first outflow
   * drives.
   */
  FaceSolver.Result respond(double[] forces) {
    double[] cellLoads = new double[skeleton.cells * (skeleton.sides + 1)];
    for (int face = 0; face < skeleton.faces; face++) {
      // On the better conductor a force would drive huge flows, which the pressure then had to
      // cancel.
      int first = skeleton.side(face, 0);
      int second = skeleton.side(face, 1);
      int side = second >= 0 && resistances[second / 2] > resistances[first / 2] ? second : first;
      double flow = (side == first ? forces[face] : -forces[face]) / resistances[side / 2];
      int cell = side / skeleton.sides;
      cellLoads[cell * (skeleton.sides + 1)] -= 3 * flow;
      cellLoads[cell + 1 + side] += 2 * flow;
      cellLoads[cell + 1 + (side ^ 1)] += flow;
    }
    return solver.solve(
        new FaceSolver.LoadCase(
            cellLoads, new double[skeleton.faces], new double[skeleton.faces], null, false, 0),
        tolerance,
        Progress.silent());
  }

  /** The mass matrix times two-sided flows, on a face's first outflow. */
  double force(double[] flows, int face) {
    int second = skeleton.side(face, 1);
    return sideForce(flows, skeleton.side(face, 0)) - (second < 0 ? 0 : sideForce(flows, second));
  }

  private double sideForce(double[] flows, int side) {
    int cell = side / skeleton.sides;
    int own = side - cell * skeleton.sides;
    return resistances[side / 2]
        * (2 * flows[skeleton.mean(cell, own)] - flows[skeleton.mean(cell, own ^ 1)])
        / 3;
  }
}
