package org.mimflow.solver.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.dense.Skyline;

/**
 * Each cell's symmetric matrix over its own inner unknowns and then its face unknowns, partly
 * factorized in place.
 *
 * <p>With the inner columns eliminated, what remains is the cell's share S of the face system. With
 * the higher face modes eliminated too, the same numbers give the product with S, the local solves
 * of the preconditioner, and in the last rows its coarse matrix.
 */
public final class CellMatrices {
  public final Skeleton skeleton;
  public final Skyline shape;
  public final Batches batches;
  public final int inner;

  /** Whether S takes constants to zero, so that outflows add up to nothing. */
  final boolean conservative;

  final Wiring wiring;
  private final int width;
  private int eliminated;

  public CellMatrices(Skeleton skeleton, Lanes lanes, int inner, boolean conservative) {
    this.skeleton = skeleton;
    this.shape = Skyline.full(lanes, inner + skeleton.perCell());
    this.batches = new Batches(lanes, skeleton.cells, shape.entries());
    this.inner = inner;
    this.conservative = conservative;
    this.width = lanes.width;
    this.wiring = new Wiring(skeleton, width);
    this.eliminated = inner;
  }

  /** A vector for one batch. */
  double[] newVector() {
    return new double[shape.size() * width];
  }

  /** Fills the face rows of a batch's vector. */
  interface Reader {
    void read(int firstCell, double[] x);
  }

  /** Reads a batch's face rows from a two-sided vector into the end of another. */
  public void gatherSides(int firstCell, double[] twoSided, double[] x) {
    wiring.gatherSides(firstCell, twoSided, skeleton.perCell(), x);
  }

  /** The first row that is not eliminated. */
  int eliminated() {
    return eliminated;
  }

  /**
   * Eliminates all but the lowest modes of each side, and first writes each side's diagonal of S.
   */
  void keepModes(int kept, double[] twoSidedDiagonal) {
    eliminated = shape.size() - kept * skeleton.sides;
    batches.forEach(
        () -> {
          double[] diagonal = newVector();
          return (firstCell, count, slab, base) -> {
            for (int row = inner; row < shape.size(); row++) {
              System.arraycopy(
                  slab, (base + shape.at(row, row)) * width, diagonal, row * width, width);
            }
            wiring.scatter(firstCell, diagonal, skeleton.perCell(), twoSidedDiagonal);
            shape.eliminate(slab, base, inner, eliminated);
          };
        });
  }

  /** Writes S x, side by side. */
  void multiply(double[] x, double[] twoSided) {
    multiply((firstCell, local) -> wiring.gather(firstCell, x, local), twoSided);
  }

  void multiply(Reader values, double[] twoSided) {
    batches.forEach(
        true,
        () -> {
          double[] x = newVector();
          double[] y = newVector();
          double[] scratch = newVector();
          return (firstCell, count, slab, base) -> {
            values.read(firstCell, x);
            if (conservative) {
              level(x);
            }
            shape.multiply(slab, base, inner, eliminated, x, y, scratch);
            if (conservative) {
              conserve(y);
            }
            wiring.scatter(firstCell, y, skeleton.perCell(), twoSided);
          };
        });
  }

  /** Takes the last mean from all, so that a common level of pressure causes no round-off. */
  private void level(double[] x) {
    int last = shape.size() - 1;
    for (int row = last + 1 - skeleton.sides; row <= last; row++) {
      batches.lanes.subtractMultiple(1, x, last * width, width, x, row * width);
    }
  }

  /** The transpose of {@link #level}. */
  private void conserve(double[] y) {
    int last = shape.size() - 1;
    batches.lanes.negate(y, last - 1, 1, y, last);
    for (int row = last + 1 - skeleton.sides; row < last - 1; row++) {
      batches.lanes.subtractMultiple(1, y, row * width, width, y, last * width);
    }
  }

  /**
   * Condenses loads, given cell by cell for all rows, onto the sides. The inner rows keep what
   * {@link #innerSolution} needs.
   */
  void condense(double[] loads, double[] twoSided) {
    int size = shape.size();
    batches.forEach(
        () -> {
          double[] x = newVector();
          return (firstCell, count, slab, base) -> {
            toLanes(loads, firstCell, count, size, x);
            shape.forward(slab, base, 0, inner, x);
            fromLanes(x, loads, firstCell, count, size);
            wiring.scatter(firstCell, x, skeleton.perCell(), twoSided);
          };
        });
  }

  /** The inner unknowns of each cell, for condensed loads and given face values. */
  double[] innerSolution(double @Nullable [] loads, Reader values) {
    double[] solution = new double[skeleton.cells * inner];
    batches.forEach(
        true,
        () -> {
          double[] x = newVector();
          return (firstCell, count, slab, base) -> {
            Arrays.fill(x, 0);
            if (loads != null) {
              toLanes(loads, firstCell, count, shape.size(), x);
            }
            values.read(firstCell, x);
            shape.backward(slab, base, 0, inner, x);
            fromLanes(x, solution, firstCell, count, inner);
          };
        });
    return solution;
  }

  private void toLanes(double[] byCell, int firstCell, int count, int rows, double[] x) {
    for (int lane = 0; lane < count; lane++) {
      for (int row = 0; row < rows; row++) {
        x[row * width + lane] = byCell[(firstCell + lane) * rows + row];
      }
    }
  }

  private void fromLanes(double[] x, double[] byCell, int firstCell, int count, int rows) {
    for (int lane = 0; lane < count; lane++) {
      for (int row = 0; row < rows; row++) {
        byCell[(firstCell + lane) * rows + row] = x[row * width + lane];
      }
    }
  }

  /**
   * Copies the last rows and columns of one cell, which must not be eliminated, as a full square.
   */
  void readLast(int cell, int size, double[] square) {
    double[] slab = batches.slab(cell);
    int base = batches.base(cell);
    int from = shape.size() - size;
    for (int i = 0; i < size; i++) {
      int at = (base + shape.at(from + i, from)) * width + (cell & (width - 1));
      for (int j = 0; j <= i; j++, at += width) {
        square[i * size + j] = square[j * size + i] = slab[at];
      }
    }
  }
}
