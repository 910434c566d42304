package org.mimflow.solver.internal.amg;

import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;

/**
 * Interpolates from a matrix's coarse unknowns by the extended+i formula, in the form that Li,
 * Sjögreen and Yang give for strong couplings alone, cut to a few weights a row.
 */
final class Interpolation implements Transfer {
  /** Every row has so many, some perhaps zero, since loops of one length run twice as fast. */
  private static final int WEIGHTS = 3;

  /**
   * Adding and taking this rounds to a multiple of 2^-18, which a packed entry below 8 holds
   * exactly.
   */
  private static final double ROUNDER = 0x1.8p34;

  final int coarseCount;

  private final int size;
  private final long[] weights;

  /** The same by coarse unknown. */
  private final int[] starts;

  private final long[] transposed;

  Interpolation(PackedMatrix matrix) {
    this.size = matrix.size;
    int[] coarse = Coarsening.of(matrix);
    int last = size - 1;
    while (last >= 0 && coarse[last] == Coarsening.FINE) {
      last--;
    }
    this.coarseCount = last < 0 ? 0 : coarse[last] + 1;
    this.weights = new long[Memory.length((double) WEIGHTS * size, "a sparse matrix")];
    Formula formula = new Formula(matrix, coarse);
    Parallel.forRangeWith(
        size,
        PackedMatrix.PIECE,
        () -> {
          SparseAccumulator sources = new SparseAccumulator(coarseCount);
          return (from, to) -> {
            for (int row = from; row < to; row++) {
              formula.write(row, sources);
            }
          };
        });
    this.starts = new int[coarseCount + 2];
    for (long weight : weights) {
      if (weight >> 32 != 0) {
        starts[PackedMatrix.column(weight) + 2]++;
      }
    }
    for (int column = 0; column < coarseCount; column++) {
      starts[column + 2] += starts[column + 1];
    }
    this.transposed = new long[starts[coarseCount + 1]];
    for (int at = 0; at < weights.length; at++) {
      if (weights[at] >> 32 != 0) {
        transposed[starts[PackedMatrix.column(weights[at]) + 1]++] =
            PackedMatrix.entry(at / WEIGHTS, PackedMatrix.value(weights[at]));
      }
    }
  }

  private final class Formula {
    private final PackedMatrix matrix;
    private final int[] coarse;

    /** The strong couplings to coarse unknowns come first in a row, and end here. */
    private final int[] coarseEnds;

    /** By row: the sum of those. */
    private final double[] pulls;

    Formula(PackedMatrix matrix, int[] coarse) {
      this.matrix = matrix;
      this.coarse = coarse;
      this.coarseEnds = new int[size];
      this.pulls = new double[size];
      Parallel.forRange(
          size,
          PackedMatrix.PIECE,
          (from, to) -> {
            for (int row = from; row < to; row++) {
              if (coarse[row] == Coarsening.FINE) {
                arrange(row);
              }
            }
          });
    }

    private void arrange(int row) {
      long[] piece = matrix.piece(row);
      int end = matrix.starts[row];
      double pull = 0;
      for (int at = end; at != matrix.strongEnds[row]; at++) {
        long entry = piece[at];
        int isCoarse = ~coarse[PackedMatrix.column(entry)] >>> 31;
        piece[at] = piece[end];
        piece[end] = entry;
        end += isCoarse;
        pull += PackedMatrix.value(entry & -isCoarse);
      }
      coarseEnds[row] = end;
      pulls[row] = pull;
    }

