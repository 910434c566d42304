package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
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
    double grain) {
  /**
   * A level sub-face is given this share of its link's height as a span, so that it opens
   * gradually.
   */
  private static final double LEAST_SPAN = 0.5;

  /** One thread uses one. */
  public static IntFunction<Relief> reader(Model model, SubGrid grid) {
    IntFunction<Elevations> stations =
        Elevations.reader(
            model, CellSampler.grid(grid.dimension, grid.stations), model.datum.level());
    boolean plan = model.problem.isPlanView();
    return cell -> of(grid, stations.apply(cell), plan);
  }

  private static Relief of(SubGrid grid, Elevations all, boolean plan) {
    double[][] ranges =
        IntStream.range(0, grid.subCells)
            .mapToObj(node -> range(grid, all.heights(), grid.nodePlaces[node]))
            .toArray(double[][]::new);
    double[] floors = Arrays.stream(ranges).mapToDouble(range -> range[0]).toArray();
    double[] ceilings = Arrays.stream(ranges).mapToDouble(range -> range[1]).toArray();
    Relief relief =
        new Relief(
            pick(grid, all, grid.nodePlaces),
            pick(grid, all, grid.linkPlaces),
            new double[grid.links],
            new double[grid.links],
            floors,
            ceilings,
            new double[grid.links],
            Vectors.largest(Vectors.plus(ceilings, -1, floors)));
    double[] heights = relief.nodes.heights();

    for (int link = 0; link < grid.links; link++) {
      double[] range = range(grid, all.heights(), grid.linkPlaces[link]);
      double one = heights[grid.lower[link]];
      double other = heights[grid.upper[link]];
      double least = LEAST_SPAN * Math.abs(one - other);
      relief.spans[link] = Math.max(range[1] - range[0], least);
      relief.depths[link] =
          plan ? 0 : Math.max(0, relief.links.heights()[link] - Math.min(one, other)) + least / 2;
      relief.links.heights()[link] = (range[0] + range[1]) / 2;
      relief.falls[link] = one - other;
    }

    return relief;
  }

  private static Elevations pick(SubGrid grid, Elevations all, int[][] places) {
    Elevations some = new Elevations(new double[places.length], new double[places.length]);
    for (int i = 0; i < places.length; i++) {
      int station = Tensors.index(places[i], grid.stations.length);
      some.heights()[i] = all.heights()[station];
      some.layers()[i] = all.layers()[station];
    }
    return some;
  }

  /** The least and the most at the corners of a sub-cell or sub-face. */
  private static double[] range(SubGrid grid, double[] heights, int[] place) {
    double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int corner = 0; corner < 1 << place.length; corner++) {
      int station = 0;
      for (int axis = place.length - 1; axis >= 0; axis--) {
        station =
            station * grid.stations.length
                + place[axis]
                + place[axis] % 2 * (2 * (corner >> axis & 1) - 1);
      }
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
    double gradient = fall == 0 ? 0 : Math.max(0, Math.min(1, (one - other) / fall));
    double level = links.heights()[link] - depths[link] * gradient * gradient * (3 - 2 * gradient);
    double half = Math.max(spans[link], curve.plan() ? curve.width() : 0) / 2;
    double low = Math.min(one, other) - level - half;
    double high = Math.max(Math.max(one, other) - level + half, Math.nextUp(low));
    double layer = links.layers()[link];
    double mean = curve.mean(low, high, layer);
    if (slopes.length > 0) {
      double byHigh = (curve.at(high, layer) - mean) / (high - low);
      double byLow = (mean - curve.at(low, layer)) / (high - low);
      double byDrop =
          fall == 0 ? 0 : (byHigh + byLow) * depths[link] * 6 * gradient * (1 - gradient) / fall;
      slopes[0] = (one > other ? byHigh : byLow) + byDrop;
      slopes[1] = (one > other ? byLow : byHigh) - byDrop;
    }
    return mean;
  }
}
