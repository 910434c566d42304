package org.mimflow.darcy.internal.post.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;

/**
 * The stream function of a plane cell that gains no water. A particle keeps its value, and so
 * leaves where the outflow has that value. Its time is the integral of pores dx / u along that
 * contour, which takes a third of the work of stepping. Where either is in doubt, as beside a
 * stagnation point, it is left to the steps.
 */
final class CellStream {
  /** What the flux may differ by from that of a stream function, as a share of the cell's speed. */
  private static final double DIVERGENCE = 1e-9;

  /** A value so near to one at which the contours part, likewise, is in doubt. */
  private static final double DIVIDING = 1e-7;

  /** An axis measures a piece of a contour if the flux at both ends has this share along it. */
  private static final double LEAST_SHARE = 0.25;

  /** Newton's method ends at this step, and leaves about its square. */
  private static final double CLOSE = 1e-5;

  private static final int MOST_ITERATIONS = 8;
  private static final int MOST_HALVINGS = 4;

  /** Lobatto's rule of so many points, on 0 to 1. */
  private static final int POINTS = 12;

  private static final double[] NODES =
      Arrays.stream(Quadrature.lobattoNodes(POINTS - 1)).map(x -> (1 + x) / 2).toArray();

  /** The Legendre modes that are summed: the mean, and two pairs whose decay tells its error. */
  private static final int[] MODES = {0, POINTS - 6, POINTS - 5, POINTS - 2, POINTS - 1};

  /** By mode and node. */
  private static final double[][] WEIGHTS =
      Arrays.stream(MODES).mapToObj(CellStream::weights).toArray(double[][]::new);

  /** A place on a contour, and the flux there. */
  private record Place(double x, double y, double u, double v) {
    double at(int axis) {
      return axis == 0 ? x : y;
    }

    double rate(int axis) {
      return axis == 0 ? u : v;
    }

    double speed() {
      return Math.abs(u) + Math.abs(v);
    }
  }

  /** A stretch of a side through which water only leaves, by its ends' coordinates and values. */
  private record Outlet(int side, double lowEnd, double highEnd, double low, double high) {}

  /**
   * A way through the cell.
   *
   * @param stops the reference coordinates and the time taken; the last is on the side
   */
  record Way(int side, List<double[]> stops) {}

  /**
   * By axis: the stream function, with the powers of that axis fastest. Its sign makes its slope
   * across the axis the flux along it.
   */
  private final double[][] byAxis;

  private final Outlet[] outlets;
  private final Series pores;
  private final double margin;

  private static double[] weights(int mode) {
    return Arrays.stream(NODES)
        .map(
            share -> {
              double[] legendre = Legendre.values(POINTS, 2 * share - 1);
              double last = legendre[POINTS - 1];
              return (2 * mode + 1) * legendre[mode] / (POINTS * (POINTS - 1) * last * last);
            })
        .toArray();
  }

  /** From the flux in powers, with that of x fastest. Null if it has a divergence. */
  static @Nullable CellStream of(double[] u, double[] v, Series pores, double speed) {
    int n = Quartic.TERMS;
    double[] function = new double[n * n];
    double[] turned = new double[n * n];
    double left = 0;
    for (int i = n - 1; i >= 0; i--) {
      for (int j = 0; j < n; j++) {
        function[i + n * j] = j > 0 ? u[i + n * (j - 1)] / j : i > 0 ? -v[i - 1] / i : 0;
        turned[j + n * i] = -function[i + n * j];
        left += Math.abs(v[i + n * j] + (i + 1 < n ? (i + 1) * function[i + 1 + n * j] : 0));
      }
      left += Math.abs(u[i + n * (n - 1)]);
    }
    return left < DIVERGENCE * speed
        ? new CellStream(new double[][] {function, turned}, pores, DIVIDING * speed)
        : null;
  }

  private CellStream(double[][] byAxis, Series pores, double margin) {
    this.byAxis = byAxis;
    this.pores = pores;
    this.margin = margin;
    List<Outlet> found = new ArrayList<>();
    for (int side = 0; side < 4; side++) {
      Quartic along = onSide(side);
      double[] ends = along.turns();
      for (int i = 1; i < ends.length; i++) {
        double lowEnd = ends[i - side % 2];
        double highEnd = ends[i - 1 + side % 2];
        if (along.at(highEnd) > along.at(lowEnd) - margin) {
          found.add(new Outlet(side, lowEnd, highEnd, along.at(lowEnd), along.at(highEnd)));
        }
      }
    }
    this.outlets = found.toArray(new Outlet[0]);
  }

  private Quartic onSide(int side) {
    return Quartic.ofY(byAxis[side / 2], 2 * (side % 2) - 1);
  }

  private static double signed(int axis, double level) {
    return axis == 0 ? level : -level;
  }

  private Place place(int axis, double along, double across) {
    double x = axis == 0 ? along : across;
    double y = axis == 0 ? across : along;
    return new Place(x, y, Quartic.ofY(byAxis[0], x).slope(y), Quartic.ofY(byAxis[1], y).slope(x));
  }

  /** The way from a point of a side, with stops at most so far apart; or null if it is in doubt. */
  @Nullable Way cross(double[] state, double[] rates, double spacing) {
    double level = Quartic.ofY(byAxis[0], state[0]).at(state[1]);
    Outlet exit = null;
    for (Outlet outlet : outlets) {
      double own = signed(outlet.side / 2, level);
      if (own > outlet.low - margin && own < outlet.high + margin) {
        if (exit != null || own < outlet.low + margin || own > outlet.high - margin) {
          return null;
        }
        exit = outlet;
      }
    }
    if (exit == null) {
      return null;
    }
    int axis = exit.side / 2;
    double across = onSide(exit.side).root(signed(axis, level), exit.lowEnd, exit.highEnd);
    Place from = new Place(state[0], state[1], rates[0], rates[1]);
    Place to = place(axis, 2 * (exit.side % 2) - 1, across);
    Contour contour = new Contour(level, spacing);
    return contour.follow(from, to, 0) ? new Way(exit.side, contour.stops) : null;
  }

