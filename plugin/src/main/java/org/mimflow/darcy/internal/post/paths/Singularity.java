package org.mimflow.darcy.internal.post.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;

/**
 * A well's own flow within one cell, in reference coordinates.
 *
 * <p>The solver spreads a well over its cell as a polynomial, whose flow a particle can pass where
 * the real well would take it. Tracing therefore adds a flux that gathers the polynomial back into
 * the well, and has no normal part on the cell's sides. The water that ends in the well is then
 * exactly its rate. Across k axes, with g the cell's gauge about the well (0 there, and 1 on the
 * sides), the flux (x - well) (g^-k - 1) / (k 2^k) takes a unit from the well to an even spread.
 *
 * @param axis for a stretch of screen the axis that it runs along most, and for a point -1
 * @param from the end that is lower on that axis
 * @param rate positive if it gives water in the direction of tracing
 */
record Singularity(Screen screen, int axis, double[] from, double[] to, double rate) {
  /** The well has a particle once its flux is so many times the rest, and its gauge this small. */
  private static final double DOMINANT = 30;

  private static final double CLOSE = 0.02;

  /** Nearer than this in gauge, a well has a particle however weak it is. */
  private static final double TOUCHING = 1e-6;

  /** Keeps a well on a side just within the cell. */
  private static final double INSIDE = 1 - 1e-9;

  /** In 2D a screen would part the cell, so it is a row of points. */
  static List<Singularity> of(Screen screen, Wells.Share share, double direction) {
    List<Singularity> all = new ArrayList<>();
    for (Wells.Stretch stretch : share.stretches()) {
      double[][] points =
          Arrays.stream(stretch.points())
              .map(point -> Vectors.scaled(INSIDE, point))
              .toArray(double[][]::new);
      double rate = direction * screen.rate();
      if (points.length == 1 || points[0].length == 2) {
        IntStream.range(0, points.length)
            .forEach(
                i ->
                    all.add(
                        new Singularity(
                            screen, -1, points[i], points[i], rate * stretch.shares()[i])));
        continue;
      }
      // The points are Gauss's, which stop short of the stretch's ends.
      double[] chord = Vectors.plus(points[points.length - 1], -1, points[0]);
      double beyond = (1 / Quadrature.gauss(points.length).points()[points.length - 1] - 1) / 2;
      double[][] ends = {
        Vectors.plus(points[0], -beyond, chord),
        Vectors.plus(points[points.length - 1], beyond, chord)
      };
      Arrays.stream(ends)
          .forEach(end -> Arrays.setAll(end, a -> Math.max(-INSIDE, Math.min(INSIDE, end[a]))));
      int axis =
          IntStream.range(0, 3)
              .reduce(0, (a, b) -> Math.abs(chord[b]) > Math.abs(chord[a]) ? b : a);
      int low = chord[axis] > 0 ? 0 : 1;
      all.add(
          new Singularity(
              screen,
              Math.abs(chord[axis]) > CLOSE ? axis : -1,
              ends[low],
              ends[1 - low],
              rate * Arrays.stream(stretch.shares()).sum()));
    }
    return all;
  }

  /** The well's coordinate, level with a state. */
  private double centre(int a, double[] state) {
    return axis < 0
        ? from[a]
        : from[a] + (to[a] - from[a]) * (state[axis] - from[axis]) / (to[axis] - from[axis]);
  }

  private boolean isLevelWith(double[] state) {
    return axis < 0
        || (state[axis] >= from[axis] - Walk.NEAR && state[axis] <= to[axis] + Walk.NEAR);
  }

  /** 0 at the well, and 1 on the cell's sides and beyond a screen's ends. */
  double gauge(double[] state) {
    double gauge = isLevelWith(state) ? Double.MIN_NORMAL : 1;
    for (int a = 0; gauge < 1 && a < from.length; a++) {
      double offset = state[a] - centre(a, state);
      gauge =
          a == axis
              ? gauge
              : Math.max(
                  gauge,
                  Math.abs(offset)
                      / Math.max(1 - Math.signum(offset) * centre(a, state), 1 - INSIDE));
    }
    return Math.min(1, gauge);
  }

  /** The distance to the well, or to its line, along the axis on which it is greatest. */
  double distance(double[] state) {
    double distance = 0;
    for (int a = 0; a < from.length; a++) {
      distance = a == axis ? distance : Math.max(distance, Math.abs(state[a] - centre(a, state)));
    }
    return isLevelWith(state) ? distance : Math.max(distance, CLOSE);
  }

  /** What multiplies the offset from the well. */
  private double strength(double[] state) {
    int across = axis < 0 ? from.length : from.length - 1;
    double density = axis < 0 ? rate : rate / (to[axis] - from[axis]);
    return density
        * (Math.pow(Math.max(gauge(state), TOUCHING / 2), -across) - 1)
        / Math.scalb((double) across, across);
  }

  /** Adds the flux from the well to an even spread over the cell. */
  void addTo(double[] state, double[] rates) {
    double strength = strength(state);
    for (int a = 0; a < from.length; a++) {
      if (a != axis) {
        rates[a] += strength * (state[a] - centre(a, state));
      } else {
        double passed = Math.max(0, Math.min(1, (state[a] - from[a]) / (to[a] - from[a])));
        rates[a] += rate * (passed - (1 + state[a]) / 2) / (1 << (from.length - 1));
      }
    }
  }

  /**
   * Whether nothing else in the cell, whose flux is at most {@code rest}, can draw a particle away.
   */
  boolean has(double[] state, double rest) {
    double gauge = rate < 0 ? gauge(state) : 1;
    return gauge < TOUCHING
        || (gauge < CLOSE && -strength(state) * distance(state) > DOMINANT * rest);
  }
}
