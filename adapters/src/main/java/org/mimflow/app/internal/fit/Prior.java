package org.mimflow.app.internal.fit;

import java.util.Arrays;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * A Gaussian prior for the logarithm of a field on a grid. Its covariance is spread^2 times a
 * Matern function of smoothness 3/2 along each axis, (1 + a) exp(-a) with a = sqrt(3) distance /
 * length. With L the product of the axes' Cholesky factors, the field is its first guess times
 * exp(L z), and z has a standard normal prior.
 */
final class Prior {
  /** Keeps the covariance definite where cells are far smaller than the length. */
  private static final double NUGGET = 1e-8;

  /** The factor of an axis is dense. */
  private static final int MOST_CELLS = 4000;

  final Calibration.FittedField field;
  private final Table[] factors;

  Prior(Calibration.FittedField field) {
    this.field = field;
    this.factors = new Table[field.lengths().length];
    Arrays.setAll(factors, axis -> factor(field.grid().axis(axis), field.lengths()[axis]));
  }

  private Table factor(GridAxis axis, double length) {
    if (axis.cells() > MOST_CELLS) {
      throw new InputException(
          field.origin()
              + ": a fitted field may have "
              + MOST_CELLS
              + " cells along an axis; give it a coarser grid");
    }
    double[][] covariance = new double[axis.cells()][axis.cells()];
    for (int i = 0; i < covariance.length; i++) {
      for (int j = 0; j < covariance.length; j++) {
        double distance = Math.sqrt(3) * Math.abs(axis.centre(i) - axis.centre(j)) / length;
        covariance[i][j] = (1 + distance) * Math.exp(-distance) + (i == j ? NUGGET : 0);
      }
    }
    return Table.of(
        covariance.length,
        new CholeskyDecomposition(MatrixUtils.createRealMatrix(covariance)).getL()::getRow);
  }

  int size() {
    return field.values().length;
  }

  double[] values(double[] z) {
    double[] values = Tensors.apply(factors, z, 1);
    Arrays.setAll(values, i -> field.values()[i] * Math.exp(field.spread() * values[i]));
    return values;
  }

  /** The derivatives by z, from those by the logarithms of the values. */
  double[] pullBack(double[] byLogarithm) {
    return Vectors.scaled(
        field.spread(),
        Tensors.apply(
            Arrays.stream(factors).map(Table::transpose).toArray(Table[]::new), byLogarithm, 1));
  }
}
