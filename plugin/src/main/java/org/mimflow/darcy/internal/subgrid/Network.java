package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.mimflow.darcy.Retention;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.util.Memory;

/**
 * What a model's network is at all times: its numbering, and with a water table its heights and
 * soils.
 */
public final class Network {
  /**
   * Below this many operations in a pass over the cells, the vector kernels cost more than they
   * save.
   */
  private static final double VECTORS_FROM = 3e7;

  /** The places at which a given head is read for the scale. */
  private static final int PLACES = 1024;

  public final Model model;
  public final SubGrid grid;
  public final SubFaces faces;
  public final NodeTerms terms;
  public final Lanes lanes;
  public final int cells;
  public final boolean drains;
  public final boolean plan;

  /** That of a cell's {@link #fine} sampling. */
  public final Quadrature rule;

  /** Of a cell, and of a side: the nodes, and the points of a fine rule. */
  public final Sampling nodal;

  public final Sampling fine;
  public final Sampling sideNodal;
  public final Sampling sideFine;

  /** The scale of heads: the model's height, or in a plan view the aquifer's. */
  public final double height;

  /** A head at which all ground is wet. */
  public final double summit;

  public final Relief relief;

  /** A cell's nodes, in whole registers. */
  public final int paddedNodes;

  /** By kind of material. */
  final Soil[] soils;

  /** In a plan view, {@code initial} may be the only head that tells the aquifer's scale. */
  public Network(Model model, double[] initial) {
    this.model = model;
    this.cells = model.mesh.cellCount();
    this.grid = new SubGrid(model.dimension, model.order);
    Memory.require(
        8.0 * cells * (3.0 * grid.nodes * grid.nodes + 40 * grid.links),
        "a nonlinear model of this size");
    this.faces = new SubFaces(model, grid);
    this.terms = new NodeTerms(model, grid);
    this.lanes =
        cells * Math.pow(grid.links + grid.nodes, 3) > VECTORS_FROM && grid.order > 1
            ? Lanes.widest()
            : Lanes.SCALAR;
    this.paddedNodes = (grid.nodes + lanes.width - 1) & -lanes.width;
    this.drains = model.problem.waterTable();
    this.plan = model.problem.isPlanView();
    this.nodal = Sampling.ofNodes(grid, model.dimension);
    this.sideNodal = Sampling.ofNodes(grid, model.dimension - 1);
    // At order 1 the head is one number in a cell, and two points along an axis are of order 4 in
    // the data.
    this.rule =
        model.order > 1
            ? model.fineRule()
            : Quadrature.gauss(model.dimension * model.mesh.geometryOrder());
    this.fine = Sampling.of(rule, model.order, model.dimension);
    this.sideFine = Sampling.of(model.fineRule(), model.order, model.dimension - 1);
    Map<Retention, Soil> known = new HashMap<>();
    this.soils =
        model.medium.properties().stream()
            .map(kind -> known.computeIfAbsent(kind.retention(), Soil::of))
            .toArray(Soil[]::new);
    this.relief = new Relief(model, grid);
    double[] heights = relief.range();
    double[] ends =
        model.communicator.max(
            -heights[0], heights[1], plan ? highestHead(initial) : Double.NEGATIVE_INFINITY);
    double range = ends[0] + Math.max(ends[1], ends[2]);
    this.height = !drains ? Double.POSITIVE_INFINITY : range > 0 ? range : 1;
    this.summit = !drains ? 0 : ends[1] + (plan ? height : 0);
  }

  private double highestHead(double[] initial) {
    DoubleStream given =
        Inputs.of(model.problem).stream()
            .filter(input -> input.key().equals("pressure"))
            .flatMapToDouble(
                input ->
                    input.places(model.medium, PLACES).stream()
                        .mapToDouble(
                            at ->
                                input.formula().at(at[0], at[1], at[2], 0) - model.datum.level()));
    return DoubleStream.concat(given, Arrays.stream(initial))
        .filter(Double::isFinite)
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** Room for so many numbers in each cell. */
  public double[] byCell(int count) {
    return new double[Memory.length((double) cells * count, "the model")];
  }

  public Soil soil(int cell) {
    return soils[model.medium.kinds()[cell]];
  }
}
