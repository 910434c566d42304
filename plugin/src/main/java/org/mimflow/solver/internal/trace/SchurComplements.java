package org.mimflow.solver.internal.trace;

import java.util.Arrays;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.RowPairs;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/**
 * Each cell's share S of the face system. Its rows are the higher modes of the sides, and then the
 * kept ones:
 *
 * <pre>
 * S = [  I  0 ] [ U D U'  0 ] [ I  -P' ]
 *     [ -P  I ] [   0     C ] [ 0   I  ]
 * </pre>
 *
 * C is the coarse matrix, and P' gives the higher modes of least energy for given kept ones. P and
 * the unit triangle U have no units, and are each stored as the sum of two floats. An iteration
 * waits for memory, so it reads only the first of the two.
 */
public final class SchurComplements {
  /** Whether S takes constants to zero, so that outflows add up to nothing. */
  public final boolean conservative;

  /** The number of rows of higher modes. */
  public final int higher;

  public final int size;

  /** D, and then the lower triangle of C. */
  public final Batches batches;

  private final Lanes lanes;
  private final int width;
  private final int sides;
  private final double[] ones;
  private final Split triangle;
  private final Split extension;

  private final class Split {
    final RowPairs shape;
    final Batches.Floats high;
    final Batches.Floats low;

    Split(int from, int to) {
      shape = new RowPairs(lanes, from, higher == 0 ? from : to, higher);
      high = batches.new Floats(shape.entries());
      low = batches.new Floats(shape.entries());
    }

    void put(int cell, int row, double[] values, int at, double[] divisors) {
      shape.put(row, values, at, divisors, high.slab(cell), low.slab(cell), high.base(cell));
    }

    void prefetch(int cell, boolean exact) {
      high.prefetch(cell);
      if (exact) {
        low.prefetch(cell);
      }
    }

    void add(double sign, int cell, boolean exact, double[] x, double[] out) {
      shape.add(sign, high.slab(cell), high.base(cell), x, out);
      if (exact) {
        shape.add(sign, low.slab(cell), low.base(cell), x, out);
      }
    }

    void addTransposed(double sign, int cell, boolean exact, double[] x, double[] out) {
      shape.addTransposed(sign, high.slab(cell), high.base(cell), x, out);
      if (exact) {
        shape.addTransposed(sign, low.slab(cell), low.base(cell), x, out);
      }
    }
  }

  /** Its arrays are in the same slabs as {@code others}. */
  SchurComplements(TraceSpace traces, Batches others, int kept, boolean conservative) {
    this.conservative = conservative;
    this.lanes = others.lanes;
    this.width = lanes.width;
    this.sides = traces.sides;
    this.size = traces.perCell();
    this.higher = size - kept * sides;
    this.batches = others.alike(higher + triangle(size - higher));
    this.ones = newVector();
    Arrays.fill(ones, 1);
    this.triangle = new Split(0, higher);
    this.extension = new Split(higher, size);
  }

  /**
   * From a coarse matrix: the energy of a unit rise from row a to the next against one from row b.
   */
  public static double energy(double[] square, int size, int a, int b) {
    int at = a * size + b;
    return square[at] - square[at + 1] - square[at + size] + square[at + size + 1];
  }

  private static int triangle(int rows) {
    return rows * (rows + 1) / 2;
  }

  public double[] newVector() {
    return new double[size * width];
  }

  /** Factorizes the last rows of a batch's matrix, in place, and stores them. */
  void store(int firstCell, Skyline shape, double[] matrix, double[] scratch) {
    int first = shape.size() - size;
    double[] slab = batches.slab(firstCell);
    int base = batches.base(firstCell);
    shape.eliminate(matrix, 0, first, first + higher);
    for (int row = 0; row < higher; row++) {
      System.arraycopy(
          matrix, shape.at(first + row, first + row) * width, scratch, row * width, width);
      triangle.put(firstCell, row, matrix, shape.at(first + row, first), scratch);
    }
    lanes.scale(scratch, 0, higher, false, scratch);
    System.arraycopy(scratch, 0, slab, base * width, higher * width);
    for (int row = higher; row < size; row++) {
      int at = base + higher + triangle(row - higher);
      System.arraycopy(
          matrix,
          shape.at(first + row, first + higher) * width,
          slab,
          at * width,
          (row + 1 - higher) * width);
      if (higher > 0) {
        Vectors.clear(scratch);
        System.arraycopy(ones, 0, scratch, (first + row) * width, width);
        shape.backward(matrix, 0, first, first + higher, scratch);
        extension.put(firstCell, row, scratch, first, ones);
      }
    }
  }

