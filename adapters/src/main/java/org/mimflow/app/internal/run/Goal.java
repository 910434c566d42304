package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.darcy.Step;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.internal.Formula;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Location;
import org.mimflow.solver.internal.plan.Settings;

/** One number of a solution, and if an adjoint can serve it, its derivatives by the flow. */
public final class Goal {
  private interface Derivatives {
    void add(DiscreteSolution solution, double factor, Partials partials);
  }

  private final ToDoubleFunction<DiscreteSolution> value;
  private final @Nullable Derivatives derivatives;

  /** The value from a step's pressures alone, where those are enough. */
  private @Nullable ToDoubleFunction<Step> quick;

  private Goal(ToDoubleFunction<DiscreteSolution> value, @Nullable Derivatives derivatives) {
    this.value = value;
    this.derivatives = derivatives;
  }

  public static Goal of(Case source, Calibration.Subject subject) {
    return subject instanceof Calibration.Point point
        ? at(source, point.at(), point.of())
        : of(source, ((Calibration.Key) subject).key());
  }

  /** The number at a key of the report. */
  public static Goal of(Case source, String key) {
    Map<String, Supplier<Goal>> known = new HashMap<>();
    Problem problem = source.unrefined();
    Stream.concat(
            problem.mesh().groups().stream().filter(Group::holdsFaces).map(Group::name),
            problem.boundaries().stream().flatMap(boundary -> boundary.name().stream()))
        .forEach(name -> known.put("boundary_flux." + name, () -> outflow(name)));
    IntStream.range(0, problem.exchanges().size())
        .forEach(
            i -> {
              String name = problem.exchanges().get(i).name();
              known.put(
                  "exchanges." + name,
                  () ->
                      new Goal(
                          flow -> requireNonNull(flow.exchanges().get(name)),
                          (flow, factor, partials) -> partials.exchanges[i] += factor));
            });
    IntStream.range(0, problem.wells().size())
        .forEach(
            i -> {
              String name = problem.wells().get(i).name();
              known.put(
                  "wells." + name + ".rate",
                  () ->
                      new Goal(
                          flow -> flow.wellRate(name),
                          (flow, factor, partials) -> partials.wellRates[i] += factor));
              known.put(
                  "wells." + name + ".pressure",
                  () ->
                      new Goal(
                          flow -> flow.wellPressure(name),
                          isLinear(source)
                              ? (flow, factor, partials) -> partials.wellPressures[i] += factor
                              : null));
            });
    for (Case.Probe probe : source.probes()) {
      Function<String, Supplier<Goal>> reading =
          name -> () -> at(source, probe.at(), new ResultFormula(name, probe.origin(), Map.of()));
      known.put("probes." + probe.name() + ".pressure", reading.apply("pressure"));
      IntStream.range(0, problem.mesh().spaceDimension())
          .forEach(
              c ->
                  known.put(
                      "probes." + probe.name() + ".flux." + c,
                      reading.apply("flux_" + "xyz".charAt(c))));
    }
    for (Queries.Measure measure : source.queries().measures()) {
      Measurement.STATISTICS.forEach(
          statistic ->
              known.put(
                  "measures." + measure.name() + "." + statistic,
                  () -> measure(source, measure, statistic)));
    }
    return known
        .getOrDefault(
            key,
            () ->
                new Goal(
                    flow ->
                        Report.of(
                                new Results(
                                    source,
                                    flow,
                                    Settings.DEFAULT_SOLVER,
                                    Map.of(),
                                    new History(),
                                    null))
                            .numberAt(key),
                    null))
        .get();
  }

  /** Whether it surely is, before its model is made. */
  private static boolean isLinear(Case source) {
    return !source.unrefined().isNonlinear()
        && (source.schedule() == null
            || Inputs.of(source.unrefined()).stream()
                .noneMatch(input -> input.conducts() && input.formula().mayUseTime()));
  }

  private static Goal outflow(String name) {
    return new Goal(
        flow -> flow.outflow(name),
        (flow, factor, partials) ->
            partials.addOutflow(
                flow.flow,
                requireNonNull(flow.flow.model().conditions.reported.get(name)),
                factor));
  }

  private static Goal measure(Case source, Queries.Measure measure, String statistic) {
    return new Goal(
        flow -> new Measurement(flow.flow, measure).value(statistic),
        ResultSlopes.serves(measure.of(), source.unrefined())
            ? (flow, factor, partials) ->
                new Measurement(flow.flow, measure).differentiate(statistic, factor, partials)
            : null);
  }

  /** On a face, the mean of its cells' values. */
  private static Goal at(Case source, double[] point, ResultFormula of) {
    Goal goal =
        new Goal(
            flow ->
                flow.flow.model().locate("the point", point).stream()
                    .mapToDouble(place -> ResultSampler.at(flow.flow, of, place))
                    .average()
                    .orElseThrow(),
            !ResultSlopes.serves(of, source.unrefined())
                ? null
                : (flow, factor, partials) -> {
                  List<Location> places = flow.flow.model().locate("the point", point);
                  for (Location place : places) {
                    ResultSlopes slopes =
                        new ResultSlopes(flow.flow, of, ResultSampler.grid(place), partials);
                    slopes.sampler.values(place.cell());
                    slopes.add(place.cell(), factor / places.size());
                  }
                });
    if (of.used().equals(List.of("pressure"))) {
      double[] pressure = new double[1];
      double[] x = Arrays.copyOf(point, 3);
      Formula formula = of.bind(name -> new ResultSampler.Reading(name, () -> pressure[0]));
      goal.quick =
          step -> {
            pressure[0] = step.pressure(point);
            return formula.at(x[0], x[1], x[2], step.time());
          };
    }
    return goal;
  }

  public double value(DiscreteSolution solution) {
    return value.applyAsDouble(solution);
  }

  /** One thread at a time may ask. */
  public double value(Step step) {
    return quick != null ? quick.applyAsDouble(step) : value((DiscreteSolution) step.solution());
  }

  public boolean hasAdjoint() {
    return derivatives != null;
  }

  /** Adds a multiple of its derivatives. */
  public void differentiate(DiscreteSolution solution, double factor, Partials partials) {
    requireNonNull(derivatives).add(solution, factor, partials);
  }
}
