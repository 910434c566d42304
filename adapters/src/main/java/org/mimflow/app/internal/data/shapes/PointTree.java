package org.mimflow.app.internal.data.shapes;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Vectors;

/** A k-d tree, which finds the points nearest to a place in any dimension. JTS's is plane. */
final class PointTree {
  private record Near(int point, double distance) {}

  private final double[][] points;

  /** Each range has its splitting point in the middle. */
  private final Integer[] order;

  /** By place in the order: the axis along which that point splits its range. */
  private final int[] splits;

  PointTree(double[][] points) {
    this.points = points;
    this.order = IntStream.range(0, points.length).boxed().toArray(Integer[]::new);
    this.splits = new int[points.length];
    build(0, points.length);
  }

  /** The chosen points alone, in their order. */
  PointTree subset(BitSet chosen) {
    return new PointTree(chosen.stream().mapToObj(point -> points[point]).toArray(double[][]::new));
  }

  private void build(int from, int to) {
    if (to - from > 1) {
      int axis =
          IntStream.range(0, points[0].length)
              .boxed()
              .max(Comparator.comparingDouble(c -> spread(from, to, c)))
              .orElseThrow();
      Arrays.sort(order, from, to, Comparator.comparingDouble(point -> points[point][axis]));
      int middle = (from + to) >>> 1;
      splits[middle] = axis;
      build(from, middle);
      build(middle + 1, to);
    }
  }

  private double spread(int from, int to, int axis) {
    DoubleSummaryStatistics seen =
        IntStream.range(from, to).mapToDouble(i -> points[order[i]][axis]).summaryStatistics();
    return seen.getMax() - seen.getMin();
  }

  double distance(int point, double[] at) {
    return Vectors.norm(Vectors.plus(points[point], -1, at));
  }

  /** At most so many points within a radius, the nearest first, and of two as near the earlier. */
  int[] nearest(double[] at, int count, double radius) {
    Comparator<Near> byDistance =
        Comparator.comparingDouble(Near::distance).thenComparingInt(Near::point);
    PriorityQueue<Near> best = new PriorityQueue<>(byDistance.reversed());
    search(0, points.length, at, count, radius, best);
    return best.stream().sorted(byDistance).mapToInt(Near::point).toArray();
  }

  private void search(
      int from, int to, double[] at, int count, double radius, PriorityQueue<Near> best) {
    if (from >= to) {
      return;
    }
    int middle = (from + to) >>> 1;
    double distance = distance(order[middle], at);
    if (distance <= radius && best.add(new Near(order[middle], distance)) && best.size() > count) {
      best.remove();
    }
    double beyond = at[splits[middle]] - points[order[middle]][splits[middle]];
    search(beyond < 0 ? from : middle + 1, beyond < 0 ? middle : to, at, count, radius, best);
    if (Math.abs(beyond) <= (best.size() < count ? radius : best.element().distance)) {
      search(beyond < 0 ? middle + 1 : from, beyond < 0 ? to : middle, at, count, radius, best);
    }
  }
}
