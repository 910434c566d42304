package org.mimflow.darcy.internal.nonlinear;

import java.util.Optional;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.model.Datum;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.field.Field;
import org.mimflow.space.internal.CellSampler;

/**
 * Takes conductance (c - pressure) at each point of a sampling, where c is the head held between a
 * floor and a ceiling. Its arrays may run through many cells, and one value stands for all.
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
    return values;
  }

  static double at(double[] values, int point) {
    return values[values.length == 1 ? 0 : point];
  }

  /** Adds its part in the cell that has this place among its own, and returns all that it gives. */
  double add(int place, Element element, Fringe fringe) {
    double[] values = sampling.heads(element.heads, first, element.values);
    double[] slopes = element.slopes;
    // At the last level the slope beyond only keeps the Jacobian regular.
    double beyond = fringe.isLast() ? 0 : fringe.share();
    for (int i = 0, point = place * sampling.points; i != sampling.points; i++, point++) {
      double floor = at(floors, point);
      double ceiling = at(ceilings, point);
      double held = values[i] < floor ? floor : values[i] > ceiling ? ceiling : values[i];
      slopes[i] = conductances[point] * (held == values[i] ? 1 : fringe.share());
      values[i] = conductances[point] * (at(pressures, point) - held - beyond * (values[i] - held));
    }
    double[] parts = sampling.integrals(values, element.parts);
    double total = 0;
    for (int i = 0; i < sampling.nodes; i++) {
      element.gains[first + i] += parts[i];
      total += parts[i];
    }
    double[] leakiness = element.addSlopes(sampling, first);
    for (int i = 0; i < sampling.nodes; i++) {
      element.leakiness[first + i] += Math.abs(leakiness[i]);
    }
    return total;
  }

  /** The conductances at a sampling's points, from their density at those of the fine one. */
  static double[] weights(Sampling sampling, Sampling fine, double[] density) {
    if (!sampling.isNodal) {
      return density;
    }
    double[] weights = new double[density.length / fine.points * sampling.points];
    for (int from = 0, at = 0; from < density.length; from += fine.points) {
      for (double part : fine.integrals(density, from)) {
        weights[at++] = Math.max(0, part);
      }
    }
    return weights;
  }
}
