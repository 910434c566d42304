package org.mimflow.solver.internal.trace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Prefetch;
import org.mimflow.internal.kernel.RowPairs;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.direct.FrontalMatrix;
import org.mimflow.space.internal.TraceSpace;

/**
 * What {@link FaceConstraints} change in each cell's solve. With H the cell's matrix on its higher
 * modes and C its constraints, Phi = H^-1 C' (C H^-1 C')^-1 has the least energy for given values u
 * of them, and Q = I - Phi C leaves those values zero. For loads l and kept modes m the cell's
 * solution is then
 *
 * <pre>
 * Q (H^-1 Q' l + P' m) + Phi u
 * </pre>
 *
 * which stays symmetric and definite however Phi is rounded.
 */
public final class ConstrainedCells {
  /**
   * By face, and one more: where its unknowns start in the coarse system. Its kept modes come
   * first.
   */
  public final int[] starts;

  private final SchurComplements cells;
  private final TraceSpace traces;
  private final int width;
  private final int kept;
  private final int count;

  /** By cell, and one more: its first constraint. */
  private final int[] firsts;

  /**
   * By constraint of a cell: its side, its coarse unknown or -1 at a given pressure, and its latest
   * load.
   */
  private final byte[] sides;

  private final int[] unknowns;
  private final double[] loads;

  /** By constraint of a cell: its weights on its side's higher modes. */
  private final float[] weights;

  /**
   * By batch: Phi', in the rows after the higher ones, with a lane's rows zero beyond its own
   * constraints. The shapes are by half the number of rows.
   */
  private final float[][] columns;

  private final RowPairs[] shapes;

  /**
   * By cell, if it has any: the lower triangle of its matrix over its kept rows and then its
   * constraints.
   */
  private final double[][] triangles;

  /** Unless {@code adaptive}, there are none. */
  ConstrainedCells(CellMatrices matrices, boolean adaptive) {
    this.cells = matrices.faces;
    this.traces = matrices.traces;
    this.width = cells.batches.lanes.width;
    this.kept = matrices.structure.coarseModes;
    this.count = traces.modes.count - kept;
    FaceConstraints faces = adaptive && count > 0 ? new FaceConstraints(matrices) : null;
    this.starts = new int[traces.faces + 1];
    this.firsts = new int[traces.cells + 1];
    for (int face = 0; face < traces.faces; face++) {
      int own = faces == null ? 0 : faces.countOf(face);
      boolean given = own > 0 && matrices.structure.fixed.get(face * traces.modes.count + kept);
      starts[face + 1] = starts[face] + kept + (given ? 0 : own);
      for (int which = 0; own > 0 && which < 2 && traces.side(face, which) >= 0; which++) {
        firsts[traces.cell(face, which) + 1] += own;
      }
    }
    int most = 0;
    for (int cell = 0; cell < traces.cells; cell++) {
      most = Math.max(most, firsts[cell + 1]);
      firsts[cell + 1] += firsts[cell];
    }
    this.shapes = new RowPairs[(most + 1) / 2 + 1];
    Arrays.setAll(
        shapes,
        pairs ->
            new RowPairs(
                cells.batches.lanes, cells.higher, cells.higher + 2 * pairs, cells.higher));
    this.sides = new byte[firsts[traces.cells]];
    this.unknowns = new int[sides.length];
    this.loads = new double[sides.length];
    this.weights = new float[Memory.length((double) sides.length * count, "the constraints")];
    this.columns = new float[isEmpty() ? 0 : traces.cells / width + 1][0];
    this.triangles = new double[isEmpty() ? 0 : traces.cells][];
    if (faces != null && !isEmpty()) {
      cells.batches.forEach(
          () -> {
            Builder builder = new Builder(faces);
            return (firstCell, cellCount, slab, base) -> builder.build(firstCell, cellCount);
          });
    }
  }

  public boolean isEmpty() {
    return sides.length == 0;
  }

  /** Room for one thread's {@link #restrict} or {@link #impose}. */
  public double[] newScratch() {
    return new double[(cells.higher + 2 * (shapes.length - 1)) * width];
  }

  /** The most constraints of any cell in a batch. */
  private int most(int firstCell) {
    int most = 0;
    for (int cell = firstCell, end = firstCell + lanes(firstCell); cell < end; cell++) {
      most = Math.max(most, firsts[cell + 1] - firsts[cell]);
    }
    return most;
  }

  private RowPairs shape(int firstCell) {
    return shapes[(most(firstCell) + 1) / 2];
  }

