package org.mimflow.app.internal.fit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.run.Goal;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.study.Nudges;
import org.mimflow.app.internal.study.Variants;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.Nudge;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/**
 * What a fit minimizes: half the sum of the squared residuals, each over its error, and half the
 * squared length of the fields' variables.
 *
 * <p>The variables are first the parameters to fit, or their logarithms if they are on a log scale,
 * and then the z of each field's {@link Prior}. Threads may evaluate it at once.
 */
public final class Misfit {
  /**
   * The step of a forward difference in a variable, over its {@link #scale}. It is the root of the
   * solver's usual tolerance.
   */
  private static final double STEP = 1e-5;

  /** A reading within this share of the run from one of its ends is at that end. */
  private static final double TIME_SLACK = 1e-9;

  /** One measured value, of the observation at a place in the case's list. */
  record Datum(int observation, double time, double value, double error) {}

  /** The case solved at some variables. */
  public final class Trial {
    final double[] x;

    /** By datum. */
    final double[] computed;

    private final Case variant;
    final Map<List<Long>, Long> steps;
    private final @Nullable Function<Functional, Gradient> adjoint;

    private Trial(double[] x, double[] computed, Case variant, Runner runner) {
      this.x = x;
      this.computed = computed;
      this.variant = variant;
      this.steps = runner.steps();
      this.adjoint = runner.adjoint().orElse(null);
    }

    /** By datum: computed less observed, over the error. */
    public double[] residuals() {
      return IntStream.range(0, computed.length)
          .mapToDouble(i -> (computed[i] - data.get(i).value) / data.get(i).error)
          .toArray();
    }

    public double value() {
      double[] z = Arrays.copyOfRange(x, parameters.size(), x.length);
      double[] residuals = residuals();
      return (Vectors.dot(residuals, residuals) + Vectors.dot(z, z)) / 2;
    }
  }

  final Variants variants;
  public final Case source;
  final List<Calibration.Parameter> parameters;
  final List<Prior> priors;
  final List<Datum> data = new ArrayList<>();

  /** The solves so far, and those of them that failed. */
  final AtomicInteger solves = new AtomicInteger();

  final AtomicInteger failures = new AtomicInteger();

  private final int threads;

  /** The data at each time. */
  private final NavigableMap<Double, List<Integer>> byTime = new TreeMap<>();

  /** Refuses a case that cannot be fitted. */
  public Misfit(Variants variants, int threads) {
    this.variants = variants;
    this.threads = threads;
    this.source = variants.source().read();
    Calibration open = source.calibration();
    this.parameters = open.parameters().stream().filter(Calibration.Parameter::fit).toList();
    this.priors = open.fields().stream().map(Prior::new).toList();
    if (parameters.isEmpty() && priors.isEmpty()) {
      throw new InputException(
          source.file()
              + ": the case has nothing to fit; mark a parameter, as in k = { value = 1e-4, fit = true } under [parameters]");
    }
    parameters.forEach(this::check);
    open.fields().forEach(this::check);
    IntStream.range(0, open.observations().size()).forEach(this::addData);
    if (data.size() < Math.max(1, parameters.size())) {
      throw new InputException(
          source.file()
              + ": the case has "
              + Words.count(data.size(), "observed value")
              + " for "
              + Words.count(parameters.size(), "parameter")
              + " to fit, and needs at least as many; add an [[observation]], or fit fewer");
    }
  }

  private void requireUse(String kind, String name, String origin) {
    if (source.calibration().unused().contains(name)) {
      throw new InputException(
          origin
              + ": no formula uses the "
              + kind
              + " "
              + Words.quote(name)
              + ", so it cannot be fitted; name it in one, or remove 'fit'");
    }
  }

