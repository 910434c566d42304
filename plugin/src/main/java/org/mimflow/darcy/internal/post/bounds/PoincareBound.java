package org.mimflow.darcy.internal.post.bounds;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;
import org.mimflow.space.internal.subcell.Panel;

/**
 * Bounds the flux that makes up what a cell's own misses of rough sources and given fluxes.
 *
 * <p>What is missed has zero mean in the cell and on each side. On the reference cell, Neumann's
 * problem has the least eigenvalue (pi / 2)^2, so a missed source f is the divergence of a flux no
 * larger than 2 |f| / pi. By separation of variables, a missed outflow g is carried by one no
 * larger than sqrt(2 coth(pi) / pi) |g|. One thread uses one.
 */
final class PoincareBound {
  private static final double POINCARE = 2 / Math.PI;
  private static final double TRACE = Math.sqrt(2 / (Math.PI * Math.tanh(Math.PI)));

  private final Flow flow;
  private final Model model;
  private final Caveats caveats;
  private final Quadrature rule;
  private final RoughCells.Cutter cutter;
  private final CompositeRule.Budget budget;
  private final Coefficients source;
  private final SideIntegrals sides;
  private final PiecewiseMetric metric;

  PoincareBound(Flow flow, RoughCells sources, CompositeRule.Budget budget, Caveats caveats) {
    this.flow = flow;
    this.model = flow.model();
    this.caveats = caveats;
    this.rule = DataOscillation.rule(model);
    this.cutter = sources.newCutter();
    this.budget = budget;
    this.source =
        new Coefficients(
            model.medium, model.sampler(Quadrature.gauss(1)), kind -> new Field[] {kind.source()});
    this.sides = new SideIntegrals(model, new Moments(1, rule));
    this.metric = new PiecewiseMetric(flow, caveats);
  }

  boolean isRough(Conditions.Rule side) {
    return sides.composite(side, 0).isPresent();
  }

  /** The squared norm of that flux, given the cell's sides with a given flux. */
  double energy(int cell, List<Conditions.Rule> open) {
    double norm =
        POINCARE * missedSource(cell)
            + TRACE * open.stream().mapToDouble(this::missedOutflow).sum();
    if (model.axis.touches(cell)) {
      // The resistance has no bound there.
      caveats.add(open.isEmpty() ? "source" : "flux", cell);
    }
    return metric.largestResistance(cell) * norm * norm;
  }

  private double missedSource(int cell) {
    CompositeRule composite = cutter.rule(cell, budget);
    double[] all = flow.divergence();
    double[] moments =
        all == null
            ? new double[model.subCells]
            : Arrays.copyOfRange(all, cell * model.subCells, (cell + 1) * model.subCells);
    if (!composite.pieces.rough.isEmpty()) {
      caveats.add("source", cell);
    }
    double squares = 0;
    for (Panel panel : composite.panels(rule.size())) {
      CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, panel.grid());
      sampler.load(cell, 1);
      double[] given = model.timesVolume(sampler, source.on(sampler).finite("source", 0));
      squares +=
          squares(
              panel,
              given,
              Tensors.apply(panel.tables(-1, x -> Legendre.duals(model.order, x)), moments, 1));
    }
    return Math.sqrt(squares);
  }

  private double missedOutflow(Conditions.Rule side) {
    double[] own = flow.outflowValues(side.cell(), side.side(), rule);
    Lagrange basis = new Lagrange(rule.points());
    double squares = 0;
    for (Panel panel : panels(model, sides, side, "flux", caveats)) {
      double[] given = sides.outflowValues(side, sides.load(side, panel.grid()), 0);
      squares +=
          squares(
              panel, given, Tensors.apply(panel.tables(side.side() / 2, basis::values), own, 1));
    }
    return Math.sqrt(squares);
  }

  /** Gauss rules that cover a side. If its data stay rough on any, that is a caveat. */
  static List<Panel> panels(
      Model model, SideIntegrals sides, Conditions.Rule side, String key, Caveats caveats) {
    Quadrature rule = DataOscillation.rule(model);
    Optional<CompositeRule> composite = sides.composite(side, 0);
    if (composite.isPresent() && !composite.get().pieces.rough.isEmpty()) {
      caveats.add(key, side.cell());
    }
    return composite
        .map(pieces -> pieces.panels(rule.size()))
        .orElseGet(() -> List.of(Panel.whole(model.dimension, side.side(), rule)));
  }

  private static double squares(Panel panel, double[] one, double[] other) {
    double[] weights = panel.weights();
    return IntStream.range(0, weights.length)
        .mapToDouble(i -> weights[i] * Math.pow(one[i] - other[i], 2))
        .sum();
  }
}
