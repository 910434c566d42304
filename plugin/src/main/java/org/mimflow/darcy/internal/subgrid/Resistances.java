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
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.soil.SampledGround;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.TensorMap;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * The saturated resistances of the network's cells at one time. What it assembles, it assembles on
 * demand.
 */
public final class Resistances {
  /** What crosses a cell's axes is the round-off of its nodes below this share. */
  private static final double SQUARE = 1e-9;

  /** The points of the mass matrix. */
  public final Sampling sampling;

  public final SampledGround ground;

  private final SubGrid grid;
  private final Relief relief;
  private final RobinTerms robin;
  private final Model model;
  private final int perAxis;

  /** By axis: from its links' flows to the flux at the points. */
  private final TensorMap[] toFlux;

  private final int points;

  private final Products[][] pairs;
  private final Products[] withHeads;

  /** By batch of cells: as {@link MassWeights#compact}. */
  private final double[][] weights;

  private final Bundle bundle;
  private final int entries;

  /** By point: its share of a uniform cell's weight. */
  private final double[] shares;

  /** By cell: whether it is {@link #isAxial}. */
  private final boolean[] axial;

  private final boolean allAxial;

  /** By cell and link: the two-point scheme's resistance, any barrier's, and any body force. */
  private final double[] lumped;

  private final double[][] barriers;
  private final double[][] forces;

  public Resistances(Network network, FittedCells fitted, RobinTerms robin) {
    this.model = fitted.model;
    this.grid = network.grid;
    this.relief = network.relief;
    this.robin = robin;
    this.perAxis = grid.links / grid.dimension;
    this.sampling = Sampling.of(fitted.rule, grid.order, grid.dimension);
    this.ground = new SampledGround(network.model, sampling.coordinates);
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
    this.bundle = Bundle.wide(points, network.cells);
    this.weights = new double[network.cells / bundle.width + 1][0];
    this.shares = MassWeights.shares(fitted);
    this.axial = new boolean[network.cells];
    this.lumped = network.byCell(grid.links);
    this.barriers = new double[network.cells][];
    this.forces = new double[network.cells][];
    double[] none = new double[grid.links];
    Arrays.fill(barriers, none);
    Arrays.fill(forces, none);
    Parallel.forRangeWith(
        network.cells,
        Bundle.WIDEST,
        () -> {
          MassWeights source = new MassWeights(fitted, bundle);
          double[] room = newRoom();
          Buoyancy buoyancy =
              Buoyancy.actsIn(model) ? new Buoyancy(model, Lanes.SCALAR, fitted.rule) : null;
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              if (cell % bundle.width == 0) {
                weights[cell / bundle.width] =
                    source.compact(cell, Math.min(bundle.width, to - cell)).clone();
              }
              weigh(cell, weights(cell, room), squares);
              forces[cell] = buoyancy == null ? none : buoyancy.onSubFaces(cell);
            }
          };
        });
    this.allAxial = IntStream.range(0, axial.length).allMatch(cell -> axial[cell]);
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

  private void weigh(int cell, double[] own, TensorMap[] squares) {
    axial[cell] = grid.order == 1;
    for (int axis = 0; axis < grid.dimension; axis++) {
      double[] diagonal = squares[axis].apply(own, start(axis, axis));
      for (int other = 0; other < axis; other++) {
        axial[cell] &=
            size(own, axis, other) / size(own, axis, axis) * size(own, axis, other)
                <= SQUARE * SQUARE * size(own, other, other);
      }
      for (int i = 0; i < perAxis; i++) {
        lumped[cell * grid.links + axis * perAxis + i] =
            grid.lumping[axis * perAxis + i] * diagonal[i];
      }
    }
  }

  private double size(double[] own, int a, int b) {
    double sum = 0;
    for (int at = start(a, b), end = at + points; at != end; at++) {
      sum += Math.abs(own[at]);
    }
    return sum;
  }

  /** Where a block starts among a cell's {@link #weights}. */
  int start(int a, int b) {
    return Resistance.block(a, b) * points;
  }

  double[] newRoom() {
    return new double[entries];
  }

  /**
   * Writes a cell's weights by block and point into some {@link #newRoom room}, and returns that.
   */
  double[] weights(int cell, double[] room) {
    double[] batch = weights[cell >> Integer.numberOfTrailingZeros(bundle.width)];
    int lane = cell & (bundle.width - 1);
    if (batch.length == entries * bundle.width) {
      bundle.take(batch, lane, entries, room, 0);
      return room;
    }
    for (int from = lane, to = 0; from < batch.length; from += bundle.width) {
      for (double share : shares) {
        room[to++] = share * batch[from];
      }
    }
    return room;
  }

  /** Whether M ties each link only to the one opposite, as in a box of order 1. */
  public boolean isAxial(int cell) {
    return axial[cell];
  }

  public boolean areAllAxial() {
    return allAxial;
  }

  /**
   * A link's conductance in the two-point scheme, at the heads of its lower and upper node.
   *
   * @param curve null in a saturated cell
   * @param slopes takes those of its flow by the two heads, unless it is empty
   */
  public double twoPoint(
      int cell, int link, double one, double other, @Nullable Mobility curve, double[] slopes) {
    if (curve == null) {
      Vectors.clear(slopes);
    }
    double mobility = curve == null ? 1 : relief.mobility(cell, link, one, other, curve, slopes);
    return twoPoint(cell, link, forces[cell][link] + (one - other), mobility, slopes);
  }

  /** The same for a known drop and mobility. It turns the mobility's slopes into the flow's. */
  public double twoPoint(int cell, int link, double drop, double mobility, double[] slopes) {
    double own = lumped(cell, link);
    double series = 1 / (own + barriers[cell][link] * mobility);
    double conductance = mobility * series;
    if (slopes.length > 0) {
      double byMobility = drop * own * series * series;
      slopes[0] = byMobility * slopes[0] + conductance;
      slopes[1] = byMobility * slopes[1] - conductance;
    }
    return conductance;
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

    double[] own = weights(cell, newRoom());
    double[] block = new double[points];
    for (int a = 0; a < grid.dimension; a++) {
      for (int b = 0; b <= a; b++) {
        boolean any = false;
        for (int i = 0, at = start(a, b); i < points; i++, at++) {
          block[i] = mobility == null ? own[at] : own[at] / mobility[i];
          any |= own[at] != 0;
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
    double[] own = weights(cell, newRoom());
    double[][] values = new double[grid.dimension][];
    for (int b = 0; b < grid.dimension; b++) {
      values[b] = toFlux[b].apply(flux, b * perAxis);
    }
    for (int a = 0; a < grid.dimension; a++) {
      double[] gradient = new double[slopes.length];
      for (int b = 0; b < grid.dimension; b++) {
        for (int i = 0, at = start(a, b); i < points; i++, at++) {
          gradient[i] += slopes[i] * own[at] * values[b][i];
        }
      }
      withHeads[a].add(gradient, 0, matrix, a * perAxis, 0);
    }
  }
}