  private void check(Calibration.Parameter parameter) {
    requireUse("parameter", parameter.name(), parameter.origin());
    if (parameter.value() < parameter.min() || parameter.value() > parameter.max()) {
      throw new InputException(
          parameter.origin()
              + ": "
              + Words.quote(parameter.name())
              + " starts at "
              + Words.number(parameter.value())
              + ", outside its bounds; set a value between them");
    }
  }

  private void check(Calibration.FittedField field) {
    requireUse("field", field.name(), field.origin());
    if (source.calibration().structural().contains(field.name())) {
      throw new InputException(
          field.origin()
              + ": the field "
              + Words.quote(field.name())
              + " is in a test, a density or a place, and so cannot be fitted; use it only in coefficients");
    }
  }

  private void addData(int index) {
    Calibration.Observation observation = source.calibration().observations().get(index);
    String subject = observation.origin() + ": the observation " + Words.quote(observation.name());

    if (observation.subject() instanceof Calibration.Key key
        && key.key().matches("(?s)(time|particles)\\..*")) {
      throw new InputException(
          subject
              + " must be of the flow at one time, such as a boundary's, a well's or a measure");
    }
    if (!priors.isEmpty() && Double.isNaN(observation.errors()[0])) {
      throw new InputException(
          subject
              + " needs its 'error', which weighs it against the smoothness of a fitted field; add its standard deviation, as in error = 0.01");
    }
    double end = source.schedule() == null ? 0 : source.schedule().end();
    for (int i = 0; i < observation.times().length; i++) {
      double time = observation.times()[i];
      if (time < -TIME_SLACK * end || time > end + TIME_SLACK * end) {
        throw new InputException(
            subject
                + " has a reading at t = "
                + Words.number(time)
                + ", outside the run from 0 to "
                + Words.number(end)
                + "; "
                + (time < 0
                    ? "remove it, or move the start"
                    : "raise 'end' in [time], or check the unit of its times"));
      }
      time = time < TIME_SLACK * end ? 0 : time > end - TIME_SLACK * end ? end : time;
      byTime.computeIfAbsent(time, unused -> new ArrayList<>()).add(data.size());
      data.add(
          new Datum(
              index,
              time,
              observation.values()[i],
              Double.isNaN(observation.errors()[i]) ? 1 : observation.errors()[i]));
    }
  }

