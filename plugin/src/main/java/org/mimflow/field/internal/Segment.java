package org.mimflow.field.internal;

import java.util.Arrays;
import org.mimflow.internal.poly.Vectors;

/** A straight way through space at t = 0, whose parameter runs from 0 to 1. */
public record Segment(double[] from, double[] chord) implements Subdivision.Domain {
  private static final double MARGIN = 1e-7;
  private static final Subdivision.Effort EFFORT = new Subdivision.Effort(0, 32, 10_000);

  /** Its ends, and between them those of the pieces on which some fields are smooth. */
  public double[] breaks(Enclosure fields) {
    return new Subdivision(
            fields, this, new Subdivision.Piece(new double[] {0}, new double[] {1}), EFFORT)
        .breaks(0);
  }

  @Override
  public Hull hull(double[] lower, double[] upper) {
    Hull hull = new Hull(2, 0, 1);
    System.arraycopy(point(lower), 0, hull.points, 0, 3);
    System.arraycopy(point(upper), 0, hull.points, 3, 3);
    hull.fitBox();
    return hull;
  }

  @Override
  public double[] point(double[] share) {
    return Arrays.copyOf(Vectors.plus(from, share[0], chord), 4);
  }

  @Override
  public double margin(double share) {
    return MARGIN;
  }
}
