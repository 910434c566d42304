package org.mimflow.darcy.internal.nonlinear;

import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;

/**
 * The water that each sub-cell holds: the specific yield times the saturation, plus the storage
 * times the saturation's integral over the head. In a plan view the saturated thickness stands for
 * the saturation in the first.
 */
final class Storage {
  private final Network network;

  /** By cell: the densities at the fine points, and the sub-cells' parts. */
  private record Pores(double[] densities, double[] parts) {}

  private final Pores[] yields;
  private final Pores[] elastic;
  private final IntFunction<Elevations> elevations;

  Storage(Network network) {
    this.network = network;
    this.yields = pores(CellIntegrals.Role.SPECIFIC_YIELD, Properties::specificYield);
    this.elastic = pores(CellIntegrals.Role.STORAGE, Properties::storage);
    this.elevations = network.elevations(network.fine);
  }

  private Pores[] pores(CellIntegrals.Role role, Function<Properties, Field> property) {
    IntFunction<double[]> densities =
        new CellIntegrals(network.model).densities(role, property, cell -> true, 0);
    return IntStream.range(0, network.cells)
        .mapToObj(densities)
        .map(density -> new Pores(density, Leak.weights(network.nodal, network.fine, density)))
        .toArray(Pores[]::new);
  }

  boolean isIn(int cell) {
    return yields(cell) || Vectors.largest(elastic[cell].parts) > 0;
  }

  boolean yields(int cell) {
    return Vectors.largest(yields[cell].parts) > 0;
  }

  /** Sets what the element stores, and adds a multiple of its slope to the Jacobian. */
  void add(Element element, double factor) {
    int cell = element.cell;
    element.stored = new double[network.grid.subCells];
    Soil soil = network.soil(cell);
    if (yields(cell)) {
      boolean smooth = element.scheme == Scheme.SPECTRAL;
      add(
          element,
          factor,
          smooth,
          yields[cell],
          (i, s, layer) ->
              network.plan
                  ? thickness(s, layer)
                  : smooth
                      ? new double[] {saturation(soil, s), s < 0 ? soil.saturationSlope(s) : 0}
                      : meanSaturation(cell, i, s));
    }
    if (Vectors.largest(elastic[cell].parts) > 0) {
      add(
          element,
          factor,
          element.scheme.isHighOrder(),
          elastic[cell],
          (i, s, layer) ->
              element.scheme == Scheme.SATURATED ? new double[] {s, 1} : squeezed(soil, s));
    }
  }

  /** What unit pore volume holds at a point, and its slope. */
  private interface Curve {
    double[] at(int point, double s, double layer);
  }

  private void add(Element element, double factor, boolean fine, Pores pores, Curve curve) {
    Sampling sampling = fine ? network.fine : network.nodal;
    double[] weights = fine ? pores.densities : pores.parts;
    double[] values = sampling.heads(element.heads, 0);
    double[] slopes = new double[values.length];
    Elevations ground =
        !network.drains
            ? new Elevations(slopes.clone(), slopes.clone())
            : fine ? elevations.apply(element.cell) : network.relief(element.cell).nodes();
    for (int i = 0; i < values.length; i++) {
      double[] held = curve.at(i, values[i] - ground.heights()[i], ground.layers()[i]);
      values[i] = weights[i] * held[0];
      slopes[i] = factor * weights[i] * held[1];
    }
    element.stored = Vectors.plus(element.stored, 1, sampling.integrals(values));
    element.addSlopes(sampling, 0, slopes);
  }

  /** Over a sub-cell's height, with the water in it at rest. */
  private double[] meanSaturation(int cell, int node, double s) {
    Soil soil = network.soil(cell);
    Relief relief = network.relief(cell);
    double head = s + relief.nodes().heights()[node];
    double below = head - relief.floors()[node];
    double above = head - relief.ceilings()[node];
    return above > 0
        ? new double[] {1, 0}
        : new double[] {
          (water(soil, below) - water(soil, above)) / (below - above),
          (saturation(soil, below) - (above == 0 ? 0 : saturation(soil, above))) / (below - above)
        };
  }

  private static double saturation(Soil soil, double s) {
    return s >= 0 ? 1 : soil.saturation(s);
  }

  /** The saturation's integral from s = 0. */
  private static double water(Soil soil, double s) {
    return s >= 0 ? s : soil.water(s) - soil.water(0);
  }

  /** Keeps a cell's part of a vector within what each sub-cell can hold. */
  void clip(int cell, double[] water) {
    for (int node = 0, at = cell * network.grid.subCells;
        node < network.grid.subCells;
        node++, at++) {
      double squeezed = elastic[cell].parts[node];
      double pores = yields[cell].parts[node];
      double layer = network.plan ? network.relief(cell).nodes().layers()[node] : 1;
      double most = squeezed > 0 ? Double.POSITIVE_INFINITY : pores == 0 ? 0 : pores * layer;
      water[at] =
          Math.max(
              squeezed * water(network.soil(cell), -Double.MAX_VALUE), Math.min(most, water[at]));
    }
  }

  /** What a sub-cell holds at a head, at low order, and its slope. */
  double[] held(int cell, int node, double head) {
    Elevations ground = network.relief(cell).nodes();
    double s = head - ground.heights()[node];
    double[] squeezed = Vectors.scaled(elastic[cell].parts[node], squeezed(network.soil(cell), s));
    return Vectors.plus(
        squeezed,
        yields[cell].parts[node],
        network.plan ? thickness(s, ground.layers()[node]) : meanSaturation(cell, node, s));
  }

  private static double[] thickness(double s, double layer) {
    return new double[] {Math.max(0, Math.min(s, layer)), s >= 0 && s <= layer ? 1 : 0};
  }

  private static double[] squeezed(Soil soil, double s) {
    return new double[] {water(soil, s), saturation(soil, s)};
  }
}
