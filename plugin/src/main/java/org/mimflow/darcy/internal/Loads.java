package org.mimflow.darcy.internal;

import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.Skeleton;

/**
 * What drives the flow at one time, in Legendre modes.
 *
 * @param values by face unknown: the given pressure above the datum
 * @param outflows by face unknown: the given outflow
 * @param sources by cell and mode: sources and wells, or null if there are none
 * @param rates by well
 */
public record Loads(
    double time, double[] values, double[] outflows, double @Nullable [] sources, double[] rates) {
  public static Loads at(Model model, double time) {
    return at(model, time, new CellIntegrals(model).sources(time));
  }

  /** With the materials' sources at hand, which it takes over. */
  public static Loads at(Model model, double time, double @Nullable [] materialSources) {
    double[] rates = model.wells.rates(time);
    double[] sources = materialSources;
    for (int well = 0; well < rates.length; well++) {
      sources = sources == null ? new double[model.mesh.cellCount() * model.subCells] : sources;
      for (Wells.Share share : model.wells.shares(well)) {
        for (int mode = 0; mode < model.subCells; mode++) {
          sources[share.cell() * model.subCells + mode] += rates[well] * share.moments()[mode];
        }
      }
    }
    Loads loads =
        new Loads(
            time,
            new double[model.skeleton.size()],
            new double[model.skeleton.size()],
            sources,
            rates);
    Moments moments = new Moments(model.order, model.fineRule());
    Parallel.forRangeWith(
        model.conditions.rules.size(),
        256,
        () -> {
          SideIntegrals integrals = new SideIntegrals(model, moments);
          return (from, to) ->
              model.conditions.rules.subList(from, to).stream()
                  .filter(rule -> !model.axis.holds(rule))
                  .forEach(rule -> loads.add(model.skeleton, integrals, rule));
        });
    return loads;
  }

  /** These with a multiple of another's sources, wells and outflows added. */
  public Loads plusVolumes(double factor, Loads other) {
    return new Loads(
        time,
        values,
        Vectors.plus(outflows, factor, other.outflows),
        sources == null || other.sources == null
            ? sources
            : Vectors.plus(sources, factor, other.sources),
        Vectors.plus(rates, factor, other.rates));
  }

  /** The largest moment of a source or an outflow. */
  public double largestVolume() {
    return Math.max(Vectors.largest(outflows), sources == null ? 0 : Vectors.largest(sources));
  }

  /** Every face with data has its rule on its first side, so the modes need no twist. */
  private void add(Skeleton skeleton, SideIntegrals integrals, Conditions.Rule rule) {
    if (rule.kind() == Conditions.Kind.BARRIER || !skeleton.isFirst(rule.cell(), rule.side())) {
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
      target[skeleton.face(rule.cell(), rule.side()) * modes.length + mode] =
          modes[skeleton.modes.place(mode)];
    }
  }
}
