package org.mimflow.darcy.internal.post.bounds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseVector;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.element.Form;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Bubbles;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.mesh.internal.topology.Stitcher;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.SideGrid;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * The energy of what the spaces cannot represent of the data, cell by cell.
 *
 * <p>For sources and given fluxes it builds a flux of higher degree that makes up the difference
 * exactly. For given pressures it builds a continuous function of higher degree that does.
 */
final class DataOscillation {
  /** The share of what is missed that a correction may itself miss. */
  private static final double UNRESOLVED = 0.2;

  private static final double ROUND_OFF = 1e-13;

  /**
   * By cell: the squared norms of the correcting flux, and of the correcting pressure's gradient.
   */
  final double[] flux;

  final double[] gradient;

  private final Flow flow;
  private final Model model;
  private final Caveats caveats;
  private final RoughCells sources;
  private final CompositeRule.Budget budget;
  private final Quadrature rule;

  /** The Legendre modes along an axis that corrections have. */
  private final int extent;

  DataOscillation(Flow flow, PressureNodes nodes, double[] pressure, Caveats caveats) {
    this.flow = flow;
    this.model = flow.model();
    this.caveats = caveats;
    this.sources = RoughCells.of(model, Properties::source, 0);
    this.budget = sources.enclosingBudget();
    this.rule = rule(model);
    this.extent = rule.size() - 1;
    this.flux = new double[model.mesh.cellCount()];
    this.gradient = new double[flux.length];
    correctFluxes();
    correctPressures(nodes, pressure);
  }

  static Quadrature rule(Model model) {
    return Quadrature.gauss(model.fineRule().size() + 3);
  }

  private void correctFluxes() {
    Map<Integer, List<Conditions.Rule>> open = new HashMap<>();
    for (Conditions.Rule side : model.conditions.rules) {
      if (side.kind() == Conditions.Kind.FLUX && !side.isClosed()) {
        open.computeIfAbsent(side.cell(), cell -> new ArrayList<>()).add(side);
      }
    }
    int[] cells =
        IntStream.range(0, flux.length)
            .filter(cell -> hasSource(cell) || open.containsKey(cell))
            .toArray();
    Parallel.forRangeWith(
        cells.length,
        16,
        () -> {
          FluxCorrector corrector = new FluxCorrector();
          return (from, to) ->
              Arrays.stream(cells, from, to)
                  .forEach(
                      cell ->
                          flux[cell] = corrector.energy(cell, open.getOrDefault(cell, List.of())));
        });
  }

  private boolean hasSource(int cell) {
    return Formula.of(model.medium.of(cell).source()).constant() != 0;
  }

  /** Whether the highest modes have decayed, or all that was missed is round-off. */
  private boolean isResolved(double[] missed, int axes, double size) {
    double tail = 0;
    for (int mode = 0; mode < missed.length; mode++) {
      for (int axis = 0, rest = mode; axis < axes; axis++, rest /= extent) {
        tail = rest % extent >= extent - 2 ? Math.max(tail, Math.abs(missed[mode])) : tail;
      }
    }
    return tail <= UNRESOLVED * Vectors.largest(missed) || tail <= 1e-6 * size;
  }

  /**
   * Works in the raw basis of the default solver, in which each function has one mode as its
   * divergence.
   */
  private final class FluxCorrector {
    private final int dimension = model.dimension;
    private final Metric metric = new Metric(model, Lanes.SCALAR, rule);
    private final Coefficients source =
        new Coefficients(model.medium, metric.source.sampler, kind -> new Field[] {kind.source()});
    private final SideIntegrals sides = new SideIntegrals(model, new Moments(1, rule));
    private final Table moments = Reduction.integrals(rule, x -> Legendre.values(extent, x));
    private final Table duals = Table.at(rule.points(), x -> Legendre.duals(extent, x));

    /** From all moments to those that the solver keeps, by way of sub-cell integrals. */
    private final Table kept =
        Reduction.toMoments(model.order)
            .times(Reduction.fromValues(model.order, model.fineRule()))
            .times(Table.at(model.fineRule().points(), x -> Legendre.duals(extent, x)));

