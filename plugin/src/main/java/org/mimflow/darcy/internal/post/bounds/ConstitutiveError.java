package org.mimflow.darcy.internal.post.bounds;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;

/**
 * Compares a batch's flux with the one that Darcy's law gives a continuous pressure. One thread
 * uses one.
 */
final class ConstitutiveError {
  /**
   * By cell: the squared energy norms of the difference, of the flux, and of the pressure's
   * gradient.
   */
  record Energies(double[] difference, double[] flux, double[] gradient) {
    Energies(int cells) {
      this(new double[cells], new double[cells], new double[cells]);
    }
  }

  final Metric metric;
  final Contraction contraction;

  /** By reference axis and sample: the gradient that would drive the flux exactly. */
  final double[][] wanted;

  /** After {@link #compare}: the pressure's gradient less the wanted one. */
  final double[][] excess;

  final double[][] scratch;

  private final Flow flow;
  private final PressureNodes nodes;
  private final Lanes lanes;
  private final Quadrature rule;
  private final @Nullable Buoyancy buoyancy;
  private final Table[][] fluxTables;
  private final Table[][] gradientTables;
  private final double[] cellFlux;
  private final double[] local;
  private final double[][] flux;

  ConstitutiveError(Flow flow, PressureNodes nodes, Quadrature rule) {
    Model model = flow.model();
    this.flow = flow;
    this.nodes = nodes;
    this.rule = rule;
    this.lanes = model.lanes;
    this.metric = new Metric(model, lanes, rule);
    this.contraction = new Contraction(lanes);
    this.buoyancy = Buoyancy.actsIn(model) ? new Buoyancy(model, lanes, rule) : null;
    this.fluxTables =
        FlowSampler.fluxTables(model.order, CellSampler.grid(model.dimension, rule.points()));
    this.gradientTables =
        PressureNodes.gradient(model.dimension, nodes.coordinates.length - 1, rule);
    this.cellFlux = new double[flow.space().element().size()];
    this.local = new double[Math.max(cellFlux.length, nodes.perCell) * lanes.width];
    this.flux = new double[model.dimension][metric.samples];
    this.wanted = new double[model.dimension][metric.samples];
    this.excess = new double[model.dimension][metric.samples];
    this.scratch = new double[model.dimension][metric.samples];
  }

  void load(int firstCell, int count) {
    metric.load(firstCell, count);
    for (int lane = 0; lane < count; lane++) {
      flow.restrict(firstCell + lane, cellFlux);
      for (int function = 0; function < cellFlux.length; function++) {
        local[function * lanes.width + lane] = cellFlux[function];
      }
    }
    for (int a = 0; a < flux.length; a++) {
      contraction.apply(fluxTables[a], local, a * cellFlux.length / flux.length, flux[a], 0);
    }
    Metric.times(lanes, metric.resistance, 0, flux, wanted);
    double[][] force = buoyancy == null ? null : buoyancy.evaluate(firstCell, count);
    for (int a = 0; a < flux.length; a++) {
      for (int point = 0, i = 0; point < metric.weights.length; point++) {
        double scale = 1 / metric.weights[point];
        for (int lane = 0; lane < lanes.width; lane++, i++) {
          wanted[a][i] = scale * (wanted[a][i] + (force == null ? 0 : force[a][i]));
        }
      }
    }
  }

  /** Writes the energies of the batch that was loaded. */
  void compare(int firstCell, int count, double[] pressure, Energies energies) {
    nodes.gather(firstCell, count, lanes.width, pressure, local);
    for (int a = 0; a < flux.length; a++) {
      contraction.apply(gradientTables[a], local, 0, excess[a], 0);
    }
    System.arraycopy(
        metric.energy(lanes, metric.conductance, excess, scratch),
        0,
        energies.gradient,
        firstCell,
        count);
    System.arraycopy(
        metric.energy(lanes, metric.resistance, flux, scratch), 0, energies.flux, firstCell, count);
    for (int a = 0; a < flux.length; a++) {
      lanes.subtractMultiple(1, wanted[a], 0, metric.samples, excess[a], 0);
    }
    System.arraycopy(
        metric.energy(lanes, metric.conductance, excess, scratch),
        0,
        energies.difference,
        firstCell,
        count);
  }

