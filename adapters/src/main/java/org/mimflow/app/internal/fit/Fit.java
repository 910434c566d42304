package org.mimflow.app.internal.fit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/** A finished fit: its values, how well they are known, and what is left of the data. */
public final class Fit {
  /** From this correlation on, two parameters get a warning. */
  private static final double CORRELATED = 0.995;

  /**
   * So does a field that misses the data by so many times their errors, in the root mean square.
   */
  private static final double POOR = 2;

  /** The summary lists the worst so many observations. */
  private static final int MOST_LISTED = 20;

  /** One observation's data, and what the fitted model gives for them. */
  record Series(Calibration.Observation observation, double[] computed) {
    double[] residuals() {
      return Vectors.plus(observation.values(), -1, computed);
    }

    double rootMeanSquare() {
      return Vectors.norm(residuals()) / Math.sqrt(computed.length);
    }
  }

  public final List<String> warnings = new ArrayList<>();
  final List<Series> series = new ArrayList<>();
  private final Misfit misfit;
  private final Optimum optimum;
  private final Map<String, double[]> values;
  private final double squares;

  /** Null in a fit with fields. */
  private final @Nullable Linearization linear;

  private final int freedom;

  /** Runs it. */
  public Fit(Misfit misfit) {
    this.misfit = misfit;
    this.optimum =
        misfit.priors.isEmpty() ? LeastSquares.minimize(misfit) : QuasiNewton.minimize(misfit);
    Misfit.Trial best = optimum.trial();
    this.values = misfit.values(best.x);
    this.squares = Math.pow(Vectors.norm(best.residuals()), 2);
    this.linear =
        optimum.jacobian().isEmpty()
            ? null
            : new Linearization(misfit, best, optimum.jacobian(), i -> bound(i).isEmpty());
    this.freedom = misfit.data.size() - (linear == null ? 0 : linear.rank());
    int at = 0;
    for (Calibration.Observation observation : misfit.source.calibration().observations()) {
      series.add(
          new Series(
              observation,
              Arrays.copyOfRange(best.computed, at, at += observation.values().length)));
    }
    review();
  }

  /** The case with the fitted values. */
  public CaseSource fitted() {
    return misfit.variants.source().with(values);
  }

  /** Why it has not converged, if it has not. */
  public Optional<String> shortfall() {
    return optimum.shortfall();
  }

  private String name(int parameter) {
    return misfit.parameters.get(parameter).name();
  }

  private double value(int parameter) {
    return requireNonNull(values.get(name(parameter)))[0];
  }

  /** "min" or "max" if a parameter is on that bound, and else empty. */
  private String bound(int index) {
    Calibration.Parameter parameter = misfit.parameters.get(index);
    return value(index) <= parameter.min() ? "min" : value(index) >= parameter.max() ? "max" : "";
  }

  /** NaN if it has none. */
  private double standardError(int parameter) {
    return linear == null
        ? Double.NaN
        : linear.deviation(parameter)
            * (misfit.parameters.get(parameter).logarithmic()
                ? value(parameter)
                : misfit.scale(parameter));
  }

  private double correlation(int one, int other) {
    if (linear == null || linear.lengths[one] == 0 || linear.lengths[other] == 0) {
      return Double.NaN;
    }
    if (linear.areConfounded(one, other)) {
      return linear.unseen(one, other)
          / Math.sqrt(linear.unseen(one, one) * linear.unseen(other, other));
    }
    return linear.isDetermined(one) && linear.isDetermined(other)
        ? linear.covariance(one, other)
            / Math.sqrt(linear.covariance(one, one) * linear.covariance(other, other))
        : Double.NaN;
  }

  private void review() {
    for (int i = 0; i < misfit.parameters.size(); i++) {
      String start = misfit.parameters.get(i).origin() + ": ";
      String name = Words.quote(name(i));
      if (!bound(i).isEmpty()) {
        warnings.add(
            start
                + name
                + " ends on its bound, "
                + bound(i)
                + " = "
                + Words.number(value(i))
                + ", and so has no standard error; widen the bound, or look for what the model lacks");
      } else if (linear != null && linear.lengths[i] == 0) {
        warnings.add(
            start
                + "the observations do not respond to "
                + name
                + " at "
                + Words.number(value(i))
                + ", so that value says nothing; start it elsewhere, give it bounds, or do not fit it");
      } else if (linear != null && misfit.parameters.get(i).logarithmic() && linear.isVague(i)) {
        warnings.add(
            start
                + "the data leave "
                + name
                + " open by more than a factor of 10; add observations that feel it, or do not fit it");
      }
      for (int j = 0; linear != null && j < i; j++) {
        if (Math.abs(correlation(i, j)) > CORRELATED || linear.areConfounded(i, j)) {
          warnings.add(
              start
                  + "the data cannot tell "
                  + Words.quote(name(j))
                  + " and "
                  + name
                  + " apart: their correlation is "
                  + Words.number(correlation(i, j), 4)
                  + ". Fix one of them, or add another kind of observation, such as a flow");
        }
      }
    }
    if (freedom == 0) {
      warnings.add(
          misfit.source.file()
              + ": there are as many observed values as parameters, so no residual is left to give standard errors; add observations");
    }
    if (linear == null && Math.sqrt(squares / freedom) > POOR) {
      warnings.add(
          misfit.source.file()
              + ": the fit misses the data by "
              + Words.number(Math.sqrt(squares / freedom), 3)
              + " times their errors; raise the field's spread, shorten its length, or check the errors and the model");
    }
  }

