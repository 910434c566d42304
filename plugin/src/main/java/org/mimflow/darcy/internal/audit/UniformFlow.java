package org.mimflow.darcy.internal.audit;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Samples;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/**
 * Measures how well the flux space holds a uniform flow. Its pullback is the cofactors of J, which
 * in a warped cell can have a higher degree than the space.
 */
public final class UniformFlow {
  /** The root mean square error, as a share of the flux, that passes in silence. */
  private static final double TOLERATED = 0.01;

  private static final int SAMPLES = 256;

  private UniformFlow() {}

  public static void check(Model model) {
    int exact = (model.dimension - 1) * model.mesh.geometryOrder();
    if (model.order >= exact || model.mesh.spaceDimension() > model.dimension) {
      return;
    }
    Quadrature rule = Quadrature.gauss(exact + 1);
    CellSampler sampler = model.sampler(rule);
    Table[][] projections = new Table[model.dimension][];
    for (int axis = 0; axis < model.dimension; axis++) {
      projections[axis] = projection(rule, model.order).onAxes(model.dimension);
      projections[axis][axis] = projection(rule, model.order + 1);
    }
    double[] weights = rule.tensorWeights(model.dimension);
    double[] errors = new double[Math.min(SAMPLES, model.mesh.cellCount())];
    double volume = 0;
    for (int i = 0; i < errors.length; i++) {
      sampler.load(Samples.pick(i, errors.length, model.mesh.cellCount()), 1);
      double[] geometry = new double[10 * sampler.points];
      sampler.cofactors(geometry);
      errors[i] = squaredError(sampler, geometry, projections, weights);
      for (int point = 0; point < weights.length; point++) {
        volume += weights[point] * geometry[10 * point + 9];
      }
    }
    double[] sums = model.communicator.sum(Arrays.stream(errors).sum(), volume);
    double error = Math.sqrt(sums[0] / sums[1]);
    int worst = model.communicator.largest(errors);
    if (error > TOLERATED) {
      model.warnFirst(
          worst < 0
              ? ""
              : "order "
                  + model.order
                  + " cannot carry uniform flow through cells as warped as "
                  + model.medium.describe(
                      Samples.pick(worst, errors.length, model.mesh.cellCount()))
                  + ": the flux is off by "
                  + Words.number(100 * error, 2)
                  + "% or more over the mesh. Raise the order; from "
                  + exact
                  + " on it is exact");
    }
  }

  /** From values at a rule's points to those of their projection onto so many polynomials. */
  private static Table projection(Quadrature rule, int count) {
    return Table.at(rule.points(), x -> Legendre.duals(count, x))
        .times(Reduction.integrals(rule, x -> Legendre.values(count, x)));
  }

  /** The integral of the squared error, as a mean over unit flows along the coordinates. */
  private static double squaredError(
      CellSampler sampler, double[] geometry, Table[][] projections, double[] weights) {
    int dimension = projections.length;
    double sum = 0;
    for (int direction = 0; direction < dimension; direction++) {
      double[][] missed = new double[dimension][weights.length];
      for (int axis = 0; axis < dimension; axis++) {
        for (int i = 0; i < weights.length; i++) {
          missed[axis][i] = geometry[10 * i + 3 * axis + direction];
        }
        missed[axis] =
            Vectors.plus(missed[axis], -1, Tensors.apply(projections[axis], missed[axis], 1));
      }
      for (int i = 0; i < dimension * weights.length; i++) {
        int point = i / dimension;
        double component = 0;
        for (int axis = 0; axis < dimension; axis++) {
          component += sampler.tangent[axis][i % dimension][point] * missed[axis][point];
        }
        sum += weights[point] * component * component / geometry[10 * point + 9];
      }
    }
    return sum / dimension;
  }
}
