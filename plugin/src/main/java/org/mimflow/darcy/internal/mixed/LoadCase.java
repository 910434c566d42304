package org.mimflow.darcy.internal.mixed;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.model.Bores;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/**
 * All that drives one solve, in Legendre modes. Any number of them can be solved against one
 * set-up.
 *
 * @param values by face unknown: the given pressure above the datum
 * @param outflows by face unknown: the given outflow
 * @param sources by cell and mode: sources, wells and the ledger's exchanges, or null if there are
 *     none
 * @param rates as {@link Bores} holds them
 * @param carried by cell and mode: the water that a time step carries over, or null
 * @param imposed a pressure that is added to each given one, and by whose rise the sides of a
 *     periodic pair differ
 * @param buoyant whether the model's body force acts
 */
public record LoadCase(
    double time,
    double[] values,
    double[] outflows,
    double @Nullable [] sources,
    double[] rates,
    double @Nullable [] carried,
    Field imposed,
    boolean buoyant,
    Ledger ledger) {
  private static final Field NOTHING = Field.constant(0);

  /** What drives the difference of two solutions, which have the same pressures and body force. */
  public static LoadCase ofDifference(double[] outflows, double @Nullable [] gains) {
    return new LoadCase(
        0,
        new double[outflows.length],
        outflows,
        null,
        new double[0],
        gains,
        NOTHING,
        false,
        Ledger.EMPTY);
  }

  /** The loads of a model without sources, under an imposed pressure. */
  public static LoadCase imposing(Model model, Field pressure) {
    return of(model, 0, null, pressure);
  }

  /** The model's own loads. It takes over the materials' sources. */
  public static LoadCase at(Model model, double time, double @Nullable [] materialSources) {
    return of(model, time, materialSources, NOTHING);
  }

  private static LoadCase of(
      Model model, double time, double @Nullable [] materialSources, Field imposed) {
    double[] rates = model.bores.givenRates(time);
    double[] sources =
        materialSources == null && rates.length > 0
            ? new double[model.mesh.cellCount() * model.subCells]
            : materialSources;
    if (sources != null) {
      model.bores.addSources(rates, sources);
    }
    double[][] byFace = Parallel.zeros(model.traces.size(), model.traces.size());
    LoadCase loads =
        new LoadCase(time, byFace[0], byFace[1], sources, rates, null, imposed, true, Ledger.EMPTY);
    Moments moments = new Moments(model.order, model.fineRule());
    boolean nonlinear = model.isNonlinear();
    Parallel.forRangeWith(
        model.conditions.rules.size(),
        256,
        () -> {
          SideIntegrals integrals = new SideIntegrals(model, moments, imposed);
          return (from, to) ->
              model.conditions.rules.subList(from, to).stream()
                  .filter(rule -> !model.axis.holds(rule))
                  .forEach(rule -> loads.add(model.traces, integrals, rule, nonlinear));
        });
    return loads;
  }

  /** These with a multiple of another's sources, wells and outflows added. */
  public LoadCase plusVolumes(double factor, LoadCase other) {
    return new LoadCase(
        time,
        values,
        Vectors.plus(outflows, factor, other.outflows),
        sources == null || other.sources == null
            ? sources
            : Vectors.plus(sources, factor, other.sources),
        Vectors.plus(rates, factor, other.rates),
        carried,
        imposed,
        buoyant,
        ledger.plus(factor, other.ledger));
  }

  /** These with more from the wells. */
  public LoadCase plusWells(Bores bores, double[] more) {
    double[] all = Objects.requireNonNull(sources).clone();
    bores.addSources(more, all);
    return new LoadCase(
        time,
        values,
        outflows,
        all,
        Vectors.plus(rates, 1, more),
        carried,
        imposed,
        buoyant,
        ledger);
  }

  public LoadCase carrying(double @Nullable [] water, double until) {
    return new LoadCase(until, values, outflows, sources, rates, water, imposed, buoyant, ledger);
  }

  /** These with the sources and rates that a solution turned out to have. */
  public LoadCase settled(double[] allSources, double[] actualRates, Ledger lines) {
    return new LoadCase(
        time, values, outflows, allSources, actualRates, carried, imposed, buoyant, lines);
  }

  /** The right side of the mass balance, or null if it is zero. */
  public double @Nullable [] gains() {
    return carried == null
        ? sources
        : sources == null ? carried : Vectors.plus(carried, 1, sources);
  }

  /** By face unknown: how far the second side's pressure is above the first's; null if nowhere. */
  public double @Nullable [] jumps(Model model) {
    if (model.periodic.isEmpty() || Formula.of(imposed).constant() == 0) {
      return null;
    }
    double[] jumps = new double[values.length];
    for (TraceSpace.Pair pair : model.periodic) {
      double[] from = Selection.centre(model.mesh, pair.first());
      double[] to = Selection.centre(model.mesh, pair.second());
      jumps[model.traces.faceOf[pair.first()] * model.traces.modes.count] =
          imposed.at(to[0], to[1], to[2], time) - imposed.at(from[0], from[1], from[2], time);
    }
    return jumps;
  }

  /** The largest moment of a source or an outflow. */
  public double largestVolume() {
    return Math.max(Vectors.largest(outflows), sources == null ? 0 : Vectors.largest(sources));
  }

  /** Every face with data has its rule on its first side, so the modes need no twist. */
  private void add(
      TraceSpace traces, SideIntegrals integrals, Conditions.Rule rule, boolean nonlinear) {
    // Newton's method takes pressures and leakances point by point, and only volumes from here.
    if (rule.kind() == Conditions.Kind.BARRIER
        || !traces.isFirst(rule.cell(), rule.side())
        || (nonlinear && rule.boundary().flux().isEmpty())) {
      return;
    }
    double[] modes =
        switch (rule.kind()) {
          case PRESSURE -> integrals.pressure(rule, time);
          case LEAKY_DRAIN -> Vectors.scaled(-1, integrals.recharge(rule, time));
          default -> integrals.outflow(rule, time);
        };
    double[] target = rule.kind() == Conditions.Kind.PRESSURE ? values : outflows;
    for (int mode = 0; mode < modes.length; mode++) {
      target[traces.face(rule.cell(), rule.side()) * modes.length + mode] =
          modes[traces.modes.place(mode)];
    }
  }
}
