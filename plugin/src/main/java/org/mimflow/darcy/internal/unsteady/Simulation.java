package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Step;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.darcy.internal.steady.HybridBackend;
import org.mimflow.element.Form;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;

/**
 * Marches a model through time, choosing its own steps.
 *
 * <p>The run is cut at output times and at jumps of the data. Each piece is crossed in steps of a
 * power of two of its length, so that few step lengths occur and each set-up serves many steps.
 */
public final class Simulation {
  /** A piece is never cut finer than 2^-FINEST; a jump of pressure is passed at that length. */
  private static final int FINEST = 34;

  private static final int MOST_FORCED_STEPS = 2000;
  private static final double SAFETY = 0.85;

  /** The most periods, and peaks of drivers, that are tried for the size of the run's changes. */
  private static final int MOST_TRIALS = 8;

  /** Near rest, residuals are judged against this share of the largest flow so far. */
  private static final double REST = 1e-6;

  /** The flux of a given initial pressure is that after this share of the longest step. */
  private static final double INSTANT = 0x1p-20;

  private final Model model;
  private final Schedule schedule;
  private final Progress progress;
  private final Timeline timeline;
  private final Forcing forcing;
  private final Fronts fronts;
  private final Discretization discretization;
  private final Hybridization hybrid;
  private final PressureConstraints constraints;
  private final FormSpace space;

  private final Map<Double, CondensedSystem> systems = new LinkedHashMap<>(4, 1, true);
  private final Map<List<Double>, List<Location>> located = new HashMap<>();
  private final @Nullable DiscreteSolution steadyStart;
  private final double[] initial;
  private Tolerance tolerance;
  private double[] pressure;
  private double[] faceValues;
  private double scale;
  private double wanted;
  private int iterations;
  private int forced;

  public Simulation(Discretization steady, Schedule schedule, Settings settings) {
    this.model = steady.model();
    if (!settings.solver().equals(Settings.DEFAULT_SOLVER) && settings.library() == null) {
      throw new InputException(
          "the solver "
              + Words.quote(Backend.named(settings.solver()).name())
              + " is for steady flow only; use the default");
    }
    FixedCoefficients.check(model, schedule);

    this.schedule = schedule;
    this.progress = settings.progress();
    this.tolerance = new Tolerance(settings.tolerance(), 0);
    Settings quiet = settings.with(settings.tolerance(), Progress.silent());
    progress.begin("steps");
    CellIntegrals integrals = new CellIntegrals(model);
    double[] storage = integrals.storage();
    this.discretization = steady.withStorage(storage);
    this.constraints = discretization.constraints();
    this.hybrid = new Hybridization(discretization, quiet, "a transient run");
    if (!model.communicator.any(Vectors.largest(storage) > 0)) {
      model.warnings.add("no material has storage, so the flow follows its data without delay");
    }
    this.space = new FormSpace(model.mesh, Form.FLUX, model.order);
    this.timeline = new Timeline(model, schedule);
    this.forcing = new Forcing(model, constraints, timeline, integrals);
    this.fronts = new Fronts(model, storage);
    this.steadyStart =
        schedule.initialPressure().isPresent()
            ? null
            : new DiscreteSolution(new HybridBackend().solve(steady, quiet));
    this.initial =
        steadyStart != null
            ? steadyStart.flow.pressure()
            : integrals.initialPressure(schedule.initialPressure().orElseThrow());
    this.pressure = initial;
    this.faceValues = new double[model.traces.size()];
    this.wanted = schedule.longestStep() / 64;
  }

  /** The pressure at a point before the first step. */
  public double initialPressure(double... point) {
    return pressureAt(initial, point);
  }

  /**
   * The size of the water that the cells hold at the start, above the datum. It sets the round-off
   * of budgets.
   */
  public double initialStore() {
    double[] stored = discretization.stored(1, initial);
    return model
        .communicator
        .sum(
            IntStream.range(0, model.mesh.cellCount())
                .mapToDouble(cell -> Math.abs(stored[cell * model.subCells]))
                .sum())[0];
  }

  /** The flow at t = 0. A given pressure has the flux that it drives in the first instant. */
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

