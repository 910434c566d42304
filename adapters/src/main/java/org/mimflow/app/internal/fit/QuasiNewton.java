package org.mimflow.app.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Vectors;

/**
 * Fits fields, and any parameters with them, by the limited-memory BFGS method: each iteration
 * takes one solve and one adjoint. In the variables of a {@link Prior} the Hessian is the identity
 * plus a term of the data's rank, so the iterations do not grow with the unknowns. Bounds are kept
 * by projection.
 */
final class QuasiNewton {
  private static final int MEMORY = 200;
  private static final int MOST_ITERATIONS = 2000;

  /**
   * The value is half a chi-square, so it has converged where so many iterations gain this little.
   */
  private static final int WINDOW = 10;

  private static final double LEAST_GAIN = 0.05;

  /** Armijo's share of the slope's promise that a step must keep. */
  private static final double SUFFICIENT = 1e-4;

  private static final int MOST_SHORTENINGS = 30;

  /** No step changes a variable by more than so many of its scales. */
  private static final double LONGEST_STEP = 1;

  /** A step, and the change of the gradient over it. */
  private record Pair(double[] step, double[] change) {}

  private final Misfit misfit;
  private final double[] lower;
  private final double[] upper;
  private final double[] scales;
  private final List<Pair> pairs = new ArrayList<>();
  private Misfit.Trial current;
  private double[] gradient;

  private QuasiNewton(Misfit misfit) {
    this.misfit = misfit;
    this.lower = misfit.lower();
    this.upper = misfit.upper();
    this.scales = IntStream.range(0, lower.length).mapToDouble(misfit::scale).toArray();
    this.current = misfit.solve(misfit.start(), null, true);
    this.gradient = misfit.gradient(current);
  }

  static Optimum minimize(Misfit misfit) {
    return new QuasiNewton(misfit).descend();
  }

  private Optimum descend() {
    List<Double> values = new ArrayList<>(List.of(current.value()));
    String shortfall = "it has taken " + MOST_ITERATIONS + " iterations";
    while (values.size() <= MOST_ITERATIONS) {
      double[] direction = direction();
      double promise = -Vectors.dot(direction, gradient);
      double gain =
          values.size() > WINDOW
              ? values.get(values.size() - 1 - WINDOW) - current.value()
              : Double.POSITIVE_INFINITY;
      if (promise == 0 || Math.max(gain, promise) < LEAST_GAIN) {
        shortfall = "";
        break;
      }
      if (step(direction)) {
        values.add(current.value());

        // The gain of a window falls about geometrically from the first value to the least.
        misfit
            .variants
            .settings()
            .progress()
            .advance(
                Math.max(
                    0,
                    Math.min(
                        1, Math.log(values.get(0) / gain) / Math.log(values.get(0) / LEAST_GAIN))));
      } else if (pairs.isEmpty() || promise < LEAST_GAIN) {
        shortfall =
            promise < LEAST_GAIN
                ? ""
                : "no step along the gradient can be solved and lowers the misfit";
        break;
      } else {
        pairs.clear();
      }
    }
    return new Optimum(
        current,
        values.size() - 1,
        List.of(),
        Optional.of(shortfall).filter(why -> !why.isEmpty()));
  }

  /** Zero for the variables that press on a bound. */
  private double[] free(double[] vector) {
    return IntStream.range(0, vector.length)
        .mapToDouble(
            i ->
                (gradient[i] > 0 && current.x[i] <= lower[i])
                        || (gradient[i] < 0 && current.x[i] >= upper[i])
                    ? 0
                    : vector[i])
        .toArray();
  }

  private double[] timesSquaredScales(double[] vector) {
    return IntStream.range(0, vector.length)
        .mapToDouble(i -> scales[i] * scales[i] * vector[i])
        .toArray();
  }

  /** The two-loop recursion. */
  private double[] direction() {
    double[] direction = Vectors.scaled(-1, free(gradient));
    double[] shares = new double[pairs.size()];
    for (int i = shares.length - 1; i >= 0; i--) {
      Pair pair = pairs.get(i);
      shares[i] = Vectors.dot(pair.step, direction) / Vectors.dot(pair.step, pair.change);
      direction = Vectors.plus(direction, -shares[i], pair.change);
    }
    double initial =
        pairs.stream()
            .skip(Math.max(0, pairs.size() - 1))
            .mapToDouble(
                last ->
                    Vectors.dot(last.step, last.change)
                        / Vectors.dot(last.change, timesSquaredScales(last.change)))
            .findFirst()
            .orElse(1);
    direction = Vectors.scaled(initial, timesSquaredScales(direction));
    for (int i = 0; i < shares.length; i++) {
      Pair pair = pairs.get(i);
      direction =
          Vectors.plus(
              direction,
              shares[i] - Vectors.dot(pair.change, direction) / Vectors.dot(pair.step, pair.change),
              pair.step);
    }
    return free(direction);
  }

  /** Shortens the step until it can be solved and gains enough. */
  private boolean step(double[] direction) {
    double longest =
        IntStream.range(0, scales.length)
            .mapToDouble(i -> Math.abs(direction[i]) / scales[i])
            .max()
            .orElseThrow();
    double length = Math.min(1, LONGEST_STEP / longest);
    for (int shortenings = 0; shortenings < MOST_SHORTENINGS; shortenings++) {
      double[] x = Vectors.plus(current.x, length, direction);
      Arrays.setAll(x, i -> Math.max(lower[i], Math.min(upper[i], x[i])));
      double[] step = Vectors.plus(x, -1, current.x);
      double slope = Vectors.dot(step, gradient);
      Misfit.Trial trial = slope < 0 ? misfit.attempt(x, null, true).orElse(null) : null;
      double rise = trial == null ? Double.POSITIVE_INFINITY : trial.value() - current.value();
      if (trial != null && rise <= SUFFICIENT * slope) {
        double[] next = misfit.gradient(trial);
        remember(new Pair(step, Vectors.plus(next, -1, gradient)));
        current = trial;
        gradient = next;
        return true;
      }
      // The least of the parabola through both values, within limits.
      length *= Math.max(0.1, Math.min(0.5, -slope / (2 * (rise - slope))));
    }
    return false;
  }

  private void remember(Pair pair) {
    if (Vectors.dot(pair.step, pair.change) > 0) {
      pairs.add(pair);
    }
    if (pairs.size() > MEMORY) {
      pairs.remove(0);
    }
  }
}
