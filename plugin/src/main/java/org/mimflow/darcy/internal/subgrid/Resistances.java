package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.MassWeights;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.TensorMap;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.space.internal.CellSampler;

/**
 * The saturated resistances of the network's cells at one time. What it assembles, it assembles on
 * demand.
 */
public final class Resistances {
  /** The points of the mass matrix. */
  public final Sampling sampling;

  public final SampledGround ground;

  private final SubGrid grid;
  private final RobinTerms robin;
  private final Model model;
  private final int perAxis;

  /** By axis: from its links' flows to the flux at the points. */
  private final TensorMap[] toFlux;

  private final int points;

  private final Products[][] pairs;
  private final Products[] withHeads;

  /**
   * By cell: the weights by block and point; and by link, the two-point scheme's resistance, any
   * barrier's, and any body force.
   */
  private final double[] weights;

  private final int entries;

  private final double[] lumped;
  private final double[][] barriers;
  private final double[][] forces;

  public Resistances(Network network, FittedCells fitted, RobinTerms robin) {
    this.model = fitted.model;
    this.grid = network.grid;
    this.robin = robin;
    this.perAxis = grid.links / grid.dimension;
    this.sampling = Sampling.of(fitted.rule, grid.order, grid.dimension);
    this.ground = new SampledGround(network, sampling);
    Table[][] tables =
        FlowSampler.fluxTables(grid.order, CellSampler.grid(grid.dimension, sampling.coordinates));
    this.toFlux = Arrays.stream(tables).map(TensorMap::new).toArray(TensorMap[]::new);
    this.points = toFlux[0].rows;
    this.pairs = new Products[grid.dimension][grid.dimension];
    this.withHeads = new Products[grid.dimension];
    TensorMap[] squares = new TensorMap[grid.dimension];
    for (int a = 0; a < grid.dimension; a++) {
      Table[] tests = transposed(tables[a]);
      Arrays.setAll(pairs[a], b -> new Products(tests, transposed(tables[b])));
      withHeads[a] = new Products(tests, transposed(sampling.toPoints));
      squares[a] =
          new TensorMap(
              Arrays.stream(tests)
                  .map(
                      table ->
                          new Table(
                              table.rows(),
                              table.columns(),
                              Arrays.stream(table.entries()).map(value -> value * value).toArray()))
                  .toArray(Table[]::new));
    }
    this.entries = Resistance.entries(grid.dimension, fitted.rule);
    this.weights = network.byCell(entries);
    this.lumped = network.byCell(grid.links);
    this.barriers = new double[network.cells][];
    this.forces = new double[network.cells][];
    double[] none = new double[grid.links];
    Arrays.fill(barriers, none);
    Arrays.fill(forces, none);
    Parallel.forRangeWith(
        network.cells,
        64,
        () -> {
          MassWeights source = new MassWeights(fitted, Lanes.SCALAR);
          Buoyancy buoyancy =
              Buoyancy.actsIn(model) ? new Buoyancy(model, Lanes.SCALAR, fitted.rule) : null;
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              weigh(cell, source, squares);
              forces[cell] = buoyancy == null ? none : buoyancy.onSubFaces(cell);
            }
          };
        });
    for (int cell : robin.resistances.keySet()) {
      double[][] matrix = new double[grid.links][grid.links];
      addBarriers(cell, matrix);
      barriers[cell] =
          IntStream.range(0, grid.links).mapToDouble(link -> matrix[link][link]).toArray();
    }
  }

  private static Table[] transposed(Table[] tables) {
    return Arrays.stream(tables).map(Table::transpose).toArray(Table[]::new);
  }

  private void weigh(int cell, MassWeights source, TensorMap[] squares) {
    source.evaluate(cell, 1, weights, cell * entries);
    for (int axis = 0; axis < grid.dimension; axis++) {
      double[] diagonal = squares[axis].apply(weights, start(cell, axis, axis));
      for (int i = 0; i < perAxis; i++) {
        lumped[cell * grid.links + axis * perAxis + i] =
            grid.lumping[axis * perAxis + i] * diagonal[i];
      }
    }
  }

  private int start(int cell, int a, int b) {
    return cell * entries + Resistance.block(a, b) * points;
  }

  public double lumped(int cell, int link) {
    return lumped[cell * grid.links + link];
  }

  public double[] barriers(int cell) {
    return barriers[cell];
  }

  public double[] forces(int cell) {
    return forces[cell];
  }

  /** Adds M, with its weight divided by a mobility at each point, if there is one. */
  public void addMass(int cell, double @Nullable [] mobility, double[][] matrix) {

    double[] block = new double[points];
    for (int a = 0; a < grid.dimension; a++) {
      for (int b = 0; b <= a; b++) {
        boolean any = false;
        for (int i = 0, at = start(cell, a, b); i < points; i++, at++) {
          block[i] = mobility == null ? weights[at] : weights[at] / mobility[i];
          any |= weights[at] != 0;
        }
        if (any) {
          pairs[a][b].add(block, 0, matrix, a * perAxis, b * perAxis);
        }
      }
    }
    for (int row = perAxis; row < grid.links; row++) {
      for (int column = 0; column < row - row % perAxis; column++) {
        matrix[column][row] = matrix[row][column];
      }
    }
  }

  public void addBarriers(int cell, double[][] matrix) {
    if (robin.resistances.isEmpty()) {
      return;
    }
    for (RobinTerms.Leak leak : robin.resistances.getOrDefault(cell, List.of())) {
      double[] entries = leak.onSubFaces(model);
      int first = leak.rule().side() * grid.perSide;
      for (int i = 0; i < entries.length; i++) {
        matrix[grid.sideLinks[first + i / grid.perSide]][
                grid.sideLinks[first + i % grid.perSide]] +=
            entries[i];
      }
    }
  }

  /**
   * Adds the derivative of M q by the sub-cells' heads, given that of 1 / mobility at each point.
   */
  public void addSlopes(int cell, double[] flux, double[] slopes, double[][] matrix) {
    double[][] values = new double[grid.dimension][];
    for (int b = 0; b < grid.dimension; b++) {
      values[b] = toFlux[b].apply(flux, b * perAxis);
    }
    for (int a = 0; a < grid.dimension; a++) {
      double[] gradient = new double[slopes.length];
      for (int b = 0; b < grid.dimension; b++) {
        for (int i = 0, at = start(cell, a, b); i < points; i++, at++) {
          gradient[i] += slopes[i] * weights[at] * values[b][i];
        }
      }
      withHeads[a].add(gradient, 0, matrix, a * perAxis, 0);
    }
  }
}
