package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.Ledger;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.space.FormSpace;

/** A solution of one {@link Stage}, whose faces balance. Its vectors are by cell and sub-cell. */
public final class State {
  /** A node is dry from this suction on, over the height of its link. */
  private static final double SUCTION = 0.05;

  final Equations.Point point;
  final Stage stage;
  private final Network network;
  private @Nullable LoadCase settled;
  private final Equations.Setting setting;

  State(Equations equations, Equations.Point point, Stage stage) {
    this.point = point;
    this.stage = stage;
    this.network = equations.network;
    this.setting = equations.setting(stage.loads());
    Balance balance = new Balance(equations, point, setting.sides());
    balance.matchFaces();
    if (stage.factor() == 0) {
      balance.route();
    }
  }

  private double[] bySubCell(Function<Element, double[]> values) {
    int count = network.grid.subCells;
    double[] all = new double[network.cells * count];
    for (Element element : point.elements()) {
      System.arraycopy(values.apply(element), 0, all, element.cell * count, count);
    }
    return all;
  }

  /** Of all nodes, to start another solve from. */
  public double[] heads() {
    return point.heads();
  }

  public double[] stored() {
    return bySubCell(element -> element.stored);
  }

  /** The rate at which the flows and sources fill each sub-cell. */
  public double[] uptake() {
    return bySubCell(element -> Vectors.plus(element.gains, -1, element.outflows));
  }

  /** The Legendre coefficients of the pressure above the datum. */
  public double[] pressures() {
    return Tensors.apply(
        Reduction.fromMoments(network.grid.order, network.grid.order)
            .transpose()
            .onAxes(network.grid.dimension),
        bySubCell(element -> element.heads),
        1);
  }

  /** From the sub-cells' parts to each cell's moments. */
  public double[] moments(double[] parts) {
    return Tensors.apply(
        Reduction.toMoments(network.grid.order).onAxes(network.grid.dimension), parts, 1);
  }

  /** The outflow through any side, numbered {@code sides * cell + side}. */
  public IntToDoubleFunction outflows() {
    SubGrid grid = network.grid;
    int sides = 2 * grid.dimension;
    return side ->
        -Arrays.stream(
                point.elements()[side / sides].outflows,
                grid.first(side % sides),
                grid.first(side % sides + 1))
            .sum();
  }

  /** The loads as they turned out, with exchanges, and with what was cut back. */
  public LoadCase loads() {
    settled = settled == null ? settle() : settled;
    return settled;
  }

  private LoadCase settle() {
    Problem problem = network.model.problem;
    List<Map<Integer, Double>> wells =
        lines(problem.wells().size(), element -> element.wells, element -> element.fromWells);
    double[] rates = stage.loads().rates().clone();
    double[] met =
        network.model.communicator.sum(
            wells.stream()
                .mapToDouble(line -> line.values().stream().mapToDouble(inflow -> inflow).sum())
                .toArray());
    // A rate that is met keeps its digits.
    IntStream.range(0, met.length)
        .filter(well -> Math.abs(met[well] - rates[well]) > 1e-13 * Math.abs(rates[well]))
        .forEach(well -> rates[well] = met[well]);
    return stage
        .loads()
        .settled(
            moments(bySubCell(element -> element.gains)),
            rates,
            new Ledger(
                wells,
                lines(
                    problem.exchanges().size(),
                    element -> element.exchanges,
                    element -> element.fromExchanges)));
  }

  private List<Map<Integer, Double>> lines(
      int count, Function<Element, int[]> entries, Function<Element, double[]> inflows) {
    List<Map<Integer, Double>> lines =
        Stream.<Map<Integer, Double>>generate(TreeMap::new).limit(count).toList();
    for (Element element : point.elements()) {
      for (int i = 0; i < entries.apply(element).length; i++) {
        lines
            .get(entries.apply(element)[i])
            .merge(element.cell, inflows.apply(element)[i], Double::sum);
      }
    }
    return lines;
  }

  Flow flow(Discretization discretization, FormSpace space, double time, Effort effort) {
    SubGrid grid = network.grid;
    Function<Element, double[]> divergence =
        element -> stage.factor() == 0 ? element.gains : element.outflows;
    double[][] flows = new double[network.cells][];
    Parallel.forRangeWith(
        network.cells,
        16,
        () -> {
          CellFlux.Worker worker = setting.flux().new Worker();
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              Element solved = point.elements()[cell];
              Element again =
                  solved.flux.length > 0
                      ? solved
                      : new Element(grid, cell, solved.scheme, solved.heads, false);
              if (again.flux.length == 0) {
                worker.evaluate(again, Fringe.LAST, true);
              }
              flows[cell] = again.flux.clone();
              Balance.match(grid, solved, divergence.apply(solved), flows[cell]);
            }
          };
        });
    double[] flux = new double[space.size()];
    for (int cell = 0; cell < flows.length; cell++) {
      for (int link = 0; link < grid.links; link++) {
        flux[space.index(cell, link)] = space.sign(cell, link) * flows[cell][link];
      }
    }
    return new Flow(
        discretization,
        loads().carrying(null, time),
        space,
        flux,
        pressures(),
        moments(bySubCell(divergence)),
        effort);
  }

  /**
   * By cell: what flows down from wet nodes to dry ones under a sharp table, faster than it could
   * fall.
   */
  double[] hanging() {
    double[] flows = new double[network.cells];
    for (Element element : point.elements()) {
      boolean sharp =
          network.drains
              && !network.plan
              && network.soil(element.cell).isSharp()
              && element.flux.length > 0;
      for (int link = 0; sharp && link < network.grid.links; link++) {
        Relief relief = network.relief(element.cell);
        double fall = relief.falls()[link];
        int high = fall > 0 ? network.grid.lower[link] : network.grid.upper[link];
        int low = network.grid.lower[link] + network.grid.upper[link] - high;
        double[] heights = relief.nodes().heights();
        boolean hangs =
            element.heads[high] > heights[high]
                && element.heads[low] < heights[low] - SUCTION * Math.abs(fall)
                && Math.abs(fall) > relief.spans()[link];
        flows[element.cell] += hangs ? Math.abs(element.flux[link]) : 0;
      }
    }
    return flows;
  }
}
