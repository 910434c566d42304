package org.mimflow.app.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.AbstractEvaluation;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresAdapter;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresProblem;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/**
 * Fits parameters by Hipparchus's Levenberg-Marquardt method, which is MINPACK's. That knows no
 * bounds, so each trial is moved within them, and a parameter that presses on its bound is hidden
 * from it.
 */
final class LeastSquares {
  /**
   * A step changes a parameter on a log scale by at most this in its logarithm, which is a factor
   * of 10.
   */
  private static final double LONGEST_STEP = Math.log(10);

  /**
   * Within this distance a trial takes the time steps of the last, so that the cost is smooth as it
   * settles.
   */
  private static final double NEAR = 0.1;

  /**
   * It has converged where Gauss and Newton's step is this many standard errors long, or this
   * short.
   */
  private static final double SETTLED = 0.01;

  private static final double LEAST_STEP = 1e-7;

  /**
   * Where no shorter step gains anything, the solver's own noise may hide a step of these lengths.
   */
  private static final double NOISY = 0.3;

  private static final double NOISY_STEP = 1e-4;

  /** Within this distance a Jacobian serves again. */
  private static final double SAME_SLOPES = 1e-3;

  private static final int MOST_ITERATIONS = 100;

  /** The method is started anew, with a fresh trust region, at most so often. */
  private static final int MOST_ROUNDS = 4;

  /** The residuals of a trial that fails, over those at the start of a round. */
  private static final double FAILED = 1e3;

  private final Misfit misfit;
  private final double[] lower;
  private final double[] upper;
  private final double[] scales;

  /** The best trial, the Jacobian near it, and where that was taken. */
  private Misfit.Trial current;

  private List<double[]> jacobian;
  private double[] linearized;
  private Misfit.Trial latest;
  private int iterations;

  private LeastSquares(Misfit misfit, Misfit.Trial start) {
    this.misfit = misfit;
    this.lower = misfit.lower();
    this.upper = misfit.upper();
    this.scales = IntStream.range(0, lower.length).mapToDouble(misfit::scale).toArray();
    this.current = this.latest = start;
    this.jacobian = differentiate(start);
    this.linearized = start.x;
  }

  static Optimum minimize(Misfit misfit) {
    return new LeastSquares(misfit, misfit.solve(misfit.start(), null, false)).descend();
  }

  private List<double[]> differentiate(Misfit.Trial trial) {
    return misfit.differences(trial, IntStream.range(0, lower.length).boxed().toList());
  }

  private double distance(double[] one, double[] other) {
    return IntStream.range(0, one.length)
        .mapToDouble(i -> Math.abs(one[i] - other[i]) / scales[i])
        .max()
        .orElseThrow();
  }

  private void moveTo(Misfit.Trial trial) {
    if (distance(trial.x, linearized) > SAME_SLOPES) {
      jacobian = differentiate(trial);
      linearized = trial.x;
    }
    current = trial;
    iterations++;
  }

  /** The linear model at the present trial, without the parameters that press on a bound. */
  private Linearization free() {
    double[] residuals = current.residuals();
    return new Linearization(
        misfit,
        current,
        jacobian,
        i -> {
          double slope = Vectors.dot(jacobian.get(i), residuals);
          return !(slope > 0 && current.x[i] <= lower[i])
              && !(slope < 0 && current.x[i] >= upper[i]);
        });
  }

  private boolean isSettled(double errors, double step) {
    Linearization free = free();
    return free.gain() * misfit.data.size() <= errors * errors
        || Vectors.largest(free.step()) <= step;
  }

