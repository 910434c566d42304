package org.mimflow.solver.internal.lattice;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Joins neighbouring columns, or slabs, of a {@link Stencil} two by two. Smoothing leaves an error
 * smooth only along strong links, so those between wide cells wait until the others are as wide.
 * That serves stretched and telescoped grids alike.
 *
 * @param parents by fine index: its coarse one
 * @param firsts by coarse index, and one more: its first fine one
 */
record Pairs(int[] parents, int[] firsts) {
  /**
   * A link is strong within this factor of the strength that this share of one axis's links stay
   * below.
   */
  private static final double LEEWAY = 3;

  private static final double QUANTILE = 0.7;

  int count() {
    return firsts.length - 1;
  }

  /**
   * The pairs of columns, and of slabs. For cells of widths a and b, the conductances along and
   * across have the ratio (b / a)^2. So the means of its logarithm over each column and slab give
   * their widths, whatever the permeability.
   */
  static Pairs[] of(Stencil fine) {
    Shape shape = fine.shape;
    double[][] columns = new double[2][shape.columns()];
    double[][] slabs = new double[2][shape.slabs()];
    for (int slab = 0; slab < shape.slabs(); slab++) {
      for (int layer = 0; layer < shape.layers(); layer += 1 + shape.layers() / 4) {
        measure(fine, shape.row(layer, slab), slab, columns, slabs);
      }
    }
    double mean = DoubleStream.of(slabs[0]).sum() / DoubleStream.of(slabs[1]).sum();
    double[] along = new double[shape.columns() - 1];
    double[] across = new double[shape.slabs() - 1];
    Arrays.setAll(along, link -> columns[0][link] / columns[1][link] - mean);
    Arrays.setAll(across, link -> -slabs[0][link] / slabs[1][link]);
    double least = Math.max(quantile(along), quantile(across)) - Math.log(LEEWAY) / Math.log(2);
    return new Pairs[] {join(along, least), join(across, least)};
  }

  /** Adds a row to the sums, and the counts, of its columns and its slab. */
  private static void measure(
      Stencil fine, int first, int slab, double[][] columns, double[][] slabs) {
    for (int column = 0; column < columns[0].length; column++) {
      double along = fine.along.both(first + column);
      double across = fine.across.both(first + column);
      if (along > 0 && across > 0) {
        // The bits of a double are nearly its logarithm to base 2.
        double ratio =
            (double) (Double.doubleToRawLongBits(along) - Double.doubleToRawLongBits(across))
                * 0x1p-52;
        columns[0][column] += ratio;
        columns[1][column]++;
        slabs[0][slab] += ratio;
        slabs[1][slab]++;
      }
    }
  }

  private static double quantile(double[] strengths) {
    double[] known = DoubleStream.of(strengths).filter(Double::isFinite).sorted().toArray();
    return known.length == 0 ? Double.NEGATIVE_INFINITY : known[(int) (QUANTILE * known.length)];
  }

  /** A link whose strength is not known counts as strong. */
  private static Pairs join(double[] strengths, double least) {
    int[] parents = new int[strengths.length + 1];
    int[] firsts = new int[parents.length + 1];
    int count = 0;
    for (int fine = 0; fine < parents.length; firsts[++count] = ++fine) {
      parents[fine] = count;
      if (fine < strengths.length && !(strengths[fine] < least)) {
        parents[++fine] = count;
      }
    }
    return new Pairs(parents, Arrays.copyOf(firsts, count + 1));
  }
}