  /** The places of the data, by their kind. */
  Collection<List<Integer>> kinds() {
    return IntStream.range(0, data.size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                i ->
                    source
                        .calibration()
                        .observations()
                        .get(data.get(i).observation)
                        .subject()
                        .kind(),
                TreeMap::new,
                Collectors.toList()))
        .values();
  }

  /** The value of a model that gave each kind of datum its mean. */
  double ofMeans() {
    double sum = 0;
    for (List<Integer> kind : kinds()) {
      double[] weights = kind.stream().mapToDouble(i -> 1 / data.get(i).error).toArray();
      double[] values =
          kind.stream().mapToDouble(i -> data.get(i).value / data.get(i).error).toArray();
      sum +=
          Math.pow(
                  Vectors.norm(
                      Vectors.plus(
                          values,
                          -Vectors.dot(values, weights) / Vectors.dot(weights, weights),
                          weights)),
                  2)
              / 2;
    }
    return sum;
  }

  public int size() {
    return parameters.size() + priors.stream().mapToInt(Prior::size).sum();
  }

  /** By variable: its parameter's or its field's. */
  public List<String> names() {
    return Stream.concat(
            parameters.stream().map(Calibration.Parameter::name),
            priors.stream()
                .flatMap(prior -> Collections.nCopies(prior.size(), prior.field.name()).stream()))
        .toList();
  }

  private double[] variables(ToDoubleFunction<Calibration.Parameter> value, double ofFields) {
    return IntStream.range(0, size())
        .mapToDouble(
            i -> {
              if (i >= parameters.size()) {
                return ofFields;
              }
              double own = value.applyAsDouble(parameters.get(i));
              return parameters.get(i).logarithmic() ? Math.log(Math.max(0, own)) : own;
            })
        .toArray();
  }

  public double[] start() {
    return variables(Calibration.Parameter::value, 0);
  }

  public double[] lower() {
    return variables(Calibration.Parameter::min, Double.NEGATIVE_INFINITY);
  }

  public double[] upper() {
    return variables(Calibration.Parameter::max, Double.POSITIVE_INFINITY);
  }

  /** A large change of a variable. */
  double scale(int variable) {
    if (variable >= parameters.size() || parameters.get(variable).logarithmic()) {
      return 1;
    }
    Calibration.Parameter parameter = parameters.get(variable);
    double range = parameter.max() - parameter.min();
    return parameter.value() != 0
        ? Math.min(Math.abs(parameter.value()), range)
        : Double.isFinite(range) ? range : 1;
  }

  /** The values of the parameters and fields at some variables. */
  public Map<String, double[]> values(double[] x) {
    if (x.length != size() || !Double.isFinite(Vectors.largest(x))) {
      throw new InputException(
          source.file()
              + ": the objective takes "
              + Words.count(size(), "finite number")
              + ", not "
              + (x.length == size() ? "NaN or infinity" : x.length));
    }
    Map<String, double[]> values = new LinkedHashMap<>();
    int at = 0;
    for (Calibration.Parameter parameter : parameters) {
      double value = parameter.logarithmic() ? Math.exp(x[at]) : x[at];
      // On a bound it is that very number.
      for (double bound : new double[] {parameter.min(), parameter.max()}) {
        value = parameter.logarithmic() && x[at] == Math.log(bound) ? bound : value;
      }
      values.put(parameter.name(), new double[] {value});
      at++;
    }
    for (Prior prior : priors) {
      values.put(prior.field.name(), prior.values(Arrays.copyOfRange(x, at, at += prior.size())));
    }
    return values;
  }

  private List<Goal> goals(Case variant) {
    return variant.calibration().observations().stream()
        .map(observation -> Goal.of(variant, observation.subject()))
        .toList();
  }

  /**
   * Solves the case.
   *
   * @param near a trial whose time steps it is to take, if any
   * @param differentiable whether its {@link #gradient} will be asked for
   */
  public Trial solve(double[] x, @Nullable Trial near, boolean differentiable) {
    Map<String, double[]> values = values(x);
    solves.incrementAndGet();
    Case variant = variants.read(values);
    Case timed =
        variant.blamed(
            () -> variant.readAt(byTime.keySet().stream().mapToDouble(time -> time).toArray()));
    List<Goal> goals = goals(variant);
    double[] computed = new double[data.size()];
    ObjDoubleConsumer<ToDoubleFunction<Goal>> read =
        (value, time) ->
            byTime
                .getOrDefault(time, List.of())
                .forEach(
                    i -> {
                      Calibration.Observation observation =
                          variant.calibration().observations().get(data.get(i).observation);
                      computed[i] =
                          variant.blamed(
                              observation.origin(),
                              () -> value.applyAsDouble(goals.get(data.get(i).observation)));
                      if (!Double.isFinite(computed[i])) {
                        throw new InputException(
                            observation.origin()
                                + ": the observation "
                                + Words.quote(observation.name())
                                + " is computed as "
                                + computed[i]
                                + "; correct its formula, or start from other values");
                      }
                    });
    Runner runner =
        variants
            .runner(timed)
            .keepingAdjoint(differentiable)
            .following(near == null ? Map.of() : near.steps)
            .readBy(step -> read.accept(goal -> goal.value(step), step.time()));
    DiscreteSolution last = variants.run(runner, timed).solution();
    if (timed.schedule() == null) {
      read.accept(goal -> goal.value(last), 0);
    }
    return new Trial(x.clone(), computed, variant, runner);
  }

  /** The same, or empty if the case is refused or does not converge there. */
  Optional<Trial> attempt(double[] x, @Nullable Trial near, boolean differentiable) {
    try {
      return Optional.of(solve(x, near, differentiable));
    } catch (InputException | ResourceException failure) {
      failures.incrementAndGet();
      return Optional.empty();
    }
  }

  /** For callers from outside a command: runs on the threads that the options name. */
  public <T> T run(Supplier<T> work) {
    return Parallel.withThreads(threads, work);
  }

  /**
   * By variable: the derivatives of the residuals, by a difference that keeps within the bounds and
   * the trial's time steps.
   */
  List<double[]> differences(Trial trial, List<Integer> variables) {
    double[] upper = upper();
    return variants.each(
        variables,
        variable -> {
          double step = STEP * scale(variable);
          step = trial.x[variable] + step > upper[variable] ? -step : step;
          double[] x = trial.x.clone();
          x[variable] += step;
          Trial moved = attempt(x, trial, false).orElse(null);
          if (moved == null) {
            x[variable] = trial.x[variable] - step;
            moved = solve(x, trial, false);
          }
          return Vectors.scaled(
              1 / (x[variable] - trial.x[variable]),
              Vectors.plus(moved.residuals(), -1, trial.residuals()));
        });
  }

  /**
   * Of a differentiable trial's value: by one adjoint, and by differences for the parameters that
   * it does not serve.
   */
  public double[] gradient(Trial trial) {
    double[] residuals = trial.residuals();
    List<Goal> goals = goals(trial.variant);
    Gradient found =
        trial.adjoint != null && goals.stream().allMatch(Goal::hasAdjoint)
            ? trial.variant.blamed(
                () -> requireNonNull(trial.adjoint).apply(weighted(trial, goals, residuals)))
            : null;
    if (found == null && !priors.isEmpty()) {
      throw new InputException(
          priors.get(0).field.origin()
              + ": a field is fitted by the adjoint, which "
              + (trial.adjoint == null
                  ? "a model with a partly dry screen, with water that falls freely in time, or with coefficients that change and no given pressure, does not have; fit parameters for zones instead"
                  : "needs observations of flows, wells, probes, measures or points, with no jump in their formulas"));
    }
    Map<String, double[]> values = values(trial.x);
    double[] gradient = new double[size()];
    List<Integer> differenced = new ArrayList<>();
    int at = 0;
    for (Calibration.Parameter parameter : parameters) {
      if (found == null || source.calibration().structural().contains(parameter.name())) {
        differenced.add(at);
      } else {
        gradient[at] =
            found.by(parameter.name(), 0)
                * (parameter.logarithmic() ? requireNonNull(values.get(parameter.name()))[0] : 1);
      }
      at++;
    }
    List<double[]> columns = differences(trial, differenced);
    IntStream.range(0, columns.size())
        .forEach(i -> gradient[differenced.get(i)] = Vectors.dot(columns.get(i), residuals));
    for (Prior prior : priors) {
      double[] own = requireNonNull(values.get(prior.field.name()));
      Arrays.setAll(own, entry -> own[entry] * requireNonNull(found).by(prior.field.name(), entry));
      for (double slope : prior.pullBack(own)) {
        gradient[at] = slope + trial.x[at];
        at++;
      }
    }
    return gradient;
  }

  /** The sum of the residuals, each times a weight. */
  private Functional weighted(Trial trial, List<Goal> goals, double[] weights) {
    return new Functional() {
      @Override
      public boolean wantsMap() {
        return false;
      }

      @Override
      public List<Nudge> nudges(Model model) {
        return Nudges.of(variants.around(values(trial.x)), model, Calibration.Parameter::fit, true);
      }

      @Override
      public boolean reads(double time) {
        return byTime.containsKey(time);
      }

      @Override
      public void differentiate(DiscreteSolution solution, Partials partials) {
        for (int i : requireNonNull(byTime.get(solution.time()))) {
          goals
              .get(data.get(i).observation)
              .differentiate(solution, weights[i] / data.get(i).error, partials);
        }
      }
    };
  }
}