  public void addTo(Report report) {
    Report fit =
        report
            .section("fit")
            .put("converged", shortfall().isEmpty())
            .put("iterations", optimum.iterations())
            .put("solves", misfit.solves.get())
            .put("failed_solves", misfit.failures.get())
            .put("data", misfit.data.size())
            .put("sum_of_squares", squares);
    for (int i = 0; i < misfit.parameters.size(); i++) {
      Report own =
          report
              .section("parameters")
              .section(name(i))
              .put("start", misfit.parameters.get(i).value())
              .put("standard_error", standardError(i));
      if (!bound(i).isEmpty()) {
        own.put("on_bound", bound(i));
      }
      for (int j = 0; linear != null && j < misfit.parameters.size(); j++) {
        report.section("correlations").section(name(i)).put(name(j), correlation(i, j));
      }
    }
    if (linear != null) {
      fit.put("degrees_of_freedom", freedom);
    } else {
      fit.put("prior_sum_of_squares", 2 * optimum.trial().value() - squares);
    }
    misfit.priors.forEach(
        prior ->
            report
                .section("fields")
                .section(prior.field.name())
                .put("cells", Arrays.stream(prior.field.grid().cells()).boxed().toList())
                .put("values", requireNonNull(values.get(prior.field.name()))));
    for (Series one : series) {
      Report own = report.section("observations").section(one.observation.name());
      if (misfit.source.schedule() != null) {
        own.put("times", one.observation.times());
      }
      own.put("observed", one.observation.values())
          .put("computed", one.computed)
          .put("residuals", one.residuals())
          .put("rms", one.rootMeanSquare());
    }
  }

  /** A heading, and a row for each datum. */
  public List<List<?>> residuals() {
    List<List<?>> rows =
        new ArrayList<>(
            List.of(List.of("observation", "time", "observed", "computed", "residual", "error")));
    for (int i = 0; i < misfit.data.size(); i++) {
      Misfit.Datum datum = misfit.data.get(i);
      double computed = optimum.trial().computed[i];
      rows.add(
          List.of(
              series.get(datum.observation()).observation.name(),
              datum.time(),
              datum.value(),
              computed,
              datum.value() - computed,
              datum.error()));
    }
    return rows;
  }

  /** The values on one line, for a picture. */
  String caption() {
    return IntStream.range(0, misfit.parameters.size())
        .mapToObj(
            i ->
                name(i)
                    + " = "
                    + Words.number(value(i), 4)
                    + (Double.isNaN(standardError(i))
                        ? ""
                        : " \u00b1 " + Words.number(standardError(i), 2)))
        .collect(Collectors.joining(",   "));
  }

  public String summary() {
    TextTable parameters = new TextTable().add("parameter", "value", "standard error", "start");
    List<String> names = misfit.parameters.stream().map(Calibration.Parameter::name).toList();
    TextTable correlations =
        new TextTable()
            .add(
                Stream.concat(
                        Stream.of("correlation"),
                        names.stream().limit(Math.max(0, names.size() - 1)))
                    .toArray());
    for (int i = 0; i < names.size(); i++) {
      int row = i;
      parameters.add(
          "  " + name(i),
          value(i),
          !bound(i).isEmpty() ? "on its " + bound(i) : known(standardError(i), 3),
          misfit.parameters.get(i).value());
      if (linear != null && i > 0) {
        correlations.add(
            Stream.concat(
                    Stream.of("  " + name(i)),
                    IntStream.range(0, i).mapToObj(j -> known(correlation(row, j), 3)))
                .toArray());
      }
    }
    TextTable fields =
        new TextTable().add("field", "unknowns", "least", "geometric mean", "greatest");
    for (Prior prior : misfit.priors) {
      DoubleSummaryStatistics logarithms =
          Arrays.stream(requireNonNull(values.get(prior.field.name())))
              .map(Math::log)
              .summaryStatistics();
      fields.add(
          "  " + prior.field.name(),
          prior.size(),
          Math.exp(logarithms.getMin()),
          Math.exp(logarithms.getAverage()),
          Math.exp(logarithms.getMax()));
    }
    boolean all = series.size() <= MOST_LISTED;
    TextTable residuals =
        new TextTable()
            .add(
                all ? "observation" : "worst observations",
                "values",
                "mean residual",
                "root mean square");
    (all
            ? series.stream()
            : series.stream()
                .sorted(Comparator.comparingDouble(Series::rootMeanSquare).reversed())
                .limit(MOST_LISTED))
        .forEach(
            one ->
                residuals.add(
                    "  " + one.observation.name(),
                    one.computed.length,
                    Words.number(Arrays.stream(one.residuals()).average().orElseThrow(), 3),
                    Words.number(one.rootMeanSquare(), 3)));
    return (shortfall().isEmpty() ? "fitted to " : "not converged on ")
        + Words.count(misfit.data.size(), "value")
        + " in "
        + Words.count(optimum.iterations(), "iteration")
        + " and "
        + Words.count(misfit.solves.get(), "solve")
        + (misfit.failures.get() == 0 ? "" : ", of which " + misfit.failures.get() + " failed")
        + "; sum of squares "
        + Words.number(squares)
        + "\n"
        + parameters
        + correlations
        + fields
        + residuals;
  }

  private static String known(double value, int digits) {
    return Double.isNaN(value) ? "unknown" : Words.number(value, digits);
  }
}
