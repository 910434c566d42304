package org.mimflow.darcy.internal.nonlinear;

import java.util.BitSet;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.darcy.internal.soil.Ground;
import org.mimflow.darcy.internal.soil.SampledGround;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.SmoothStep;

/**
 * The water that each sub-cell holds: the specific yield times the saturation, plus the storage
 * times the saturation's integral over the head. In a plan view the saturated thickness stands for
 * the saturation in the first.
 */
final class Storage {
  /** Water falls freely from this gradient on, and no longer below the next. */
  private static final double FREE = 0.75;

  private static final double HELD = 0.5;

  /** It then fills a sub-cell down to this share of the way from its node to its floor. */
  private static final double FULL = 0.01;

  private final Network network;

  /**
   * By cell and sub-cell: where water falls freely under a sharp table, and so is at s = 0 all
   * through.
   */
  final BitSet falling = new BitSet();

  /** The heads at the start of the step. */
  private double[] start = {};

  /**
   * The densities at the fine points and the sub-cells' parts, through all cells; and the cells
   * that have any.
   */
  private record Pores(double[] densities, double[] parts, BitSet cells) {}

  private final Pores yields;
  private final Pores elastic;
  private final SampledGround sampled;
  private final Relief relief;
  private final int count;

  Storage(Network network) {
    this.network = network;
    this.relief = network.relief;
    this.count = network.grid.subCells;
    this.yields = pores(CellIntegrals.Role.SPECIFIC_YIELD, Properties::specificYield);
    this.elastic = pores(CellIntegrals.Role.STORAGE, Properties::storage);
    this.sampled = new SampledGround(network.model, network.fine.coordinates);
  }

  private Pores pores(CellIntegrals.Role role, Function<Properties, Field> property) {
    double[] densities =
        new CellIntegrals(network.model, network.rule)
            .densities(role, property, IntStream.range(0, network.cells).toArray(), 0);
    double[] parts = Leak.weights(network.nodal, network.fine, densities);
    BitSet cells = new BitSet();
    IntStream.range(0, parts.length).filter(i -> parts[i] > 0).forEach(i -> cells.set(i / count));
    return new Pores(densities, parts, cells);
  }

  boolean isIn(int cell) {
    return yields(cell) || elastic.cells.get(cell);
  }

  boolean yields(int cell) {
    return yields.cells.get(cell);
  }

  /** Starts a step. */
  void begin(double[] heads) {
    start = heads;
    mark(heads, false, gradient -> gradient < HELD);
  }

  /** Marks where water has come to fall freely, and returns whether that is news. */
  boolean review(double[] heads) {
    return network.model.communicator.any(mark(heads, true, gradient -> gradient > FREE));
  }

  /**
   * A sub-cell is marked only if it was full at the start of the step, and unmarked if full or
   * empty, since it held the same either way.
   */
  private boolean mark(double[] heads, boolean falls, DoublePredicate test) {
    boolean changed = false;
    for (int cell = 0;
        network.drains && !network.plan && start.length > 0 && cell < network.cells;
        cell++) {

      int[] unknowns = network.faces.of(cell);
      for (int node = 0; network.soil(cell).isSharp() && node < network.grid.subCells; node++) {
        int below = relief.below(cell, node);
        int place = cell * network.grid.subCells + node;
        if (falling.get(place) != falls
            && !isPartial(cell, node, start[unknowns[node]])
            && (!falls
                || (start[unknowns[node]] > relief.floor(cell, node)
                    && isPartial(cell, node, heads[unknowns[node]])))
            && test.test(
                Relief.gradient(
                    heads[unknowns[node]] - heads[unknowns[below]],
                    relief.height(cell, node) - relief.height(cell, below)))) {
          falling.set(place, falls);
          changed = true;
        }
      }
    }
    return changed;
  }

  private boolean isPartial(int cell, int node, double head) {
    return head > relief.floor(cell, node) && head < relief.ceiling(cell, node);
  }

  /** Sets what the element stores, and adds a multiple of its slope to the Jacobian. */
  void add(Element element, double factor) {
    int cell = element.cell;

    Soil soil = network.soil(cell);
    if (yields(cell) && (network.plan || element.scheme == Scheme.SPECTRAL)) {
      add(
          element,
          factor,
          element.scheme == Scheme.SPECTRAL,
          yields,
          (s, layer) ->
              network.plan
                  ? thickness(s, layer)
                  : new double[] {saturation(soil, s), s < 0 ? soil.saturationSlope(s) : 0});
    } else if (yields(cell)) {
      addSubCells(element, factor);
    }
    if (elastic.cells.get(cell)) {
      add(
          element,
          factor,
          element.scheme.isHighOrder(),
          elastic,
          (s, layer) ->
              element.scheme == Scheme.SATURATED ? new double[] {s, 1} : squeezed(soil, s));
    }
  }