  /** One value's curve, as far as it has been followed. */
  private final class Contour {
    private final List<double[]> stops = new ArrayList<>(2);
    private final double[] paces = new double[POINTS];
    private final double level;
    private final double spacing;
    private double time;

    Contour(double level, double spacing) {
      this.level = level;
      this.spacing = spacing;
    }

    /** Returns whether it got there within the tolerance. */
    boolean follow(Place from, Place to, int halvings) {
      int axis = share(0, from, to) > share(1, from, to) ? 0 : 1;
      if (share(axis, from, to) > LEAST_SHARE && sample(axis, from, to) && isResolved()) {
        double length = to.at(axis) - from.at(axis);
        double taken = length * mode(0);
        int parts =
            (int) Math.ceil(Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y)) / spacing);
        for (int part = 1; part < parts; part++) {
          double share = (double) part / parts;
          Place stop = onto(axis, from.at(axis) + share * length, guess(axis, from, to, share));
          if (stop != null && sample(axis, from, stop)) {
            stops.add(new double[] {stop.x, stop.y, time + share * length * mode(0)});
          }
        }
        time += taken;
        stops.add(new double[] {to.x, to.y, time});
        return true;
      }
      Place middle = halvings == MOST_HALVINGS ? null : middle(from, to);
      return middle != null
          && follow(from, middle, halvings + 1)
          && follow(middle, to, halvings + 1);
    }

    /** The lesser share of the two ends' fluxes that leads on along an axis. */
    private double share(int axis, Place from, Place to) {
      double sign = Math.signum(to.at(axis) - from.at(axis));
      double one = sign * from.rate(axis) / from.speed();
      double other = sign * to.rate(axis) / to.speed();
      return one < other ? one : other;
    }

    /** Near the middle of the cubic that has the ends' directions. */
    private @Nullable Place middle(Place from, Place to) {
      double bend = (Math.abs(to.x - from.x) + Math.abs(to.y - from.y)) / 8;
      double x = (from.x + to.x) / 2 + bend * (from.u / from.speed() - to.u / to.speed());
      double y = (from.y + to.y) / 2 + bend * (from.v / from.speed() - to.v / to.speed());
      return Math.abs(to.x - from.x) > Math.abs(to.y - from.y) ? onto(0, x, y) : onto(1, y, x);
    }

    /** Moves a point across an axis onto the contour. */
    private @Nullable Place onto(int axis, double along, double guess) {
      Quartic line = Quartic.ofY(byAxis[axis], along);
      double across = guess;
      for (int i = 0; i < MOST_ITERATIONS; i++) {
        double step = line.step(signed(axis, level), across);
        across += step;
        if (Math.abs(step) < CLOSE * CLOSE) {
          return Math.abs(along) < 1 && Math.abs(across) < 1 ? place(axis, along, across) : null;
        }
      }
      return null;
    }

    /** The coordinate across an axis after a share of the way along it, by Hermite's cubic. */
    private double guess(int axis, Place from, Place to, double share) {
      double length = to.at(axis) - from.at(axis);
      double rise = to.at(1 - axis) - from.at(1 - axis);
      double first = length * from.rate(1 - axis) / from.rate(axis) - rise;
      double last = length * to.rate(1 - axis) / to.rate(axis) - rise;
      return from.at(1 - axis) + share * (rise + (1 - share) * (first - share * (first + last)));
    }

    /** Finds the time for each length at the nodes. Returns whether all are on the contour. */
    private boolean sample(int axis, Place from, Place to) {
      double[] function = byAxis[axis];
      double own = signed(axis, level);
      double start = from.at(axis);
      double length = to.at(axis) - start;
      for (int node = 1; node != POINTS - 1; node++) {
        paces[node] = guess(axis, from, to, NODES[node]);
      }
      for (int node = 1; node != POINTS - 1; node++) {
        double along = start + NODES[node] * length;
        double across = paces[node];
        Quartic line = Quartic.ofY(function, along);
        double step;
        int count = 0;
        do {
          step = line.step(own, across);
          across += step;
        } while (!(Math.abs(step) < CLOSE) && ++count < MOST_ITERATIONS);
        double rate = line.slope(across);
        if (count == MOST_ITERATIONS || !(rate * length > 0 && Math.abs(across) < 1)) {
          return false;
        }
        paces[node] = (axis == 0 ? pores.at(along, across, 0) : pores.at(across, along, 0)) / rate;
      }
      paces[0] = pores.at(from.x, from.y, 0) / from.rate(axis);
      paces[POINTS - 1] = pores.at(to.x, to.y, 0) / to.rate(axis);
      return true;
    }

    private double mode(int index) {
      return Vectors.dot(WEIGHTS[index], paces);
    }

    /**
     * The rule misses modes from 2 POINTS - 2 on. Their size is extrapolated from the last ones.
     */
    private boolean isResolved() {
      double early = Math.abs(mode(1)) + Math.abs(mode(2));
      double late = Math.abs(mode(3)) + Math.abs(mode(4));
      double decay = late < early ? late / early : 1;
      return late * decay * decay * decay < Walk.TOLERANCE * Math.abs(mode(0));
    }
  }
}
