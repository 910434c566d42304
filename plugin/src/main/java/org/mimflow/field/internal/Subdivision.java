package org.mimflow.field.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Vectors;

/**
 * Cuts a box into pieces on which some fields are smooth. The piece with the most doubt goes first.
 * It is cut exactly at a switch that lies across one of its axes, and else in half.
 */
public final class Subdivision {
  /** A box of parameters, such as a cell's reference coordinates or a span of time. */
  public interface Domain {
    /** Holds the places and times of a box. The next call may overwrite it. */
    Hull hull(double[] lower, double[] upper);

    /** x, y, z and t. */
    double[] point(double[] parameters);

    /** How near to the end of a piece a switch counts as on it. */
    double margin(double parameter);
  }

  /**
   * How far to go.
   *
   * @param floor what the fields' mean size is at least taken to be
   * @param halvings the most cuts that are not at a switch
   * @param cuts the most that are
   */
  public record Effort(double floor, int halvings, int cuts) {}

  /** An axis along which the ends are equal, as on a face, is never cut. */
  public record Piece(double[] lower, double[] upper) {
    public Piece along(int axis, double from, double to) {
      Piece part = new Piece(lower.clone(), upper.clone());
      part.lower[axis] = from;
      part.upper[axis] = to;
      return part;
    }

    public double width(int axis) {
      return upper[axis] - lower[axis];
    }

    public double[] centre() {
      return Vectors.scaled(0.5, Vectors.plus(lower, 1, upper));
    }

    /** The line along an axis through a point. */
    public Piece line(int axis, double[] point) {
      return new Piece(point, point).along(axis, lower[axis], upper[axis]);
    }

    /** Bit a of the index picks the upper end of axis a. */
    public double[] corner(int index) {
      double[] corner = new double[lower.length];
      Arrays.setAll(corner, axis -> (index >> axis & 1) == 0 ? lower[axis] : upper[axis]);
      return corner;
    }
  }

  /** A cut, and whether it is at a switch. */
  public record Cut(int axis, double at, boolean exact) {}

  private record Doubted(
      Piece piece, double weight, double size, boolean level, @Nullable Switch cause) {}

  /** Doubt whose integral is below this share of the fields' own does not count. */
  public static final double NEGLIGIBLE = 1e-12;

  /** Stands for an infinite doubt, so that smaller pieces still weigh less. */
  private static final double MOST_DOUBT = 1e200;

  /** No piece is halved below this share of the box. */
  private static final double THINNEST = 1e-18;

  private static final int MOST_ROOT_STEPS = 200;

  /** The pieces on which the fields are smooth, and those that the effort left in doubt. */
  public final List<Piece> smooth = new ArrayList<>();

  public final List<Piece> rough = new ArrayList<>();
  public final List<Cut> cuts = new ArrayList<>();

  private boolean stepped = true;
  private final Enclosure fields;
  private final Domain domain;
  private final Piece whole;

  public Subdivision(Enclosure fields, Domain domain, Piece whole, Effort effort) {
    this.fields = fields;
    this.domain = domain;
    this.whole = whole;
    PriorityQueue<Doubted> open =
        new PriorityQueue<>((one, other) -> Double.compare(other.weight, one.weight));
    open.add(examine(whole));
    double size = open.element().size;
    int halvings = 0;
    while (!open.isEmpty()) {
      Doubted next = open.remove();
      if (next.weight <= NEGLIGIBLE * Math.max(size, effort.floor)) {
        smooth.add(next.piece);
        stepped &= next.level;
        continue;
      }
      Cut cut =
          next.cause == null || cuts.size() - halvings >= effort.cuts
              ? null
              : across(next.piece, next.cause);
      if (cut == null && halvings < effort.halvings) {
        cut = halving(next.piece);
        halvings += cut == null ? 0 : 1;
      }
      if (cut == null) {
        rough.add(next.piece);
        continue;
      }
      cuts.add(cut);
      Doubted below = examine(next.piece.along(cut.axis, next.piece.lower[cut.axis], cut.at));
      Doubted above = examine(next.piece.along(cut.axis, cut.at, next.piece.upper[cut.axis]));
      size += below.size + above.size - next.size;
      open.add(below);
      open.add(above);
    }
  }

  /** The piece without its margins. */
  public static Piece inside(Domain domain, Piece piece) {
    Piece inner = new Piece(piece.lower.clone(), piece.upper.clone());
    for (int axis = 0; axis < inner.lower.length; axis++) {
      inner.lower[axis] += Math.min(piece.width(axis) / 2, domain.margin(piece.lower[axis]));
      inner.upper[axis] -= Math.min(piece.width(axis) / 2, domain.margin(piece.upper[axis]));
    }
    return inner;
  }

