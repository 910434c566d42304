package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.ResourceException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.nonlinear.NonlinearSolver;
import org.mimflow.darcy.internal.nonlinear.State;
import org.mimflow.darcy.internal.nonlinear.Transpose;
import org.mimflow.darcy.internal.post.budget.WaterBudget;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Steps of Alexander's two-stage SDIRK method (1977), which has order 2 and is L-stable, on the
 * water that each sub-cell holds (Celia, Bouloutas and Zarba, 1990).
 *
 * <p>A stage cannot start from less water than none, and Newton's method leaves a residual. What
 * either keeps from a sub-cell is owed to it, and is handed over in the next steps, so that no
 * water is ever lost.
 */
final class NonlinearSteps implements Stepper {
  static final double DIAGONAL = 1 - Math.sqrt(0.5);
  static final Tableau TABLEAU = new Tableau(new double[][] {{DIAGONAL}, {1 - DIAGONAL, DIAGONAL}});

  /** The local error is this times the cube of the step times the third derivative. */
  private static final double ERROR_CONSTANT = 0.04;

  /**
   * A sub-cell's rate kinks as the water table crosses it, which the mesh limits and no step does.
   * So the tolerance is so many times wider there.
   */
  private static final double WIDER = 30;

  /**
   * In cells of low order, a step may also be off by so many tolerances of what it moves there, and
   * the first after a jump by this share.
   */
  private static final double COARSE = 2000;

  private static final double FIRST_SHARE = 0.3;

  /** With a water table, Newton's method needs only this share of the steps' tolerance. */
  private static final double NEWTON = 1e-2;

  /** The share of the stored water that is round-off. */
  private static final double ROUND_OFF = 1e-12;

  /** A step that fails is shortened by this factor, so many times at most. */
  private static final double SHORTER = 4;

  private static final int MOST_FAILURES = 4;

  private final Model model;
  private final Schedule schedule;
  private final NonlinearSolver solver;
  private final Forcing forcing;
  private final @Nullable DiscreteSolution steadyStart;
  private final double[] initial;
  private final double[] initialHeads;
  private final double initialStore;

  private double[] heads;
  private double[] owed;

  /** What is owed is paid over this time, so that a short step sees no pulse. */
  private double term = Double.MIN_NORMAL;

  /** The change of each sub-cell's water since the start, and the most that it has added up to. */
  private double[] change;

  private double scale;

  /** The rate of uptake now, unless the data have just jumped. */
  private double @Nullable [] rate;

  /** How fast the heads rose in the last step. */
  private double[] drift = {};

  private boolean begun;
  private int failures;
  private double[] period = {};

  /** The steady start and the accepted steps, for an adjoint; null unless they are kept. */
  private final Transpose.@Nullable Kept keptStart;

  private @Nullable List<NonlinearAdjointSteps.Stride> strides;
  private final Function<Functional, NonlinearAdjointSteps> reversal;

  NonlinearSteps(Discretization steady, Schedule schedule, Timeline timeline, Settings settings) {
    this.model = steady.model();
    this.schedule = schedule;
    CellIntegrals integrals = new CellIntegrals(model);
    double[] given =
        schedule.initialPressure().map(integrals::initialPressure).orElse(new double[0]);
    this.solver =
        new NonlinearSolver(
            steady,
            model.problem.waterTable()
                ? settings.with(
                    Math.max(settings.tolerance(), NEWTON * schedule.tolerance()),
                    settings.progress())
                : settings,
            given);
    this.forcing =
        new Forcing(model, solver.discretization.constraints(), timeline, integrals, TABLEAU);
    State start =
        schedule.initialPressure().isPresent() ? null : solver.steady(steady.steadyLoads());
    this.steadyStart = start == null ? null : new DiscreteSolution(solver.flow(start, 0));
    this.keptStart = start == null ? null : solver.transpose().keep(start);
    this.reversal =
        functional ->
            new NonlinearAdjointSteps(
                steady, schedule, timeline, solver.transpose(), settings, functional);
    this.initial = start == null ? given : start.pressures();
    this.initialHeads = start == null ? solver.heads(given) : start.heads();
    this.heads = initialHeads;
    this.initialStore = size(solver.stored(heads));
    this.owed = new double[initial.length];
    this.change = owed;
  }

