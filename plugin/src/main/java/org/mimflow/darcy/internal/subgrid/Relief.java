package org.mimflow.darcy.internal.subgrid;

import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Ground;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.SmoothStep;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.CellSampler;

/** The {@link Elevations} of the network above the datum. Without a water table it has no cells. */
public final class Relief {

  /**
   * A level sub-face is given this share of its link's height as a span, so that it opens
   * gradually.
   */
  public static final double LEAST_SPAN = 0.5;

  /** For a {@link #mobility} whose slopes are not wanted. */
  public static final double[] NO_SLOPES = {};

  private final SubGrid grid;
  private final boolean plan;

  /** At each cell's nodes, and then in a plan view at its links that have no node of their own. */
  private final Ground ground;

  private final int points;

  /** By link: its point among those. */
  private final int[] linkPoints;

  /** By cell and link: the middle of the sub-face, and its span from bottom to top. */
  private final double[] levels;

  private final double[] spans;

  /** Likewise, in a section: how far the deeper of its nodes is below its sub-face. */
  private final double[] depths;

  /** By cell and sub-cell, in a section. */
  private final double[] floors;

  private final double[] ceilings;
  private final int[] below;

  private final double[] grains;

  Relief(Model model, SubGrid grid) {
    int cells = model.problem.waterTable() ? model.mesh.cellCount() : 0;
    int links = Memory.length((double) cells * grid.links, "the model");
    this.grid = grid;
    this.plan = model.problem.isPlanView();
    this.linkPoints = new int[grid.links];
    for (int link = 0, next = grid.nodes; link < grid.links; link++) {
      int outer = Math.max(grid.lower[link], grid.upper[link]);
      linkPoints[link] = outer < grid.subCells ? next++ : outer;
    }
    this.points = plan ? grid.subCells + grid.links : grid.nodes;
    this.ground = new Ground(model, points);
    this.levels = new double[links];
    this.spans = new double[links];

    this.depths = new double[plan ? 0 : links];
    this.floors = new double[plan ? 0 : cells * grid.subCells];
    this.ceilings = new double[floors.length];
    this.below = new int[floors.length];
    this.grains = new double[cells];
    Parallel.forRangeWith(
        cells,
        Bundle.WIDEST,
        () -> {
          Elevations.Reader stations =
              new Elevations.Reader(model, CellSampler.grid(grid.dimension, grid.stations));
          return (from, to) -> stations.visit(from, to, this::read);
        });
  }

  private void read(int cell, Elevations all) {
    readNodes(cell, all);
    readLinks(cell, all);
  }

  private void readNodes(int cell, Elevations all) {
    for (int node = 0; node < grid.nodes; node++) {
      ground.put(cell * points + node, all, grid.nodeStations[node][0]);
    }
    for (int node = 0, at = cell * grid.subCells; node < grid.subCells; node++, at++) {
      double floor = extreme(-1, all, grid.nodeStations[node]);
      double ceiling = extreme(1, all, grid.nodeStations[node]);
      grains[cell] = Math.max(grains[cell], ceiling - floor);
      if (!plan) {
        floors[at] = floor;
        ceilings[at] = ceiling;
        below[at] = deepest(cell, node);
      }
    }
  }

  private int deepest(int cell, int node) {
    int deepest = -1;
    for (int link : grid.linksOf[node]) {
      int other = grid.lower[link] + grid.upper[link] - node;
      deepest = deepest < 0 || height(cell, other) < height(cell, deepest) ? other : deepest;
    }
    return deepest;
  }

  private void readLinks(int cell, Elevations all) {
    for (int link = 0, at = cell * grid.links; link < grid.links; link++, at++) {
      int[] stations = grid.linkStations[link];
      double low = extreme(-1, all, stations);
      double high = extreme(1, all, stations);
      double least = LEAST_SPAN * Math.abs(fall(cell, link));
      levels[at] = (low + high) / 2;
      spans[at] = Math.max(high - low, least);
      if (plan) {
        ground.put(cell * points + linkPoints[link], all, stations[0]);
      } else {
        double deeper = Math.min(height(cell, grid.lower[link]), height(cell, grid.upper[link]));
        depths[at] = Math.max(0, all.heights()[stations[0]] - deeper) + least / 2;
      }
    }
  }

