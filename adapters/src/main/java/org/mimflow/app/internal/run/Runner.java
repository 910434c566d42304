package org.mimflow.app.internal.run;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.Rereading;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Step;
import org.mimflow.darcy.internal.adapt.Adaptivity;
import org.mimflow.darcy.internal.adapt.Round;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.NonlinearAdjoint;
import org.mimflow.darcy.internal.adjoint.SteadyAdjoint;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.ErrorMap;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.solution.Plausibility;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.darcy.internal.unsteady.Simulation;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.solver.internal.plan.Settings;

/** Solves a case, steady or transient, and follows its particles. */
public final class Runner {
  private final Case source;
  private final Settings settings;
  private final boolean bounded;
  private boolean keepsAdjoint;
  private @Nullable Consumer<Step> reader;

  /** The time steps to follow, and after a run its own. */
  private Map<List<Long>, Long> steps = Map.of();

  private @Nullable Function<Functional, Gradient> adjoint;

  public Runner(Case source, Settings settings) {
    this(source, settings, false);
  }

  public Runner(Case source, Settings settings, boolean bounded) {
    if (bounded && source.schedule() != null) {
      throw new InputException(
          source.file()
              + ": error bounds are for steady flow; remove [time], or compare runs with 'mimflow converge'");
    }
    this.bounded = bounded;

    this.source = source;
    this.settings = settings;
  }

  /** Keeps what {@link #adjoint} needs of a run. */
  public Runner keepingAdjoint(boolean keeps) {
    keepsAdjoint = keeps;
    return this;
  }

  /** Takes the time steps of another runner's run, as far as they serve. */
  public Runner following(Map<List<Long>, Long> others) {
    steps = others;
    return this;
  }

  /** Hands the steps at output times to a reader, who needs no others, and no history. */
  public Runner readBy(Consumer<Step> other) {
    reader = other;
    return this;
  }

  /** The time steps of its last run. */
  public Map<List<Long>, Long> steps() {
    return steps;
  }

  /** The gradients of the last run, if it was kept and its model has an adjoint. */
  public Optional<Function<Functional, Gradient>> adjoint() {
    return Optional.ofNullable(adjoint);
  }

  private DiscreteSolution steady(Discretization discretization) {
    if (!keepsAdjoint) {
      return new DiscreteSolution(Backend.named(settings.solver()).solve(discretization, settings));
    }
    if (discretization.model().isNonlinear()) {
      return NonlinearAdjoint.solve(discretization, settings, gradients -> adjoint = gradients);
    }
    SteadyAdjoint kept = new SteadyAdjoint(discretization, settings);
    adjoint = kept::gradient;
    return kept.solution;
  }

  /**
   * {@code frames} hears of a transient run's start, and of its output times or else every step.
   */
  public Results run(int order, int refine, @Nullable Consumer<Results> frames) {
    return source.blamed(
        () -> {
          settings.progress().begin("mesh");
          Problem problem = source.problem(order, refine, settings.communicator());
          Schedule schedule = source.schedule();
          Model model = schedule == null ? new Model(problem) : new Model(problem, schedule);
          Discretization discretization = Discretization.of(model);
          requireInside(discretization);
          History history = new History();
          DiscreteSolution solution =
              schedule == null
                  ? steady(discretization)
                  : march(discretization, schedule, history, frames);
          if (bounded) {
            settings.progress().begin("bounds");
          }
          return results(solution, history, bounded ? solution.bounds(settings) : null);
        });
  }

  /** Solves to an accuracy. */
  public Adaptivity.Outcome reach(Rereading origin, double goal, Consumer<Round> listener) {
    return source.blamed(() -> new Adaptivity(settings, goal).reach(origin, listener));
  }

  /** Follows the particles of a solution that has been found. */
  public Results finish(Rereading origin, Round round) {
    Runner around =
        settings.communicator().size() == 1
            ? this
            : new Runner(origin.around(round.model().problem), settings, bounded);
    return source.blamed(
        () -> {
          around.requireInside(round.solution().flow.discretization());
          return around.results(round.solution(), new History(), round.bounds());
        });
  }