  @Override
  public double[] initialPressures() {
    return initial;
  }

  @Override
  public double initialStore() {
    return initialStore;
  }

  @Override
  public DiscreteSolution initialSolution() {
    if (steadyStart != null) {
      return steadyStart;
    }
    LoadCase loads = forcing.at(0);
    double factor = 1 / (INSTANT * schedule.longestStep());
    Flow flow =
        solver.flow(
            solver
                .stage(initialHeads, loads, factor, solver.stored(initialHeads))
                .orElseThrow(() -> solver.failure("the initial flow")),
            0);
    System.arraycopy(initial, 0, flow.pressure(), 0, initial.length);
    return new DiscreteSolution(flow);
  }

  @Override
  public boolean hasFreeParts() {
    return !solver.discretization.constraints().free.isEmpty();
  }

  @Override
  public void keepSteps() {
    strides = new ArrayList<>();
  }

  @Override
  public Optional<Function<Functional, Gradient>> adjoint(Progress progress) {
    List<NonlinearAdjointSteps.Stride> all = requireNonNull(strides);
    if (hasFreeParts()
        || (keptStart != null && !keptStart.exact())
        || !all.stream().allMatch(stride -> stride.first().exact() && stride.last().exact())) {
      return Optional.empty();
    }
    return Optional.of(
        functional -> {
          NonlinearAdjointSteps back = reversal.apply(functional);
          for (int i = all.size() - 1; i >= 0; i--) {
            back.pass(all.get(i));
            progress.advance(1 - (double) i / all.size());
          }
          return back.finish(keptStart, this::initialSolution);
        });
  }

  @Override
  public void enter(double from, double to) {
    period = new double[] {from, to};
    forcing.enter(from, to);
    rate = null;
  }

  @Override
  public Trial attempt(double start, double end, double length, double roundOff, boolean closing) {
    List<LoadCase> loads = forcing.stages(start, end, closing).loads();
    if (!begun) {
      solver.begin(heads, loads.get(0));
      begun = true;
    }
    double factor = 1 / (DIAGONAL * length);

    while (true) {
      List<?> schemes = solver.schemes();
      double[] held = solver.stored(heads);
      double[] paid = Vectors.scaled(Math.min(1, length / term), owed);
      double[] water = Vectors.plus(held, DIAGONAL, paid);
      Optional<State> first =
          solver.stage(
              rate == null || failures > 0 ? heads : solver.ahead(heads, DIAGONAL * length, drift),
              loads.get(0),
              factor,
              water);
      Optional<State> second =
          first.flatMap(
              one ->
                  solver.stage(
                      rate == null || failures > 0
                          ? one.heads()
                          : solver.ahead(
                              one.heads(), 1 / DIAGONAL - 1, Vectors.plus(one.heads(), -1, heads)),
                      loads.get(1),
                      factor,
                      carried(water, paid, length, one)));
      if (second.isEmpty()) {
        Supplier<ResourceException> failure =
            () -> solver.failure("the step from t = " + Words.number(start));
        if (++failures > MOST_FAILURES) {
          throw failure.get();
        }
        return new Failed(length, failure);
      }
      // The water at the start must be measured by the schemes that the stages had.
      if (!model.communicator.any(!schemes.equals(solver.schemes()))) {
        failures = 0;
        return new Taken(
            paid,
            Vectors.plus(held, 1, owed),
            start,
            closing,
            length,
            water,
            first.orElseThrow(),
            second.get());
      }
    }
  }

  /** What the second stage starts from. */
  private static double[] carried(double[] water, double[] paid, double length, State first) {
    return Vectors.plus(
        Vectors.plus(water, 1 - DIAGONAL, paid), (1 - DIAGONAL) * length, first.uptake());
  }

  private double size(double[] water) {
    return model.communicator.sum(Arrays.stream(water).map(Math::abs).sum())[0];
  }

