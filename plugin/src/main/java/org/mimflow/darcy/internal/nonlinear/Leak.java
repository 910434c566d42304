package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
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
    double[] values =
        field
            .map(given -> data.values(key, given, sampler, time))
            .orElse(new double[sampler.points]);
    Arrays.setAll(
        values, i -> field.isEmpty() ? otherwise : datum.above(values[i], sampler.position, i));
    return values;
  }

  /** Returns all that it gives. */
  double add(Element element, Fringe fringe) {
    double[] values = sampling.heads(element.heads, first);
    double[] slopes = new double[values.length];
    double beyond = fringe.share();
    for (int i = 0; i < values.length; i++) {
      double held = Math.max(floors[i], Math.min(ceilings[i], values[i]));
      // At the last level the slope beyond only keeps the Jacobian regular.
      slopes[i] = conductances[i] * (held == values[i] ? 1 : beyond);
      values[i] =
          conductances[i]
              * (pressures[i] - held - (fringe.isLast() ? 0 : beyond * (values[i] - held)));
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
    return sampling.isNodal
        ? Arrays.stream(fine.integrals(density)).map(part -> Math.max(0, part)).toArray()
        : density;
  }
}
