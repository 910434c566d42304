package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;

/**
 * The conditions of one load case, at the nodes of the network's sides.
 *
 * <p>A seepage face caps each node's head at its height. The node is held there while water leaves
 * it, and is else free: a complementarity condition, met by projection.
 */
final class Sides {
  /** A side's leak at low order and at high, or the outflow that it is given. */
  private record Side(int first, double[] outflows, List<Leak> leaks) {}

  /**
   * The unknowns whose head is given. Coarse sides of hanging faces, which are no unknowns, are
   * among them.
   */
  final BitSet given = new BitSet();

  /** Those that are held only to fix a free part's constant. */
  final BitSet pinned = new BitSet();

  final BitSet capped = new BitSet();

  /** By unknown of the faces: its given head or its cap. */
  private final double[] heads;

  private final Map<Integer, List<Side>> sides = new HashMap<>();
  private final BitSet bounded = new BitSet();
  private final Network network;
  private final CutBack cutBack;
  private final SideIntegrals data;
  private final double time;

  Sides(Network network, CutBack cutBack, PressureConstraints constraints, LoadCase loads) {
    Model model = network.model.at(loads.time());
    this.network = network;
    this.cutBack = cutBack;
    this.time = loads.time();
    this.heads = new double[model.traces.size()];
    this.data = new SideIntegrals(model, new Moments(model.order, model.fineRule()));
    int count = network.grid.perSide;
    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() != Conditions.Kind.BARRIER
          && model.traces.isFirst(rule.cell(), rule.side())
          && !model.axis.holds(rule)) {
        add(rule, model.traces.face(rule.cell(), rule.side()) * count, loads);
      }
    }
    constraints.fixed.stream()
        .filter(unknown -> !constraints.given.get(unknown / count))
        .forEach(pinned::set);
    given.or(pinned);
    model.traces.hanging.coarse.stream()
        .forEach(face -> given.set(face * count, (face + 1) * count));
  }

  private void add(Conditions.Rule rule, int start, LoadCase loads) {
    Model model = network.model;
    int count = network.grid.perSide;
    int first = network.grid.first(rule.side());
    Table fromMoments = Reduction.fromMoments(model.order, model.order);
    double[] moments = new double[count];
    for (int mode = 0; mode < count; mode++) {
      moments[model.traces.modes.place(mode)] = loads.outflows()[start + mode];
    }
    bounded.set(rule.cell());
    boolean leaky = rule.kind() != Conditions.Kind.FLUX && rule.boundary().leakance().isPresent();
    sides
        .computeIfAbsent(rule.cell(), unused -> new ArrayList<>())
        .add(
            new Side(
                first,
                Tensors.apply(fromMoments.onAxes(model.dimension - 1), moments, 1),
                leaky
                    ? List.of(leak(rule, network.sideNodal), leak(rule, network.sideFine))
                    : List.of()));
    if (!leaky && rule.kind() == Conditions.Kind.PRESSURE) {
      given.set(start, start + count);
      System.arraycopy(
          Tensors.apply(
              Reduction.toMoments(model.order).transpose().onAxes(model.dimension - 1),
              data.pressure(rule, time),
              1),
          0,
          heads,
          start,
          count);
    } else if (!leaky && rule.kind() == Conditions.Kind.SEEPAGE) {
      double[] levels = levels(rule, sampler(rule, network.sideNodal));
      for (int i = 0; i < count; i++) {
        double height = network.relief.height(rule.cell(), first + i);
        heads[start + i] = Math.max(Leak.at(levels, i), height);
        (Leak.at(levels, i) >= height ? given : capped).set(start + i);
      }
    }
  }

  private double[][] grid(Conditions.Rule rule, Sampling sampling) {
    return CellSampler.sideGrid(network.model.dimension, rule.side(), sampling.coordinates);
  }

  private CellSampler sampler(Conditions.Rule rule, Sampling sampling) {
    return sampling.isNodal
        ? data.load(rule, grid(rule, sampling))
        : data.load(rule.cell(), rule.side());
  }

  private double[] levels(Conditions.Rule rule, CellSampler sampler) {
    return Leak.heads(
        data,
        network.model.datum,
        "pressure",
        rule.boundary().pressure(),
        Double.NEGATIVE_INFINITY,
        sampler,
        time);
  }

  private Leak leak(Conditions.Rule rule, Sampling sampling) {
    Model model = network.model;
    double[] conductances = Leak.weights(sampling, network.sideFine, data.conductanceDensity(rule));
    CellSampler sampler = sampler(rule, sampling);
    double[] levels = levels(rule, sampler);
    double[] floors =
        Leak.heads(
            data,
            model.datum,
            "floor",
            rule.boundary().floor(),
            Double.NEGATIVE_INFINITY,
            sampler,
            time);
    if (rule.boundary().isSeepage()) {
      // Above open water it is a drain at its own height.
      double[] heights =
          Elevations.reader(model, grid(rule, sampling), model.datum.level())
              .apply(rule.cell())
              .heights();
      double[] lowest = floors;
      double[] open = levels;
      floors =
          IntStream.range(0, heights.length)
              .mapToDouble(i -> Leak.at(open, i) >= heights[i] ? Leak.at(lowest, i) : heights[i])
              .toArray();
      levels =
          IntStream.range(0, heights.length)
              .mapToDouble(i -> Math.max(Leak.at(open, i), heights[i]))
              .toArray();
    }
    return new Leak(
        sampling,
        network.grid.first(rule.side()),
        conductances,
        levels,
        floors,
        Leak.heads(
            data, model.datum, "", Optional.empty(), Double.POSITIVE_INFINITY, sampler, time));
  }

  /** Gives heads their given values, and keeps them under their caps. */
  void project(double[] x) {
    given.stream().forEach(unknown -> x[unknown] = heads[unknown]);
    capped.stream().forEach(unknown -> x[unknown] = Math.min(x[unknown], heads[unknown]));
  }

  /** The unknowns that Newton's step leaves alone. */
  BitSet held(double[] x, double[] residual) {
    BitSet held = (BitSet) given.clone();
    capped.stream()
        .filter(unknown -> x[unknown] >= heads[unknown] && residual[unknown] <= 0)
        .forEach(held::set);
    return held;
  }

  void add(Element element, Fringe fringe) {
    for (Side side :
        bounded.get(element.cell) ? requireNonNull(sides.get(element.cell)) : List.<Side>of()) {
      for (int i = 0; i < side.outflows.length; i++) {
        cutBack.add(element, side.first + i, -side.outflows[i], false);
      }
      if (!side.leaks.isEmpty()) {
        side.leaks.get(element.scheme.isHighOrder() ? 1 : 0).add(0, element, fringe);
      }
    }
  }
}
