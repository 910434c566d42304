package org.mimflow.internal.poly;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleToIntFunction;

/** A rule on [-1, 1], with its points in rising order. */
public record Quadrature(double[] points, double[] weights) {
  private static final int NEWTON_STEPS = 8;
  private static final Map<Integer, Quadrature> GAUSS = new ConcurrentHashMap<>();

  /** Gauss's rule, exact to degree 2 count - 1. */
  public static Quadrature gauss(int count) {
    Quadrature known = GAUSS.computeIfAbsent(count, Quadrature::findGauss);
    return new Quadrature(known.points.clone(), known.weights.clone());
  }

  private static Quadrature findGauss(int count) {
    double[] points = new double[count];
    double[] weights = new double[count];
    for (int i = 0; 2 * i < count; i++) {
      double x = 2 * i + 1 == count ? 0 : Math.cos(Math.PI * (i + 0.75) / (count + 0.5));
      for (int step = 0; step < NEWTON_STEPS; step++) {
        x -= Legendre.values(count + 1, x)[count] / Legendre.derivative(count, x);
      }
      double slope = Legendre.derivative(count, x);
      points[i] = -x;
      points[count - 1 - i] = x;
      weights[i] = weights[count - 1 - i] = 2 / ((1 - x * x) * slope * slope);
    }
    return new Quadrature(points, weights);
  }

  /** Gauss's rules between rising breaks, each with the number of points that its width earns. */
  public static Quadrature composite(double[] breaks, DoubleToIntFunction counts) {
    DoubleArrayList points = new DoubleArrayList();
    DoubleArrayList weights = new DoubleArrayList();
    for (int i = 1; i < breaks.length; i++) {
      double half = (breaks[i] - breaks[i - 1]) / 2;
      Quadrature rule = Quadrature.gauss(counts.applyAsInt(2 * half));
      for (int q = 0; q < rule.size(); q++) {
        points.add(breaks[i - 1] + half * (1 + rule.points()[q]));
        weights.add(half * rule.weights()[q]);
      }
    }
    return new Quadrature(points.toArray(), weights.toArray());
  }

  /** The order + 1 Gauss-Lobatto nodes: the roots of (1 - x^2) P_order'. */
  public static double[] lobattoNodes(int order) {
    double[] nodes = new double[order + 1];
    for (int i = 0; 2 * i < order; i++) {
      double x = Math.cos(Math.PI * i / order);
      for (int step = 0; i > 0 && step < NEWTON_STEPS; step++) {
        double value = Legendre.values(order + 1, x)[order];
        x += (1 - x * x) * Legendre.derivative(order, x) / (order * (order + 1) * value);
      }
      nodes[i] = -x;
      nodes[order - i] = x;
    }
    return nodes;
  }

  public int size() {
    return points.length;
  }

  /** The weights of the tensor-product rule, first axis fastest. */
  public double[] tensorWeights(int dimension) {
    double[][] factors = new double[dimension][];
    Arrays.fill(factors, weights);
    return Tensors.outer(factors);
  }
}