    private final Table padded =
        Table.of(extent, mode -> mode < model.order ? kept.row(mode) : new double[extent]);

    private final PiecewiseMetric piecewise = new PiecewiseMetric(flow, caveats);
    private final PoincareBound rough = new PoincareBound(flow, sources, budget, caveats);
    private boolean resolved;

    double energy(int cell, List<Conditions.Rule> open) {
      if (sources.isRough(cell) || open.stream().anyMatch(rough::isRough)) {
        return rough.energy(cell, open);
      }
      resolved = true;
      metric.load(cell, 1);
      double[] missed =
          missed(model.timesVolume(metric.source.sampler, source.finite("source", 0)), dimension);
      double[][] correction = new double[dimension][metric.samples];
      for (Conditions.Rule side : open) {
        addRamp(side, missed, correction[side.side() / 2]);
      }
      if (!resolved) {
        return rough.energy(cell, open);
      }
      double[] resistances = new double[dimension];
      Arrays.setAll(
          resistances,
          a ->
              Arrays.stream(
                      metric.resistance,
                      Resistance.block(a, a) * metric.samples,
                      (Resistance.block(a, a) + 1) * metric.samples)
                  .sum());
      double[][] bubbles = Bubbles.withDivergence(missed, extent, resistances, rule);
      Arrays.setAll(correction, a -> Vectors.plus(correction[a], 1, bubbles[a]));
      if (model.axis.touches(cell)) {
        model.axis.correct(
            cell, rule, correction, CellSampler.grid(dimension, rule.points()), correction);
      }
      if (PiecewiseMetric.serves(flow, cell)) {
        return piecewise
            .energies(cell, rule, correction, new double[dimension][metric.samples])[
            PiecewiseMetric.FLUX];
      }
      return metric
          .energy(
              Lanes.SCALAR, metric.resistance, correction, new double[dimension][metric.samples])[
          0];
    }

    private double[] missed(double[] density, int axes) {
      double[] all = Tensors.apply(moments.onAxes(axes), density, 1);
      double[] missed = Vectors.plus(all, -1, Tensors.apply(padded.onAxes(axes), all, 1));
      resolved &= isResolved(missed, axes, Vectors.largest(all));
      return missed;
    }

    /**
     * Adds the flux that carries a side's missed outflow, and takes its divergence from what is
     * missed.
     */
    private void addRamp(Conditions.Rule side, double[] missed, double[] component) {
      double[] outflow =
          missed(sides.outflowValues(side, sides.load(side.cell(), side.side()), 0), dimension - 1);
      outflow[0] = 0;
      Table[] tables = duals.onAxes(dimension);
      tables[side.side() / 2] =
          Table.at(rule.points(), x -> new double[] {(x + 2 * (side.side() % 2) - 1) / 2});
      double[] ramp = Tensors.apply(tables, outflow, 1);
      Arrays.setAll(component, i -> component[i] + ramp[i]);
      for (int mode = 0; mode < outflow.length; mode++) {
        int[] degrees = SideGrid.position(dimension, side.side(), mode, extent, 0);
        missed[Tensors.index(degrees, extent)] -= outflow[mode];
      }
    }
  }

  /** Makes the correction continuous, which must leave it much as it is on the given sides. */
  private void tie(
      FormSpace fine,
      BitSet near,
      double[] correction,
      BitSet known,
      List<Conditions.Rule> given,
      double size) {
    Continuity continuity =
        new Continuity(fine, model.medium.piece().subset(near), new DisjointSets(fine.size()));
    int[] cells = near.stream().toArray();
    continuity.jump.ifPresent(cell -> caveats.add(Caveats.HANGING, cells[cell]));
    double[] wanted = correction.clone();
    continuity.fill(known, correction);
    continuity.constrain(correction);
    if (!continuity.hangs) {
      return;
    }
    double allowed =
        UNRESOLVED * model.communicator.max(Vectors.largest(wanted))[0] + ROUND_OFF * size;
    for (Conditions.Rule side : given) {
      for (int i = 0; i < Tensors.power(extent + 1, model.dimension - 1); i++) {
        int node =
            fine.index(
                Arrays.binarySearch(cells, side.cell()),
                Tensors.index(
                    SideGrid.position(model.dimension, side.side(), i, extent + 1, extent),
                    extent + 1));
        if (Math.abs(correction[node] - wanted[node]) > allowed) {
          caveats.add(Caveats.HANGING, side.cell());
        }
      }
    }
  }

