package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.Ledger;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.TraceSolver;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.lines.LineOperator;
import org.mimflow.solver.internal.lines.LineSolver;
import org.mimflow.solver.internal.plan.Method;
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
  private final BoreCoupling adjointCoupling;
  private Factors factors;
  private SolverPlan plan;

  /** One way to solve for a right side. */
  private interface Solver {
    TraceSolver.Result solve(TraceSolver.RightSide load, Tolerance tolerance, Progress progress);
  }

  /**
   * What a plan has set up.
   *
   * @param again sets up the next plan on the same cell matrices
   */
  private record Factors(
      Solver solver,
      Runnable close,
      double @Nullable [] fixedLoads,
      Supplier<MassCorrection> correction,
      Supplier<Factors> again) {}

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
    this.coupling = new BoreCoupling(cells.discretization, model.bores);
    this.adjointCoupling = new BoreCoupling(cells.discretization, model.bores.transposed());
    this.factors = factorize();
    this.plan = planner.plan();
  }

  private Factors factorize() {
    progress.begin("condense");
    boolean loaded = (steadySources != null && model.order > 1) || Buoyancy.actsIn(model);
    double[] fixedLoads = loaded ? newLoads() : null;
    if (planner.plan().method() != Method.CELL_CENTRED) {
      return condense(fixedLoads);
    }
    return CellCentredSystem.operator(cells, hybridization.batches, planner)
        .map(
            operator -> {
              Supplier<MassCorrection> correction = correction(operator::conductance);
              if (fixedLoads != null) {
                CellCentredSystem.condenseLoads(cells, hybridization.batches, progress, fixedLoads);
              }
              return precondition(operator, fixedLoads, correction);
            })
        .orElseGet(this::factorize);
  }

  private Factors precondition(
      LineOperator operator, double @Nullable [] fixedLoads, Supplier<MassCorrection> correction) {
    LineSolver solver = CellCentredSystem.solver(cells, operator, planner, storageFactor);
    return new Factors(
        solver::solve,
        () -> {},
        fixedLoads,
        correction,
        () -> precondition(operator, fixedLoads, correction));
  }

  private Factors condense(double @Nullable [] fixedLoads) {
    CellMatrices matrices = new CellMatrices(hybridization.structure());
    boolean loaded = fixedLoads != null;
    boolean known = cells.keepWeights(matrices.batches);
    Batches recalled = known && !loaded ? cells.complements : null;
    Batches kept = recalled != null || loaded ? recalled : cells.newComplements(matrices);
    cells.plan();
    cells.forEach(
        matrices.batches,
        progress,
        worker -> {
          Condensation condensation = new Condensation(cells, worker);
          return (firstCell, count, slab, base) -> {
            if (recalled != null) {
              condensation.recallComplement(firstCell, recalled);
            } else {
              worker.load(firstCell, count, known);
              condensation.eliminateFluxes(firstCell, count);
              condensation.takeComplement(firstCell, kept);
            }
            condensation.condense(firstCell, count, storageFactor, matrices);
            if (fixedLoads != null) {
              condensation.condenseLoads(firstCell, count, steadySources, fixedLoads);
            }
          };
        });
    cells.complements = kept;
    progress.begin("precondition");
    StiffnessScaling scaling = new StiffnessScaling(matrices);
    return precondition(
        matrices, scaling, fixedLoads, correction(face -> scaling.conductances[face]));
  }

  private Factors precondition(
      CellMatrices matrices,
      StiffnessScaling scaling,
      double @Nullable [] fixedLoads,
      Supplier<MassCorrection> correction) {
    TraceSolver solver = new TraceSolver(matrices, scaling, planner);
    return new Factors(
        solver::solve,
        solver::close,
        fixedLoads,
        correction,
        () -> precondition(matrices, scaling, fixedLoads, correction));
  }

  private Supplier<MassCorrection> correction(IntToDoubleFunction conductances) {
    return model.aside(() -> new MassCorrection(cells, storageFactor, conductances));
  }

  /** Frees what a parallel library holds for it. */
  public void close() {
    factors.close.run();
  }

  private double[] newLoads() {
    return new double
        [Memory.length((double) model.mesh.cellCount() * cells.shape.size(), "the loads")];
  }

  /** Solves one load case, from the face values of a solution nearby if there is one. */
  public TraceSolution solve(LoadCase loads, double @Nullable [] guess, Tolerance tolerance) {
    BoreCoupling.Solver withRates = (known, start) -> solveWithRates(known, null, start, tolerance);
    // The difference of two solutions has no rates, and leaves the wells as they are.
    return model.bores.hasUnknowns() && loads.rates().length > 0
        ? coupling.solve(
            loads,
            segment -> model.bores.givenPressure(segment, loads.time()),
            guess,
            tolerance.relative(),
            withRates)
        : withRates.solve(loads, guess);
  }

  /** Solves the transposed equations. */
  public TraceSolution solveAdjoint(AdjointLoads adjoint, Tolerance tolerance) {
    double[] forces = condenseForces(adjoint);
    // The responses to the bores' inflows alone have no rates, and no forces.
    BoreCoupling.Solver withRates =
        (known, start) ->
            solveWithRates(known, known.sources() == null ? null : forces, start, tolerance);
    return model.bores.hasUnknowns()
        ? adjointCoupling.solve(
            adjoint.loads(),
            segment -> adjoint.heads()[segment.well()],
            null,
            tolerance.relative(),
            withRates)
        : withRates.solve(adjoint.loads(), null);
  }

  /**
   * What the forces, and the modes of the sources that are no unknowns, put on the cells' rows.
   * Only their cells are factorized again.
   */
  private double[] condenseForces(AdjointLoads adjoint) {
    double[] loads = newLoads();
    double[] sources = cells.pressures == 1 ? adjoint.loads().sources() : null;
    IntPredicate driven =
        cell -> adjoint.forces().containsKey(cell) || hasHigherModes(sources, cell);
    cells.forEach(
        hybridization.batches,
        progress,
        worker -> {
          Condensation condensation = new Condensation(cells, worker);
          return (firstCell, count, slab, base) -> {
            if (IntStream.range(firstCell, firstCell + count).anyMatch(driven)) {
              worker.load(firstCell, count, true);
              worker.mass.impose(adjoint.forces());
              condensation.eliminateFluxes(firstCell, count);
              condensation.condenseLoads(firstCell, count, sources, loads);
            }
          };
        });
    return loads;
  }

  private boolean hasHigherModes(double @Nullable [] moments, int cell) {
    for (int mode = 1; moments != null && mode < model.subCells; mode++) {
      if (moments[cell * model.subCells + mode] != 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * The gains that do not depend on the pressure. The difference of two solutions has no recharge.
   */
  private double @Nullable [] gains(LoadCase loads) {
    double[] gains = loads.gains();
    if (cells.leaks.exchanges.isEmpty() || !loads.buoyant()) {
      return gains;
    }
    double[] all = copyOrZeros(gains);
    cells.leaks.exchanges.addInflows(loads.time(), null, all);
    return all;
  }

  private double[] copyOrZeros(double @Nullable [] moments) {
    return moments == null ? new double[model.mesh.cellCount() * model.subCells] : moments.clone();
  }

  /** The gains less what storage and the exchanges take at these pressures. */
  private double @Nullable [] divergence(double @Nullable [] gains, double[] pressures) {
    if (!cells.takesWater) {
      return gains;
    }
    double[] divergence =
        cells.storage == null
            ? copyOrZeros(null)
            : cells.discretization.stored(-storageFactor, pressures);
    cells.leaks.exchanges.subtractProducts(pressures, divergence);
    ThreadedVector.combine(1, requireNonNull(gains), 1, divergence);
    return divergence;
  }

  /** The solution with its exchanges among its sources. */
  private TraceSolution settled(TraceSolution solution) {
    LoadCase loads = solution.loads();
    if (cells.leaks.exchanges.isEmpty() || !loads.buoyant()) {
      return solution;
    }
    double[] sources = copyOrZeros(loads.sources());
    Ledger ledger =
        new Ledger(
            List.of(),
            cells.leaks.exchanges.addInflows(loads.time(), solution.pressures(), sources));
    return solution.under(loads.settled(sources, loads.rates(), ledger));
  }

  /** {@code forces} are condensed loads that act in place of the body force. */
  private TraceSolution solveWithRates(
      LoadCase loads, double @Nullable [] forces, double @Nullable [] guess, Tolerance tolerance) {
    double[] gains = gains(loads);
    double[] values = (guess == null ? loads.values() : guess).clone();
    constraints.fixed.stream().forEach(i -> values[i] = loads.values()[i]);
    TraceSolver.Result result = null;
    while (result == null) {
      progress.begin("solve");
      try {
        result =
            factors.solver.solve(
                new TraceSolver.RightSide(
                    cellLoads(gains, loads.buoyant() ? factors.fixedLoads : forces),
                    values,
                    loads.outflows(),
                    loads.jumps(model),
                    cells.storage != null,
                    cells.storage == null || guess == null
                        ? null
                        : hybridization.earlier(plan.method())),
                tolerance,
                progress);
      } catch (TraceSolver.TooSlow slow) {
        planner.tooSlow(plan, slow.iterations);
        progress.begin("precondition");
        factors = planner.plan().canFollow(plan, model.order) ? factors.again.get() : factorize();
        plan = planner.plan();
      }
    }
    closePins(result, loads);
    addLeakage(result);
    double[] divergence = divergence(gains, result.inner());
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
    return settled(solution);
  }

  private double @Nullable [] cellLoads(double @Nullable [] gains, double @Nullable [] fixedLoads) {
    double[] loads = fixedLoads != null ? fixedLoads.clone() : gains != null ? newLoads() : null;
    for (int cell = 0; gains != null && loads != null && cell < model.traces.cells; cell++) {
      for (int mode = 0; mode < cells.pressures; mode++) {
        loads[cell * cells.shape.size() + mode] += gains[cell * model.subCells + mode];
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
