package org.mimflow.app.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.AbstractOptimizationProblem;
import org.hipparchus.optim.nonlinear.vector.leastsquares.AbstractEvaluation;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresProblem;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.mimflow.internal.poly.Vectors;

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
  private static final double SAME_SLOPES = 5e-3;

  /** How far from the first a second start is, in the logarithm. */
  private static final double RESTART = Math.log(100);

  /** A fit that leaves this share of the data's variance may be a local minimum. */
  private static final double POOR = 0.1;

  private static final int MOST_ITERATIONS = 200;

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

  /** Descends from the case's values, and where the end is suspect, from others too. */
  static Optimum minimize(Misfit misfit) {
    LeastSquares first = new LeastSquares(misfit, misfit.solve(misfit.start(), null, false));
    Optimum best = leavePlateau(first, first.descend());
    for (int jumps = 0;
        jumps < MOST_ROUNDS && best.trial().value() > POOR * misfit.ofMeans();
        jumps++) {
      Optional<Misfit.Trial> lower = first.jump(best);
      if (lower.isEmpty()) {
        break;
      }
      best = new LeastSquares(misfit, lower.get()).descend();
    }
    return best;
  }

  /**
   * A gain of less than one datum's share is no reason to leave the values that the user began
   * with.
   */
  private boolean isBetter(Misfit.Trial one, Optimum other) {
    return one.value() < other.trial().value() * (1 - 1.0 / (misfit.data.size() + 1));
  }

  private double[] bounded(double[] x) {
    return IntStream.range(0, x.length)
        .mapToDouble(i -> Math.max(lower[i], Math.min(upper[i], x[i])))
        .toArray();
  }

  /**
   * Looks past a local minimum: each parameter in turn changes by a factor of 10, and the others
   * follow by two steps of Gauss and Newton's.
   */
  private Optional<Misfit.Trial> jump(Optimum from) {
    List<Integer> jumps =
        IntStream.range(0, 2 * lower.length)
            .filter(k -> misfit.parameters.get(k / 2).logarithmic())
            .boxed()
            .toList();
    return misfit
        .variants
        .each(
            jumps,
            k -> {
              double[] x = from.trial().x.clone();
              x[k / 2] += k % 2 == 0 ? LONGEST_STEP : -LONGEST_STEP;
              Optional<Misfit.Trial> trial = misfit.attempt(bounded(x), null, false);
              for (int round = 0; round < 2 && lower.length > 1; round++) {
                trial =
                    trial.flatMap(
                        last -> {
                          double[] step =
                              new Linearization(misfit, last, from.jacobian(), i -> i != k / 2)
                                  .step();
                          Arrays.setAll(
                              step,
                              i ->
                                  last.x[i]
                                      + scales[i]
                                          * Math.max(
                                              -LONGEST_STEP, Math.min(LONGEST_STEP, step[i])));
                          return misfit.attempt(bounded(step), null, false);
                        });
              }
              return trial;
            })
        .stream()
        .flatMap(Optional::stream)
        .filter(trial -> isBetter(trial, from))
        .min(Comparator.comparingDouble(Misfit.Trial::value));
  }

  /**
   * A parameter that ends where the data hardly feel it may have run onto a plateau, so it is
   * started once more from the other side.
   */
  private static Optimum leavePlateau(LeastSquares first, Optimum found) {
    Misfit misfit = first.misfit;
    double[] start = misfit.start();
    Optimum best = found;
    Linearization end = first.free();
    int[] open =
        IntStream.range(0, start.length)
            .filter(
                i -> misfit.parameters.get(i).logarithmic() && first.isFree(i) && end.isVague(i))
            .toArray();
    boolean stuck = IntStream.of(open).anyMatch(i -> first.current.x[i] == start[i]);
    for (int side = 0; open.length > 0 && side < (stuck ? 2 : 1); side++) {
      double[] x = start.clone();
      for (int i : open) {
        double away =
            first.current.x[i] == start[i]
                ? 2 * side - 1
                : Math.signum(start[i] - first.current.x[i]);
        x[i] += away * RESTART;
      }
      Optimum other =
          misfit
              .attempt(first.bounded(x), null, false)
              .map(trial -> new LeastSquares(misfit, trial).descend())
              .orElse(best);
      best = other.shortfall().isEmpty() && first.isBetter(other.trial(), best) ? other : best;
    }
    return best;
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
    return new Linearization(misfit, current, jacobian, this::isFree);
  }

  private boolean isFree(int i) {
    double slope = Vectors.dot(jacobian.get(i), current.residuals());
    return !(slope > 0 && current.x[i] <= lower[i]) && !(slope < 0 && current.x[i] >= upper[i]);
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

  private void runRound() {
    new LevenbergMarquardtOptimizer()
        .withCostRelativeTolerance(SETTLED * SETTLED / (100 * misfit.data.size()))
        .withParameterRelativeTolerance(LEAST_STEP)
        .withRankingThreshold(Linearization.NO_RANK)
        .optimize(new Round());
  }

  /**
   * The problem as the library sees it. Its variables are ours over their scales, and they and the
   * norm of its residuals start at 1.
   */
  private final class Round extends AbstractOptimizationProblem<LeastSquaresProblem.Evaluation>
      implements LeastSquaresProblem {
    private final double[] origin = current.x;
    private final double norm = Vectors.norm(current.residuals());

    Round() {
      super(
          Integer.MAX_VALUE,
          Integer.MAX_VALUE,
          (count, previous, accepted) -> {
            moveTo(latest);
            return iterations >= MOST_ITERATIONS || isSettled(SETTLED, LEAST_STEP);
          });
    }

    @Override
    public RealVector getStart() {
      return point(origin);
    }

    @Override
    public int getObservationSize() {
      return misfit.data.size();
    }

    @Override
    public int getParameterSize() {
      return origin.length;
    }

    private RealVector point(double[] x) {
      return new ArrayRealVector(
          IntStream.range(0, x.length)
              .mapToDouble(i -> 1 + (x[i] - origin[i]) / scales[i])
              .toArray());
    }

    /** Our variable, within its bounds and a step's reach. */
    private double variable(RealVector point, int i) {
      double reach =
          misfit.parameters.get(i).logarithmic() ? LONGEST_STEP : Double.POSITIVE_INFINITY;
      double wanted =
          point.getEntry(i) == point(current.x).getEntry(i)
              ? current.x[i]
              : origin[i] + (point.getEntry(i) - 1) * scales[i];
      return Math.max(
          Math.max(lower[i], current.x[i] - reach),
          Math.min(Math.min(upper[i], current.x[i] + reach), wanted));
    }

    @Override
    public Evaluation evaluate(RealVector point) {
      double[] x = IntStream.range(0, origin.length).mapToDouble(i -> variable(point, i)).toArray();
      RealVector residuals =
          residualsAt(x)
              .map(own -> new ArrayRealVector(Vectors.scaled(-1 / norm, own)))
              .orElseGet(() -> new ArrayRealVector(getObservationSize(), FAILED));
      return new AbstractEvaluation(getObservationSize()) {
        @Override
        public RealVector getPoint() {
          return point(x);
        }

        @Override
        public RealVector getResiduals() {
          return residuals;
        }

        /** It is asked for only at the trial that was accepted last. */
        @Override
        public RealMatrix getJacobian() {
          return free().matrix().scalarMultiply(1 / norm);
        }
      };
    }
  }

  private Optional<double[]> residualsAt(double[] x) {
    double distance = distance(x, current.x);
    Optional<Misfit.Trial> trial =
        distance == 0
            ? Optional.of(current)
            : misfit.attempt(x, distance < NEAR ? current : null, false);
    trial.ifPresent(solved -> latest = solved);

    return trial.map(Misfit.Trial::residuals);
  }
}
