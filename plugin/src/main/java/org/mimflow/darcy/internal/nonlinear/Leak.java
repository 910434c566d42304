package org.mimflow.darcy.internal.nonlinear;

import java.util.Optional;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.model.Datum;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.field.Field;
import org.mimflow.space.internal.CellSampler;

/**
 * Takes conductance (c - pressure) at each point of a sampling, where c is the head held between a
 * floor and a ceiling.
 *
 * @param first the first of the nodes that it acts on
 */
record Leak(
    Sampling sampling,
    int first,
    double[] conductances,
    double[] pressures,
    double[] floors,
    double[] ceilings) {
  /** A field's values above the datum at a sampler's points, or a constant if there is no field. */
  static double[] heads(
      SideIntegrals data,
      Datum datum,
      String key,
      Optional<Field> field,
      double otherwise,
      CellSampler sampler,
      double time) {
    if (field.isEmpty()) {
      return new double[] {otherwise};
    }
    double[] values = data.values(key, field.get(), sampler, time);
    for (int i = 0; i < values.length; i++) {
      values[i] = datum.above(values[i], sampler.position, i);
    }
    return compact(values);
  }

  /** One value stands for all that are the same. */
  static double[] compact(double[] values) {
    for (double value : values) {
      if (value != values[0]) {
        return values;
      }
    }
    return new double[] {values[0]};
  }

  static double at(double[] values, int point) {
    return values[Math.min(point, values.length - 1)];
  }

  /** Returns all that it gives. */
  double add(Element element, Fringe fringe) {
    double[] values = sampling.heads(element.heads, first);
    double[] slopes = new double[values.length];
    double beyond = fringe.share();
    for (int i = 0; i < values.length; i++) {
      double held = Math.max(at(floors, i), Math.min(at(ceilings, i), values[i]));
      // At the last level the slope beyond only keeps the Jacobian regular.
      slopes[i] = at(conductances, i) * (held == values[i] ? 1 : beyond);
      values[i] =
          at(conductances, i)
              * (at(pressures, i) - held - (fringe.isLast() ? 0 : beyond * (values[i] - held)));
    }
    double[] parts = sampling.integrals(values);
    double[] leakiness = element.addSlopes(sampling, first, slopes);
    double total = 0;
    for (int i = 0; i < parts.length; i++) {
      element.gains[first + i] += parts[i];
      element.leakiness[first + i] += Math.abs(leakiness[i]);
      total += parts[i];
    }
    return total;
  }

  /** The conductances at a sampling's points, from their density at those of the fine one. */
  static double[] weights(Sampling sampling, Sampling fine, double[] density) {
    double[] weights = sampling.isNodal ? fine.integrals(density) : density;
    for (int i = 0; sampling.isNodal && i < weights.length; i++) {
      weights[i] = Math.max(0, weights[i]);
    }
    return weights;
  }
}
