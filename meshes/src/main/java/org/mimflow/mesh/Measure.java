package org.mimflow.mesh;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/** Integrates the Jacobian determinant over a mesh. */
final class Measure {
  private Measure() {}

  static double of(Mesh mesh) {
    int dimension = mesh.dimension();
    int order = mesh.geometryOrder();
    // The determinant has degree d g - 1; on a surface it is the root of a polynomial.
    Quadrature rule =
        Quadrature.gauss((dimension * order + 1) / 2 + 4 * (mesh.spaceDimension() - dimension));
    Lagrange basis = new Lagrange(Lagrange.evenNodes(order));
    Table[][] slopes = new Table[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      slopes[axis] = Table.at(rule.points(), basis::values).onAxes(dimension);
      slopes[axis][axis] = Table.at(rule.points(), basis::derivatives);
    }
    double[] weights = rule.tensorWeights(dimension);
    int length = 3 * Tensors.power(order + 1, dimension);
    return Parallel.sum(
        mesh.cellCount(),
        1024,
        (from, to) -> {
          double[] anchor = new double[3];
          double[] offsets = new double[length];
          double[][] tangents = new double[dimension][];
          double sum = 0;
          for (int cell = from; cell < to; cell++) {
            mesh.nodes(cell, anchor, offsets);
            for (int axis = 0; axis < dimension; axis++) {
              tangents[axis] = Tensors.apply(slopes[axis], offsets, 3);
            }
            sum += integrate(tangents, weights);
          }
          return sum;
        });
  }

  private static double integrate(double[][] tangents, double[] weights) {
    double[] u = tangents[0];
    double[] v = tangents[1];
    double[] w = tangents[tangents.length - 1];
    double sum = 0;
    for (int point = 0, i = 0; point < weights.length; point++, i += 3) {
      double x = u[i + 1] * v[i + 2] - u[i + 2] * v[i + 1];
      double y = u[i + 2] * v[i] - u[i] * v[i + 2];
      double z = u[i] * v[i + 1] - u[i + 1] * v[i];
      sum +=
          weights[point]
              * (tangents.length == 2
                  ? Math.sqrt(x * x + y * y + z * z)
                  : x * w[i] + y * w[i + 1] + z * w[i + 2]);
    }
    return sum;
  }
}
