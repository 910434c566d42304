package org.mimflow.app.internal.hosts.python;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mimflow.app.internal.fit.Misfit;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.internal.poly.Vectors;

/** What Python's Objective asks of a {@link Misfit}. */
final class ObjectiveCalls {
  private ObjectiveCalls() {}

  static Map<String, Object> describe(Misfit misfit) {
    return Map.of(
        "names",
        misfit.names(),
        "start",
        misfit.start(),
        "lower",
        misfit.lower(),
        "upper",
        misfit.upper(),
        "warnings",
        misfit.source.warnings());
  }

  static Object answer(Misfit misfit, Request request) {
    double[] x = (double[]) request.get("variables");
    if (request.text("call").equals("values")) {
      Map<String, Object> values = new LinkedHashMap<>();
      misfit.values(x).forEach((name, own) -> values.put(name, own[0]));
      for (Calibration.FittedField field : misfit.source.calibration().fields()) {
        int[] cells = field.grid().cells();
        values.put(
            field.name(),
            new Wire.Array(
                requireNonNull(misfit.values(x).get(field.name())),
                IntStream.range(0, cells.length)
                    .map(axis -> cells[cells.length - 1 - axis])
                    .toArray()));
      }
      return values;
    }
    boolean differentiated = request.text("call").equals("evaluate");
    return misfit.run(
        () -> {
          Misfit.Trial trial = misfit.solve(x, null, differentiated);
          return differentiated
              ? List.of(trial.value(), misfit.gradient(trial))
              : Vectors.scaled(-1, trial.residuals());
        });
  }
}