  /**
   * The correction is what is missed at finer nodes on the given sides, and zero at all other
   * nodes.
   */
  private void correctPressures(PressureNodes nodes, double[] pressure) {
    double[] fineNodes = Quadrature.lobattoNodes(extent);
    SideIntegrals sides = PressureNodes.sidesAt(flow, fineNodes);
    List<Conditions.Rule> varying =
        nodes.held.stream().filter(side -> Double.isNaN(sides.constantPressure(side))).toList();
    if (!model.communicator.any(!varying.isEmpty())) {
      return;
    }
    BitSet touched = new BitSet();
    varying.forEach(
        side -> Arrays.stream(nodes.onSide(side.cell(), side.side())).forEach(touched::set));
    nodes.continuity.fill(touched, new double[pressure.length]);
    BitSet near = new BitSet();
    // Through hanging nodes it reaches further.
    near.set(0, nodes.continuity.hangs ? flux.length : 0);
    int[] corners = Stitcher.cornerNodes(model.dimension, nodes.coordinates.length - 1);
    for (int i = 0; i < flux.length * corners.length; i++) {
      if (touched.get(nodes.space.index(i / corners.length, corners[i % corners.length]))) {
        near.set(i / corners.length);
      }
    }
    int[] cells = near.stream().toArray();
    FormSpace fine = new FormSpace(nodes.space.mesh().subset(near), Form.POINT, extent);

    Table[] refine =
        Table.at(fineNodes, new MimeticBasis(nodes.coordinates.length - 1)::lagrange)
            .onAxes(model.dimension - 1);
    Table[] toModes =
        Reduction.integrals(rule, x -> Legendre.values(extent, x))
            .times(Table.at(rule.points(), new MimeticBasis(extent)::lagrange))
            .onAxes(model.dimension - 1);
    double size = nodes.size;
    BitSet known = new BitSet();
    DenseVector correction = new DenseVector(fine.size());
    for (Conditions.Rule side : varying) {
      double[] coarse =
          Arrays.stream(nodes.onSide(side.cell(), side.side()))
              .mapToDouble(node -> pressure[node])
              .toArray();
      double[] missed =
          Vectors.plus(
              nodes.givenOn(sides, side, fineNodes, flow.loads().time()),
              -1,
              Tensors.apply(refine, coarse, 1));
      if (sides.composite(side, 0).isPresent()
          || !isResolved(Tensors.apply(toModes, missed, 1), model.dimension - 1, 1e3 * size)) {
        caveats.add("given pressure", side.cell());
      }
      for (int i = 0; i < missed.length; i++) {
        int node =
            fine.index(
                Arrays.binarySearch(cells, side.cell()),
                Tensors.index(nodes.position(side.side(), i, extent + 1), extent + 1));
        correction.set(node, missed[i]);
        known.set(node);
      }
    }
    tie(fine, near, correction.getData(), known, varying, size);
    Table[][] slopes = PressureNodes.gradient(model.dimension, extent, rule);
    Parallel.forRangeWith(
        cells.length,
        16,
        () -> {
          Metric metric = new Metric(model, Lanes.SCALAR, rule);
          PiecewiseMetric piecewise = new PiecewiseMetric(flow, caveats);
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              metric.load(cells[i], 1);
              double[] local = fine.restrict(correction, i);
              double[][] slope =
                  Arrays.stream(slopes)
                      .map(tables -> Tensors.apply(tables, local, 1))
                      .toArray(double[][]::new);
              double[][] zeros = new double[model.dimension][metric.samples];
              gradient[cells[i]] =
                  PiecewiseMetric.serves(flow, cells[i])
                      ? piecewise.energies(cells[i], rule, zeros, slope)[PiecewiseMetric.GRADIENT]
                      : metric.energy(Lanes.SCALAR, metric.conductance, slope, zeros)[0];
            }
          };
        });
  }
}