  /** Runs to the end, and returns the flow there. */
  public DiscreteSolution run(Consumer<Step> listener) {
    NavigableSet<Double> outputs = new TreeSet<>(List.of(schedule.end()));
    Arrays.stream(schedule.outputs()).forEach(time -> outputs.add(time + 0.0));
    if (outputs.remove(0.0)) {
      listener.accept(new Start(initialSolution()));
    }
    NavigableSet<Double> stops = new TreeSet<>(outputs);
    double near = 2 * Features.margin(schedule.end());
    timeline.switches.stream()
        .filter(time -> outputs.subSet(time - near, time + near).isEmpty())
        .forEach(stops::add);
    scale = expectedChange();
    Accepted last = null;
    double from = 0;
    for (double to : stops) {
      last = cross(from, to, outputs.contains(to), listener);
      if (last.output) {
        fronts.check(last.step.end(), to, timeline.age(to), Math.max(scale, spread(initial)));
      }
      from = to;
    }
    return requireNonNull(last).solution();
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

  private Accepted cross(double from, double to, boolean output, Consumer<Step> listener) {
    forcing.enter(from, to);
    long whole = 1L << FINEST;
    double unit = (to - from) / whole;
    for (long done = 0; ; ) {
      long units =
          Long.highestOneBit(
              Math.max(1, (long) (Math.min(wanted, schedule.longestStep()) * (1 + 1e-9) / unit)));
      units = Math.min(units, Long.lowestOneBit(done | whole));
      double start = from + done * unit;
      while (units > 1 && !timeline.isResolved(start, start + units * unit)) {
        units /= 2;
      }
      boolean closing = done + units == whole;
      double end = closing ? to : from + (done + units) * unit;
      double length = knownLength(units * unit, Math.ulp(to) * units / whole);
      Sdirk step = new Sdirk(discretization, system(length), length, pressure);
      Forcing.Stages stages = forcing.stages(start, Math.max(end, Math.nextUp(start)), closing);
      step.run(stages.loads(), faceValues, tolerance);
      step.stages.forEach(stage -> iterations += stage.iterations());
      double change = Math.max(scale, size(Vectors.plus(step.end().pressures(), -1, initial)));
      double allowed = schedule.tolerance() * change + 10 * tolerance.relative() * size(pressure);
      double error = size(step.error(stages.missed(), tolerance.leastFlow()));
      wanted =
          length
              * (error == 0
                  ? 16
                  : Math.max(
                      1.0 / 64,
                      Math.min(16, SAFETY * Math.pow(allowed / error, 1.0 / Sdirk.ORDER))));
      if (error > allowed && units > 1) {
        continue;
      }
      if (error > allowed && ++forced > MOST_FORCED_STEPS) {
        throw new ResourceException(
            "no convergence in time near t = "
                + Words.number(start)
                + "; smooth the data there, or raise the tolerance in [time]");
      }
      wanted = Math.max(wanted, length);
      scale = change;
      pressure = step.end().pressures();
      faceValues = step.end().values();
      double least = REST * model.communicator.max(Vectors.largest(step.end().flows()))[0];
      tolerance = new Tolerance(tolerance.relative(), Math.max(least, tolerance.leastFlow()));
      done += units;
      progress.advance(end / schedule.end());
      Accepted accepted = new Accepted(step, end, closing && output);
      listener.accept(accepted);
      if (closing) {
        return accepted;
      }
    }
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

  private double pressureAt(double[] modes, double[] point) {
    List<Location> places =
        located.computeIfAbsent(
            Arrays.stream(point).boxed().toList(), unused -> model.locate("the point", point));
    return model
        .mean(
            places,
            1,
            place -> {
              double[] x = model.mesh.map(place.cell()).position(place.reference());
              double[] local =
                  Arrays.copyOfRange(
                      modes, place.cell() * model.subCells, (place.cell() + 1) * model.subCells);
              return new double[] {
                Vectors.dot(local, Legendre.products(model.order, place.reference()))
                    + model.datum.at(CellSampler.pointGrid(x), 0)
              };
            })[0];
  }

  /** The initial state, as a step of no length. */
  private record Start(DiscreteSolution solution) implements Step {
    @Override
    public double time() {
      return 0;
    }

    @Override
    public double length() {
      return 0;
    }

    @Override
    public boolean isOutput() {
      return true;
    }

    @Override
    public double pressure(double... point) {
      return solution.pressure(point);
    }

    @Override
    public List<Budget> budget() {
      return solution.budget();
    }
  }

  private final class Accepted implements Step {
    private final Sdirk step;
    private final double time;
    private final boolean output;
    private @Nullable DiscreteSolution solution;

    Accepted(Sdirk step, double time, boolean output) {
      this.step = step;
      this.time = time;
      this.output = output;
    }

    @Override
    public double time() {
      return time;
    }

    @Override
    public double length() {
      return step.length;
    }

    @Override
    public boolean isOutput() {
      return output;
    }

    @Override
    public double pressure(double... point) {
      return constraints.free.isEmpty()
          ? pressureAt(step.end().pressures(), point)
          : solution().pressure(point);
    }

    @Override
    public List<Budget> budget() {
      return step.budget();
    }

    @Override
    public DiscreteSolution solution() {
      if (solution == null) {
        solution = new DiscreteSolution(hybrid.recover(step.end().at(time), space, iterations));
      }
      return solution;
    }
  }
}
