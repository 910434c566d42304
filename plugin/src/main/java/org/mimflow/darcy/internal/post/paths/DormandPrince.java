package org.mimflow.darcy.internal.post.paths;

/**
 * Steps of {@link Dop853} on a state of reference coordinates and time, and the states within a
 * step. One thread uses one.
 */
final class DormandPrince {
  /** A reference coordinate beyond this is outside the cell. */
  static final double OUTSIDE = 1 + 1e-8;

  private static final double ROUND_OFF = 1e-14;
  private static final int TERMS = 7;
  private static final int MOST_ITERATIONS = 40;

  /** Where the last step ended, and the rates there. */
  final double[] next;

  final double[] nextRates;

  /** Whether any stage of the last step was outside the cell. */
  boolean strays;

  private final int dimension;
  private final double[] origin;

  /** By entry of the state. */
  private final double[][] slopes;

  private final double[][] dense;
  private double length;
  private boolean evenly;

  DormandPrince(int dimension) {
    this.dimension = dimension;
    this.next = new double[dimension + 1];
    this.nextRates = new double[dimension + 1];
    this.origin = new double[dimension + 1];
    this.slopes = new double[dimension + 1][Dop853.SLOPES];
    this.dense = new double[dimension + 1][TERMS];
  }

  /**
   * Steps from a state whose rates are known, and returns the error: in coordinates, or relative in
   * time.
   *
   * @param evenly whether time is to keep its first rate throughout. Beside an axis all rates go
   *     with the radius, whose round-off would else pass for an error in each
   */
  double step(CellVelocity cell, double[] state, double[] rates, double length, boolean evenly) {
    this.evenly = evenly;
    this.length = length;
    for (int i = 0; i <= dimension; i++) {
      origin[i] = state[i];
      slopes[i][0] = rates[i];
    }
    strays = false;
    addStages(cell, 1, Dop853.STAGES + 1);
    for (int i = 0; i <= dimension; i++) {
      next[i] = origin[i] + length * Dop853.towards(Dop853.STAGES, slopes[i]);
      nextRates[i] = slopes[i][Dop853.STAGES];
    }
    if (evenly) {
      cell.rates(next, nextRates);
    }
    // Beside an axis the rates are so small that the round-off of their series would pass for an
    // error.
    double pace =
        Math.min(
            cell.pores().mean(),
            Math.max(Math.abs(rates[dimension]), Math.abs(nextRates[dimension])));
    double high =
        Math.max(0, Math.abs(Dop853.fifth(slopes[dimension])) - ROUND_OFF * cell.pores().mean())
            / Math.abs(pace);
    double low = Math.abs(Dop853.third(slopes[dimension]) / pace);
    for (int axis = 0; axis < dimension; axis++) {
      high =
          Math.max(
              high, length * (Math.abs(Dop853.fifth(slopes[axis])) - ROUND_OFF * cell.speed()));
      low = Math.max(low, Math.abs(length * Dop853.third(slopes[axis])));
    }
    // The two estimates together fall as the eighth power of the step.
    return high == 0 ? 0 : high * high / Math.sqrt(high * high + 0.01 * low * low);
  }

  /** The coordinates stay in registers. In 2D, z stands still. */
  private void addStages(CellVelocity cell, int from, int to) {
    double[] us = slopes[0];
    double[] vs = slopes[1];
    double[] ws = slopes[dimension - 1];
    double[] paces = slopes[dimension];
    Series[] flux = cell.flux();
    Series u = flux[0];
    Series v = flux[1];
    Series pores = cell.pores();
    boolean solid = dimension == 3;
    boolean wells = !cell.wells().isEmpty();
    for (int stage = from; stage < to; stage++) {
      double x = origin[0] + length * Dop853.towards(stage, us);
      double y = origin[1] + length * Dop853.towards(stage, vs);
      double z = solid ? origin[2] + length * Dop853.towards(stage, ws) : 0;
      strays |= Math.abs(x) > OUTSIDE || Math.abs(y) > OUTSIDE || Math.abs(z) > OUTSIDE;
      us[stage] = u.at(x, y, z);
      vs[stage] = v.at(x, y, z);
      if (solid) {
        ws[stage] = flux[2].at(x, y, z);
      }
      paces[stage] = pores.at(x, y, z);
      if (wells) {
        addWells(cell, stage, new double[] {x, y, z});
      }
      for (int i = 0; evenly && i <= dimension; i++) {
        slopes[i][stage] *= paces[0] / paces[stage];
      }
    }
  }

  private void addWells(CellVelocity cell, int stage, double[] at) {
    double[] flux = new double[dimension];
    cell.addWells(at, flux);
    for (int axis = 0; axis < dimension; axis++) {
      slopes[axis][stage] += flux[axis];
    }
  }

  /** Prepares {@link #at} and {@link #whenReaches} for the last step. */
  void interpolate(CellVelocity cell) {
    addStages(cell, Dop853.STAGES + 1, Dop853.SLOPES);
    for (int i = 0; i <= dimension; i++) {
      Dop853.dense(slopes[i], dense[i]);
    }
  }

  /** An entry of the state after a share of the step. */
  double at(int i, double share) {
    double[] terms = dense[i];
    double rest = 1 - share;
    double high = terms[3] + share * (terms[4] + rest * (terms[5] + share * terms[6]));
    return origin[i]
        + length * share * (terms[0] + rest * (terms[1] + share * (terms[2] + rest * high)));
  }

  /**
   * The share of the step at which an entry comes within a gap of a value, between two shares at
   * which it is on either side. By the Illinois form of the false position.
   */
  double whenReaches(int i, double value, double gap, double one, double other) {
    double atOne = at(i, one) - value;
    double atOther = at(i, other) - value;
    for (int n = 0; n < MOST_ITERATIONS && Math.abs(atOther) > gap; n++) {
      double between = other - atOther * (other - one) / (atOther - atOne);
      double atBetween = at(i, between) - value;
      if (atBetween * atOther < 0) {
        one = other;
        atOne = atOther;
      } else {
        atOne /= 2;
      }
      other = between;
      atOther = atBetween;
    }
    return other;
  }
}