  /**
   * Sets y to S x, to about seven digits unless it is to be exact. It overwrites x and the scratch.
   */
  public void multiply(int firstCell, boolean exact, double[] x, double[] y, double[] scratch) {
    double[] slab = batches.slab(firstCell);
    int base = batches.base(firstCell);
    batches.prefetch(firstCell);
    level(x);
    Vectors.clear(y, higher * width, y.length);
    if (higher > 0) {
      extension.prefetch(firstCell, exact);
      triangle.prefetch(firstCell, exact);
      extension.addTransposed(-1, firstCell, exact, x, x);
      System.arraycopy(x, 0, scratch, 0, higher * width);
      triangle.addTransposed(1, firstCell, exact, x, scratch);
      lanes.scale(slab, base, higher, false, scratch);
      System.arraycopy(scratch, 0, y, 0, higher * width);
      triangle.add(1, firstCell, exact, scratch, y);
      extension.add(-1, firstCell, exact, y, y);
    }
    addCoarse(firstCell, x, y);
    conserve(y);
  }

  /** Sets the kept rows of y to C x. It overwrites x. */
  void multiplyCoarse(int firstCell, double[] x, double[] y) {
    level(x);
    Vectors.clear(y, higher * width, y.length);
    addCoarse(firstCell, x, y);
    conserve(y);
  }

  /**
   * Where outflows add up to nothing, {@link #level} and {@link #conserve} stand for the last row.
   */
  private void addCoarse(int firstCell, double[] x, double[] y) {
    lanes.addSymmetric(
        batches.slab(firstCell),
        batches.base(firstCell) + higher,
        size - higher - (conservative ? 1 : 0),
        x,
        y,
        higher);
  }

  /** Sets the kept rows to P times the higher ones. */
  public void restrict(int firstCell, double[] x) {
    extension.prefetch(firstCell, false);
    Vectors.clear(x, higher * width, x.length);
    extension.add(1, firstCell, false, x, x);
    conserve(x);
  }

  /**
   * Solves for the higher modes, given their loads and the values of the kept ones, which it
   * spoils.
   */
  public void solveHigher(int firstCell, double[] x) {
    triangle.prefetch(firstCell, false);
    batches.prefetch(firstCell);
    extension.prefetch(firstCell, false);
    triangle.add(-1, firstCell, false, x, x);
    lanes.scale(batches.slab(firstCell), batches.base(firstCell), higher, true, x);
    triangle.shape.solveTransposed(triangle.high.slab(firstCell), triangle.high.base(firstCell), x);
    level(x);
    extension.addTransposed(1, firstCell, false, x, x);
  }

  /**
   * Sets y to U' x for a higher row's unit vector x, so that x' S x is y' D y. It ends at that row.
   */
  void halfMultiply(int firstCell, int row, double[] x, double[] y) {
    System.arraycopy(x, 0, y, 0, x.length);
    triangle.shape.addRow(triangle.high.slab(firstCell), triangle.high.base(firstCell), row, x, y);
  }

  /**
   * Turns a unit load on a higher row into those on the diagonal blocks D and C. They start at that
   * row.
   */
  void halfSolve(int firstCell, int row, double[] x) {
    extension.shape.add(
        1, extension.high.slab(firstCell), extension.high.base(firstCell), row, x, x);
    conserve(x);
    triangle.shape.add(-1, triangle.high.slab(firstCell), triangle.high.base(firstCell), row, x, x);
  }

  /** Takes the last mean from all, so that a common level of pressure causes no round-off. */
  private void level(double[] x) {
    if (conservative) {
      lanes.addScaled(-1, ones, 0, x, size - 1, sides, x, size - sides);
    }
  }

  /** The transpose of {@link #level}. */
  private void conserve(double[] y) {
    if (conservative) {
      lanes.negate(y, size - 2, 1, y, size - 1);
      lanes.addDot(-1, ones, 0, y, size - sides, sides - 2, y, size - 1);
    }
  }

  /** Copies one cell's C as a full square. */
  public void readCoarse(int cell, double[] square) {
    double[] slab = batches.slab(cell);
    int count = size - higher;
    int at = (batches.base(cell) + higher) * width + (cell & (width - 1));
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++, at += width) {
        square[i * count + j] = square[j * count + i] = slab[at];
      }
    }
  }
}
