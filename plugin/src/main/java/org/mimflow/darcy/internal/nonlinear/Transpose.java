package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.lattice.MultigridChoice;

/**
 * What an adjoint needs of the {@link Equations}: their transposed Jacobian, and their terms at the
 * heads of a solution that is kept, which may be that of a model with slightly different data. The
 * cells' schemes count as fixed. It is for one rank.
 */
public final class Transpose {
  /** The step of a difference in a head, over the largest. */
  private static final double STEP = 1e-6;

  /** The residual that an iterative solve must reach, and the restarts that it may take. */
  private static final double TOLERANCE = 1e-9;

  private static final int MOST_RESTARTS = 10;

  /**
   * A stage's solution.
   *
   * @param level that of the datum of its heads
   * @param exact whether the Jacobian holds all that depends on them, which it does not if a screen
   *     is partly dry or water falls freely
   */
  public record Kept(
      double[] heads,
      double level,
      BitSet held,
      List<Scheme> schemes,
      Stage stage,
      boolean exact) {}

  /** A sum of flows: through each cell's links, from each well, and out through each exchange. */
  public record Weights(Map<Integer, double[]> links, double[] wells, double[] exchanges) {}

  private final Equations equations;
  private final Network network;
  private final SubGrid grid;
  private final @Nullable EliminationTree tree;

