package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Step;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.solver.internal.plan.Settings;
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

  /** The excess up to which a step of a run that is followed passes. */
  private static final double FOLLOWED_EXCESS = 2;

  private final Model model;
  private final Schedule schedule;
  private final Progress progress;
  private final Timeline timeline;
  private final Stepper stepper;
  private final Map<List<Double>, List<Location>> located = new HashMap<>();
  private double wanted;
  private int forced;

  /**
   * The units of each accepted step, by the number of its period and the units before it; and those
   * of a run to follow.
   */
  private final Map<List<Long>, Long> taken = new HashMap<>();

  private Map<List<Long>, Long> followed = Map.of();
  private long periods;
  private boolean outputsOnly;

  public Simulation(Discretization steady, Schedule schedule, Settings settings) {
    this.model = steady.model();
    if (!settings.solver().equals(Settings.DEFAULT_SOLVER) && settings.library() == null) {
      throw new InputException(
          "the solver "
              + Words.quote(Backend.named(settings.solver()).name())
              + " is for steady flow only; use the default");
    }

    this.schedule = schedule;
    this.progress = settings.progress();

    Settings quiet = settings.with(settings.tolerance(), Progress.silent());
    progress.begin("steps");
    this.timeline = new Timeline(model, schedule);
    this.stepper =
        model.isNonlinear()
            ? new NonlinearSteps(steady, schedule, timeline, quiet)
            : new LinearSteps(steady, schedule, timeline, quiet);
    this.wanted = schedule.longestStep() / 64;
  }

  /** The pressure at a point before the first step. */
  public double initialPressure(double... point) {
    return pressureAt(stepper.initialPressures(), point);
  }

  /**
   * The size of the water that the cells hold at the start, above the datum. It sets the round-off
   * of budgets.
   */
  public double initialStore() {
    return stepper.initialStore();
  }

  /** The flow at t = 0. A given pressure has the flux that it drives in the first instant. */
  public DiscreteSolution initialSolution() {
    return stepper.initialSolution();
  }

  /** The steps that it has taken. */
  public Map<List<Long>, Long> steps() {
    return Map.copyOf(taken);
  }

  /**
   * Takes the steps of a run with nearly the same data, so that the difference of the two holds no
   * change of step.
   */
  public void follow(Map<List<Long>, Long> steps) {
    followed = steps;
  }

  /**
   * Says that only the output times will be read. Linear flow forgets the errors of a sudden start,
   * so its first steps may then be long.
   */
  public void readOnlyOutputs() {
    outputsOnly = true;
  }

  /** Prepares for a {@link #adjoint} after the run. */
  public void keepSteps() {
    stepper.keepSteps();
  }

  /** As {@link Stepper#adjoint}. A functional must read only output times. */
  public Optional<Function<Functional, Gradient>> adjoint() {
    return stepper.adjoint(progress);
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

    Accepted last = null;
    double from = 0;
    for (double to : stops) {
      last = cross(from, to, outputs.contains(to), listener);
      if (last.output) {
        last.step.review(timeline.age(to));
      }
      from = to;
    }
    return requireNonNull(last).solution();
  }

  private Accepted cross(double from, double to, boolean output, Consumer<Step> listener) {
    stepper.enter(from, to);
    periods++;
    long whole = 1L << FINEST;
    double unit = (to - from) / whole;
    long enough =
        outputsOnly && !model.isNonlinear() && timeline.isSteady(from, to)
            ? whole / Sdirk.enoughSteps(schedule.tolerance())
            : 0;
    for (long done = 0, failed = -1; ; ) {
      long units =
          Long.highestOneBit(
              Math.max(
                  1,
                  (long)
                      (Math.min(Math.max(wanted, enough * unit), schedule.longestStep())
                          * (1 + 1e-9)
                          / unit)));
      units = Math.min(units, Long.lowestOneBit(done | whole));
      double start = from + done * unit;
      while (units > 1 && !timeline.isResolved(start, start + units * unit)) {
        units /= 2;
      }
      Long earlier = done == failed ? null : followed.get(List.of(periods, done));
      units = earlier == null ? units : earlier;
      boolean closing = done + units == whole;
      double end = closing ? to : from + (done + units) * unit;
      Stepper.Trial step =
          stepper.attempt(
              start,
              Math.max(end, Math.nextUp(start)),
              units * unit,
              Math.ulp(to) * units / whole,
              closing);
      double excess = step.excess();
      wanted = step.length() * Math.max(1.0 / 64, Math.min(16, SAFETY / excess));
      if (excess > (earlier == null ? 1 : FOLLOWED_EXCESS) && units > Math.max(1, enough)) {
        failed = done;
        continue;
      }
      if (excess > 1 && units == 1 && ++forced > MOST_FORCED_STEPS) {
        throw new ResourceException(
            "no convergence in time near t = "
                + Words.number(start)
                + "; smooth the data there, or raise the tolerance in [time]");
      }
      wanted = Math.max(wanted, step.length());
      taken.put(List.of(periods, done), units);
      done += units;
      progress.advance(end / schedule.end());
      Accepted accepted = new Accepted(step.accept(end), step.length(), end, closing && output);
      listener.accept(accepted);
      if (closing) {
        return accepted;
      }
    }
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
    private final Stepper.Result step;
    private final double length;
    private final double time;
    private final boolean output;
    private @Nullable DiscreteSolution solution;

    Accepted(Stepper.Result step, double length, double time, boolean output) {
      this.step = step;
      this.length = length;
      this.time = time;
      this.output = output;
    }

    @Override
    public double time() {
      return time;
    }

    @Override
    public double length() {
      return length;
    }

    @Override
    public boolean isOutput() {
      return output;
    }

    @Override
    public double pressure(double... point) {
      return !stepper.hasFreeParts()
          ? pressureAt(step.pressures(), point)
          : solution().pressure(point);
    }

    @Override
    public List<Budget> budget() {
      return step.budget();
    }

    @Override
    public DiscreteSolution solution() {
      if (solution == null) {
        solution = new DiscreteSolution(step.flow());
      }
      return solution;
    }
  }
}