  private record Failed(double length, Supplier<ResourceException> failure) implements Trial {
    @Override
    public double excess() {
      return SHORTER;
    }

    @Override
    public Result accept(double time) {
      throw failure.get();
    }
  }

  private final class Taken implements Trial, Result {
    private double time;
    private final double length;
    private final double start;
    private final boolean closing;
    private final double[] water;
    private final double[] paid;

    /** What each sub-cell held at the start, and was owed. */
    private final double[] total;

    private final State first;
    private final State last;
    private final double[] uptake;
    private final double excess;

    Taken(
        double[] paid,
        double[] total,
        double start,
        boolean closing,
        double length,
        double[] water,
        State first,
        State last) {
      this.start = start;
      this.closing = closing;
      this.length = length;
      this.water = water;
      this.paid = paid;
      this.total = total;
      this.first = first;
      this.last = last;
      double[] early = first.uptake();
      double[] rise = Vectors.plus(last.uptake(), -1, early);
      this.uptake = Vectors.plus(early, DIAGONAL, rise);
      double[] before = rate;
      // The rate's second difference, or after a jump the step's difference from Euler's.
      double[] error =
          before == null
              ? Vectors.scaled(DIAGONAL * length, rise)
              : Vectors.scaled(
                  2 * ERROR_CONSTANT * length,
                  Vectors.plus(
                      Vectors.scaled(1 / (1 - DIAGONAL), rise),
                      -1 / DIAGONAL,
                      Vectors.plus(early, -1, before)));
      double tolerance = schedule.tolerance() * (model.problem.waterTable() ? WIDER : 1);
      double reach =
          Math.max(
              scale,
              Math.max(
                  size(Vectors.plus(change, length, uptake)),
                  before == null ? size(uptake) * schedule.longestStep() * tolerance : 0));
      double coarse =
          (before == null ? FIRST_SHARE : Math.min(FIRST_SHARE, COARSE * schedule.tolerance()))
              * length
              * size(solver.atLowOrder(uptake));
      double debts =
          size(Vectors.plus(Vectors.plus(total, length, uptake), -1, last.stored())) - size(owed);
      double size = Math.min(size(error), size(solver.damped(last, error))) + Math.max(0, debts);
      this.excess =
          size == 0 ? 0 : Math.cbrt(size / (tolerance * reach + coarse + ROUND_OFF * size(water)));
    }

    @Override
    public double length() {
      return length;
    }

    @Override
    public double excess() {
      return excess;
    }

    @Override
    public Result accept(double end) {
      time = end;
      if (strides != null) {
        strides.add(
            new NonlinearAdjointSteps.Stride(
                period[0],
                period[1],
                start,
                end,
                length,
                Math.min(1, length / term),
                heads,
                water,
                carried(water, paid, length, first),
                solver.transpose().keep(first),
                solver.transpose().keep(last),
                closing ? new DiscreteSolution(flow()) : null));
        Memory.require(
            80.0 * heads.length * strides.size(), "keeping every time step for the sensitivities");
      }
      drift = Vectors.scaled(1 / length, Vectors.plus(last.heads(), -1, heads));
      heads = last.heads();
      term = Math.max(length, term / 2);
      owed = Vectors.plus(Vectors.plus(total, length, uptake), -1, last.stored());
      change = Vectors.plus(change, length, uptake);
      scale = Math.max(scale, size(change));
      rate = last.uptake();
      begun = false;
      solver.review(last, time);
      return this;
    }

    @Override
    public double[] pressures() {
      return last.pressures();
    }

    @Override
    public List<Budget> budget() {
      LoadCase mean = TABLEAU.mean(List.of(first.loads(), last.loads()));
      double[] divergence = Vectors.plus(requireNonNull(mean.sources()), -1, last.moments(uptake));
      return WaterBudget.of(
          model,
          mean,
          TABLEAU.meanOutflows(List.of(first.outflows(), last.outflows())),
          divergence,
          true);
    }

    @Override
    public Flow flow() {
      return solver.flow(last, time);
    }

    @Override
    public void review(double age) {}
  }
}
