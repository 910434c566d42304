package org.mimflow.solver.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Table;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.dense.Skyline;

/**
 * Each cell's symmetric matrix over its own inner unknowns and then its face unknowns. The inner
 * columns are eliminated, which leaves the cell's share of the face system.
 */
public final class CellMatrices {
  public final Skeleton skeleton;
  public final Skyline shape;

  /** The inner columns of the factor. */
  public final Batches batches;

  public final Hierarchy hierarchy;
  final FaceMatrices faces;
  public final Wiring wiring;

  /** Two-sided: each side's diagonal of the face system. The solver then uses it as scratch. */
  final double[] diagonal;

  private final Skyline innerColumns;
  private final int inner;
  private final int width;

  /** A cell is {@code conservative} if constant face values make nothing flow. */
  public CellMatrices(
      Skeleton skeleton, Lanes lanes, int inner, boolean conservative, Hierarchy hierarchy) {
    this.skeleton = skeleton;
    this.hierarchy = hierarchy;
    this.inner = inner;
    this.width = lanes.width;
    this.shape = Skyline.full(lanes, inner + skeleton.perCell());
    this.innerColumns = Skyline.columns(lanes, shape.size(), inner);
    this.batches =
        new Batches(lanes, skeleton.cells, shape.entries()).alike(innerColumns.entries());
    this.faces = new FaceMatrices(skeleton, batches, hierarchy.kept, conservative);
    this.wiring = new Wiring(skeleton, batches, skeleton.modes.count);
    this.diagonal = new double[wiring.twoSidedLength];
  }

  /** A vector for one batch. */
  public double[] newVector() {
    return new double[shape.size() * width];
  }

  /** Takes a batch's matrix, whose inner columns are eliminated, and overwrites it. */
  public void store(int firstCell, double[] matrix, double[] scratch) {
    double[] slab = batches.slab(firstCell);
    int base = batches.base(firstCell);
    for (int row = 0; row < shape.size(); row++) {
      System.arraycopy(
          matrix,
          shape.at(row, 0) * width,
          slab,
          (base + innerColumns.at(row, 0)) * width,
          Math.min(row + 1, inner) * width);
      System.arraycopy(matrix, shape.at(row, row) * width, scratch, row * width, width);
    }
    wiring.scatter(firstCell, scratch, diagonal);
    faces.store(firstCell, shape, matrix, scratch);
  }

  /** Fills the face rows of a batch's vector. */
  interface Reader {
    void read(int firstCell, double[] x);
  }

  private Wiring.Contribution products(Reader values, boolean exact) {
    double[] x = faces.newVector();
    double[] y = faces.newVector();
    double[] scratch = faces.newVector();
    return firstCell -> {
      values.read(firstCell, x);
      faces.multiply(firstCell, exact, x, y, scratch);
      return y;
    };
  }

  Reader reader(double[] values) {
    return (firstCell, x) -> wiring.gather(firstCell, values, x);
  }

  /** Writes the product with the face system, as {@link FaceMatrices#multiply} does. */
  void multiply(double[] x, boolean exact, double[] y) {
    int modes = skeleton.modes.count;
    wiring.assemble(
        (from, to) -> Vectors.clear(y, from * modes, to * modes),
        () -> products(reader(x), exact),
        y);
  }

  /** The same, side by side. */
  void multiplySides(Reader values, boolean exact, double[] twoSided) {
    batches.forEach(
        () -> {
          Wiring.Contribution products = products(values, exact);
          return (firstCell, count, slab, base) ->
              wiring.scatter(firstCell, products.of(firstCell), twoSided);
        });
  }

  /**
   * By cell, side and pattern: x' S x, where x is a row of modes on that side and zero elsewhere.
   */
  double[] energies(Table patterns) {
    int perCell = skeleton.sides * patterns.rows();
    double[] energies = new double[skeleton.cells * perCell];
    batches.forEach(
        () -> {
          double[] x = faces.newVector();
          double[] y = faces.newVector();
          double[] scratch = faces.newVector();
          return (firstCell, count, slab, base) -> {
            for (int i = 0; i < perCell; i++) {
              int side = i / patterns.rows();
              double[] pattern = patterns.row(i % patterns.rows());
              Vectors.clear(x);
              for (int mode = 0; mode < pattern.length; mode++) {
                int at = skeleton.row(side, mode) * width;
                Arrays.fill(x, at, at + width, pattern[mode]);
              }
              faces.multiply(firstCell, true, x, y, scratch);
              for (int mode = 0; mode < pattern.length; mode++) {
                for (int lane = 0, at = skeleton.row(side, mode) * width; lane < count; lane++) {
                  energies[(firstCell + lane) * perCell + i] += pattern[mode] * y[at + lane];
                }
              }
            }
          };
        });
    return energies;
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
            innerColumns.forward(slab, base, 0, inner, x);
            fromLanes(x, loads, firstCell, count, size);
            wiring.scatter(firstCell, x, twoSided);
          };
        });
  }

  /** The inner unknowns of each cell, for condensed loads and given face values. */
  double[] innerSolution(double @Nullable [] loads, Reader values) {
    double[] solution = new double[skeleton.cells * inner];
    batches.forEach(
        () -> {
          double[] x = newVector();
          return (firstCell, count, slab, base) -> {
            Vectors.clear(x);
            if (loads != null) {
              toLanes(loads, firstCell, count, shape.size(), x);
            }
            values.read(firstCell, x);
            innerColumns.backward(slab, base, 0, inner, x);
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
}
