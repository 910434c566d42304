package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Planner;
import org.mimflow.solver.internal.plan.SolverPlan;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.StiffnessScaling;
import org.mimflow.space.internal.FaceModes;

/**
 * A {@link Hybridization} condensed onto its faces and preconditioned, for any number of load
 * cases.
 */
public final class CondensedSystem {
  private final Hybridization hybridization;
  private final CellOperators cells;
  private final Model model;
  private final PressureConstraints constraints;
  private final Planner planner;
  private final Progress progress;
  private final double storageFactor;
  private final double @Nullable [] steadySources;
  private final BoreCoupling coupling;
  private Factors factors;
  private TraceSolver solver;
  private SolverPlan plan;

  /** What a change of preconditioner may keep. */
  private record Factors(
      CellMatrices matrices,
      double @Nullable [] fixedLoads,
      StiffnessScaling scaling,
      Supplier<MassCorrection> correction) {}

  CondensedSystem(
      Hybridization hybridization, double storageFactor, double @Nullable [] steadySources) {
    this.hybridization = hybridization;
    this.cells = hybridization.cells;
    this.model = cells.model;
    this.constraints = cells.discretization.constraints();
    this.planner = hybridization.planner;
    this.progress = planner.settings.progress();
    this.storageFactor = storageFactor;
    this.steadySources = cells.pressures == 1 ? steadySources : null;
    this.coupling = new BoreCoupling(cells.discretization);
    this.factors = factorize();
    this.solver = new TraceSolver(factors.matrices, factors.scaling, planner);
    this.plan = planner.plan();
  }

  private Factors factorize() {
    progress.begin("condense");
    CellMatrices matrices = new CellMatrices(hybridization.structure());
    boolean loaded = (steadySources != null && model.order > 1) || Buoyancy.actsIn(model);
    double[] fixedLoads = loaded ? newLoads(matrices) : null;
    boolean known = cells.keepWeights(matrices.batches);
    cells.plan();
    cells.forEach(
        matrices.batches,
        progress,
        worker -> {
          Condensation condensation = new Condensation(cells, worker, matrices);
          return (firstCell, count, slab, base) -> {
            worker.load(firstCell, count, known);
            condensation.condense(firstCell, count, storageFactor);
            if (fixedLoads != null) {
              condensation.condenseLoads(firstCell, count, steadySources, fixedLoads);
            }
          };
        });
    progress.begin("precondition");
    StiffnessScaling scaling = new StiffnessScaling(matrices);
    // Ranks talk to each other from one thread only.
    boolean aside = model.traces.isLarge() && model.communicator.size() == 1;
    return new Factors(
        matrices,
        fixedLoads,
        scaling,
        Parallel.aside(
            aside, () -> new MassCorrection(cells, storageFactor, scaling.conductances)));
  }

  /** Frees what a parallel library holds for it. */
  public void close() {
    solver.close();
  }

  private double[] newLoads(CellMatrices matrices) {
    return new double
        [Memory.length((double) model.mesh.cellCount() * matrices.shape.size(), "the loads")];
  }

  /** Solves one load case, from the face values of a solution nearby if there is one. */
  public TraceSolution solve(LoadCase loads, double @Nullable [] guess, Tolerance tolerance) {
    // The difference of two solutions has no rates, and leaves the wells as they are.
    return model.bores.hasUnknowns() && loads.rates().length > 0
        ? coupling.solve(
            loads,
            guess,
            tolerance.relative(),
            (known, start) -> solveWithRates(known, start, tolerance))
        : solveWithRates(loads, guess, tolerance);
  }

  private TraceSolution solveWithRates(
      LoadCase loads, double @Nullable [] guess, Tolerance tolerance) {
    double[] gains = loads.gains();
    double[] values = (guess == null ? loads.values() : guess).clone();
    constraints.fixed.stream().forEach(i -> values[i] = loads.values()[i]);
    TraceSolver.Result result = null;
    while (result == null) {
      progress.begin("solve");
      try {
        result =
            solver.solve(
                new TraceSolver.RightSide(
                    cellLoads(gains, loads.buoyant()),
                    values,
                    loads.outflows(),
                    loads.jumps(model),
                    cells.storage != null),
                tolerance,
                progress);
      } catch (TraceSolver.TooSlow slow) {
        planner.tooSlow(plan, slow.iterations);
        progress.begin("precondition");
        factors = planner.plan().canFollow(plan, model.order) ? factors : factorize();
        solver = new TraceSolver(factors.matrices, factors.scaling, planner);
        plan = planner.plan();
      }
    }
    closePins(result, loads);
    addLeakage(result);
    double[] divergence = gains;
    if (cells.storage != null) {
      divergence = cells.discretization.stored(-storageFactor, result.inner());
      ThreadedVector.combine(1, requireNonNull(gains), 1, divergence);
    }
    TraceSolution solution =
        new TraceSolution(
            loads,
            result.values(),
            result.flows(),
            result.inner(),
            divergence,
            result.iterations(),
            result.residual());
    factors.correction.get().balance(solution);
    return solution;
  }

  private double @Nullable [] cellLoads(double @Nullable [] gains, boolean buoyant) {
    double[] fixedLoads = buoyant ? factors.fixedLoads : null;
    double[] loads =
        fixedLoads != null ? fixedLoads.clone() : gains != null ? newLoads(factors.matrices) : null;
    for (int cell = 0; gains != null && loads != null && cell < model.traces.cells; cell++) {
      for (int mode = 0; mode < cells.pressures; mode++) {
        loads[cell * factors.matrices.shape.size() + mode] += gains[cell * model.subCells + mode];
      }
    }
    return loads;
  }

  /**
   * A mean that was held only to fix a free part's constant must pass what it was given, like any
   * other.
   */
  private void closePins(TraceSolver.Result result, LoadCase loads) {
    int modes = model.traces.modes.count;
    for (int i = constraints.fixed.nextSetBit(0);
        i >= 0 && !(constraints.free.isEmpty() && constraints.levelled.isEmpty());
        i = constraints.fixed.nextSetBit(i + modes)) {
      if (!constraints.given.get(i / modes)) {
        result.flows()[2 * i] = loads.outflows()[i] - result.flows()[2 * i + 1];
      }
    }
  }

  /** A drain's conductance was condensed with its first cell, whose outflow therefore lacks it. */
  private void addLeakage(TraceSolver.Result result) {
    FaceModes modes = model.traces.modes;
    for (List<RobinTerms.Leak> drains : cells.leaks.drains.values()) {
      for (RobinTerms.Leak drain : drains) {
        int base = model.traces.face(drain.rule().cell(), drain.rule().side()) * modes.count;
        for (int i = 0; i < modes.count; i++) {
          for (int j = 0; j < modes.count; j++) {
            result.flows()[2 * (base + i)] +=
                drain.matrix()[modes.place(i) * modes.count + modes.place(j)]
                    * result.values()[base + j];
          }
        }
      }
    }
  }
}
