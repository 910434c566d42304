package org.mimflow.app.internal.fit;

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
  private static final double SAME_SLOPES = 1e-3;

  /** How far from the first a second start is, in the logarithm. */
  private static final double RESTART = Math.log(100);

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

  /**
   * A parameter that ends where the data hardly feel it may have run onto a plateau, so it is
   * started once more from the other side.
   */
  static Optimum minimize(Misfit misfit) {
    double[] start = misfit.start();
    LeastSquares first = new LeastSquares(misfit, misfit.solve(start, null, false));
    Optimum best = first.descend();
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
        x[i] = Math.max(first.lower[i], Math.min(first.upper[i], start[i] + away * RESTART));
      }
      Optimum other =
          misfit
              .attempt(x, null, false)
              .map(trial -> new LeastSquares(misfit, trial).descend())
              .orElse(best);
      // A gain of less than one datum's share is no reason to leave the values that the user began
      // with.
      best =
          other.shortfall().isEmpty()
                  && other.trial().value()
                      < best.trial().value() * (1 - 1.0 / (misfit.data.size() + 1))
              ? other
              : best;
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
