package org.mimflow.darcy.internal.subgrid;

import java.util.function.IntFunction;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.internal.poly.SmoothStep;
import org.mimflow.space.internal.CellSampler;

/**
 * The {@link Elevations} of one cell's network, above the datum.
 *
 * @param nodes where its heads are
 * @param links the middle of each sub-face
 * @param spans from the lowest point of each sub-face to its highest
 * @param depths by link: how far the deeper of its nodes is below its sub-face
 * @param floors by sub-cell: its lowest point
 * @param ceilings by sub-cell: its highest point
 * @param below by sub-cell: the deepest node that it has a link to
 * @param grain the height of its tallest sub-cell
 * @param falls by link: how far its lower node is above its upper one
 */
public record Relief(
    Elevations nodes,
    Elevations links,
    double[] spans,
    double[] depths,
    double[] floors,
    double[] ceilings,
    double[] falls,
    int[] below,
    double grain) {
  /**
   * A level sub-face is given this share of its link's height as a span, so that it opens
   * gradually.
   */
  public static final double LEAST_SPAN = 0.5;

  /** One thread uses one. */
  public static IntFunction<Relief> reader(Model model, SubGrid grid) {
    IntFunction<Elevations> stations =
        Elevations.reader(
            model, CellSampler.grid(grid.dimension, grid.stations), model.datum.level());
    boolean plan = model.problem.isPlanView();
    return cell -> of(grid, stations.apply(cell), plan);
  }

  private static Relief of(SubGrid grid, Elevations all, boolean plan) {
    double[] floors = new double[grid.subCells];
    double[] ceilings = new double[grid.subCells];
    double grain = 0;
    for (int node = 0; node < grid.subCells; node++) {
      double[] range = range(all.heights(), grid.nodeStations[node]);
      floors[node] = range[0];
      ceilings[node] = range[1];
      grain = Math.max(grain, range[1] - range[0]);
    }
    Relief relief =
        new Relief(
            pick(all, grid.nodeStations),
            pick(all, grid.linkStations),
            new double[grid.links],
            new double[grid.links],
            floors,
            ceilings,
            new double[grid.links],
            new int[grid.subCells],
            grain);
    double[] heights = relief.nodes.heights();

    for (int link = 0; link < grid.links; link++) {
      double[] range = range(all.heights(), grid.linkStations[link]);
      double one = heights[grid.lower[link]];
      double other = heights[grid.upper[link]];
      double least = LEAST_SPAN * Math.abs(one - other);
      relief.spans[link] = Math.max(range[1] - range[0], least);
      relief.depths[link] =
          plan ? 0 : Math.max(0, relief.links.heights()[link] - Math.min(one, other)) + least / 2;
      relief.links.heights()[link] = (range[0] + range[1]) / 2;
      relief.falls[link] = one - other;
    }

    for (int node = 0; node < grid.subCells; node++) {
      int deepest = -1;
      for (int link : grid.linksOf[node]) {
        int other = grid.lower[link] + grid.upper[link] - node;
        deepest = deepest < 0 || heights[other] < heights[deepest] ? other : deepest;
      }
      relief.below[node] = deepest;
    }
    return relief;
  }

  /** How near to free fall water is, from 0 to 1, if its head drops so much as it falls so far. */
  public static double gradient(double drop, double fall) {
    return fall == 0 ? 0 : Math.max(0, Math.min(1, drop / fall));
  }

  private static Elevations pick(Elevations all, int[][] places) {
    Elevations some = new Elevations(new double[places.length], new double[places.length]);
    for (int i = 0; i < places.length; i++) {
      int station = places[i][0];
      some.heights()[i] = all.heights()[station];
      some.layers()[i] = all.layers()[station];
    }
    return some;
  }

  /** The least and the most at the corners of a sub-cell or sub-face. */
  private static double[] range(double[] heights, int[] stations) {
    double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int corner = 1; corner < stations.length; corner++) {
      int station = stations[corner];
      range[0] = Math.min(range[0], heights[station]);
      range[1] = Math.max(range[1], heights[station]);
    }
    return range;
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
  public double mobility(int link, double one, double other, Mobility curve, double[] slopes) {
    double fall = falls[link];
    double gradient = gradient(one - other, fall);
    double level = links.heights()[link] - depths[link] * SmoothStep.at(gradient);
    double half = Math.max(spans[link], curve.plan() ? curve.width() : 0) / 2;
    double low = Math.min(one, other) - level - half;
    double high = Math.max(Math.max(one, other) - level + half, Math.nextUp(low));
    double layer = links.layers()[link];
    double mean = curve.mean(low, high, layer);
    if (slopes.length > 0) {
      double byHigh = (curve.at(high, layer) - mean) / (high - low);
      double byLow = (mean - curve.at(low, layer)) / (high - low);
      double byDrop =
          fall == 0 ? 0 : (byHigh + byLow) * depths[link] * SmoothStep.slope(gradient) / fall;
      slopes[0] = (one > other ? byHigh : byLow) + byDrop;
      slopes[1] = (one > other ? byLow : byHigh) - byDrop;
    }
    return mean;
  }
}