  Transpose(Equations equations, @Nullable EliminationTree tree) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.tree = tree;
  }

  /** The cells must still have the schemes that it was solved with. */
  public Kept keep(State state) {
    double[] rates = state.stage.loads().rates();
    double[] raised =
        Vectors.plus(
            equations.setting(state.stage.loads()).sources().demands(state.heads()), -1, rates);
    return new Kept(
        state.heads(),
        network.model.datum.level(),
        state.point.held(),
        List.of(equations.schemes),
        state.stage,
        (equations.storage == null || equations.storage.falling.isEmpty())
            && IntStream.range(0, rates.length)
                .allMatch(well -> Math.abs(raised[well]) <= TOLERANCE * Math.abs(rates[well])));
  }

  /** Takes a solution's schemes, and returns some heads above our own datum. */
  private double[] adopt(Kept kept, double[] heads) {
    kept.schemes.toArray(equations.schemes);
    return Arrays.stream(heads)
        .map(head -> head + (kept.level - network.model.datum.level()))
        .toArray();
  }

  /** The part of a vector over all nodes that belongs to the sub-cells. */
  public double[] ofSubCells(double[] all) {
    return Arrays.copyOfRange(all, network.model.traces.size(), all.length);
  }

  /** The adjoint heads, for a result's derivatives by the heads. */
  public double[] solve(Kept kept, double[] byHeads) {
    Equations.Point point = equations.at(adopt(kept, kept.heads), kept.stage, Fringe.LAST, true);
    double[] right = byHeads.clone();
    point.held().stream().forEach(unknown -> right[unknown] = 0);
    double[] adjoint = new double[right.length];
    double[] residual = right;
    try (Jacobian jacobian =
        new Jacobian(equations, point, tree, null, null, MultigridChoice.none(), true)) {
      for (int restart = 0; Vectors.norm(residual) > TOLERANCE * Vectors.norm(right); restart++) {
        if (restart == MOST_RESTARTS) {
          throw new ResourceException(
              "no convergence for the adjoint of the sensitivities; add --plan direct");
        }
        adjoint =
            Vectors.plus(
                adjoint,
                1,
                jacobian.solve(
                    residual,
                    TOLERANCE * Vectors.norm(right) / (2 * Vectors.norm(residual)),
                    new double[right.length]));
        if (tree != null) {
          break;
        }
        double[] product = new double[right.length];
        jacobian.multiply(adjoint, product);
        residual = Vectors.plus(right, -1, product);
      }
    }
    network.faces.prolong(adjoint, equations::shares);
    return adjoint;
  }

  /** Finds the cells' parts of a sum of flows, and spoils the given flows. One thread uses one. */
  private final class Summand {
    private final Element element = new Element(network);
    private final Weights weights;
    private final Sources sources;
    private final CellFlux.Worker worker;
    private final double[] demands;
    private final Equations.Point point;

    Summand(Weights weights, Equations.Setting setting, Equations.Point point) {
      this.weights = weights;
      this.sources = setting.sources();
      this.worker = setting.flux().new Worker(Fringe.LAST);
      this.demands = sources.demands(point.heads());
      this.point = point;
    }

    boolean counts(int cell) {
      return weights.links.containsKey(cell)
          || sources.counts(cell, weights.wells, weights.exchanges);
    }

    /** With one node's head changed by so much. */
    double at(int cell, int node, double change) {
      element.begin(cell, equations.schemes[cell], point.heads(), false).heads[node] += change;
      double[] links = weights.links.get(cell);
      if (links != null) {
        worker.evaluate(element, true);
      }
      sources.add(element, demands, Fringe.LAST, point.flows());
      return (links == null ? 0 : Vectors.dot(links, element.flux))
          + sources.weigh(cell, weights.wells, weights.exchanges, point.flows());
    }
  }

  /**
   * The derivatives by the heads of a sum of flows and of the pressure's coefficients. Each cell's
   * flows are differenced on their own.
   */
  public double[] byHeads(Kept kept, Weights weights, double[] byPressure) {
    Equations.Point point = equations.at(adopt(kept, kept.heads), kept.stage, Fringe.LAST, false);
    Equations.Setting setting = equations.setting(kept.stage.loads());

    double[] bySubCell =
        Tensors.apply(
            Reduction.fromMoments(grid.order, grid.order).onAxes(grid.dimension), byPressure, 1);
    double step = STEP * (Vectors.largest(point.heads()) > 0 ? Vectors.largest(point.heads()) : 1);
    double[][] byCell = new double[network.cells][grid.nodes];
    Parallel.forRangeWith(
        network.cells,
        16,
        () -> {
          Summand flows = new Summand(weights, setting, point);
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              System.arraycopy(bySubCell, cell * grid.subCells, byCell[cell], 0, grid.subCells);
              for (int node = flows.counts(cell) ? 0 : grid.nodes; node < grid.nodes; node++) {
                byCell[cell][node] +=
                    (flows.at(cell, node, step) - flows.at(cell, node, -step)) / (2 * step);
              }
            }
          };
        });
    return network.faces.assemble(cell -> byCell[cell], equations::shares);
  }

  /**
   * Adds to each cell its part of a sum of flows, less the adjoint heads times its residual, under
   * our own model's loads.
   */
  public void addLagrangian(
      Kept kept, LoadCase loads, Weights weights, double[] adjoint, double[] byCell) {
    double[] heads = adopt(kept, kept.heads);
    // A head on its cap stays there, even if the cap rises.
    kept.held.stream().forEach(unknown -> heads[unknown] = Double.POSITIVE_INFINITY);
    Stage stage = new Stage(loads, kept.stage.factor(), kept.stage.carried());
    Equations.Point point = equations.at(heads, stage, Fringe.LAST, false);
    Summand flows = new Summand(weights, equations.setting(loads), point);
    for (int cell = 0; cell < network.cells; cell++) {
      double sum = flows.counts(cell) ? flows.at(cell, 0, 0) : 0;
      for (int node = 0; node < grid.nodes; node++) {
        sum -=
            adjoint[network.faces.unknown(cell, node)] * point.flows().residual(cell, node, stage);
      }
      byCell[cell] += sum;
    }
  }

  /** By sub-cell: what it holds at some heads, by a solution's schemes and datum. */
  public double[] stored(Kept kept, double[] heads) {
    return equations.stored(adopt(kept, heads));
  }

  /** The water within what the sub-cells can hold. */
  public double[] clipped(Kept kept, double[] water) {
    kept.schemes.toArray(equations.schemes);
    return equations.clipped(water);
  }

  /** The derivatives by the heads of a weighted sum of what is {@link #stored}. */
  public double[] storedByHeads(Kept kept, double[] heads, double[] weights) {
    double[] own = adopt(kept, heads);
    CellJacobians slopes = new CellJacobians(network);
    return network.faces.assemble(
        cell -> {
          Element element = new Element(network).begin(cell, equations.schemes[cell], own, true);
          requireNonNull(equations.storage).add(element, 1);
          slopes.put(element);
          return slopes.transposeTimes(
              cell,
              Arrays.copyOf(
                  Arrays.copyOfRange(weights, cell * grid.subCells, (cell + 1) * grid.subCells),
                  grid.nodes),
              new double[grid.nodes]);
        },
        equations::shares);
  }
}
