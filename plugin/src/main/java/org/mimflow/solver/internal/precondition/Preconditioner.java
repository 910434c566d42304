package org.mimflow.solver.internal.precondition;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.direct.CellSum;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.direct.NestedDissection;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.multilevel.Substructuring;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.CoarseSystem;
import org.mimflow.solver.internal.trace.StiffnessScaling;

/**
 * The preconditioner that a plan names, put together from its levels.
 *
 * @param bddc its step to the coarse system, if that can give a first guess
 * @param library the iteration that goes with a parallel library's coarse solver
 */
public record Preconditioner(
    LinearMap map, @Nullable Bddc bddc, ParallelLibrary.@Nullable Solver library) {
  /** The share by which a diagonal is raised where round-off wipes out a pivot. */
  private static final double SHIFT = 4e-15;

  /** The matrices' diagonal must hold the shares of {@link StiffnessScaling}. */
  public static Preconditioner of(
      CellMatrices matrices, StiffnessScaling scaling, Planner planner) {
    Method method = planner.plan().method();
    CoarseSystem system = new CoarseSystem(matrices, planner.plan().adaptive());
    Preconditioner coarse = lowest(system, scaling, planner);
    if (coarse == null) {
      return of(matrices, scaling, planner);
    }
    if (matrices.faces.higher == 0 || method == Method.SUB_CELLS) {
      return coarse;
    }
    boolean isCycle =
        coarse.library == null && (method == Method.TWO_POINT || method == Method.MULTIGRID);
    Bddc bddc = new Bddc(system, coarse.map, isCycle, matrices.diagonal);
    return !system.structure.halo.communicator.any(!matrices.traces.hanging.isEmpty())
        ? new Preconditioner(bddc, bddc, coarse.library)
        : new Preconditioner(
            new HangingAverage(bddc, matrices.traces, scaling.conductances), null, coarse.library);
  }

  /** Null if the plan has become another. */
  private static @Nullable Preconditioner lowest(
      CoarseSystem system, StiffnessScaling scaling, Planner planner) {
    ParallelLibrary ranks = planner.settings.library();
    HaloExchange halo = system.structure.halo;
    return switch (planner.plan().method()) {
      case DIRECT, BDDC, MULTILEVEL -> factorize(system, scaling.contrast(), planner);
      case MULTIGRID ->
          new Preconditioner(
              planner.aggregatesFaces()
                  ? Multigrid.aggregating(system.size(), system::writer)
                  : Multigrid.of(system.size(), system::writer),
              null,
              null);
      case TWO_POINT -> {
        TwoPoint scheme =
            new TwoPoint(TwoPointNetwork.of(system), system.traces.faces, halo, 1, planner);
        yield new Preconditioner(summing(scheme, halo, 1), null, scheme.library);
      }
      case SUB_CELLS -> {
        LowOrderRefined scheme = new LowOrderRefined(system, planner);
        yield new Preconditioner(
            summing(scheme, halo, system.traces.modes.count), null, scheme.twoPoint.library);
      }
      case BOOMERAMG -> {
        DistributedRows rows =
            new DistributedRows(
                requireNonNull(ranks),
                SparseMatrix.build(system.size(), system.size(), system::writer),
                false,
                vector -> halo.keepOwned(vector, 1),
                vector -> halo.sum(vector, 1));
        yield new Preconditioner(rows, null, rows.solver);
      }
      case MATRIX_FREE, CELL_CENTRED ->
          throw new IllegalStateException("this plan has no trace system");
    };
  }

  /** Adds up the ranks' parts of the residual, in place, and then those of the result. */
  private static LinearMap summing(LinearMap map, HaloExchange halo, int modes) {
    return (b, x) -> {
      halo.sum(b, modes);
      map.apply(b, x);
      halo.sum(x, modes);
      halo.keepOwned(b, modes);
    };
  }

  private static @Nullable Preconditioner factorize(
      CoarseSystem system, double contrast, Planner planner) {
    Lanes lanes = system.structure.batches.lanes;
    CellSum matrix = system.sum();
    EliminationTree tree =
        system.constrained.isEmpty()
            ? planner.tree()
            : new EliminationTree(planner.graph(), matrix.starts());
    double operations = tree.operations(matrix.starts());
    planner.confirm(operations);

    if (planner.plan().method() == Method.MULTILEVEL) {
      Substructuring levels =
          new Substructuring(
              tree, lanes, matrix, system.structure.halo, planner.settings.library());
      return new Preconditioner(levels, null, levels.library);
    }
    boolean exact = !planner.roundsFactor(operations, contrast);
    NestedDissection factor = new NestedDissection(tree, lanes, matrix, 0, exact);
    if (!factor.isSound() && system.kept == 1) {
      planner.lostPivot();
      return null;
    }
    return new Preconditioner(
        factor.isSound() ? factor : new NestedDissection(tree, lanes, matrix, SHIFT, exact),
        null,
        null);
  }
}
