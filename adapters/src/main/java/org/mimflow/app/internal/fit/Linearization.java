package org.mimflow.app.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.linear.DiagonalMatrix;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;
import org.mimflow.internal.poly.Vectors;

/**
 * The residuals' linear model at a trial, in the variables over their scales. It takes the singular
 * values of the Jacobian with columns of length 1, and leaves out what is within the error of the
 * differences.
 */
final class Linearization {
  /**
   * A squared pivot below this is what round-off leaves of a direction that {@link #matrix} left
   * out.
   */
  static final double NO_RANK = 1e-26;

  /** Singular values below this are noise. */
  private static final double RESOLVED = 1e-4;

  /**
   * So is a column whose entries are below this share of the largest of their kind, which counts as
   * at least a share of its values.
   */
  private static final double FELT = 1e-7;

  private static final double LEAST_RESPONSE = 0.1;

  /**
   * A parameter with a smaller squared share in the directions that were left out has no part in
   * them.
   */
  private static final double INVOLVED = 1e-4;

  private static final double VAGUE = Math.log(10);

  /** By parameter: the length of its column; 0 if it is hidden or has no effect. */
  final double[] lengths;

  private final double[] residuals;
  private final SingularValueDecomposition decomposition;
  private final double[] singularValues;
  private final int rank;

  Linearization(Misfit misfit, Misfit.Trial trial, List<double[]> jacobian, IntPredicate free) {
    this.residuals = trial.residuals();
    this.lengths = new double[jacobian.size()];
    double[] balance = balance(misfit, trial, jacobian);
    RealMatrix columns = MatrixUtils.createRealMatrix(residuals.length, lengths.length);
    RealMatrix balanced = columns.copy();
    for (int i = 0; i < lengths.length; i++) {
      double[] column = Vectors.scaled(misfit.scale(i), jacobian.get(i));
      double[] even =
          IntStream.range(0, column.length)
              .mapToDouble(row -> column[row] * balance[row])
              .toArray();
      if (free.test(i) && Vectors.largest(even) > FELT) {
        lengths[i] = Vectors.norm(column);
        columns.setColumn(i, Vectors.scaled(1 / lengths[i], column));
        balanced.setColumn(i, Vectors.scaled(1 / Vectors.norm(even), even));
      }
    }
    this.decomposition = new SingularValueDecomposition(columns);
    this.singularValues = decomposition.getSingularValues();
    this.rank =
        (int)
            Arrays.stream(new SingularValueDecomposition(balanced).getSingularValues())
                .filter(value -> value > RESOLVED)
                .count();
  }

  /**
   * By datum: a factor that undoes its weight and its unit, since neither changes what the
   * differences can resolve.
   */
  private static double[] balance(Misfit misfit, Misfit.Trial trial, List<double[]> jacobian) {
    double[] factors = new double[trial.computed.length];
    for (List<Integer> kind : misfit.kinds()) {
      double size = 0;
      for (int row : kind) {
        size = Math.max(size, LEAST_RESPONSE * Math.abs(trial.computed[row]));
        for (int i = 0; i < jacobian.size(); i++) {
          size =
              Math.max(
                  size,
                  Math.abs(jacobian.get(i)[row]) * misfit.scale(i) * misfit.data.get(row).error());
        }
      }
      for (int row : kind) {
        factors[row] = size == 0 ? 0 : misfit.data.get(row).error() / size;
      }
    }
    return factors;
  }

  int rank() {
    return rank;
  }

  /** By datum and parameter. */
  RealMatrix matrix() {
    double[] kept =
        IntStream.range(0, singularValues.length)
            .mapToDouble(k -> k < rank ? singularValues[k] : 0)
            .toArray();
    return decomposition
        .getU()
        .multiply(new DiagonalMatrix(kept))
        .multiply(decomposition.getVT())
        .multiply(new DiagonalMatrix(lengths));
  }

  /** The residuals' parts along the directions that the parameters can change. */
  private double[] reachable() {
    return Arrays.copyOf(decomposition.getU().preMultiply(residuals), rank);
  }

  /** The share of the sum of squares that Gauss and Newton's step would remove. */
  double gain() {
    double squares = Vectors.dot(residuals, residuals);
    return squares == 0 ? 0 : Vectors.dot(reachable(), reachable()) / squares;
  }

  /** That step. */
  double[] step() {
    double[] reachable = reachable();
    return IntStream.range(0, lengths.length)
        .mapToDouble(
            i ->
                lengths[i] == 0
                    ? 0
                    : -IntStream.range(0, rank)
                            .mapToDouble(
                                k ->
                                    decomposition.getV().getEntry(i, k)
                                        * reachable[k]
                                        / singularValues[k])
                            .sum()
                        / lengths[i])
        .toArray();
  }

  /** An entry of the pseudo-inverse of J' J, for parameters that are {@link #isDetermined}. */
  double covariance(int one, int other) {
    RealMatrix v = decomposition.getV();
    return IntStream.range(0, rank)
            .mapToDouble(
                k ->
                    v.getEntry(one, k)
                        * v.getEntry(other, k)
                        / (singularValues[k] * singularValues[k]))
            .sum()
        / (lengths[one] * lengths[other]);
  }

  /** An entry of the projection onto the changes that the data do not see. */
  double unseen(int one, int other) {
    RealMatrix v = decomposition.getV();
    return IntStream.range(rank, lengths.length)
        .mapToDouble(k -> v.getEntry(one, k) * v.getEntry(other, k))
        .sum();
  }

  /** Whether a change of one parameter can be made up for by one of another. */
  boolean areConfounded(int one, int other) {
    return Math.abs(unseen(one, other)) > INVOLVED;
  }

  /**
   * The standard error of a variable over its scale, with the variance of the data taken from the
   * residuals; NaN if it has none.
   */
  double deviation(int parameter) {
    return residuals.length == rank || !isDetermined(parameter)
        ? Double.NaN
        : Math.sqrt(
            Vectors.dot(residuals, residuals)
                / (residuals.length - rank)
                * covariance(parameter, parameter));
  }

  /**
   * Whether the data do not feel a parameter on a log scale, or leave it open by more than a factor
   * of 10.
   */
  boolean isVague(int parameter) {
    return lengths[parameter] == 0 || deviation(parameter) > VAGUE;
  }

  boolean isDetermined(int parameter) {
    return lengths[parameter] > 0 && !areConfounded(parameter, parameter);
  }
}
