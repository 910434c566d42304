package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.SteadyAdjoint;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.HybridBackend;
import org.mimflow.element.Form;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;

/** Steps of {@link Sdirk} for a linear model. Each length of step has its own set-up. */
final class LinearSteps implements Stepper {
  /** The most periods, and peaks of drivers, that are tried for the size of the run's changes. */
  private static final int MOST_TRIALS = 8;

  /** Near rest, residuals are judged against this share of the largest flow so far. */
  private static final double REST = 1e-6;

  private final Model model;
  private final Schedule schedule;
  private final Timeline timeline;
  private final Discretization steady;
  private final Settings settings;
  private final Forcing forcing;
  private final Fronts fronts;
  private final Discretization discretization;
  private final Hybridization hybrid;
  private final FormSpace space;
  private final Map<Double, CondensedSystem> systems = new LinkedHashMap<>(4, 1, true);
  private final @Nullable DiscreteSolution steadyStart;
  private final double[] initial;
  private Tolerance tolerance;
  private double[] pressure;
  private double[] faceValues;
  private double scale;
  private int iterations;
  private double[] period = {};

  /** The accepted steps, if they are kept for an adjoint. */
  private @Nullable List<AdjointSteps.Stride> strides;

  LinearSteps(Discretization steady, Schedule schedule, Timeline timeline, Settings settings) {
    this.model = steady.model();
    this.schedule = schedule;
    this.timeline = timeline;
    this.steady = steady;
    this.settings = settings;
    this.tolerance = new Tolerance(settings.tolerance(), 0);
    CellIntegrals integrals = new CellIntegrals(model);
    double[] storage = integrals.storage();
    this.discretization = steady.withStorage(storage);
    this.hybrid = new Hybridization(discretization, settings, "a transient run");
    if (!model.communicator.any(Vectors.largest(storage) > 0)) {
      model.warnings.add("no material has storage, so the flow follows its data without delay");
    }
    this.space = new FormSpace(model.mesh, Form.FLUX, model.order);
    this.forcing =
        new Forcing(model, discretization.constraints(), timeline, integrals, Sdirk.TABLEAU);
    this.fronts = new Fronts(model, storage);
    this.steadyStart =
        schedule.initialPressure().isPresent()
            ? null
            : new DiscreteSolution(new HybridBackend().solve(steady, settings));
    this.initial =
        steadyStart != null
            ? steadyStart.flow.pressure()
            : integrals.initialPressure(schedule.initialPressure().orElseThrow());
    this.pressure = initial;
    this.faceValues = new double[model.traces.size()];
  }

  @Override
  public double[] initialPressures() {
    return initial;
  }

  @Override
  public double initialStore() {
    double[] stored = discretization.stored(1, initial);
    return model
        .communicator
        .sum(
            IntStream.range(0, model.mesh.cellCount())
                .mapToDouble(cell -> Math.abs(stored[cell * model.subCells]))
                .sum())[0];
  }

  @Override
  public DiscreteSolution initialSolution() {
    if (steadyStart != null) {
      return steadyStart;
    }
    double length = INSTANT * schedule.longestStep();
    TraceSolution first = implicitStep(0, length);
    Flow flow = hybrid.recover(first, space, first.iterations());
    System.arraycopy(initial, 0, flow.pressure(), 0, initial.length);
    return new DiscreteSolution(flow);
  }

  @Override
  public boolean hasFreeParts() {
    return !discretization.constraints().free.isEmpty();
  }

  @Override
  public void enter(double from, double to) {
    scale = from == 0 ? expectedChange() : scale;
    forcing.enter(from, to);
    period = new double[] {from, to};
  }

  @Override
  public Trial attempt(double start, double end, double length, double roundOff, boolean closing) {
    double known = knownLength(length, roundOff);
    Sdirk step = new Sdirk(discretization, system(known), known, pressure);
    Forcing.Stages stages = forcing.stages(start, end, closing);
    step.run(stages.loads(), faceValues, tolerance);
    step.stages.forEach(stage -> iterations += stage.iterations());
    double change = Math.max(scale, size(Vectors.plus(step.end().pressures(), -1, initial)));
    double allowed = schedule.tolerance() * change + 10 * tolerance.relative() * size(pressure);
    double error = size(step.error(stages.missed(), tolerance.leastFlow()));
    return new Taken(
        new AdjointSteps.Stride(
            period[0], period[1], start, end, known, closing, pressure, tolerance),
        step,
        error == 0 ? 0 : Math.pow(error / allowed, 1.0 / Sdirk.ORDER),
        change);
  }

  @Override
  public void keepSteps() {
    strides = new ArrayList<>();
  }

  @Override
  public Optional<Function<Functional, Gradient>> adjoint(Progress progress) {
    return Optional.of(functional -> gradient(functional, progress));
  }

  private Gradient gradient(Functional functional, Progress progress) {
    AdjointSteps back = new AdjointSteps(hybrid, space, functional);
    List<AdjointSteps.Stride> all = requireNonNull(strides);
    for (int i = all.size() - 1; i >= 0; i--) {
      AdjointSteps.Stride stride = all.get(i);
      if (stride.closing()) {
        forcing.enter(stride.from(), stride.to());
      }
      if (back.needs(stride)) {
        back.pass(
            stride,
            system(stride.length()),
            forcing.stages(stride.start(), stride.end(), stride.closing()).loads(),
            forcing.times(stride.start(), stride.end(), stride.closing()));
      }
      progress.advance(1 - (double) i / all.size());
    }
    return schedule.initialPressure().isPresent()
        ? back.finish(schedule.initialPressure().get(), this::initialSolution)
        : back.finish(new SteadyAdjoint(steady, settings));
  }

