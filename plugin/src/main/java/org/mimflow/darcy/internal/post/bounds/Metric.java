package org.mimflow.darcy.internal.post.bounds;

import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;

/**
 * A batch's {@link Resistance} W and conductance C at a rule's points, both with the quadrature
 * weights, so that q' W q and g' C g add up to the energies of a flux and of a gradient.
 */
final class Metric {
  final int dimension;
  final int width;

  /** The points times the lanes. */
  final int samples;

  final double[] weights;
  final double[] resistance;
  final double[] conductance;
  final Resistance source;

  Metric(Model model, Lanes lanes, Quadrature rule) {
    this.dimension = model.dimension;
    this.width = lanes.width;
    this.weights = rule.tensorWeights(dimension);
    this.samples = weights.length * width;
    this.source = new Resistance(model, lanes, rule);
    this.resistance = new double[Resistance.entries(dimension, rule) * width];
    this.conductance = source.conductance;
  }

  void load(int firstCell, int count) {
    source.evaluate(firstCell, count, resistance, 0);
  }

  /** Sets {@code negated} to minus a tensor, which starts at entry {@code base}, times a vector. */
  static void times(Lanes lanes, double[] tensor, int base, double[][] vector, double[][] negated) {
    int points = vector[0].length / lanes.width;
    for (int a = 0; a < vector.length; a++) {
      Vectors.clear(negated[a]);
      for (int b = 0; b < vector.length; b++) {
        lanes.subtractProducts(
            tensor, base + Resistance.block(a, b) * points, vector[b], 0, points, negated[a], 0);
      }
    }
  }

  /** Each lane's sum of v' T v. It overwrites the scratch. */
  double[] energy(Lanes lanes, double[] tensor, double[][] vector, double[][] scratch) {
    times(lanes, tensor, 0, vector, scratch);
    return work(lanes, vector, scratch);
  }

  /** Each lane's sum of minus the products of two vectors. */
  static double[] work(Lanes lanes, double[][] vector, double[][] negated) {
    double[] sums = new double[lanes.width];
    for (int a = 0; a < vector.length; a++) {
      lanes.addDot(-1, vector[a], 0, negated[a], 0, vector[a].length / lanes.width, sums, 0);
    }
    return sums;
  }
}