  /**
   * By axis of one cell: the energy of the flux in its two highest degrees along it, but never in
   * the constant.
   */
  double[] byAxis(int cell) {
    load(cell, 1);
    int extent = rule.size();
    Table[] toModes = Reduction.integrals(rule, x -> Legendre.duals(extent, x)).onAxes(flux.length);
    double[] energies = new double[flux.length];
    for (int a = 0; a < flux.length; a++) {
      double[] values = new double[metric.weights.length];
      double conductance = 0;
      for (int point = 0; point < values.length; point++) {
        values[point] = wanted[a][point * lanes.width];
        conductance +=
            metric.conductance[Resistance.block(a, a) * metric.samples + point * lanes.width];
      }
      double[] modes = Tensors.apply(toModes, values, 1);
      for (int mode = 0; mode < modes.length; mode++) {
        int[] degrees = Tensors.digits(mode, extent, flux.length);
        double energy =
            Arrays.stream(degrees)
                .asDoubleStream()
                .reduce(conductance * modes[mode] * modes[mode], (part, n) -> part / (2 * n + 1));
        Arrays.setAll(
            energies,
            axis -> energies[axis] + (degrees[axis] >= Math.max(1, extent - 3) ? energy : 0));
      }
    }
    return energies;
  }

  /** Replaces the energies of the cells that one rule does not serve. */
  static void encloseRough(
      Flow flow, PressureNodes nodes, double[] pressure, Caveats caveats, Energies energies) {
    Model model = flow.model();
    int[] cells =
        IntStream.range(0, energies.flux.length)
            .filter(cell -> PiecewiseMetric.serves(flow, cell))
            .toArray();
    Quadrature rule =
        Buoyancy.actsIn(model) ? DataOscillation.rule(model) : Quadrature.gauss(model.order + 2);
    double[] weights = rule.tensorWeights(model.dimension);
    Table[][] slopes = PressureNodes.gradient(model.dimension, model.order + 1, rule);
    Parallel.forRangeWith(
        cells.length,
        4,
        () -> {
          PiecewiseMetric metric = new PiecewiseMetric(flow, caveats);
          FlowSampler sampler =
              new FlowSampler(flow, CellSampler.grid(model.dimension, rule.points()));
          Buoyancy buoyancy =
              Buoyancy.actsIn(model) ? new Buoyancy(model, Lanes.SCALAR, rule) : null;
          double[] local = new double[nodes.perCell];
          return (from, to) -> {
            for (int cell : Arrays.copyOfRange(cells, from, to)) {
              sampler.load(cell);
              nodes.gather(cell, 1, 1, pressure, local);
              double[][] gradient =
                  Arrays.stream(slopes)
                      .map(tables -> Tensors.apply(tables, local, 1))
                      .toArray(double[][]::new);
              double[][] force = buoyancy == null ? new double[0][] : buoyancy.evaluate(cell, 1);
              for (int a = 0; a < force.length; a++) {
                for (int i = 0; i < weights.length; i++) {
                  gradient[a][i] -= force[a][i] / weights[i];
                }
              }
              double[] own = metric.energies(cell, rule, sampler.referenceFlux, gradient);
              energies.difference[cell] = own[PiecewiseMetric.DIFFERENCE];
              energies.flux[cell] = own[PiecewiseMetric.FLUX];
              energies.gradient[cell] = own[PiecewiseMetric.GRADIENT];
            }
          };
        });
  }

  /** The energies of all cells, by one rule. */
  static Energies integrate(Flow flow, PressureNodes nodes, Quadrature rule, double[] pressure) {
    Energies energies = new Energies(flow.model().mesh.cellCount());
    int width = flow.model().lanes.width;
    Parallel.forRangeWith(
        energies.flux.length,
        8 * width,
        () -> {
          ConstitutiveError mismatch = new ConstitutiveError(flow, nodes, rule);
          return (from, to) -> {
            for (int cell = from; cell < to; cell += width) {
              mismatch.load(cell, Math.min(width, to - cell));
              mismatch.compare(cell, Math.min(width, to - cell), pressure, energies);
            }
          };
        });
    return energies;
  }
}
