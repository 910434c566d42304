package org.mimflow.darcy.internal.integrals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Tensors;

/**
 * The sides with a leakance, and the matrix of each in its Legendre modes, first face axis fastest.
 */
public final class RobinTerms {
  /** A matrix on one side of a cell. */
  public record Leak(Conditions.Rule rule, double[] matrix) {
    /** A resistance, from the flows through the side's sub-faces to the drops there. */
    public double[] onSubFaces(Model model) {
      return Tensors.apply(
          Reduction.toMoments(model.order).transpose().onAxes(2 * model.dimension - 2), matrix, 1);
    }
  }

  /** By cell: resistances, which add to the flux mass matrix. */
  public final Map<Integer, List<Leak>> resistances = new TreeMap<>();

  /** By cell: the conductance of each leaky drain, on its face's first side. */
  public final Map<Integer, List<Leak>> drains = new TreeMap<>();

  /** The leakances within cells. */
  public final ExchangeTerms exchanges;

  public RobinTerms(Model model) {
    this.exchanges = new ExchangeTerms(model);
    List<Conditions.Rule> leaky =
        model.conditions.rules.stream()
            .filter(
                rule ->
                    rule.kind() != Conditions.Kind.FLUX && rule.boundary().leakance().isPresent())
            // Newton's method has its own terms for water that leaks away.
            .filter(rule -> !model.isNonlinear() || rule.kind() == Conditions.Kind.BARRIER)
            .toList();
    if (leaky.isEmpty()) {
      return;
    }
    SideIntegrals integrals = new SideIntegrals(model, new Moments(model.order, model.pairRule()));
    for (Conditions.Rule rule : leaky) {
      if (rule.kind() != Conditions.Kind.LEAKY_DRAIN && !model.axis.holds(rule)) {
        resistances
            .computeIfAbsent(rule.cell(), cell -> new ArrayList<>())
            .add(new Leak(rule, integrals.resistance(rule)));
      } else if (rule.kind() == Conditions.Kind.LEAKY_DRAIN
          && model.traces.isFirst(rule.cell(), rule.side())) {
        drains
            .computeIfAbsent(rule.cell(), cell -> new ArrayList<>())
            .add(new Leak(rule, integrals.conductance(rule)));
      }
    }
  }
}
