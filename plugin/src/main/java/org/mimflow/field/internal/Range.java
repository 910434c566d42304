package org.mimflow.field.internal;

import org.jspecify.annotations.Nullable;

/**
 * What a field does within a {@link Hull}.
 *
 * @param doubt the size of the part that sampling could miss: jumps, bends and narrow peaks. It is
 *     0 where the field is analytic and varies on the scale of the hull or more slowly
 * @param cause a switch within the hull that the doubt comes from, if one is known
 * @param moves whether the field may change in time
 */
public record Range(Interval values, double doubt, @Nullable Switch cause, boolean moves) {
  public static Range smooth(Interval values) {
    return new Range(values, 0, null, false);
  }

  /** Data that take these values in pieces. */
  public static Range rough(Interval values, @Nullable Switch cause) {
    return new Range(values, values.width(), cause, false);
  }
}