  /** What unit pore volume holds at a point, and its slope. */
  private interface Curve {
    double[] at(double s, double layer);
  }

  private void add(Element element, double factor, boolean fine, Pores pores, Curve curve) {
    Sampling sampling = fine ? network.fine : network.nodal;
    double[] weights = fine ? pores.densities : pores.parts;
    double[] values = sampling.heads(element.heads, 0, element.values);
    double[] slopes = element.slopes;
    int cell = element.cell;
    Ground ground = network.drains && fine ? sampled.with(cell) : null;
    for (int i = 0, at = cell * sampling.points; i < sampling.points; i++, at++) {
      double[] held =
          !network.drains
              ? curve.at(values[i], 0)
              : ground != null
                  ? curve.at(values[i] - ground.height(at), ground.layer(cell, at))
                  : curve.at(values[i] - relief.height(cell, i), relief.layer(cell, i));
      values[i] = weights[at] * held[0];
      slopes[i] = factor * weights[at] * held[1];
    }
    Lanes.SCALAR.subtractMultiple(
        -1, sampling.integrals(values, element.parts), 0, count, element.stored, 0);
    element.addSlopes(sampling, 0);
  }

  private void addSubCells(Element element, double factor) {
    int cell = element.cell;

    for (int node = 0; node < count; node++) {
      double[] mean =
          meanSaturation(cell, node, element.heads[node], element.heads[relief.below(cell, node)]);
      double volume = yields.parts[cell * count + node];
      element.stored[node] = volume * mean[0];
      element.slopes[node] = factor * (volume * mean[1]);
      element.byBelow[node] = factor * (volume * mean[2]);
    }
    element.addSlopes(network.nodal, 0);
  }

  /**
   * A sub-cell's, and its slopes by its head and that of the node below. Water at rest fills it
   * from its floor to its ceiling. In a soil, water that falls has the pressure heads that {@link
   * Relief#mobility} gives its link, so it holds what goes with its flow. Under a sharp table that
   * would make the storage too steep for Newton's method, so a sub-cell is marked as {@link
   * #falling} instead.
   */
  private double[] meanSaturation(int cell, int node, double head, double headBelow) {
    Soil soil = network.soil(cell);

    double height = relief.height(cell, node);
    double fall = height - relief.height(cell, relief.below(cell, node));
    double gradient = soil.isSharp() ? 0 : Relief.gradient(head - headBelow, fall);
    double shift = SmoothStep.at(gradient);

    double lowShift = relief.ceiling(cell, node) - height;
    double highShift =
        (1 + Relief.LEAST_SPAN) * (relief.ceiling(cell, node) - relief.floor(cell, node))
            - (height - relief.floor(cell, node));
    double full =
        falling.get(cell * network.grid.subCells + node)
            ? height - FULL * (height - relief.floor(cell, node))
            : relief.ceiling(cell, node);
    double low = head - full + shift * lowShift;
    double high = head - relief.floor(cell, node) + shift * highShift;
    if (low > 0) {
      return new double[] {1, 0, 0};
    }
    double mean = (water(soil, high) - water(soil, low)) / (high - low);
    double byHigh = (saturation(soil, high) - mean) / (high - low);
    double byLow = (mean - (low == 0 ? 0 : saturation(soil, low))) / (high - low);
    double byDrop =
        fall == 0 ? 0 : (byHigh * highShift + byLow * lowShift) * SmoothStep.slope(gradient) / fall;
    return new double[] {mean, byHigh + byLow + byDrop, -byDrop};
  }

  private static double saturation(Soil soil, double s) {
    return s >= 0 ? 1 : soil.saturation(s);
  }

  /** The saturation's integral from s = 0. */
  private static double water(Soil soil, double s) {
    return s >= 0 ? s : soil.water(s) - soil.water(0);
  }

  /** Keeps a cell's part of a vector from being less than each sub-cell holds when it is dry. */
  void clip(int cell, double[] water) {
    for (int node = 0, at = cell * network.grid.subCells;
        node < network.grid.subCells;
        node++, at++) {
      water[at] =
          Math.max(elastic.parts[at] * water(network.soil(cell), -Double.MAX_VALUE), water[at]);
    }
  }

  /** What a sub-cell holds at low order, at its head and that of the node below. */
  double held(int cell, int node, double head, double headBelow) {
    double s = head - relief.height(cell, node);
    return elastic.parts[cell * count + node] * water(network.soil(cell), s)
        + yields.parts[cell * count + node]
            * (network.plan
                    ? thickness(s, relief.layer(cell, node))
                    : meanSaturation(cell, node, head, headBelow))
                [0];
  }

  private static double[] thickness(double s, double layer) {
    return new double[] {Math.max(0, Math.min(s, layer)), s >= 0 && s <= layer ? 1 : 0};
  }

  private static double[] squeezed(Soil soil, double s) {
    return new double[] {water(soil, s), saturation(soil, s)};
  }
}
