package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.Ledger;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.subgrid.CellFlows;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Scheme;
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
  private final CellFlows flows;
  private final Scheme[] schemes;

  State(Equations equations, Equations.Point point, Stage stage) {
    this.point = point;
    this.stage = stage;
    this.network = equations.network;
    this.setting = equations.setting(stage.loads());
    this.flows = point.flows();
    this.schemes = equations.schemes.clone();
    Balance balance = new Balance(equations, point, setting);
    balance.matchFaces();
    if (stage.factor() == 0) {
      balance.route();
    }
  }

  /** Of all nodes, to start another solve from. */
  public double[] heads() {
    return point.heads();
  }

  public double[] stored() {
    return flows.stored.clone();
  }

  /** The rate at which the flows and sources fill each sub-cell. */
  public double[] uptake() {
    return Vectors.plus(flows.subCellGains(), -1, flows.subCellOutflows());
  }

  /** The Legendre coefficients of the pressure above the datum. */
  public double[] pressures() {
    return Tensors.apply(
        Reduction.fromMoments(network.grid.order, network.grid.order)
            .transpose()
            .onAxes(network.grid.dimension),
        Arrays.copyOfRange(heads(), network.model.traces.size(), heads().length),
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
                flows.outflows,
                side / sides * grid.nodes + grid.first(side % sides),
                side / sides * grid.nodes + grid.first(side % sides + 1))
            .sum();
  }

  /** The loads as they turned out, with exchanges, and with what was cut back. */
  public LoadCase loads() {
    settled = settled == null ? settle() : settled;
    return settled;
  }

  private LoadCase settle() {
    Sources sources = setting.sources();
    List<Inflows> wells = sources.byWell(flows);
    double[] rates = stage.loads().rates().clone();
    double[] met =
        network.model.communicator.sum(wells.stream().mapToDouble(Inflows::total).toArray());
    // A rate that is met keeps its digits.
    IntStream.range(0, met.length)
        .filter(well -> Math.abs(met[well] - rates[well]) > 1e-13 * Math.abs(rates[well]))
        .forEach(well -> rates[well] = met[well]);
    return stage
        .loads()
        .settled(
            moments(flows.subCellGains()),
            rates,
            new Ledger(wells, sources.beds.byExchange(flows.fromBeds)));
  }

  Flow flow(Discretization discretization, FormSpace space, double time, Effort effort) {
    SubGrid grid = network.grid;
    double[] divergence = stage.factor() == 0 ? flows.subCellGains() : flows.subCellOutflows();
    double[] flux = new double[space.size()];
    Parallel.forRangeWith(
        network.cells,
        1 + 1024 / grid.links,
        () -> {
          CellFlux.Worker worker = setting.flux().new Worker(Fringe.LAST);
          Element element = new Element(network);
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              if (flows.hasFlux[cell]) {
                for (int link = 0; link != grid.links; link++) {
                  element.flux[link] = flows.flux(cell, link);
                }
              } else {
                worker.evaluate(element.begin(cell, schemes[cell], heads(), false), true);
              }
              Balance.match(grid, cell, flows.outflows, divergence, element.flux);
              write(cell, element.flux, space, flux);
            }
          };
        });

    return new Flow(
        discretization,
        loads().carrying(null, time),
        space,
        flux,
        pressures(),
        moments(divergence),
        effort);
  }

  /** Of two cells that share a face, the higher one writes it. */
  private void write(int cell, double[] local, FormSpace space, double[] flux) {
    SubGrid grid = network.grid;
    for (int link = 0; link < grid.links; link++) {
      int node = Math.max(grid.lower[link], grid.upper[link]) - grid.subCells;
      if (node < 0 || network.model.mesh.neighbour(cell, node / grid.perSide) <= cell) {
        flux[space.index(cell, link)] = space.sign(cell, link) * local[link];
      }
    }
  }

  /**
   * By cell: what flows down from wet nodes to dry ones under a sharp table, faster than it could
   * fall.
   */
  double[] hanging() {
    SubGrid grid = network.grid;
    Relief relief = network.relief;
    double[] hanging = new double[network.cells];
    for (int cell = 0; network.drains && !network.plan && cell < hanging.length; cell++) {
      for (int link = 0;
          network.soil(cell).isSharp() && flows.hasFlux[cell] && link < grid.links;
          link++) {
        double fall = relief.fall(cell, link);
        int high = fall > 0 ? grid.lower[link] : grid.upper[link];
        int low = grid.lower[link] + grid.upper[link] - high;
        boolean hangs =
            pressureHead(cell, high) > 0
                && pressureHead(cell, low) < -SUCTION * Math.abs(fall)
                && Math.abs(fall) > relief.span(cell, link);
        hanging[cell] += hangs ? Math.abs(flows.flux(cell, link)) : 0;
      }
    }
    return hanging;
  }

  private double pressureHead(int cell, int node) {
    return heads()[network.faces.unknown(cell, node)] - network.relief.height(cell, node);
  }
}