  private Optimum descend() {
    for (int round = 0;
        round < MOST_ROUNDS
            && iterations < MOST_ITERATIONS
            && !isSettled(round == 0 ? SETTLED : NOISY, round == 0 ? LEAST_STEP : NOISY_STEP);
        round++) {
      double before = current.value();
      runRound();
      if (!(current.value() < before)) {
        break;
      }
    }
    return new Optimum(
        current,
        iterations,
        jacobian,
        isSettled(NOISY, NOISY_STEP)
            ? Optional.empty()
            : Optional.of(
                iterations >= MOST_ITERATIONS
                    ? "it has taken " + iterations + " iterations"
                    : misfit.failures.get() > 0
                        ? "the case cannot be solved where the data lead"
                        : "no step lowers the sum of squares, though its slope says that one should"));
  }

  /**
   * Its variables are ours over their scales and are 1 at its start, and its residuals have the
   * norm 1 there.
   */
  private void runRound() {
    double[] origin = current.x;
    double norm = Vectors.norm(current.residuals());
    Function<double[], double[]> variables =
        point ->
            IntStream.range(0, point.length)
                .mapToDouble(
                    i -> {
                      double reach =
                          misfit.parameters.get(i).logarithmic()
                              ? LONGEST_STEP
                              : Double.POSITIVE_INFINITY;
                      double wanted = origin[i] + (point[i] - 1) * scales[i];
                      return Math.max(
                          Math.max(lower[i], current.x[i] - reach),
                          Math.min(Math.min(upper[i], current.x[i] + reach), wanted));
                    })
                .toArray();
    double[] ones = new double[origin.length];
    Arrays.fill(ones, 1);
    LeastSquaresProblem problem =
        new LeastSquaresAdapter(
            new LeastSquaresBuilder()
                .start(ones)
                .target(new double[misfit.data.size()])
                .model(
                    point -> {
                      throw new IllegalStateException();
                    })
                .maxEvaluations(Integer.MAX_VALUE)
                .maxIterations(Integer.MAX_VALUE)
                .checker(
                    (count, previous, accepted) -> {
                      moveTo(latest);
                      return iterations >= MOST_ITERATIONS || isSettled(SETTLED, LEAST_STEP);
                    })
                .build()) {
          @Override
          public Evaluation evaluate(RealVector point) {
            double[] x = variables.apply(point.toArray());
            double[] residuals =
                residualsAt(x)
                    .map(own -> Vectors.scaled(-1 / norm, own))
                    .orElseGet(
                        () ->
                            DoubleStream.generate(() -> FAILED)
                                .limit(misfit.data.size())
                                .toArray());
            return new AbstractEvaluation(residuals.length) {
              @Override
              public RealVector getPoint() {
                return new ArrayRealVector(
                    IntStream.range(0, x.length)
                        .mapToDouble(i -> 1 + (x[i] - origin[i]) / scales[i])
                        .toArray());
              }

              @Override
              public RealVector getResiduals() {
                return new ArrayRealVector(residuals);
              }

              /** It is asked for only at the trial that was accepted last. */
              @Override
              public RealMatrix getJacobian() {
                return free().matrix().scalarMultiply(1 / norm);
              }
            };
          }
        };
    new LevenbergMarquardtOptimizer()
        .withCostRelativeTolerance(SETTLED * SETTLED / (100 * misfit.data.size()))
        .withParameterRelativeTolerance(LEAST_STEP)
        .withRankingThreshold(Linearization.NO_RANK)
        .optimize(problem);
  }

  private Optional<double[]> residualsAt(double[] x) {
    double distance = distance(x, current.x);
    Optional<Misfit.Trial> trial =
        distance == 0
            ? Optional.of(current)
            : misfit.attempt(x, distance < NEAR ? current : null, false);
    trial.ifPresent(solved -> latest = solved);
    if (System.getenv("FIT") != null)
      System.err.println(
          iterations
              + " "
              + misfit.values(x).values().stream().map(v -> Words.number(v[0])).toList()
              + " "
              + trial.map(t -> t.value() + " " + t.steps.size())
              + " "
              + java.lang.management.ManagementFactory.getRuntimeMXBean().getUptime());
    return trial.map(Misfit.Trial::residuals);
  }
}
