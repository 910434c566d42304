package org.mimflow.darcy.internal.time;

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
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Step;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Backend;
import org.mimflow.darcy.internal.CellIntegrals;
import org.mimflow.darcy.internal.CellSampler;
import org.mimflow.darcy.internal.DiscreteSolution;
import org.mimflow.darcy.internal.Footprint;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.darcy.internal.hybrid.Cells;
import org.mimflow.darcy.internal.hybrid.HybridBackend;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.SideFlows;
import org.mimflow.element.Form;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.Legendre;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;
import org.mimflow.internal.Words;
import org.mimflow.mesh.Location;
import org.mimflow.solver.internal.Cluster;
import org.mimflow.solver.internal.Progress;
import org.mimflow.space.FormSpace;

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

  private final Model model;
  private final Schedule schedule;
  private final Settings settings;
  private final Progress progress;
  private final CellIntegrals integrals;
  private final Cells cells;
  private final Anchors anchors;
  private final FormSpace space;
  private final boolean sourcesVary;
  private final double @Nullable [] steadySources;
  private final Map<Double, Hybridization> systems = new LinkedHashMap<>(4, 1, true);
  private final Map<List<Double>, List<Location>> located = new HashMap<>();
  private final double[] initial;
  private double[] pressure;
  private double[] faceValues;
  private double scale;
  private double wanted;
  private int iterations;
  private int forced;

  public Simulation(Model model, Schedule schedule, Settings settings) {
    if (!settings.solver().equals(Settings.DEFAULT_SOLVER) && !(model.team instanceof Cluster)) {
      throw new InputException(
          "the solver "
              + Words.quote(Backend.named(settings.solver()).name())
              + " is for steady flow only; use the default");
    }
    Timeline.check(model.problem);
    this.model = model;
    this.schedule = schedule;
    this.progress = settings.progress();
    this.settings = new Settings(settings.solver(), settings.tolerance(), Progress.silent());
    progress.begin("steps");
    this.integrals = new CellIntegrals(model);
    double[] storage = integrals.storage();
    this.cells = new Cells(model, storage);
    this.anchors = new Anchors(model, cell -> storage[cell * model.subCells * model.subCells] > 0);
    if (!model.team.any(Vectors.largest(storage) > 0)) {
      model.warnings.add("no material has storage, so the flow follows its data without delay");
    }
    this.space = new FormSpace(model.mesh, Form.FLUX, model.order);
    this.sourcesVary =
        model.medium.inUse().stream().anyMatch(kind -> Formula.of(kind.source()).mayUseTime());
    this.steadySources = sourcesVary ? null : integrals.sources(0);
    this.initial =
        schedule
            .initialPressure()
            .map(integrals::initialPressure)
            .orElseGet(
                () ->
                    new DiscreteSolution(new HybridBackend().solve(model, this.settings))
                        .flow.pressure());
    this.pressure = initial;
    this.faceValues = new double[model.skeleton.size()];
    this.wanted = schedule.longestStep() / 64;
  }

  /** The pressure at a point before the first step. */
  public double initialPressure(double... point) {
    return pressureAt(initial, point);
  }

  /** Runs to the end, and returns the flow there. */
  public DiscreteSolution run(Consumer<Step> listener) {
    NavigableSet<Double> outputs = new TreeSet<>(List.of(schedule.end()));
    Arrays.stream(schedule.outputs()).forEach(outputs::add);
    NavigableSet<Double> switches = Timeline.switches(model.problem, schedule.end());
    NavigableSet<Double> stops = new TreeSet<>(outputs);
    stops.addAll(switches);
    scale = expectedChange(switches);
    Accepted last = null;
    double from = 0;
    for (double to : stops) {
      last = cross(from, to, outputs.contains(to), switches.contains(to), listener);
      from = to;
    }
    return requireNonNull(last).solution();
  }

  /** What one implicit step over the whole run would change, under the data of each period. */
  private double expectedChange(NavigableSet<Double> switches) {
    double change = 0;
    double from = 0;
    List<Double> ends = new ArrayList<>(switches);
    ends.add(schedule.end());
    for (double to : ends.subList(0, Math.min(ends.size(), 8))) {
      Loads loads = loadsAt((from + to) / 2);
      double[] gains = cells.stored(1 / (Sdirk.DIAGONAL * schedule.longestStep()), initial);
      gains = loads.sources() == null ? gains : Vectors.plus(gains, 1, loads.sources());
      double[] reached =
          system(schedule.longestStep())
              .solve(loads, gains, loads.values(), null, false, settings)
              .pressures();
      change = Math.max(change, size(Vectors.plus(reached, -1, initial)));
      from = to;
    }
    return change;
  }

  private Accepted cross(
      double from, double to, boolean output, boolean jumps, Consumer<Step> listener) {
    long whole = 1L << FINEST;
    double unit = (to - from) / whole;
    for (long done = 0; ; ) {
      long units =
          Long.highestOneBit(
              Math.max(1, (long) (Math.min(wanted, schedule.longestStep()) * (1 + 1e-9) / unit)));
      units = Math.min(units, Long.lowestOneBit(done | whole));
      boolean closing = done + units == whole;
      double start = from + done * unit;
      double length = units * unit;
      double end = closing ? to : start + length;
      Sdirk step = new Sdirk(cells, system(length), length, pressure);
      // A step that ends on a jump belongs wholly to the time before it.
      step.run(
          share ->
              loadsAt(
                  share < 0.99
                      ? start + share * length
                      : closing && jumps ? Math.nextDown(to) : end),
          faceValues,
          settings);
      step.stages.forEach(stage -> iterations += stage.iterations());
      double change = Math.max(scale, size(Vectors.plus(step.end().pressures(), -1, initial)));
      double allowed = schedule.tolerance() * change + 10 * settings.tolerance() * size(pressure);
      double error = size(step.error(settings));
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
      done += units;
      progress.advance(end / schedule.end());
      Accepted accepted = new Accepted(step, end, closing && output);
      listener.accept(accepted);
      if (closing) {
        return accepted;
      }
    }
  }

  private Loads loadsAt(double time) {
    Loads loads =
        Loads.at(
            model,
            time,
            sourcesVary
                ? integrals.sources(time)
                : steadySources == null ? null : steadySources.clone());
    anchors.balance(loads);
    return loads;
  }

  /** The set-up for a step length. The last few are kept, as far as memory allows. */
  private Hybridization system(double length) {
    for (double known : systems.keySet()) {
      if (Math.abs(known - length) <= 1e-13 * length) {
        return requireNonNull(systems.get(known));
      }
    }
    double each =
        Footprint.bytes(model.mesh.cellCount(), model.dimension, model.order)
            + 4.0 * model.mesh.cellCount() * Math.pow(model.subCells + model.skeleton.perCell(), 2);
    Memory.require(2 * each, "this transient run");
    if (model.team.any(
        systems.size() >= Math.min(3, Runtime.getRuntime().maxMemory() / (2 * each)))) {
      requireNonNull(systems.remove(systems.keySet().iterator().next())).close();
    }
    Hybridization system =
        new Hybridization(cells, anchors, 1 / (Sdirk.DIAGONAL * length), null, settings.progress());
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
    return Math.sqrt(model.team.max(largest)[0]);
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
      return anchors.free.isEmpty()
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
        SideFlows end = step.end();
        Loads loads =
            new Loads(
                time,
                end.loads().values(),
                end.loads().outflows(),
                end.loads().sources(),
                end.loads().rates());
        SideFlows sides =
            new SideFlows(
                loads,
                end.values(),
                end.flows(),
                end.pressures(),
                end.divergence(),
                iterations,
                end.residual());
        solution = new DiscreteSolution(step.system.recover(sides, space, settings.progress()));
      }
      return solution;
    }
  }
}
