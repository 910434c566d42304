package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.IntArrayList;
import org.mimflow.internal.poly.Tensors;

/**
 * How elements of one type become cubes of a given order: as they are, or split into one cube at
 * each vertex. Every node of a cube is a weighted sum of the element's nodes.
 */
final class Cubes {
  final int count;
  final int nodesPerCube;

  /** For each cube's node, the element's node at that place, or -1. */
  final int[] same;

  /** For each cube's node that is a corner, the element's vertices whose centre it is. */
  final int[][] spans;

  private final double[][] weights;

  Cubes(ElementType type, int order, boolean split) {
    ShapeFunctions functions = new ShapeFunctions(type);
    int dimension = type.shape.dimension();
    this.count = split ? functions.vertexCount() : 1;
    this.nodesPerCube = Tensors.power(order + 1, dimension);
    this.same = new int[count * nodesPerCube];
    this.spans = new int[same.length][0];
    this.weights = new double[same.length][];
    for (int i = 0; i < same.length; i++) {
      int[] steps = Tensors.digits(i % nodesPerCube, order + 1, dimension);
      double[] local = new double[dimension];
      boolean corner = true;
      for (int axis = 0; axis < dimension; axis++) {
        local[axis] = (double) steps[axis] / order;
        corner &= steps[axis] % order == 0;
      }
      double[][] point =
          split ? functions.inChild(i / nodesPerCube, local) : ShapeFunctions.inCube(local);
      weights[i] = functions.values(point);
      int[] used = support(weights[i]);
      same[i] = used.length == 1 ? used[0] : -1;
      if (corner) {
        spans[i] = support(functions.linear(point));
      }
    }
  }

  private static int[] support(double[] weights) {
    IntArrayList used = new IntArrayList();
    for (int i = 0; i < weights.length; i++) {
      if (Math.abs(weights[i]) > 1e-11) {
        used.add(i);
      }
    }
    return used.toArray();
  }

  /** Interpolates nodal values, relative to the first so that large offsets cost no digits. */
  double interpolate(int cubeNode, double[] values) {
    double sum = 0;
    for (int i = 1; i < values.length; i++) {
      sum += weights[cubeNode][i] * (values[i] - values[0]);
    }
    return values[0] + sum;
  }
}