    /** A fine neighbour passes its coupling on to its own coarse neighbours, and partly back. */
    void write(int row, SparseAccumulator sources) {
      if (coarse[row] != Coarsening.FINE) {
        Arrays.fill(weights, WEIGHTS * row, WEIGHTS * row + WEIGHTS, coarse[row]);
        weights[WEIGHTS * row] = PackedMatrix.entry(coarse[row], 1);
        return;
      }
      long[] piece = matrix.piece(row);
      addCoarse(1, row, sources);
      double own = matrix.diagonal[row];
      for (int at = coarseEnds[row]; at != matrix.strongEnds[row]; at++) {
        int near = PackedMatrix.column(piece[at]);
        double coupling = PackedMatrix.value(piece[at]);
        double share = coupling / (pulls[near] + coupling);
        own += share * coupling;
        addCoarse(share, near, sources);
      }
      for (int at = matrix.strongEnds[row]; at != matrix.ends[row]; at++) {
        own += PackedMatrix.value(piece[at]);
      }
      keepLargest(sources, -1 / (own > 0 ? own : matrix.diagonal[row]), WEIGHTS * row);
    }

    private void addCoarse(double factor, int row, SparseAccumulator sources) {
      long[] piece = matrix.piece(row);
      for (int at = matrix.starts[row]; at != coarseEnds[row]; at++) {
        sources.add(coarse[PackedMatrix.column(piece[at])], factor * PackedMatrix.value(piece[at]));
      }
    }
  }

  /** The kept weights are scaled to the sum of all, so constants still interpolate exactly. */
  private void keepLargest(SparseAccumulator sources, double scale, int start) {
    double total = 0;
    for (int i = 0; i != sources.count; i++) {
      double weight = scale * sources.take(sources.columns[i]);
      total += weight;
      // Positive entries sort as their values do.
      long entry = PackedMatrix.entry(sources.columns[i], weight);
      for (int at = start; at != start + WEIGHTS; at++) {
        long other = weights[at];
        weights[at] = Math.max(other, entry);
        entry = Math.min(other, entry);
      }
    }
    sources.count = 0;
    double kept = 0;
    for (int at = start; at != start + WEIGHTS; at++) {
      double weight = PackedMatrix.value(weights[at]);
      if (weight <= 0.1 * PackedMatrix.value(weights[start])) {
        weights[at] = PackedMatrix.column(weights[start]);
      } else {
        kept += weight;
      }
    }
    double rest = total + ROUNDER - ROUNDER;
    for (int at = start + WEIGHTS - 1; at >= start && kept > 0; at--) {
      double weight =
          at == start ? rest : PackedMatrix.value(weights[at]) * total / kept + ROUNDER - ROUNDER;
      weights[at] = PackedMatrix.entry(PackedMatrix.column(weights[at]), weight);
      rest -= weight;
    }
  }

  /** P' A P, row by row and with no product in between. */
  @Override
  public PackedMatrix coarsen(PackedMatrix matrix) {
    return new PackedMatrix(
        coarseCount,
        () -> {
          SparseAccumulator partial = new SparseAccumulator(size);
          return (index, row) -> {
            for (int at = starts[index]; at != starts[index + 1]; at++) {
              int fine = PackedMatrix.column(transposed[at]);
              double weight = PackedMatrix.value(transposed[at]);
              partial.add(fine, weight * matrix.diagonal[fine]);
              partial.add(weight, matrix.piece(fine), matrix.starts[fine], matrix.ends[fine]);
            }
            interpolate(partial, row);
          };
        });
  }

  private void interpolate(SparseAccumulator partial, SparseAccumulator row) {
    for (int i = 0; i != partial.count; i++) {
      int fine = partial.columns[i];
      row.add(partial.take(fine), weights, WEIGHTS * fine, WEIGHTS * fine + WEIGHTS);
    }
    partial.count = 0;
  }

  @Override
  public void restrict(double[] fine, double[] coarse) {
    Parallel.forRange(
        coarseCount,
        PackedMatrix.PIECE,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            coarse[row] = PackedMatrix.product(transposed, starts[row], starts[row + 1], fine);
          }
        });
  }

  @Override
  public void prolong(double[] coarse, double[] fine) {
    Parallel.forRange(
        coarseCount == 0 ? 0 : size,
        PackedMatrix.PIECE,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            fine[row] +=
                PackedMatrix.product(weights, WEIGHTS * row, WEIGHTS * row + WEIGHTS, coarse);
          }
        });
  }
}