  /** One stage from the initial pressure, under the loads of some time. */
  private TraceSolution implicitStep(double time, double length) {
    double[] held = discretization.stored(1 / (Sdirk.DIAGONAL * length), initial);
    return system(length).solve(forcing.at(time).carrying(held, time), null, tolerance);
  }

  /**
   * The most that one implicit step would change, in the first periods and at the drivers' peaks.
   */
  private double expectedChange() {
    List<double[]> spans =
        new ArrayList<>(timeline.peaks.subList(0, Math.min(timeline.peaks.size(), MOST_TRIALS)));
    double from = 0;
    for (double to :
        Stream.concat(timeline.switches.stream(), Stream.of(schedule.end()))
            .limit(MOST_TRIALS)
            .toList()) {
      if (timeline.isResolved(from, to)) {
        spans.add(new double[] {from, to});
      }
      from = to;
    }
    double change = 0;
    for (List<Double> span :
        spans.stream().map(ends -> List.of(ends[0], ends[1])).distinct().toList()) {
      double length = Math.min(schedule.longestStep(), span.get(1) - span.get(0));
      TraceSolution reached = implicitStep(span.get(0) / 2 + span.get(1) / 2, length);
      change = Math.max(change, size(Vectors.plus(reached.pressures(), -1, initial)));
    }
    return change;
  }

  /** Half the range of the cells' mean pressures. */
  private double spread(double[] modes) {
    double[] ends = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int mean = 0; mean < modes.length; mean += model.subCells) {
      ends[0] = Math.max(ends[0], modes[mean]);
      ends[1] = Math.max(ends[1], -modes[mean]);
    }
    return Arrays.stream(model.communicator.max(ends)).sum() / 2;
  }

  /**
   * A length that has a set-up and differs only by the round-off of its period's ends, or else
   * itself.
   */
  private double knownLength(double length, double roundOff) {
    return systems.keySet().stream()
        .filter(known -> Math.abs(known - length) <= 8 * roundOff)
        .findFirst()
        .orElse(length);
  }

  /** The set-up for a step length. The last few are kept, as far as memory allows. */
  private CondensedSystem system(double length) {
    CondensedSystem known = systems.get(length);
    if (known != null) {
      return known;
    }
    double each =
        MemoryEstimate.bytes(model.mesh.cellCount(), model.dimension, model.order)
            + 4.0 * model.mesh.cellCount() * Math.pow(model.subCells + model.traces.perCell(), 2);
    Memory.require(2 * each, "this transient run");
    if (model.communicator.any(
        systems.size() >= Math.min(3, Runtime.getRuntime().maxMemory() / (2 * each)))) {
      requireNonNull(systems.remove(systems.keySet().iterator().next())).close();
    }
    CondensedSystem system = hybrid.condense(1 / (Sdirk.DIAGONAL * length), null);
    systems.put(length, system);
    return system;
  }

  /** The largest root mean square over a cell that stores water. */
  private double size(double[] modes) {
    double[] weights = new double[model.order];
    Arrays.setAll(weights, degree -> 1.0 / (2 * degree + 1));
    double[] means = Tensors.outer(CellSampler.grid(model.dimension, weights));
    double largest = 0;
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      double sum = 0;
      for (int mode = 0; mode < means.length; mode++) {
        sum += means[mode] * modes[cell * means.length + mode] * modes[cell * means.length + mode];
      }
      largest = Math.max(largest, sum);
    }
    return Math.sqrt(model.communicator.max(largest)[0]);
  }

  private final class Taken implements Trial, Result {
    private double time;
    private final AdjointSteps.Stride stride;
    private final Sdirk step;
    private final double excess;
    private final double change;

    Taken(AdjointSteps.Stride stride, Sdirk step, double excess, double change) {
      this.stride = stride;
      this.step = step;
      this.excess = excess;
      this.change = change;
    }

    @Override
    public double length() {
      return step.length;
    }

    @Override
    public double excess() {
      return excess;
    }

    @Override
    public Result accept(double end) {
      time = end;
      if (strides != null) {
        strides.add(stride);
        Memory.require(
            8.0 * pressure.length * strides.size(),
            "keeping every time step for the sensitivities");
      }
      scale = change;
      pressure = step.end().pressures();
      faceValues = step.end().values();
      double least = REST * model.communicator.max(Vectors.largest(step.end().flows()))[0];
      tolerance = new Tolerance(tolerance.relative(), Math.max(least, tolerance.leastFlow()));
      return this;
    }

    @Override
    public double[] pressures() {
      return step.end().pressures();
    }

    @Override
    public List<Budget> budget() {
      return step.budget();
    }

    @Override
    public Flow flow() {
      return hybrid.recover(step.end().at(time), space, iterations);
    }

    @Override
    public void review(double age) {
      fronts.check(step.end(), time, age, Math.max(scale, spread(initial)));
    }
  }
}
