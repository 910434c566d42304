package org.mimflow.darcy.internal.matrixfree;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.TraceSpace;

/**
 * Jacobi's method on the fluxes that circle tightly around each edge, or each vertex in 2D. Such a
 * flux has little energy, but its part on each single face has much, so a step face by face would
 * hardly change it.
 *
 * <p>It is the curl of two ramps of {@link LineModes} times a mode along the edge. So it has no
 * divergence and needs no bubbles, and in boxes its energy is that of its ramps.
 *
 * <p>A <i>rim</i> is where a face meets an edge. Rim {@code 2 a + e} is at end e of face axis a.
 */
final class Circulations {
  /**
   * Steps on faces and on edges overlap, so each takes this share. Between 0.5 and 0.7 it hardly
   * matters.
   */
  static final double DAMPING = 0.6;

  /** Edges or faces of one parallel piece. */
  private static final int GRAIN = 256;

  /**
   * A link's flags: the flux passes its face inwards, and the edge runs against the face's axis.
   */
  private static final int INWARDS = 1;

  private static final int REVERSED = 2;
  private static final int FLAG_BITS = 2;

  private final TraceSpace traces;
  private final int rims;
  private final int order;

  /** The modes along an edge. */
  private final int along;

  /** The rows of modes that cross a face from one rim to the opposite one. */
  private final int lines;

  /** By face axis, mode along the edges and degree across: the face's mode. */
  private final int[] modes;

  /** By end and degree: the ramp's derivative. */
  private final double[][] slopes;

  /** By face, face axis, mode along the edge and end: a rim's force, and then its amplitude. */
  private final double[] values;

  /** By edge, and one more: where its links start. Each is a rim's first value, with flags. */
  private final int[] starts;

  private final int[] links;

  /** By edge: the damped inverse of its fluxes' energy, or 0 if they would pass a closed face. */
  private final double[] mobilities;

  /**
   * @param resistances by cell and axis
   */
  Circulations(TraceSpace traces, IntPredicate open, LineModes line, double[] resistances) {
    this.traces = traces;
    this.rims = traces.sides - 2;
    this.order = traces.modes.order;
    this.along = traces.modes.count / order;
    this.slopes = line.slopes;
    this.lines = rims / 2 * along;
    this.modes = new int[lines * order];
    for (int mode = 0; mode < traces.modes.count; mode++) {
      int place = traces.modes.place(mode);
      modes[place] = mode;
      if (rims > 2) {
        modes[traces.modes.count + place % order * order + place / order] = mode;
      }
    }
    this.values = new double[2 * traces.faces * lines];
    Fans fans = new Fans(open, resistances);
    this.starts = fans.firsts.toArray();
    this.links = fans.passed.toArray();
    double energy = line.masses[0] * Vectors.dot(slopes[0], slopes[0]);
    this.mobilities = fans.sums.toArray();

    Arrays.setAll(mobilities, edge -> DAMPING / (energy * mobilities[edge]));
  }

  /** Walks around each edge, from cell to cell. */
  private final class Fans {
    final IntArrayList firsts = IntArrayList.from(0);
    final IntArrayList passed = new IntArrayList();

    /** By edge: the resistances of all sides that its flux passes. */
    final DoubleArrayList sums = new DoubleArrayList();

    private final BitSet seen = new BitSet();
    private final IntPredicate open;
    private final double[] resistances;

    Fans(IntPredicate open, double[] resistances) {
      this.open = open;
      this.resistances = resistances;
      // A fan with ends must be walked from one.
      for (boolean outer : new boolean[] {true, false}) {
        for (int at = 0; at < traces.faces * rims; at++) {
          if (!seen.get(at) && outer == (traces.side(at / rims, 1) < 0)) {
            walk(traces.side(at / rims, 0), at % rims);
          }
        }
      }
    }