  /** The most, or with a negative sign the least, at the corners of a sub-cell or sub-face. */
  private static double extreme(int sign, Elevations all, int[] stations) {
    double most = Double.NEGATIVE_INFINITY;
    for (int corner = 1; corner < stations.length; corner++) {
      double height = sign * all.heights()[stations[corner]];
      most = height > most ? height : most;
    }
    return sign * most;
  }

  /** Where a node's head is. */
  public double height(int cell, int node) {
    return ground.height(cell * points + node);
  }

  /** The least and the most of those. */
  double[] range() {
    double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int cell = 0; cell < grains.length; cell++) {
      widen(range, cell);
    }
    return range;
  }

  private void widen(double[] range, int cell) {
    for (int node = 0; node != grid.nodes; node++) {
      double height = height(cell, node);
      range[0] = height < range[0] ? height : range[0];
      range[1] = height > range[1] ? height : range[1];
    }
  }

  public double layer(int cell, int node) {
    return ground.layer(cell, cell * points + node);
  }

  public double level(int cell, int link) {
    return levels[cell * grid.links + link];
  }

  public double span(int cell, int link) {
    return spans[cell * grid.links + link];
  }

  /** How far a link's lower node is above its upper one. */
  public double fall(int cell, int link) {
    return height(cell, grid.lower[link]) - height(cell, grid.upper[link]);
  }

  /** A sub-cell's lowest point. */
  public double floor(int cell, int node) {
    return floors[cell * grid.subCells + node];
  }

  public double ceiling(int cell, int node) {
    return ceilings[cell * grid.subCells + node];
  }

  /** The deepest node that a sub-cell has a link to. A plan view has nothing below. */
  public int below(int cell, int node) {
    return plan ? node : below[cell * grid.subCells + node];
  }

  /** The height of a cell's tallest sub-cell. */
  public double grain(int cell) {
    return grains[cell];
  }

  /** How near to free fall water is, from 0 to 1, if its head drops so much as it falls so far. */
  public static double gradient(double drop, double fall) {
    double ratio = fall == 0 ? 0 : drop / fall;
    return ratio < 0 ? 0 : ratio > 1 ? 1 : ratio;
  }

  /**
   * A link's mobility k at the heads of its lower and upper node. It is the mean over the pressure
   * heads that the sub-face sees between those. So the flow is a difference of Kirchhoff's
   * potential: it rises with the head behind it, falls with the one ahead, ceases as the ground
   * behind it dries, and is zero in still water. As water comes to fall freely, the sub-face is
   * taken to lie at the deeper node, so that ground at s = 0 drains at its full permeability.
   *
   * @param slopes takes k's by the two heads, unless it is empty
   */
  public double mobility(
      int cell, int link, double one, double other, Mobility curve, double[] slopes) {
    int at = cell * grid.links + link;
    double fall = plan ? 0 : fall(cell, link);
    double gradient = gradient(one - other, fall);
    double level = levels[at] - (fall == 0 ? 0 : depths[at] * SmoothStep.at(gradient));
    double half = (plan && curve.width() > spans[at] ? curve.width() : spans[at]) / 2;
    double low = (one < other ? one : other) - level - half;
    double high = (one < other ? other : one) - level + half;
    high = high > low ? high : Math.nextUp(low);
    double layer = plan ? layer(cell, linkPoints[link]) : Double.POSITIVE_INFINITY;
    if (slopes.length == 0) {
      return curve.mean(low, high, layer);
    }
    double mean = curve.mean(low, high, layer, slopes);
    double byLow = slopes[0];
    double byHigh = slopes[1];
    double byDrop =
        fall == 0 ? 0 : (byHigh + byLow) * depths[at] * SmoothStep.slope(gradient) / fall;
    slopes[0] = (one > other ? byHigh : byLow) + byDrop;
    slopes[1] = (one > other ? byLow : byHigh) - byDrop;
    return mean;
  }
}