  private Doubted examine(Piece piece) {
    Piece inner = inside(domain, piece);
    double share = 1;
    for (int axis = 0; axis < piece.lower.length; axis++) {
      share *= whole.width(axis) == 0 ? 1 : piece.width(axis) / whole.width(axis);
    }
    double doubt = 0;
    double size = 0;
    boolean level = true;
    Switch cause = null;
    for (Range range : fields.over(domain.hull(inner.lower, inner.upper))) {
      doubt += Math.min(MOST_DOUBT, range.doubt());
      size += Double.isFinite(range.values().mignitude()) ? range.values().mignitude() : 0;
      cause = cause == null ? range.cause() : cause;
      level &= range.values().width() == 0;
    }
    return new Doubted(piece, doubt * share, size * share, level, cause);
  }

  /** Halves the axis along which the most doubt lies, or if none shows the longest. */
  private @Nullable Cut halving(Piece piece) {
    double[] centre = piece.centre();
    int best = -1;
    double most = -1;
    for (int axis = 0; axis < centre.length; axis++) {
      if (piece.width(axis)
          > Math.max(4 * domain.margin(centre[axis]), THINNEST * whole.width(axis))) {
        int weight = centre.length > 1 && isDoubted(piece.line(axis, centre)) ? 1 : 0;
        double merit = piece.width(axis) / whole.width(axis) + weight;
        best = merit > most ? axis : best;
        most = Math.max(most, merit);
      }
    }
    return best < 0 ? null : new Cut(best, centre[best], false);
  }

  private boolean isDoubted(Piece line) {
    Piece inner = inside(domain, line);
    return Arrays.stream(fields.over(domain.hull(inner.lower, inner.upper)))
        .anyMatch(range -> range.doubt() > 0);
  }

  /** The cut along a switch that has the same parameter on every edge of one axis, if any. */
  private @Nullable Cut across(Piece piece, Switch cause) {
    Piece inner = inside(domain, piece);
    Hull hull = domain.hull(inner.lower, inner.upper);
    for (int a = 0; a < inner.lower.length; a++) {
      int axis = a;
      double[] at = inner.centre();
      DoubleUnaryOperator beyond =
          parameter -> {
            at[axis] = parameter;
            return fields.beyond(cause, domain.point(at), hull);
          };
      double root =
          inner.width(axis) > 0 ? root(beyond, inner.lower[axis], inner.upper[axis]) : Double.NaN;
      boolean level = !Double.isNaN(root);
      boolean isLine = true;
      for (int other = 0; other < at.length; other++) {
        isLine &= other == axis || inner.width(other) == 0;
      }
      for (int corner = 0; level && !isLine && corner < 1 << at.length; corner++) {
        if ((corner >> axis & 1) == 0) {
          System.arraycopy(inner.corner(corner), 0, at, 0, at.length);
          double margin = domain.margin(root) / 2;
          level = beyond.applyAsDouble(root - margin) * beyond.applyAsDouble(root + margin) <= 0;
        }
      }
      if (level) {
        return new Cut(axis, root, true);
      }
    }
    return null;
  }

  /**
   * Where a function changes sign between two ends, to the last digit; NaN if they show no change.
   * Secants, which end at once for a linear one, take turns with bisection.
   */
  private static double root(DoubleUnaryOperator function, double from, double to) {
    double low = function.applyAsDouble(from);
    double high = function.applyAsDouble(to);
    if (!(Math.signum(low) * Math.signum(high) < 0)) {
      return Double.NaN;
    }
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
      double secant = from + (to - from) * (low / (low - high));
      boolean atStart = secant <= Math.nextUp(from);
      if (Double.isFinite(high - low) && (atStart || secant >= Math.nextDown(to))) {
        // A secant also clings to the flat end of a steep function, where no root is.
        double nudge = 4 * Math.max(Math.ulp(from), Math.ulp(to));
        double beside = function.applyAsDouble(atStart ? from + nudge : to - nudge);
        if (to - from <= nudge || (beside < 0) != ((atStart ? low : high) < 0)) {
          return atStart ? from : to;
        }
      }
      double next = step % 2 == 0 && secant > from && secant < to ? secant : from / 2 + to / 2;
      double value = function.applyAsDouble(next);
      if (value == 0) {
        return next;
      }
      if ((value < 0) == (low < 0)) {
        from = next;
        low = value;
      } else {
        to = next;
        high = value;
      }
    }
    return from;
  }

  /** Whether the fields are constant on each piece. */
  public boolean isStepped() {
    return stepped && rough.isEmpty();
  }

  /** The ends of the box along an axis, and the cuts between them, in rising order. */
  public double[] breaks(int axis) {
    double[] all = new double[cuts.size() + 2];
    all[0] = whole.lower[axis];
    all[1] = whole.upper[axis];
    int count = 2;
    for (Cut cut : cuts) {
      if (cut.axis == axis) {
        all[count++] = cut.at;
      }
    }
    Arrays.sort(all, 0, count);
    int distinct = 1;
    for (int i = 1; i < count; i++) {
      if (all[i] != all[distinct - 1]) {
        all[distinct++] = all[i];
      }
    }
    return Arrays.copyOf(all, distinct);
  }
}
