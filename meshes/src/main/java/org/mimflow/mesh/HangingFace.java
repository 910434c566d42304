package org.mimflow.mesh;

import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.internal.util.Words;

/**
 * A side that is only a part of the side beyond it: a box in that side's coordinates. Sides are
 * numbered {@code 2 dimension cell + side}.
 */
public final class HangingFace {
  /** In reference lengths: nearer than this to the end of a side is on it. */
  private static final double ON = 1e-9;

  private final int coarse;
  private final int fine;
  private final int twist;
  private final double[] lower;
  private final double[] upper;

  /** The box is given along each of the coarse side's own coordinates. */
  public HangingFace(int coarse, int fine, int twist, double[] lower, double[] upper) {
    this.coarse = coarse;
    this.fine = fine;
    this.twist = twist;
    this.lower = lower.clone();
    this.upper = upper.clone();
  }

  public int coarse() {
    return coarse;
  }

  public int fine() {
    return fine;
  }

  /** The {@link Twist} from the fine side to the coarse one. */
  public int twist() {
    return twist;
  }

  /** Where a coordinate of the fine side, from -1 to 1, is along its {@link Twist#target}. */
  public double along(int faceAxis, double coordinate) {
    int target = Twist.target(twist, faceAxis);
    double share = (1 + (Twist.reverses(twist, faceAxis) ? -coordinate : coordinate)) / 2;
    return lower[target] * (1 - share) + upper[target] * share;
  }

  /** The share of the coarse side that it covers, in reference coordinates. */
  public double share() {
    return IntStream.range(0, lower.length)
        .mapToDouble(axis -> (upper[axis] - lower[axis]) / 2)
        .reduce(1, (a, b) -> a * b);
  }

  /** The same point in the cell beyond one of the two sides; empty if it is not on the fine one. */
  public Optional<Location> beyond(int side, double... reference) {
    int sides = 2 * reference.length;
    int other = coarse + fine - side;
    double[] carried = new double[reference.length];
    carried[other % sides / 2] = 2 * (other % 2) - 1;
    for (int axis = 0; axis < lower.length; axis++) {
      int onFine = Twist.cellAxis(fine % sides, axis);
      int onCoarse = Twist.cellAxis(coarse % sides, Twist.target(twist, axis));
      double x =
          side == fine
              ? along(axis, reference[onFine])
              : 2 * (reference[onCoarse] - along(axis, -1)) / (along(axis, 1) - along(axis, -1))
                  - 1;
      if (Math.abs(x) > 1 + ON) {
        return Optional.empty();
      }
      carried[side == fine ? onCoarse : onFine] = Math.abs(x) > 1 - ON ? Math.signum(x) : x;
    }
    return Optional.of(new Location(other / sides, carried));
  }

  HangingFace between(int otherCoarse, int otherFine) {
    return new HangingFace(otherCoarse, otherFine, twist, lower, upper);
  }

  @Override
  public String toString() {
    return "side "
        + fine
        + " on side "
        + coarse
        + ", from "
        + Words.point(lower)
        + " to "
        + Words.point(upper);
  }
}
