package org.mimflow.darcy.internal.subgrid;

import java.util.function.IntFunction;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.space.internal.CellSampler;

/**
 * The {@link Elevations} at a sampling's points, above the datum. A cell's are read when first
 * needed, by the one thread that has that cell.
 */
public final class SampledGround {

  private final int points;
  private final boolean[] known;
  private final double[] heights;
  private final double[] layers;
  private final ThreadLocal<IntFunction<Elevations>> readers;

  public SampledGround(Network network, Sampling sampling) {
    Model model = network.model;
    this.points = sampling.points;
    this.known = new boolean[network.cells];
    this.heights = network.byCell(network.drains ? points : 0);
    this.layers = network.byCell(network.plan ? points : 0);
    double[][] grid = CellSampler.grid(model.dimension, sampling.coordinates);
    this.readers =
        ThreadLocal.withInitial(() -> Elevations.reader(model, grid, model.datum.level()));
  }

  /** Where a cell's points start, for {@link #height} and {@link #layer}. */
  public int first(int cell) {
    if (!known[cell]) {
      Elevations own = readers.get().apply(cell);
      System.arraycopy(own.heights(), 0, heights, cell * points, points);
      if (layers.length > 0) {
        System.arraycopy(own.layers(), 0, layers, cell * points, points);
      }
      known[cell] = true;
    }
    return cell * points;
  }

  public double height(int point) {
    return heights[point];
  }

  public double layer(int point) {
    return layers.length > 0 ? layers[point] : Double.POSITIVE_INFINITY;
  }
}