  private Results results(DiscreteSolution solution, History history, @Nullable ErrorMap bounds) {
    for (Case.Probe probe : source.probes()) {
      Plausibility.checkDepth(
          solution.flow,
          probe.origin() + ": probe " + Words.quote(probe.name()),
          solution.mesh().locate(probe.at()));
    }
    return new Results(source, solution, settings.solver(), trace(solution), history, bounds);
  }

  private void requireInside(Discretization discretization) {
    Model model = discretization.model();
    for (Case.Probe probe : source.probes()) {
      String name = "probe " + Words.quote(probe.name());
      List<Location> places = source.blamed(probe.origin(), () -> model.locate(name, probe.at()));
      Plausibility.checkProbe(discretization, probe.origin() + ": " + name, places);
    }
    source.queries().measures().forEach(measure -> Measurement.check(model, measure));
    source.queries().profiles().forEach(profile -> Transect.check(model, profile));
    if (!source.queries().zones().isEmpty()) {
      Zones.check(model, source.queries().zones());
    }
    for (Case.Particles particles : source.particles()) {
      double[] at = particles.at();
      if (at != null) {
        source.blamed(
            particles.origin(),
            () -> model.locate("particle " + Words.quote(particles.name()), at));
      }
    }
  }

  private DiscreteSolution march(
      Discretization discretization,
      Schedule schedule,
      History history,
      @Nullable Consumer<Results> frames) {
    Simulation simulation = new Simulation(discretization, schedule, settings);
    simulation.follow(steps);
    if (keepsAdjoint) {
      simulation.keepSteps();
    }
    history.store = simulation.initialStore();
    history.moments.add(new History.Moment(0, probes(simulation::initialPressure), List.of()));
    if (frames != null && Arrays.stream(schedule.outputs()).allMatch(time -> time > 0)) {
      frames.accept(
          new Results(
              source, simulation.initialSolution(), settings.solver(), Map.of(), history, null));
    }
    if (reader != null) {
      simulation.readOnlyOutputs();
    }
    DiscreteSolution last =
        simulation.run(
            step -> {
              if (reader != null) {
                if (step.isOutput()) {
                  reader.accept(step);
                }
                return;
              }
              if (step.time() > 0) {
                history.moments.add(
                    new History.Moment(step.time(), probes(step::pressure), step.budget()));
              }
              if (frames != null && (step.isOutput() || schedule.outputs().length == 0)) {
                frames.accept(
                    new Results(
                        source,
                        (DiscreteSolution) step.solution(),
                        settings.solver(),
                        Map.of(),
                        history,
                        null));
              }
            });
    steps = simulation.steps();
    adjoint = keepsAdjoint ? simulation.adjoint().orElse(null) : null;
    return last;
  }

  private double[] probes(ToDoubleFunction<double[]> pressure) {
    return source.probes().stream().map(Case.Probe::at).mapToDouble(pressure).toArray();
  }

  private Map<String, Pathline> trace(DiscreteSolution solution) {

    Map<String, Pathline> paths = new LinkedHashMap<>();
    List<String> warnings = solution.flow.model().warnings;
    if (!source.particles().isEmpty()) {
      settings.progress().begin("particles");
      solution.progress = settings.progress();
      if (source.schedule() != null) {
        warnings.add("particles follow the flow at the end time, held steady");
      }
    }
    for (Case.Particles particles : source.particles()) {
      List<Pathline> traced =
          source.blamed(particles.origin(), () -> solution.trace(particles.release()));
      if (traced.isEmpty()) {
        warnings.add(
            particles.origin()
                + ": no particle of "
                + Words.quote(particles.name())
                + " could start: no water enters there, or the ring is outside the mesh");
      }
      for (int i = 0; i < traced.size(); i++) {
        String name = particles.at() == null ? particles.name() + "-" + (i + 1) : particles.name();
        if (paths.put(name, traced.get(i)) != null) {
          throw new InputException(
              particles.origin()
                  + ": two particles are called "
                  + Words.quote(name)
                  + "; rename one");
        }
      }
    }
    return paths;
  }
}
