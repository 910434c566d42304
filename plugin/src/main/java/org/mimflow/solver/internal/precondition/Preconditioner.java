package org.mimflow.solver.internal.precondition;

import static java.util.Objects.requireNonNull;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.direct.NestedDissection;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.Chebyshev;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.CoarseSystem;
import org.mimflow.solver.internal.trace.StiffnessScaling;

/**
 * The preconditioner that a plan names, put together from its levels.
 *
 * @param bddc its step to the coarse system, if that can give a first guess
 * @param library the iteration that goes with a parallel library's multigrid
 */
public record Preconditioner(
    LinearMap map, @Nullable Bddc bddc, ParallelLibrary.@Nullable Solver library) {
  /** The share by which a diagonal is raised where round-off wipes out a pivot. */
  private static final double SHIFT = 4e-15;

  /**
   * From so many face unknowns a cell on, further coarse cycles cost less than the iterations they
   * save.
   */
  private static final int CHEAP_COARSE_FROM = 16;

  /** The matrices' diagonal must hold the shares of {@link StiffnessScaling}. */
  public static Preconditioner of(
      CellMatrices matrices, StiffnessScaling scaling, Planner planner) {
    CoarseSystem system = new CoarseSystem(matrices);
    LinearMap coarse = lowest(system, planner);
    Method method = planner.plan().method();
    Bddc bddc =
        matrices.faces.higher == 0 || coarse instanceof LowOrderRefined
            ? null
            : new Bddc(system, coarse, matrices.diagonal);
    int[] patched =
        method == Method.PATCHES
            ? IntStream.range(0, matrices.traces.cells).toArray()
            : method == Method.DIRECT ? new int[0] : PatchSmoother.flattest(matrices);
    boolean hangs = matrices.structure.halo.communicator.any(!matrices.traces.hanging.isEmpty());
    LinearMap levels =
        bddc == null
            ? coarse
            : hangs ? new HangingAverage(bddc, matrices.traces, scaling.conductances) : bddc;
    return new Preconditioner(
        PatchSmoother.around(levels, matrices, patched),
        hangs ? null : bddc,
        coarse instanceof DistributedCoarse cycle ? cycle.solver : null);
  }

  private static LinearMap lowest(CoarseSystem system, Planner planner) {
    return switch (planner.plan().method()) {
      case DIRECT, BDDC -> factorize(system, planner);
      case TWO_POINT -> new TwoPoint(TwoPointNetwork.of(system), system.traces.faces);
      case MULTIGRID -> multigrid(system);
      case SUB_CELLS -> new LowOrderRefined(system, false);
      case PATCHES -> new LowOrderRefined(system, true);
      case BOOMERAMG -> new DistributedCoarse(system, requireNonNull(planner.settings.library()));
      case MATRIX_FREE -> throw new IllegalStateException("this plan has no trace system");
    };
  }

  private static LinearMap multigrid(CoarseSystem system) {
    LinearMap cycle = Multigrid.of(system.size(), system::writer);
    return system.traces.perCell() < CHEAP_COARSE_FROM
        ? cycle
        : new Chebyshev(system.size(), system.action(), cycle);
  }

  private static LinearMap factorize(CoarseSystem system, Planner planner) {
    Lanes lanes = system.structure.batches.lanes;
    NestedDissection factor =
        new NestedDissection(planner.tree(), lanes, system.kept, system::read, 0);
    if (factor.isSound()) {
      return factor;
    }
    if (system.kept > 1) {
      return new NestedDissection(planner.tree(), lanes, system.kept, system::read, SHIFT);
    }
    planner.lostPivot();
    return lowest(system, planner);
  }
}
