package org.mimflow.solver.internal.lattice;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.lattice.Stencil.Links;

/**
 * The step from a {@link Stencil} to a coarser one, whose sites are blocks of up to two columns by
 * two slabs in one layer. A block has one value.
 *
 * <p>Its conductances are those of its members in parallel, each in series with half of what lies
 * within the block. The plain sums would overrate the energy of a smooth function twofold on every
 * level.
 */
final class Blocks {
  /**
   * Water may turn within a block rather than cross it, so a conductance keeps this share of the
   * sum.
   */
  private static final double LEAST_SHARE = 0.3;

  final Stencil fine;
  final Stencil coarse;

  private final Pairs columns;
  private final Pairs slabs;

  /** The fine level must not be factorized yet. */
  Blocks(Stencil fine) {
    Pairs[] pairs = Pairs.of(fine);
    this.fine = fine;
    this.columns = pairs[0];
    this.slabs = pairs[1];
    this.coarse =
        new Stencil(new Shape(columns.count(), fine.shape.layers(), slabs.count()), fine.symmetric);
    forEachRow(this::addUp);
    forEachRow(this::putInSeries);
  }

  private interface RowVisitor {
    void visit(int layer, int coarseSlab);
  }

  private void forEachRow(RowVisitor visitor) {
    Parallel.forRange(
        slabs.count(),
        fine.shape.grain(),
        (from, to) -> {
          for (int slab = from; slab < to; slab++) {
            for (int layer = 0; layer < coarse.shape.layers(); layer++) {
              visitor.visit(layer, slab);
            }
          }
        });
  }

  /**
   * Until they are put in series, the coarse loads and values hold the resistances from a block's
   * middle to its sides.
   */
  private void addUp(int layer, int slab) {
    int height = slabs.firsts()[slab + 1] - slabs.firsts()[slab];
    int first = fine.shape.row(layer, slabs.firsts()[slab]);
    int next = fine.shape.slabLength();
    for (int column = 0, at = coarse.shape.row(layer, slab);
        column < columns.count();
        column++, at++) {
      int width = columns.firsts()[column + 1] - columns.firsts()[column];
      int site = first + columns.firsts()[column];
      addUp(fine.along, site + width - 1, 1, height, coarse.along, at);
      addUp(fine.across, site + (height - 1) * next, width, 1, coarse.across, at);
      addUp(fine.upward, site, width, height, coarse.upward, at);
      double along = coarse.loads[at] = half(fine.along, site, width - 1, height);
      double across = coarse.values[at] = half(fine.across, site, width, height - 1);
      double leak = sum(fine.leaks, site, width, height);
      if (leak > 0) {
        // A leak at one side, as to a given pressure, lies off the middle.
        double offAlong = 2 * sum(fine.leaks, site, 1, height) / leak - 1;
        double offAcross = 2 * sum(fine.leaks, site, width, 1) / leak - 1;
        coarse.leaks[at] =
            inSeries(leak, along * offAlong * offAlong + across * offAcross * offAcross);
      }
    }
  }

  private void addUp(Links links, int site, int width, int height, Links sums, int at) {
    sums.forth()[at] = sum(links.forth(), site, width, height);
    sums.back()[at] = fine.symmetric ? sums.forth()[at] : sum(links.back(), site, width, height);
  }

  /** Over up to two columns and slabs from a fine site. */
  private double sum(double[] values, int site, int width, int height) {
    double sum = 0;
    for (int i = 0; width > 0 && i < height; i++, site += fine.shape.slabLength()) {
      sum += width == 1 ? values[site] : values[site] + values[site + 1];
    }
    return sum;
  }

  private double half(Links links, int site, int width, int height) {
    double forth = sum(links.forth(), site, width, height);
    double conductance =
        fine.symmetric ? forth : (forth + sum(links.back(), site, width, height)) / 2;
    return conductance > 0 ? 0.5 / conductance : 0;
  }

  private static double inSeries(double conductance, double resistance) {
    double share = 1 / (1 + conductance * resistance);
    return conductance * (share > LEAST_SHARE ? share : LEAST_SHARE);
  }

  private void putInSeries(int layer, int slab) {
    int first = coarse.shape.row(layer, slab);
    int next = coarse.shape.slabLength();
    for (int at = first; at < first + columns.count(); at++) {
      putInSeries(coarse.along, at, coarse.loads[at] + coarse.loads[at + 1]);
      putInSeries(coarse.across, at, coarse.values[at] + coarse.values[at + next]);
    }
  }

  /** What goes only one way is carried along, and meets no resistance. */
  private static void putInSeries(Links links, int at, double resistance) {
    double both = links.both(at);
    double series = inSeries(both, resistance);
    double back = links.back()[at] - both + series;
    links.forth()[at] = links.forth()[at] - both + series;
    links.back()[at] = back;
  }

  /** Sets the coarse loads to what the fine level's sweep has left. */
  void restrict() {
    forEachRow(this::restrict);
  }

  private void restrict(int layer, int slab) {
    int at = coarse.shape.row(layer, slab);
    Vectors.clear(coarse.loads, at, at + columns.count());
    for (int member = slabs.firsts()[slab]; member < slabs.firsts()[slab + 1]; member++) {
      fine.addResidual(layer, member, columns.parents(), coarse.loads, at);
    }
  }

  /** Adds the coarse values to the fine ones. */
  void prolong() {
    forEachRow(this::prolong);
  }

  private void prolong(int layer, int slab) {
    int at = coarse.shape.row(layer, slab);
    int[] parents = columns.parents();
    for (int member = slabs.firsts()[slab]; member < slabs.firsts()[slab + 1]; member++) {
      for (int column = 0, first = fine.shape.row(layer, member);
          column < parents.length;
          column++) {
        fine.values[first + column] += coarse.values[at + parents[column]];
      }
    }
  }
}
