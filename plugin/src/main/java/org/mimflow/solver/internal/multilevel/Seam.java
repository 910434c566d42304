package org.mimflow.solver.internal.multilevel;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.AdaptiveConstraints;

/**
 * What a {@link Substructure} shares with one neighbour, which may be on another rank. Both sides
 * find the same constraints.
 */
final class Seam {
  /** The eigenvalue from which a pattern becomes a constraint. */
  private static final double THRESHOLD = 4;

  /** The neighbour's number among those of all ranks, and whether ours is lower. */
  final int neighbour;

  final boolean first;

  /** Its first face among the halo's, or -1 if the neighbour is on this rank. */
  final int contact;

  /** Its stretch of the substructure's boundary. */
  final int from;

  final int size;

  /** What {@link Seams#exchange} takes to the other side, and brings from it. */
  double[] sent = {};

  double[] received = {};

  /** By unknown: this side's share of the stiffness. */
  final double[] shares;

  /** Each is 1 at its own pivot and 0 at the others', and its value takes that pivot's place. */
  private double[][] constraints = {};

  int[] pivots = {};

  /** Its number as a face of the coarse system. */
  int face;

  Seam(int own, int neighbour, int contact, int from, int size) {
    this.neighbour = neighbour;
    this.first = own < neighbour;
    this.contact = contact;
    this.from = from;
    this.size = size;
    this.shares = new double[size];
  }

  /** Each side has sent its block of its Schur complement, and then that of the inverse. */
  void join() {
    double[] one = first ? sent : received;
    double[] other = first ? received : sent;
    int square = size * size;
    double[][] weights = new double[2][size];
    double[] diagonal = new double[size];
    for (int i = 0; i < size; i++) {
      int at = i * (size + 1);
      weights[0][i] = one[at] / (one[at] + other[at]);
      weights[1][i] = other[at] / (one[at] + other[at]);
      diagonal[i] = one[at] * weights[1][i];
      shares[i] = weights[first ? 0 : 1][i];
    }
    double[] stiffness = new double[square];
    double[] compliance = new double[square];
    for (int i = 0, at = 0; i < size; i++) {
      for (int j = 0; j < size; j++, at++) {
        stiffness[at] =
            weights[1][i] * weights[1][j] * one[at] + weights[0][i] * weights[0][j] * other[at];
        compliance[at] = one[square + at] + other[square + at];
      }
    }
    AdaptiveConstraints choice = new AdaptiveConstraints(size, compliance, stiffness);
    List<double[]> found = new ArrayList<>();
    // One constraint holds a floating substructure, however soft its neighbour is.
    for (double[] next = new double[size];
        found.size() < size && choice.next(next) > (found.isEmpty() ? 0 : THRESHOLD); ) {
      found.add(next.clone());
    }
    constraints = found.toArray(new double[0][]);
    reduce(diagonal);
    sent = new double[size];
    received = sent;
  }

  /** Gauss-Jordan elimination, with pivots that are large for their stiffness. */
  private void reduce(double[] stiffness) {
    pivots = new int[constraints.length];
    for (int k = 0; k < pivots.length; k++) {
      double[] row = constraints[k];
      int best = 0;
      for (int i = 0; i < size; i++) {
        best =
            Math.abs(row[i] / Math.sqrt(stiffness[i]))
                    > Math.abs(row[best] / Math.sqrt(stiffness[best]))
                ? i
                : best;
      }
      pivots[k] = best;
      constraints[k] = Vectors.scaled(1 / row[best], row);
      constraints[k][best] = 1;
      for (int other = 0; other < pivots.length; other++) {
        if (other != k) {
          Lanes.SCALAR.subtractMultiple(
              constraints[other][best], constraints[k], 0, size, constraints[other], 0);
        }
      }
    }
  }

  /** Takes the boundary's loads to the basis in which the constraints are unknowns. */
  void restrict(double[] loads) {
    for (int k = 0; k < pivots.length; k++) {
      double load = loads[from + pivots[k]];
      Lanes.SCALAR.subtractMultiple(load, constraints[k], 0, size, loads, from);
      loads[from + pivots[k]] = load;
    }
  }

  /** Takes its values back from that basis. */
  void prolong(double[] values) {
    for (int k = 0; k < pivots.length; k++) {
      int pivot = from + pivots[k];
      double value = values[pivot];
      values[pivot] = 0;
      Lanes.SCALAR.addDot(-1, constraints[k], 0, values, from, size, values, pivot);
      values[pivot] += value;
    }
  }
}
