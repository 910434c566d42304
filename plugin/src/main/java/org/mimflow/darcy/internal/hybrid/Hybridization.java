package org.mimflow.darcy.internal.hybrid;

import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.krylov.EarlierSolutions;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.trace.TraceStructure;
import org.mimflow.space.FormSpace;

/**
 * The hybridized form of a {@link Discretization}. Each cell gets fluxes of its own, and a pressure
 * on each face, the trace, is the multiplier that ties them together:
 *
 * <pre>
 * A [q, p] + C' trace = loads        C q = given outflows
 * </pre>
 *
 * A has a block for each cell, so eliminating q and p leaves a positive definite system for the
 * trace alone. Its solution is that of the mixed system.
 *
 * <p>This is the symbolic half of the set-up, and holds the plan. {@link #condense} is the numeric
 * half, which can be redone.
 */
public final class Hybridization {
  public final CellOperators cells;
  public final Planner planner;

  /** The slabs of every loop over the cells. */
  final Batches batches;

  private @Nullable TraceStructure structure;
  private @Nullable EarlierSolutions earlier;
  private boolean earlierOfCells;

  /** {@code needsMatrices} names what rules out the matrix-free plan, if anything does. */
  public Hybridization(Discretization discretization, Settings settings, String needsMatrices) {
    Model model = discretization.model();
    this.cells = new CellOperators(discretization);
    this.batches = new Batches(model.lanes, model.traces.cells, cells.shape.entries()).alike(0);
    this.planner =
        new Planner(
            model.plainMesh(),
            model.traces,
            CellShapes.of(
                discretization.fitted(),
                cells.storage != null || model.bores.hasUnknowns(),
                needsMatrices,
                CellCentredSystem.obstacle(cells)),
            () -> CellGraph.of(model.mesh, model.traces, model.halo.faces),
            settings,
            model::warn);
  }

  /** The solutions that a time stage follows, at any step length; or null if it needs no guess. */
  @Nullable EarlierSolutions earlier(Method method) {
    boolean ofCells = method == Method.CELL_CENTRED;
    if (earlier == null || ofCells != earlierOfCells) {
      earlier = new EarlierSolutions(cells.model.communicator);
      earlierOfCells = ofCells;
    }
    return method == Method.DIRECT ? null : earlier;
  }

  /** It lasts as long as the plan keeps its coarse modes. */
  TraceStructure structure() {
    Model model = cells.model;
    int coarseModes = planner.plan().coarseModes();
    if (structure == null || structure.coarseModes != coarseModes) {
      structure =
          new TraceStructure(
              model.traces,
              model.halo,
              cells.discretization.constraints().fixed,
              model.lanes,
              cells.pressures,
              coarseModes,
              !cells.takesWater && cells.leaks.drains.isEmpty());
    }
    return structure;
  }

  /**
   * Sets up for load cases.
   *
   * @param storageFactor c in c S p + div q = f, as an implicit time step needs it
   * @param steadySources without storage, the sources of every load case: their modes above the
   *     mean are condensed with the cells
   */
  public CondensedSystem condense(double storageFactor, double @Nullable [] steadySources) {
    return new CondensedSystem(this, storageFactor, steadySources);
  }

  /** The fields within the cells. The iterations are all that went into the solution. */
  public Flow recover(TraceSolution solution, FormSpace space, int iterations) {
    return recover(solution, space, iterations, null);
  }

  /** The same for the solution of an adjoint problem, if there is one. */
  public Flow recover(
      TraceSolution solution, FormSpace space, int iterations, @Nullable AdjointLoads adjoint) {
    return Recovery.of(
        cells,
        batches,
        solution,
        space,
        planner.settings.progress(),
        planner.effort(iterations, solution.residual()),
        worker ->
            firstCell -> {
              worker.mass.impose(adjoint == null ? null : adjoint.forces());
              worker.matrix().solveInterior();
            });
  }
}
