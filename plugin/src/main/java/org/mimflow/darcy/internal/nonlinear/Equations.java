package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.CellFlows;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubFaces;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/** The balance of every node of the network, as a function of the heads. */
final class Equations {
  /** The residual is round-off below this share of the terms that cancel in it. */
  private static final double ROUND_OFF = 4e-16;

  /**
   * The equations at some heads.
   *
   * @param residual zero where a head is held
   * @param norm the sum of its sizes, over all ranks
   * @param flow all that enters and leaves the model, and its storage
   * @param noise the norm's round-off
   */
  record Point(
      double[] heads,
      CellFlows flows,
      CellJacobians slopes,
      double[] residual,
      BitSet held,
      double norm,
      double flow,
      double noise) {

    /** With heads of its own. */
    Point detached() {
      return new Point(heads.clone(), flows, slopes, residual, held, norm, flow, noise);
    }
  }

  final Network network;
  final CutBack cutBack;
  final @Nullable Storage storage;
  final Scheme[] schemes;

  private double[] spread = {};

  /** What follows from a load case. */
  record Setting(LoadCase loads, CellFlux flux, Sources sources, Sides sides) {}

  private final Discretization discretization;
  private @Nullable Setting setting;

  Equations(Network network, Discretization discretization, @Nullable Storage storage) {
    this.network = network;
    this.discretization = discretization;
    this.storage = storage;
    this.cutBack = new CutBack(network);

    this.schemes = new Scheme[network.cells];
    Arrays.fill(schemes, network.drains ? Scheme.SUB_CELL : Scheme.SATURATED);
  }

  @SuppressWarnings("ReferenceEquality") // A period whose data do not change has one load case.
  Setting setting(LoadCase loads) {
    Setting old = setting;
    if (old != null && old.loads == loads) {
      return old;
    }
    Model now = network.model.at(loads.time());
    CellFlux flux =
        now.varies
            ? new CellFlux(
                network, new Resistances(network, new FittedCells(now), new RobinTerms(now)))
            : old != null
                ? old.flux
                : new CellFlux(
                    network,
                    new Resistances(network, discretization.fitted(), discretization.robin()));
    Setting next =
        new Setting(
            loads,
            flux,
            new Sources(network, cutBack, loads, old == null ? null : old.sources),
            new Sides(network, cutBack, discretization.constraints(), loads));
    setting = next;
    return next;
  }

  /** Room for one more vector of GMRES. */
  double[] spread() {
    spread = spread.length == 0 ? new double[network.faces.size] : spread;
    return spread;
  }

  /** A cell's curve among those of the kinds of material, or null if it is saturated. */
  @Nullable Mobility curve(int cell, Mobility[] mobilities) {
    return schemes[cell] == Scheme.SATURATED
        ? null
        : mobilities[network.model.medium.kinds()[cell]];
  }

  /** A hanging face is exact between cells of high order. */
  double[][] shares(SubFaces.Tie tie) {
    TraceSpace traces = network.model.traces;
    boolean smooth = schemes[traces.cell(tie.coarseFace(), 0)].isHighOrder();
    for (HangingConstraints.Tile tile : traces.hanging.of(tie.coarseFace()).tiles()) {
      smooth &= schemes[traces.cell(tile.face(), 0)].isHighOrder();
    }
    return smooth ? tie.exact() : tie.overlap();
  }

  /**
   * It first brings the heads within their conditions. The elements have matrices if {@code
   * sloped}.
   */
  Point at(double[] heads, Stage stage, Fringe fringe, boolean sloped) {
    return at(
        heads,
        stage,
        fringe,
        sloped,
        setting(stage.loads()).sources.newFlows(),
        new CellJacobians(network),
        new double[heads.length]);
  }

  /** The same in the arrays of a point that is no longer needed. */
  Point at(
      double[] heads,
      Stage stage,
      Fringe fringe,
      boolean sloped,
      CellFlows flows,
      CellJacobians slopes,
      double[] residual) {
    Setting now = setting(stage.loads());
    SubGrid grid = network.grid;
    project(heads, stage);
    double[] demands = now.sources.demands(heads);
    int grain = 1 + 256 / grid.links;
    // By piece: the flow, and the magnitude.
    double[][] totals = new double[2][network.cells / grain + 1];
    Parallel.forRangeWith(
        network.cells,
        grain,
        () -> {
          CellFlux.Worker worker = now.flux.new Worker(fringe);
          Element element = new Element(network);
          double[] balances = new double[grid.nodes];
          return (from, to) -> {
            double flow = 0;
            double magnitude = 0;
            for (int cell = from; cell < to; cell++) {
              worker.evaluate(element.begin(cell, schemes[cell], heads, sloped), false);
              slopes.leakiest[cell] = now.sources.add(element, demands, fringe, flows);
              now.sides.add(element, fringe);
              flow += close(element, stage, balances);
              magnitude += element.magnitude;
              flows.put(element);
              slopes.put(element);
              network.faces.put(cell, balances, residual);
            }
            totals[0][from / grain] = flow;
            totals[1][from / grain] = magnitude;
          };
        });
    network.faces.restrict(network.faces.join(residual), this::shares);
    BitSet held = now.sides.held(heads, residual);
    double flow = held.stream().mapToDouble(unknown -> Math.abs(residual[unknown])).sum();
    held.stream().forEach(unknown -> residual[unknown] = 0);
    network.faces.keepOwned(residual);
    double[] sums =
        network.model.communicator.sum(
            Vectors.sumOfSizes(residual), flow + Vectors.sum(totals[0]), Vectors.sum(totals[1]));
    return new Point(heads, flows, slopes, residual, held, sums[0], sums[1], ROUND_OFF * sums[2]);
  }

  /** Brings heads within their conditions, and returns them. */
  double[] project(double[] heads, Stage stage) {
    setting(stage.loads()).sides.project(heads);
    network.faces.prolong(heads, this::shares);
    return heads;
  }

  /** What each sub-cell holds. */
  double[] stored(double[] heads) {
    int count = network.grid.subCells;
    double[] water = new double[network.cells * count];
    Parallel.forRangeWith(
        network.cells,
        64,
        () -> {
          Element element = new Element(network);
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              requireNonNull(storage).add(element.begin(cell, schemes[cell], heads, false), 0);
              System.arraycopy(element.stored, 0, water, cell * count, count);
            }
          };
        });
    return water;
  }

  double[] clipped(double[] water) {
    double[] clipped = water.clone();
    for (int cell = 0; network.drains && cell < network.cells; cell++) {
      if (schemes[cell] != Scheme.SPECTRAL) {
        requireNonNull(storage).clip(cell, clipped);
      }
    }
    return clipped;
  }

  /** Sets the residual, and returns all that the element gains and stores. */
  private double close(Element element, Stage stage, double[] residual) {
    double flow = 0;
    for (int node = 0; node < element.gains.length; node++) {
      residual[node] = element.outflows[node] - element.gains[node];
      flow += Math.abs(element.gains[node]);
    }
    if (storage != null) {
      storage.add(element, stage.factor());
      int count = network.grid.subCells;
      for (int node = 0; stage.factor() > 0 && node < count; node++) {
        double uptake =
            stage.factor() * (element.stored[node] - stage.carried()[element.cell * count + node]);
        residual[node] += uptake;
        flow += Math.abs(uptake);
        element.magnitude += stage.factor() * Math.abs(element.stored[node]);
      }
    }
    return flow;
  }

  /** The schemes, and the sub-cells in which water falls. */
  List<?> choices() {
    return List.of(List.of(schemes), storage == null ? new BitSet() : storage.falling.clone());
  }
}
