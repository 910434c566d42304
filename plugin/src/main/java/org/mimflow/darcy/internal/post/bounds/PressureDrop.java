package org.mimflow.darcy.internal.post.bounds;

import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;

/**
 * The drop between the two constant pressures, or heads, that alone drive a flow; and the rate
 * between them.
 */
public record PressureDrop(double drop, double rate) {
  /** Empty if anything else drives the flow. All ranks ask together. */
  public static Optional<PressureDrop> of(Flow flow) {
    Model model = flow.model();
    double[] sources = flow.loads().sources();
    Communicator communicator = model.communicator;
    boolean fed =
        model.conditions.rules.stream()
            .anyMatch(
                rule ->
                    rule.kind() == Conditions.Kind.FLUX
                        && !rule.isClosed()
                        && !model.axis.holds(rule));
    if (communicator.any(
        fed || (sources != null && Vectors.largest(sources) > 0) || Buoyancy.actsIn(model))) {
      return Optional.empty();
    }
    SideIntegrals integrals = new SideIntegrals(model, new Moments(1, model.fineRule()));
    IntToDoubleFunction outflows = flow.outflows();
    TreeMap<Double, Double> rates = new TreeMap<>();
    double spread = 0;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.isClosed() || model.axis.holds(rule)) {
        continue;
      }

      double constant = integrals.constantPressure(rule);
      double[] values =
          Double.isNaN(constant) ? integrals.pressureValues(rule, 0) : new double[] {constant};
      for (double value : values) {
        spread = Math.max(spread, Math.abs(value - values[0]));
      }
      rates.merge(
          values[0],
          outflows.applyAsDouble(rule.cell() * model.traces.sides + rule.side()),
          Double::sum);
    }
    spread = communicator.max(spread)[0];
    double[] own =
        rates.entrySet().stream()
            .flatMapToDouble(entry -> DoubleStream.of(entry.getKey(), entry.getValue()))
            .toArray();
    rates.clear();
    communicator.gatherRows(2, own).forEach(row -> rates.merge(row[0], row[1], Double::sum));
    if (rates.size() < 2) {
      return Optional.empty();
    }
    double drop = rates.lastKey() - rates.firstKey();
    double slack = 1e-11 * drop;
    double rate =
        rates.headMap(rates.firstKey() + slack, true).values().stream()
            .mapToDouble(part -> part)
            .sum();
    boolean two =
        spread <= slack
            && rates
                .subMap(rates.firstKey() + slack, false, rates.lastKey() - slack, false)
                .isEmpty();
    return two ? Optional.of(new PressureDrop(drop, rate)) : Optional.empty();
  }
}
