package org.mimflow.solver.internal.lattice;

import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;

/**
 * One level of a {@link LatticeMultigrid}: conductances between neighbouring sites, and a smoother
 * that solves for whole columns. It takes the even slabs and then the odd ones, and within each the
 * even columns and then the odd ones. So any number of threads gives one result.
 */
final class Stencil {
  /**
   * By site: what a unit of its value sends to the next site along an axis, and what one of that
   * sends back. In a symmetric stencil they are one array.
   */
  record Links(double[] forth, double[] back) {
    /** What a site's two neighbours send it. */
    double sent(double[] x, int site, int stride) {
      return forth[site - stride] * x[site - stride] + back[site] * x[site + stride];
    }

    /** The part that goes both ways. */
    double both(int site) {
      return forth[site] < back[site] ? forth[site] : back[site];
    }
  }

  final Shape shape;
  final boolean symmetric;

  /** To the next site in its row, in its column, and in the next slab. */
  final Links along;

  final Links upward;
  final Links across;

  /**
   * By site: its conductance to a pressure of zero. {@link #factorize} turns it into the inverse of
   * its pivot.
   */
  final double[] leaks;

  final double[] loads;
  final double[] values;

  Stencil(Shape shape, boolean symmetric) {
    int[] lengths = new int[symmetric ? 6 : 9];
    Arrays.fill(lengths, shape.length());
    double[][] arrays = Parallel.zeros(lengths);
    this.shape = shape;
    this.symmetric = symmetric;
    this.leaks = arrays[0];
    this.loads = arrays[1];
    this.values = arrays[2];
    this.along = new Links(arrays[3], arrays[arrays.length - 3]);
    this.upward = new Links(arrays[4], arrays[arrays.length - 2]);
    this.across = new Links(arrays[5], arrays[arrays.length - 1]);
  }

  /** Thomas's algorithm for each column. It only adds conductances, so no contrast costs digits. */
  void factorize() {
    Parallel.forRange(
        shape.slabs(),
        shape.grain(),
        (from, to) -> {
          for (int slab = from; slab < to; slab++) {
            factorize(slab);
          }
        });
  }

  private void factorize(int slab) {
    int row = shape.rowLength();
    int length = shape.slabLength();
    int first = shape.row(0, slab);
    for (int site = first; site < first + length; site++) {
      // The values hold the share of each pivot that does not lead upwards.
      double below = site < first + row ? 0 : upward.back[site - row] * values[site - row];
      double own =
          leaks[site]
              + along.back[site - 1]
              + along.forth[site]
              + across.back[site - length]
              + across.forth[site]
              + below;
      double pivot = own + upward.forth[site];
      leaks[site] = pivot > 0 ? 1 / pivot : 0;
      values[site] = own * leaks[site];
    }
  }

  /** A sweep from zero. */
  void down() {
    sweep(0, true);
    sweep(1, true);
  }

  /** A sweep in the opposite order. */
  void up() {
    sweep(1, false);
    sweep(0, false);
  }

  private void sweep(int firstSlab, boolean down) {
    Parallel.forRange(
        (shape.slabs() + 1 - firstSlab) / 2,
        shape.grain(),
        (from, to) -> {
          for (int pair = from; pair < to; pair++) {
            int first = shape.row(0, 2 * pair + firstSlab);
            int end = first + shape.slabLength();
            if (down) {
              Vectors.clear(values, first, end);
            }
            for (int turn = 0; turn < 2; turn++) {
              int start = first + (down ? turn : 1 - turn);
              forward(start, end, down && firstSlab == 0);
              backward(start, end);
            }
          }
        });
  }

  /**
   * With {@link #backward}, it solves for every other column of a slab. One that is {@code alone}
   * takes the slabs beside it to be zero.
   */
  private void forward(int from, int to, boolean alone) {
    int row = shape.rowLength();
    int slab = shape.slabLength();
    double[] x = values;
    for (int site = from; site < to; site += 2) {
      x[site] =
          leaks[site]
              * (along.sent(x, site, 1)
                  + (alone ? 0 : across.sent(x, site, slab))
                  + (loads[site] + upward.forth[site - row] * x[site - row]));
    }
  }

  private void backward(int from, int to) {
    int row = shape.rowLength();
    double[] x = values;
    for (int site = to - 2 + (from & 1) - row; site >= from; site -= 2) {
      x[site] += upward.back[site] * leaks[site] * x[site + row];
    }
  }

  /**
   * Adds what {@link #down} leaves of a row's loads to the coarse sites of its columns, from {@code
   * at} on. That is what later columns have sent it.
   */
  void addResidual(int layer, int slab, int[] parents, double[] coarse, int at) {
    int first = shape.row(layer, slab);
    for (int column = 0; column < parents.length; column += 2) {
      coarse[at + parents[column]] += along.sent(values, first + column, 1);
    }
    int stride = shape.slabLength();
    for (int column = 0; (slab & 1) == 0 && column < parents.length; column++) {
      coarse[at + parents[column]] += across.sent(values, first + column, stride);
    }
  }
}
