package org.mimflow.app.internal.data.shapes;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.internal.poly.Vectors;

/**
 * The weighted mean of the nearest points, with weights (1 / d - 1 / R)^2, where R is the distance
 * of the first point left out. It is continuous, and with one point it is that point's value.
 */
final class Shepard implements Interpolant {
  /** A box that more points bear on gets the range of them all. */
  private static final int MOST_LISTED = 256;

  private PointTree tree;
  private double[] values;
  private final int count;
  private final Interval all;

  Shepard(double[][] points, double[] values, int count) {
    this.tree = new PointTree(points);
    this.values = values;
    this.count = count;
    this.all = Interpolant.range(Arrays.stream(values));
  }

  @Override
  public void keep(List<Vicinity.Tile> tiles) {
    BitSet bearing = new BitSet();
    for (Vicinity.Tile tile : tiles) {
      double[] centre = tile.centre();
      int[] near = tree.nearest(centre, count + 1, Double.POSITIVE_INFINITY);
      double reach = tree.distance(near[near.length - 1], centre) + tile.diameter();
      Arrays.stream(tree.nearest(centre, values.length, reach)).forEach(bearing::set);
    }
    values = bearing.stream().mapToDouble(point -> values[point]).toArray();
    tree = tree.subset(bearing);
  }

  @Override
  public double at(double[] place) {
    int[] near = tree.nearest(place, count + 1, Double.POSITIVE_INFINITY);
    double reach =
        near.length > count ? tree.distance(near[count], place) : Double.POSITIVE_INFINITY;
    double sum = 0;
    double total = 0;
    for (int point : near) {
      double weight = Math.pow(1 / tree.distance(point, place) - 1 / reach, 2);
      sum += weight * (values[point] - values[near[0]]);
      total += weight;
    }
    return values[near[0]] + (total > 0 && Double.isFinite(total) ? sum / total : 0);
  }

  @Override
  public Range over(double[] lower, double[] upper, Hull hull) {
    double[] centre = Vectors.scaled(0.5, Vectors.plus(lower, 1, upper));
    int[] near = tree.nearest(centre, count, Double.POSITIVE_INFINITY);
    double diameter = Vectors.norm(Vectors.plus(upper, -1, lower));
    int[] bearing =
        tree.nearest(centre, MOST_LISTED, tree.distance(near[near.length - 1], centre) + diameter);
    Interval range =
        bearing.length == MOST_LISTED
            ? all
            : Interpolant.range(Arrays.stream(bearing).mapToDouble(point -> values[point]));
    return count > 1 && diameter <= tree.distance(near[near.length - 1], centre)
        ? Range.smooth(range)
        : Range.rough(range, null);
  }
}
