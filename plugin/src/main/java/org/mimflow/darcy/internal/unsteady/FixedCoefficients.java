package org.mimflow.darcy.internal.unsteady;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.internal.Formula;

/** Refuses t in any coefficient of the matrices, which are built once for each step length. */
final class FixedCoefficients {
  /** A Java function is compared with its first value at so many places and times. */
  private static final int PLACES = 256;

  private static final int TIMES = 64;

  private FixedCoefficients() {}

  static void check(Model model, Schedule schedule) {
    double[] times =
        DoubleStream.concat(
                IntStream.rangeClosed(1, TIMES)
                    .mapToDouble(
                        i -> schedule.end() * (i - (i < TIMES ? Math.sqrt(0.5) : 0)) / TIMES),
                Arrays.stream(schedule.breakpoints())
                    .filter(time -> time > 0 && time < schedule.end())
                    .map(Math::nextUp))
            .toArray();
    for (Inputs.Input input : Inputs.of(model.problem)) {
      Formula formula = input.formula();

      if (!input.drives()
          && !input.key().equals("porosity")
          && (formula.usesTime() || (formula.isOpaque() && changes(model, input, times)))) {
        throw formula.error(
            input.key()
                + " cannot depend on t; only sources, well rates, and boundary pressures and fluxes can");
      }
    }
  }

  private static boolean changes(Model model, Inputs.Input input, double[] times) {
    for (double[] at : input.places(model, PLACES)) {
      double first = input.formula().at(at[0], at[1], at[2], 0);
      if (Arrays.stream(times)
          .anyMatch(
              time ->
                  Double.compare(input.formula().at(at[0], at[1], at[2], time) + 0.0, first + 0.0)
                      != 0)) {
        return true;
      }
    }
    return false;
  }
}
