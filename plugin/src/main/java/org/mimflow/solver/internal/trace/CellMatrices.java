package org.mimflow.solver.internal.trace;

import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.TraceSpace;

/**
 * The numeric part of a trace system: each cell's symmetric matrix over its own inner unknowns and
 * then its sides'. Static condensation eliminates the inner columns, which leaves the {@link
 * SchurComplements}.
 */
public final class CellMatrices {
  public final TraceSpace traces;
  public final Skyline shape;

  /** The inner columns of the factor. */
  public final Batches batches;

  public final TraceStructure structure;
  public final SchurComplements faces;
  public final ConstraintOperator constraint;

  /** Two-sided: each side's diagonal of the face system. The solver then uses it as scratch. */
  public final double[] diagonal;

  private final Skyline innerColumns;
  private final int inner;
  private final int width;

  public CellMatrices(TraceStructure structure) {
    Lanes lanes = structure.batches.lanes;
    this.structure = structure;
    this.traces = structure.traces;
    this.inner = structure.inner;
    this.width = lanes.width;
    this.shape = structure.shape;
    this.innerColumns = Skyline.columns(lanes, shape.size(), inner);
    this.batches = structure.batches.alike(innerColumns.entries());
    this.faces =
        new SchurComplements(traces, batches, structure.coarseModes, structure.conservative);
    this.constraint = structure.constraint;
    this.diagonal = new double[constraint.twoSidedLength];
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
    constraint.scatter(firstCell, scratch, diagonal);
    faces.store(firstCell, shape, matrix, scratch);
  }

  /** Fills the face rows of a batch's vector. */
  public interface Reader {
    void read(int firstCell, double[] x);
  }

  private ConstraintOperator.Contribution products(Reader values, boolean exact) {
    double[] x = faces.newVector();
    double[] y = faces.newVector();
    double[] scratch = faces.newVector();
    return firstCell -> {
      values.read(firstCell, x);
      faces.multiply(firstCell, exact, x, y, scratch);
      return y;
    };
  }

  public Reader reader(double[] values) {
    return (firstCell, x) -> constraint.gather(firstCell, values, x);
  }

  /** Writes the product with the face system, as {@link SchurComplements#multiply} does. */
  public void multiply(double[] x, boolean exact, double[] y) {
    int modes = traces.modes.count;
    constraint.assemble(
        (from, to) -> Vectors.clear(y, from * modes, to * modes),
        () -> products(reader(x), exact),
        y);
  }

  /** The same, side by side. */
  public void multiplySides(Reader values, boolean exact, double[] twoSided) {
    batches.forEach(
        () -> {
          ConstraintOperator.Contribution products = products(values, exact);
          return (firstCell, count, slab, base) ->
              constraint.scatter(firstCell, products.of(firstCell), twoSided);
        });
  }

  /**
   * Condenses loads, given cell by cell for all rows, onto the sides. The inner rows keep what
   * {@link #innerSolution} needs.
   */
  public void condense(double[] loads, double[] twoSided) {
    int size = shape.size();
    batches.forEach(
        () -> {
          double[] x = newVector();
          return (firstCell, count, slab, base) -> {
            toLanes(loads, firstCell, count, size, x);
            innerColumns.forward(slab, base, 0, inner, x);
            fromLanes(x, loads, firstCell, count, size);
            constraint.scatter(firstCell, x, twoSided);
          };
        });
  }

  /** The inner unknowns of each cell, for condensed loads and given face values. */
  public double[] innerSolution(double @Nullable [] loads, Reader values) {
    double[] solution = new double[traces.cells * inner];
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
