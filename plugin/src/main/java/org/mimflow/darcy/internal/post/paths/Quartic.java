package org.mimflow.darcy.internal.post.paths;

import com.carrotsearch.hppc.DoubleArrayList;

/** A polynomial of one reference coordinate, by rising powers. */
record Quartic(double c0, double c1, double c2, double c3, double c4) {
  static final int TERMS = 5;

  private static final double CLOSE = 1e-9;
  private static final int MOST_ITERATIONS = 60;

  /** A polynomial of x and y at one x. Its coefficients have the power of x fastest. */
  static Quartic ofY(double[] c, double x) {
    return new Quartic(row(c, 0, x), row(c, 5, x), row(c, 10, x), row(c, 15, x), row(c, 20, x));
  }

  private static double row(double[] c, int at, double x) {
    return c[at] + x * (c[at + 1] + x * (c[at + 2] + x * (c[at + 3] + x * c[at + 4])));
  }

  double at(double y) {
    return c0 + y * (c1 + y * (c2 + y * (c3 + y * c4)));
  }

  double slope(double y) {
    return c1 + y * (2 * c2 + y * (3 * c3 + y * (4 * c4)));
  }

  /** Newton's step towards a level. */
  double step(double level, double y) {
    return (level - at(y)) / slope(y);
  }

  /** Where it has a level, between one end at which it is below and one at which it is above. */
  double root(double level, double below, double above) {
    double low = at(below);
    double y = below + (above - below) * (level - low) / (at(above) - low);
    for (int i = 0; i < MOST_ITERATIONS; i++) {
      below = at(y) < level ? y : below;
      above = at(y) < level ? above : y;
      double next = y + step(level, y);
      if (Math.abs(next - y) < CLOSE) {
        return next;
      }
      y = (next - below) * (above - next) > 0 ? next : (below + above) / 2;
    }
    return y;
  }

  /** From -1 to 1: the ends of the stretches on which it only rises or only falls. */
  double[] turns() {
    DoubleArrayList turns = DoubleArrayList.from(-1);
    if (Math.abs(c1) < 2 * Math.abs(c2) + 3 * Math.abs(c3) + 4 * Math.abs(c4)) {
      Quartic slope = new Quartic(c1, 2 * c2, 3 * c3, 4 * c4, 0);
      double[] ends = slope.turns();
      for (int i = 1; i < ends.length; i++) {
        boolean rises = slope.at(ends[i]) > 0;
        if (rises != (slope.at(ends[i - 1]) > 0)) {
          turns.add(slope.root(0, ends[rises ? i - 1 : i], ends[rises ? i : i - 1]));
        }
      }
    }
    turns.add(1);
    return turns.toArray();
  }
}
