package org.mimflow.mesh.internal.msh;

import java.util.Arrays;
import java.util.List;

/** The nodal basis of an element type, on reference coordinates from 0 to 1. */
final class ShapeFunctions {
  private final ElementType type;
  private final int[] factors;
  private final int[][] edges;

  /** For each node and simplex, its barycentric coordinates times the order. */
  private final int[][][] nodes;

  /** For each vertex and simplex, which of the simplex's vertices it is. */
  private final int[][] vertices;

  ShapeFunctions(ElementType type) {
    this.type = type;
    this.factors = type.shape.factors();
    this.edges = type.shape.edges();
    List<int[]> lattice = type.lattice();
    this.nodes = new int[lattice.size()][factors.length][];
    this.vertices = new int[type.shape.vertices().length][factors.length];
    for (int node = 0; node < nodes.length; node++) {
      for (int f = 0, axis = 0; f < factors.length; f++) {
        int[] weights = new int[factors[f] + 1];
        weights[0] = type.order;
        for (int k = 1; k <= factors[f]; k++) {
          weights[k] = lattice.get(node)[axis++];
          weights[0] -= weights[k];
          if (node < vertices.length && weights[k] > 0) {
            vertices[node][f] = k;
          }
        }
        nodes[node][f] = weights;
      }
    }
  }

  int vertexCount() {
    return vertices.length;
  }

  /**
   * A point of the cube that an element's split puts at one vertex, given by coordinates from 0 at
   * that vertex to 1 at the centre. The cube's corners are the centres of the vertex, edges, faces
   * and cell that meet there. The result is barycentric in each simplex.
   */
  double[][] inChild(int vertex, double[] local) {
    double[][] point = new double[factors.length][];
    for (int f = 0, first = 0; f < factors.length; first += factors[f++]) {
      int size = factors[f] + 1;
      point[f] = new double[size];
      for (int corner = 0; corner < 1 << factors[f]; corner++) {
        double share = 1.0 / (1 + Integer.bitCount(corner));
        for (int k = 0; k < factors[f]; k++) {
          share *= (corner >> k & 1) == 1 ? local[first + k] : 1 - local[first + k];
        }
        point[f][vertices[vertex][f]] += share;
        for (int k = 0; k < factors[f]; k++) {
          point[f][(vertices[vertex][f] + 1 + k) % size] += (corner >> k & 1) * share;
        }
      }
    }
    return point;
  }

  /** A point of an element that is a cube itself. */
  static double[][] inCube(double[] local) {
    double[][] point = new double[local.length][];
    Arrays.setAll(point, axis -> new double[] {1 - local[axis], local[axis]});
    return point;
  }

  /** The vertices' weights in the straight-sided element. */
  double[] linear(double[][] point) {
    double[] weights = new double[vertices.length];
    for (int vertex = 0; vertex < weights.length; vertex++) {
      weights[vertex] = 1;
      for (int f = 0; f < factors.length; f++) {
        weights[vertex] *= point[f][vertices[vertex][f]];
      }
    }
    return weights;
  }

  double[] values(double[][] point) {
    return type.complete ? silvester(point) : blendEdges(point);
  }

  /**
   * On a simplex, each node's function is a product of factors linear in one barycentric
   * coordinate.
   */
  private double[] silvester(double[][] point) {
    double[] values = new double[nodes.length];
    for (int node = 0; node < nodes.length; node++) {
      double value = 1;
      for (int f = 0; f < factors.length; f++) {
        for (int k = 0; k <= factors[f]; k++) {
          for (int step = 0; step < nodes[node][f][k]; step++) {
            value *= (type.order * point[f][k] - step) / (step + 1);
          }
        }
      }
      values[node] = value;
    }
    return values;
  }

  /**
   * The straight element, plus each edge's departure from its chord, faded out across the element.
   */
  private double[] blendEdges(double[][] point) {
    double[] linear = linear(point);
    double[] values = Arrays.copyOf(linear, nodes.length);
    int node = vertices.length;
    for (int[] edge : edges) {
      int f = Arrays.mismatch(vertices[edge[0]], vertices[edge[1]]);
      double from = point[f][vertices[edge[0]][f]];
      double to = point[f][vertices[edge[1]][f]];
      double along = type.order * (1 + to - from) / 2;
      for (int i = 1; i < type.order; i++) {
        double t = (double) i / type.order;
        double value = linear[edge[0]] * to / (t * (1 - t));
        for (int j = 1; j < type.order; j++) {
          value *= j == i ? 1 : (along - j) / (i - j);
        }
        values[node++] = value;
        values[edge[0]] -= (1 - t) * value;
        values[edge[1]] -= t * value;
      }
    }
    return values;
  }
}
