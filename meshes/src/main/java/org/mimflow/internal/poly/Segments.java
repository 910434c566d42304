package org.mimflow.internal.poly;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.internal.util.Samples;

/**
 * Paths of straight pieces. A path of one point is that point, and a point with two coordinates has
 * z = 0.
 */
public final class Segments {
  /** A golden-section search of so many steps finds the least of a convex distance to round-off. */
  private static final int SEARCH_STEPS = 80;

  private Segments() {}

  public static double[][] inSpace(double[][] path) {
    return Arrays.stream(path).map(point -> Arrays.copyOf(point, 3)).toArray(double[][]::new);
  }

  public static double length(double[][] corners) {
    double[][] path = inSpace(corners);
    return IntStream.range(1, path.length)
        .mapToDouble(i -> Vectors.norm(Vectors.plus(path[i], -1, path[i - 1])))
        .sum();
  }

  /**
   * The path's point that is nearest to another, and its unit direction there, which for a point is
   * zero.
   */
  public static double[][] nearest(double[][] corners, double[] point) {
    double[][] path = inSpace(corners);
    double[] target = Arrays.copyOf(point, 3);
    double[][] best = {path[0], new double[3]};
    double least = Double.POSITIVE_INFINITY;
    for (int i = 1; i < path.length; i++) {
      double[] chord = Vectors.plus(path[i], -1, path[i - 1]);
      double along =
          Vectors.dot(Vectors.plus(target, -1, path[i - 1]), chord) / Vectors.dot(chord, chord);
      double[] foot = Vectors.plus(path[i - 1], Math.max(0, Math.min(1, along)), chord);
      double distance = Vectors.norm(Vectors.plus(foot, -1, target));
      if (distance < least) {
        least = distance;
        best = new double[][] {foot, Vectors.scaled(1 / Vectors.norm(chord), chord)};
      }
    }
    return best;
  }

  /** The least distance between two paths. */
  public static double distance(double[][] one, double[][] other) {
    double[][] a = inSpace(one);
    double[][] b = inSpace(other);
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        least =
            Math.min(
                least,
                distance(
                    a[i], a[Math.max(0, i - 1)], new double[][] {b[j], b[Math.max(0, j - 1)]}));
      }
    }
    return least;
  }

  private static double distance(double[] from, double[] to, double[][] piece) {
    DoubleUnaryOperator gap =
        share -> {
          double[] point = Vectors.plus(from, share, Vectors.plus(to, -1, from));
          return Vectors.norm(Vectors.plus(nearest(piece, point)[0], -1, point));
        };
    double low = 0;
    double high = Arrays.equals(from, to) ? 0 : 1;
    for (int step = 0; step < SEARCH_STEPS && high > low; step++) {
      double reach = Samples.GOLDEN * (high - low);
      if (gap.applyAsDouble(high - reach) < gap.applyAsDouble(low + reach)) {
        high = low + reach;
      } else {
        low = high - reach;
      }
    }
    return gap.applyAsDouble(low);
  }

  /** The unit vector normal to an axis, a number of turns from the one nearest to x. */
  public static double[] normal(double[] axis, double turns) {
    double[] start = Math.abs(axis[0]) < 0.9 ? new double[] {1, 0, 0} : new double[] {0, 1, 0};
    start = Vectors.plus(start, -Vectors.dot(start, axis), axis);
    start = Vectors.scaled(1 / Vectors.norm(start), start);
    return Vectors.plus(
        Vectors.scaled(Math.cos(2 * Math.PI * turns), start),
        Math.sin(2 * Math.PI * turns),
        Vectors.cross(axis, start));
  }
}