  /** Where a cell's constraint is in the scratch. */
  private int place(int cell, int constraint) {
    return (cells.higher + constraint - firsts[cell]) * width + (cell & (width - 1));
  }

  /**
   * A cell's matrix with its constraints, or null if it has none. Those at given pressures are left
   * out.
   */
  double @Nullable [] square(int cell) {
    double[] triangle = isEmpty() ? null : triangles[cell];
    if (triangle == null) {
      return null;
    }
    int size = (int) Math.sqrt(2 * triangle.length);
    double[] square = new double[size * size];
    for (int i = 0, at = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        square[i * size + j] = square[j * size + i] = triangle[at++];
      }
    }
    return square;
  }

  /** Writes the coarse unknowns of those rows. */
  void listUnknowns(int cell, int[] list, int from) {
    for (int k = firsts[cell], at = from; k < firsts[cell + 1]; k++) {
      if (unknowns[k] >= 0) {
        list[at++] = unknowns[k];
      }
    }
  }

  /** Keeps Phi' l as the constraints' loads, and turns l into Q' l. */
  public void restrict(int firstCell, double[] x, double[] scratch) {
    if (isEmpty()) {
      return;
    }
    System.arraycopy(x, 0, scratch, 0, cells.higher * width);
    Vectors.clear(scratch, cells.higher * width, scratch.length);
    shape(firstCell).add(1, fetch(firstCell), 0, scratch, scratch);
    for (int cell = firstCell, end = firstCell + lanes(firstCell); cell < end; cell++) {
      for (int k = firsts[cell]; k != firsts[cell + 1]; k++) {
        loads[k] = scratch[place(cell, k)];
        add(-loads[k], k, cell, x);
      }
    }
  }

  private float[] fetch(int firstCell) {
    float[] column = columns[firstCell / width];
    Prefetch.of(column, 0, column.length);
    return column;
  }

  private int lanes(int firstCell) {
    return Math.min(width, traces.cells - firstCell);
  }

  /** Turns x into Q x + Phi u, with u from the coarse solution. */
  public void impose(int firstCell, double[] coarse, double[] x, double[] scratch) {
    if (isEmpty()) {
      return;
    }
    System.arraycopy(x, 0, scratch, 0, cells.higher * width);
    Vectors.clear(scratch, cells.higher * width, scratch.length);
    for (int cell = firstCell, end = firstCell + lanes(firstCell); cell < end; cell++) {
      for (int k = firsts[cell]; k != firsts[cell + 1]; k++) {
        scratch[place(cell, k)] = (unknowns[k] < 0 ? 0 : coarse[unknowns[k]]) - dot(k, cell, x);
      }
    }
    shape(firstCell).addTransposed(1, fetch(firstCell), 0, scratch, scratch);
    System.arraycopy(scratch, 0, x, 0, cells.higher * width);
  }

  /**
   * The coarse system's loads, from those of the kept modes and what {@link #restrict} has kept.
   */
  public void join(double[] keptLoads, double[] coarse) {
    Vectors.clear(coarse);
    for (int mode = 0; mode < kept; mode++) {
      for (int face = 0; face < traces.faces; face++) {
        coarse[starts[face] + mode] = keptLoads[face * kept + mode];
      }
    }
    for (int k = 0; k < loads.length; k++) {
      if (unknowns[k] >= 0) {
        coarse[unknowns[k]] += loads[k];
      }
    }
  }

  /** The kept modes of a coarse solution. */
  public void part(double[] coarse, double[] keptValues) {
    for (int mode = 0; mode < kept; mode++) {
      for (int face = 0; face < traces.faces; face++) {
        keptValues[face * kept + mode] = coarse[starts[face] + mode];
      }
    }
  }

  /** The value of a cell's constraint on its batch's vector. */
  private double dot(int constraint, int cell, double[] x) {
    double sum = 0;
    int at = sides[constraint] * width + (cell & (width - 1));
    for (int i = constraint * count, end = i + count; i != end; i++, at += traces.sides * width) {
      sum += weights[i] * x[at];
    }
    return sum;
  }

  /** The transpose of {@link #dot}. */
  private void add(double factor, int constraint, int cell, double[] x) {
    int at = sides[constraint] * width + (cell & (width - 1));
    for (int i = constraint * count, end = i + count; i != end; i++, at += traces.sides * width) {
      x[at] += factor * weights[i];
    }
  }

  /** One thread uses one. */
  private final class Builder {
    private final FaceConstraints faces;
    private final int perCell = cells.size - cells.higher;
    private final double[] coarse = new double[perCell * perCell];
    private final double[] scratch = cells.newVector();

    /** For the first constraint of each lane, the second and so on: H^-1 c, and then P c. */
    private final List<double[]> responses = new ArrayList<>();

    Builder(FaceConstraints faces) {
      this.faces = faces;
    }

    void build(int firstCell, int cellCount) {
      columns[firstCell / width] = new float[shape(firstCell).entries() * width];
      for (int cell = firstCell; cell < firstCell + cellCount; cell++) {
        list(cell);
      }
      for (int which = 0, most = most(firstCell); which < most; which++) {
        respond(firstCell, cellCount, which);
      }
      for (int cell = firstCell; cell < firstCell + cellCount; cell++) {
        if (firsts[cell + 1] > firsts[cell]) {
          finish(cell, shape(firstCell), columns[firstCell / width]);
        }
      }
    }

    private void list(int cell) {
      for (int side = 0, k = firsts[cell]; side < traces.sides; side++) {
        int face = traces.face(cell, side);
        int twist = Math.max(0, traces.twists[cell * traces.sides + side]);
        for (int which = 0, own = faces.countOf(face); which < own; which++, k++) {
          sides[k] = (byte) side;
          unknowns[k] = starts[face + 1] - starts[face] > kept ? starts[face] + kept + which : -1;
          // A cell's rows go by falling degree.
          for (int mode = 0; mode < count; mode++) {
            weights[(k + 1) * count - 1 - mode] = (float) faces.weight(face, which, twist, mode);
          }
        }
      }
    }

    private void respond(int firstCell, int cellCount, int which) {
      if (which == responses.size()) {
        responses.add(cells.newVector());
      }
      double[] x = responses.get(which);
      Vectors.clear(x);
      for (int lane = 0; lane < cellCount; lane++) {
        int k = firsts[firstCell + lane] + which;
        if (k < firsts[firstCell + lane + 1]) {
          add(1, k, firstCell + lane, x);
        }
      }
      System.arraycopy(x, 0, scratch, 0, x.length);
      cells.restrict(firstCell, scratch);
      cells.solveHigher(firstCell, x);
      System.arraycopy(scratch, cells.higher * width, x, cells.higher * width, perCell * width);
    }

    /** With L L' = C H^-1 C', the constraints add the square of L^-1 (u - C P' m) to the energy. */
    private void finish(int cell, RowPairs shape, float[] column) {
      int own = firsts[cell + 1] - firsts[cell];
      int lane = cell & (width - 1);
      // Beside C H^-1 C' stand the columns of H^-1 C', those of P C', and the identity.
      FrontalMatrix front = new FrontalMatrix(cells.batches.lanes, own, 2 * own + cells.size);
      for (int i = 0; i < own; i++) {
        double[] x = responses.get(i);
        for (int j = i; j < own; j++) {
          front.rows[i][j] = dot(firsts[cell] + j, cell, x);
        }
        for (int row = 0; row < cells.size; row++) {
          front.rows[i][own + row] = x[row * width + lane];
        }
        front.rows[i][own + cells.size + i] = 1;
      }
      front.eliminate(own, false);
      triangles[cell] = triangle(cell, front.rows);
      for (int i = own - 1; i >= 0; i--) {
        double[] row = front.rows[i];
        for (int j = i + 1; j < own; j++) {
          Lanes.SCALAR.subtractMultiple(row[j], front.rows[j], own, cells.higher, row, own);
        }
        for (int k = 0; k < cells.higher; k++) {
          column[shape.at(cells.higher + i, k) * width + lane] = (float) (row[own + k] /= row[i]);
        }
      }
    }

    private double[] triangle(int cell, double[][] rows) {
      int own = rows.length;
      int size = perCell;
      for (int k = firsts[cell]; k < firsts[cell + 1]; k++) {
        size += unknowns[k] >= 0 ? 1 : 0;
      }
      double[] triangle = new double[size * (size + 1) / 2];
      cells.readCoarse(cell, coarse);
      for (int i = 0; i < perCell; i++) {
        System.arraycopy(coarse, i * perCell, triangle, i * (i + 1) / 2, i + 1);
      }
      for (double[] row : rows) {
        for (int i = 0; i < perCell; i++) {
          scratch[i] = -row[own + cells.higher + i];
        }
        for (int j = 0, at = perCell; j < own; j++) {
          if (unknowns[firsts[cell] + j] >= 0) {
            scratch[at++] = row[own + cells.size + j];
          }
        }
        for (int i = 0; i < size; i++) {
          Lanes.SCALAR.subtractMultiple(-scratch[i], scratch, 0, i + 1, triangle, i * (i + 1) / 2);
        }
      }
      return triangle;
    }
  }
}
