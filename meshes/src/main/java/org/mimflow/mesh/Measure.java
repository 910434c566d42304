package org.mimflow.mesh;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/** Integrates the Jacobian determinant over a mesh, or where it can the same over its boundary. */
final class Measure {
  private Measure() {}

  static double of(Mesh mesh) {
    return mesh.dimension() == 3 ? enclosed(mesh) : area(mesh);
  }

  /**
   * By Gauss's theorem for the field x / 3, with x from a corner of the mesh. Sides that part two
   * cells cancel.
   */
  private static double enclosed(Mesh mesh) {
    int order = mesh.geometryOrder();
    Quadrature rule = Quadrature.gauss((3 * order + 1) / 2);
    Lagrange basis = new Lagrange(Lagrange.evenNodes(order));
    Table values = Table.at(rule.points(), basis::values);
    Table slopes = Table.at(rule.points(), basis::derivatives);
    double[] weights = rule.tensorWeights(2);
    double[] origin = mesh.bounds()[0];
    int extent = order + 1;
    int[] strides = {1, extent, extent * extent};
    return Parallel.sum(
        mesh.cellCount(),
        4096,
        (from, to) -> {
          double[] anchor = new double[3];
          double[] offsets = new double[3 * Tensors.power(extent, 3)];
          double[] face = new double[3 * extent * extent];
          double[] half = new double[3 * extent * rule.size()];
          // The slopes along the two axes that follow the side's own, and the position.
          double[][] frame = new double[3][3 * weights.length];
          double sum = 0;
          for (int cell = from; cell < to; cell++) {
            for (int side = 0; side < 6; side++) {
              if (mesh.neighbour(cell, side) < 0) {
                mesh.nodes(cell, anchor, offsets);
                for (int i = 0; i < extent * extent; i++) {
                  int node =
                      side % 2 * order * strides[side / 2]
                          + i % extent * strides[(side / 2 + 1) % 3]
                          + i / extent * strides[(side / 2 + 2) % 3];
                  System.arraycopy(offsets, 3 * node, face, 3 * i, 3);
                }
                for (int k = 0; k < 3; k++) {
                  (k == 0 ? slopes : values).apply(face, 0, half, 0, extent, 3);
                  (k == 1 ? slopes : values).apply(half, 0, frame[k], 0, 1, 3 * rule.size());
                }
                for (int i = 0; i < frame[2].length; i++) {
                  frame[2][i] += anchor[i % 3] - origin[i % 3];
                }
                sum += (2 * (side % 2) - 1) * integrate(frame, weights) / 3;
              }
            }
          }
          return sum;
        });
  }

  private static double area(Mesh mesh) {
    int dimension = 2;
    int order = mesh.geometryOrder();
    // The determinant has degree 2 g - 1; on a surface it is the root of a polynomial.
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
