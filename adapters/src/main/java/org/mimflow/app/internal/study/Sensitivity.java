package org.mimflow.app.internal.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.run.Goal;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.Nudge;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.util.Words;

/**
 * The derivatives of one number of a run's report.
 *
 * @param byParameter in the case's order
 * @param differenced the parameters that no adjoint serves, each of which took two more solves
 * @param map null if the number or the model has no adjoint
 */
public record Sensitivity(
    String key,
    double value,
    Map<String, Double> byParameter,
    List<String> differenced,
    Results.@Nullable CellMap map) {
  /**
   * The step of a central difference, relative to the parameter. It is near the cube root of the
   * solver's usual tolerance.
   */
  private static final double STEP = 1e-4;

  /** Of the last run of a runner that kept its adjoint. */
  public static Sensitivity of(
      String key, Variants variants, Runner runner, Results results, Report report) {
    Case source = results.source();
    double value = source.blamed(() -> report.numberAt(key));
    Goal goal = Goal.of(source, key);
    Gradient gradient =
        runner
            .adjoint()
            .filter(unused -> goal.hasAdjoint())
            .map(
                adjoint ->
                    source.blamed(
                        () -> adjoint.apply(atEnd(goal, variants, results.solution().time()))))
            .orElse(null);
    Calibration open = source.calibration();
    List<Calibration.Parameter> differenced =
        open.parameters().stream()
            .filter(
                parameter ->
                    !open.unused().contains(parameter.name())
                        && (gradient == null || open.structural().contains(parameter.name())))
            .toList();
    variants.settings().progress().begin("sensitivity");
    List<Double> slopes =
        variants.each(
            differenced,
            parameter ->
                difference(
                    variants,
                    parameter,
                    value,
                    variant -> {
                      Results other =
                          variants.run(variants.runner(variant).following(runner.steps()), variant);
                      return goal.hasAdjoint()
                          ? Goal.of(variant, key).value(other.solution())
                          : Report.of(other).numberAt(key);
                    }));
    IntStream.range(0, slopes.size())
        .filter(i -> slopes.get(i).isNaN())
        .mapToObj(differenced::get)
        .forEach(
            parameter ->
                results
                    .model()
                    .warn(
                        parameter.origin()
                            + ": there is no derivative by "
                            + Words.quote(parameter.name())
                            + ", since the case is refused when it changes a little"));
    Map<String, Double> byParameter = new LinkedHashMap<>();
    open.parameters()
        .forEach(
            parameter ->
                byParameter.put(
                    parameter.name(), gradient == null ? 0 : gradient.by(parameter.name(), 0)));
    IntStream.range(0, slopes.size())
        .forEach(i -> byParameter.put(differenced.get(i).name(), slopes.get(i)));
    return new Sensitivity(
        key,
        value,
        byParameter,
        differenced.stream().map(Calibration.Parameter::name).toList(),
        gradient == null ? null : new Results.CellMap(key, gradient.byCell));
  }

  private static Functional atEnd(Goal goal, Variants variants, double end) {
    return new Functional() {
      @Override
      public boolean wantsMap() {
        return true;
      }

      @Override
      public List<Nudge> nudges(Model model) {
        return Nudges.of(variants, model, parameter -> true, false);
      }

      @Override
      public boolean reads(double time) {
        return time == end;
      }

      @Override
      public void differentiate(DiscreteSolution solution, Partials partials) {
        goal.differentiate(solution, 1, partials);
      }
    };
  }

  /**
   * Central; one-sided where the case is refused on one side, as a leakance below 0 is; and NaN
   * where it is on both, as a count of cells is.
   */
  private static double difference(
      Variants variants,
      Calibration.Parameter parameter,
      double value,
      ToDoubleFunction<Case> result) {
    double step = STEP * (parameter.value() == 0 ? 1 : Math.abs(parameter.value()));
    List<Double> slopes = new ArrayList<>();

    for (double change : new double[] {step, -step}) {
      try {
        slopes.add(
            (result.applyAsDouble(
                        variants.read(
                            Map.of(parameter.name(), new double[] {parameter.value() + change})))
                    - value)
                / change);
      } catch (InputException refused) {
        // The other side serves.
      }
    }

    return slopes.stream().mapToDouble(slope -> slope).average().orElse(Double.NaN);
  }

  public void addTo(Report report) {
    report
        .put("sensitivity", byParameter)
        .section("sensitivity_of")
        .put("key", key)
        .put("value", value)
        .put("by_differences", differenced);
  }

  /** For the summary. The last column compares parameters of any units. */
  public TextTable table(Calibration open) {
    TextTable table =
        new TextTable()
            .add("sensitivity of " + key, "value", "derivative", "by log of value", "from");
    for (Calibration.Parameter parameter : open.parameters()) {
      double slope = requireNonNull(byParameter.get(parameter.name()));
      table.add(
          "  " + parameter.name(),
          parameter.value(),
          Words.number(slope, differenced.contains(parameter.name()) ? 6 : 7),
          parameter.value() * slope,
          differenced.contains(parameter.name()) ? "differences" : "adjoint");
    }
    return table;
  }
}
