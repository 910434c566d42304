package org.mimflow.darcy.internal.post.table;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.darcy.Retention;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.space.internal.CellSampler;

/**
 * The pressure head of a flow with a water table on a grid of reference points, one cell at a time.
 * One thread uses one.
 */
public final class Wetness {
  /**
   * Ground counts as wet down to this share of its sub-cells' height, so that a seepage face does
   * all along.
   */
  static final double DAMP = 0.02;

  /** The head above the height, or in a plan view above the bottom. */
  public final double[] pressureHead;

  private final Model model;
  private final FlowSampler sampler;
  private final IntFunction<Elevations> ground;
  private final IntFunction<Elevations> corners;
  private final Map<Retention, Soil> soils = new HashMap<>();
  private double[] layers = {};
  private Soil soil = Soil.of(Retention.SHARP);
  private int cell;

  public Wetness(Flow flow, double[][] grid) {
    this.model = flow.model();
    this.sampler = new FlowSampler(flow, grid);
    this.ground = Elevations.reader(model, grid, 0);
    this.corners = Elevations.reader(model, CellSampler.grid(model.dimension, -1, 1), 0);
    this.pressureHead = new double[sampler.pressure.length];
  }

  public Wetness load(int next) {
    cell = next;
    Elevations elevations = ground.apply(cell);
    double[] heads = sampler.pressure(cell);
    Arrays.setAll(pressureHead, i -> heads[i] - elevations.heights()[i]);
    layers = elevations.layers();
    soil = soils.computeIfAbsent(model.medium.of(cell).retention(), Soil::of);
    return this;
  }

  /** About the height of the cell's sub-cells. */
  public double grain() {
    DoubleSummaryStatistics heights =
        Arrays.stream(corners.apply(cell).heights()).summaryStatistics();
    return (heights.getMax() - heights.getMin()) / model.order;
  }

  /** Whether nothing flows above the table, so that the head there means nothing. */
  public boolean isSharp() {
    return soil.isSharp();
  }

  /** What is zero on the water table as it is drawn, and positive below it. */
  public double[] depths() {
    double damp = model.problem.isPlanView() ? 0 : DAMP * grain();
    return Arrays.stream(pressureHead).map(s -> s + damp).toArray();
  }

  public double[] saturations() {
    return Arrays.stream(depths()).map(s -> s >= 0 ? 1 : soil.saturation(s)).toArray();
  }

  /** Of a plan view. */
  public double[] thicknesses() {
    return IntStream.range(0, layers.length)
        .mapToDouble(i -> Math.max(0, Math.min(pressureHead[i], layers[i])))
        .toArray();
  }
}