    /** It enters a cell through this side, near this rim. */
    private void walk(int entry, int entryRim) {

      double sum = 0;
      boolean free = open.test(traces.faceOf[entry]);
      link(entry, entryRim, INWARDS);
      for (int side = entry, rim = entryRim, flags = 0; ; ) {
        int own = side % traces.sides;
        int next = 2 * Twist.cellAxis(own, rim / 2) + rim % 2;
        int exit = side - own + next;
        rim = own - (own > next ? 2 : 0);
        sum += resistances[side / 2] + resistances[exit / 2];
        side = traces.across(exit);
        if (side == entry && carry(rim, traces.twists[exit]) == entryRim) {
          break;
        }
        link(exit, rim, flags);
        if (side < 0) {
          free &= open.test(traces.faceOf[exit]);
          break;
        }
        int twist =
            traces.twists[exit] < 0 ? Twist.inverse(traces.twists[side]) : traces.twists[exit];
        flags ^= reversal(rim, twist);
        rim = carry(rim, twist);
      }
      firsts.add(passed.size());
      sums.add(free ? sum : Double.POSITIVE_INFINITY);
    }

    /** Notes a side's rim in the terms of its face's first side. */
    private void link(int side, int rim, int flags) {
      int twist = traces.twists[side];
      int at = traces.faceOf[side] * rims + carry(rim, twist);
      seen.set(at);
      passed.add(
          ((at & -2) * along + (at & 1)) << FLAG_BITS
              | (twist < 0 ? flags : flags ^ INWARDS ^ reversal(rim, twist)));
    }

    /** The same rim as the other side sees it. */
    private static int carry(int rim, int twist) {
      return twist < 0
          ? rim
          : 2 * Twist.target(twist, rim / 2)
              + ((rim & 1) ^ (Twist.reverses(twist, rim / 2) ? 1 : 0));
    }

    private static int reversal(int rim, int twist) {
      return Twist.reverses(twist, 1 - rim / 2) ? REVERSED : 0;
    }
  }

  /** Adds the faces' flux that their forces drive. */
  void add(double[] forces, double[] flux) {
    Parallel.forRange(traces.faces, GRAIN, (from, to) -> test(from, to, forces));
    Parallel.forRange(mobilities.length, GRAIN, this::respond);
    Parallel.forRange(traces.faces, GRAIN, (from, to) -> expand(from, to, flux));
  }

  /** Gives each rim its force. */
  private void test(int from, int to, double[] forces) {
    for (int face = from, at = 2 * from * lines; face < to; face++) {
      int first = face * traces.modes.count;
      for (int row = 0; row != modes.length; row += order, at += 2) {
        double lower = 0;
        double upper = 0;
        for (int n = 0; n != order; n++) {
          double force = forces[first + modes[row + n]];
          lower += slopes[0][n] * force;
          upper += slopes[1][n] * force;
        }
        values[at] = lower;
        values[at + 1] = upper;
      }
    }
  }

  /** Turns the forces on some edges' rims into their amplitudes. */
  private void respond(int from, int to) {
    for (int edge = from; edge < to; edge++) {
      for (int mode = 0; mode != along; mode++) {
        double sum = 0;
        for (int i = starts[edge]; i != starts[edge + 1]; i++) {
          sum += sign(links[i], mode) * values[(links[i] >> FLAG_BITS) + 2 * mode];
        }
        for (int i = starts[edge]; i != starts[edge + 1]; i++) {
          values[(links[i] >> FLAG_BITS) + 2 * mode] =
              sign(links[i], mode) * mobilities[edge] * sum;
        }
      }
    }
  }

  /** The transpose of {@link #test}. */
  private void expand(int from, int to, double[] flux) {
    for (int face = from, at = 2 * from * lines; face < to; face++) {
      int first = face * traces.modes.count;
      for (int row = 0; row != modes.length; row += order, at += 2) {
        for (int n = 0; n != order; n++) {
          flux[first + modes[row + n]] += slopes[0][n] * values[at] + slopes[1][n] * values[at + 1];
        }
      }
    }
  }

  /** Odd modes change their sign with the edge's direction. */
  private static int sign(int flags, int mode) {
    return 1 - 2 * ((flags ^ (flags >> 1 & mode)) & 1);
  }
}
