package org.mimflow.solver.internal.lines;

import org.mimflow.solver.internal.amg.Aggregation;
import java.util.ArrayList;
import java.util.BitSet;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.krylov.LinearMap;
import java.util.List;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.space.internal.TraceSpace;
import org.mimflow.internal.poly.Vectors;
/**
 * Solves equations of the lowest order that need not be symmetric, in which a cell ties each side
 * only to itself and to the side opposite. The faces' rows are then tridiagonal along the {@link
 * Lines}, and are eliminated. GMRES finds the cells' heads, with multigrid on the two-point scheme.
 *
 * <p>Its vectors have the faces first, and then the cells.
 */
public final class AxialSystem {
  /** The equations say that nothing leaves a face or a cell. */
  public interface Slopes {
    /**
     * By side: those of its flow up the axis, by the head below, the head above, and that of the
     * side opposite.
     */
    double[] ofFlows();

    /** That of what leaks from a cell or is stored in it, by its head. */
    double ofCell(int cell);

    /** The same of a side. */
    double ofSide(int cell, int side);

    boolean storesBySides();

    /** That of what a cell stores, by a side's head. */
    double storedBy(int cell, int side);
  }

  private static final double[] NONE = {};

  private final TraceSpace traces;
  private final int sides;
  private final Lines lines;
  private final Slopes slopes;
  private final double[] ofFlows;

  /** The share by which the cells' diagonal is raised. */
  private final double shift;

  /** By flow of the lines: the inverse of its face's pivot, or 0 if its head is held. */
  private final double[] inverses;

  private final double[] diagonal;
  private final double[] loads;
  private final double[] heads;
  private final List<double[]> workspace = new ArrayList<>();

  /** It takes whatever the slopes are at the time. */
  public AxialSystem(TraceSpace traces, Lines lines, Slopes slopes, double shift) {
    this.traces = traces;
    this.sides = traces.sides;
    this.lines = lines;
    this.slopes = slopes;
    this.ofFlows = slopes.ofFlows();
    this.shift = shift;
    this.inverses = new double[lines.flows()];
    this.diagonal = new double[traces.cells];
    this.loads = new double[traces.cells];
    this.heads = new double[traces.cells];
  }

  /** The slope of what leaves through a side, by its cell's head. */
  private double byCell(int side) {
    return (side & 1) == 0 ? -ofFlows[3 * side + 1] : ofFlows[3 * side];
  }

  private double byOwn(int side) {
    return (side & 1) == 0 ? -ofFlows[3 * side] : ofFlows[3 * side + 1];
  }

  private double byOpposite(int side) {
    return (side & 1) == 0 ? -ofFlows[3 * side + 2] : ofFlows[3 * side + 2];
  }

  private double leak(int side) {
    int cell = TraceSpace.cellOfSide(side, sides);
    return slopes.ofSide(cell, side - cell * sides);
  }

  private double stored(int side) {
    int cell = TraceSpace.cellOfSide(side, sides);
    return slopes.storedBy(cell, side - cell * sides);
  }

  /** Multigrid for the cells' heads, at the present slopes. */
  public LinearMap precondition(BitSet held) {
    return Aggregation.of(SparseMatrix.build(traces.cells, traces.cells, () -> (cell, row) -> lump(cell, held, row)));
  }

  /** Lumping M puts twice the opposite side's slope on the cell, and takes it from the own. */
  private double pushes(int side) {
    double slope = byCell(side) + 2 * byOpposite(side);
    return slope > 0 ? slope : 0;
  }

  private double resists(int side) {
    double slope = byOpposite(side) - byOwn(side);
    return slope > 0 ? slope : 0;
  }

  /** A cell's row of the two-point scheme, with its faces eliminated. */
  private void lump(int cell, BitSet held, SparseAccumulator row) {
    double own = slopes.ofCell(cell);
    double all = own;
    for (int side = cell * sides; side != (cell + 1) * sides; side++) {
      int face = traces.faceOf[side];
      int other = traces.sidesOf[2 * face] + traces.sidesOf[2 * face + 1] - side;
      double beyond = leak(side) + (other < 0 ? 0 : resists(other) + leak(other));
      double pivot = resists(side) + beyond;
      all += pushes(side);
      if (held.get(face) || pivot == 0) {
        own += pushes(side);
        continue;
      }
      double stored = slopes.storesBySides() ? stored(side) : 0;
      own += pushes(side) * ((beyond + stored) / pivot);
      if (other >= 0) {
        row.add(TraceSpace.cellOfSide(other, sides), pushes(other) * ((stored - resists(side)) / pivot));
      }
    }
    row.add(cell, own + shift * all);
  }

  /**
   * Solves until the residual has fallen by a factor, or for so many iterations, and returns those.
   * The held faces stay at zero.
   */
  public int solve(double[] right, BitSet held, LinearMap preconditioner, double reduction, int most, double[] x) {
    Parallel.forRange(heads.length, Parallel.GRAIN, this::sumDiagonal);
    lines.forEach((line, unused) -> factorize(line, held));
    Vectors.clear(heads);
    multiply(heads, right, loads);
    Lanes.SCALAR.subtractMultiple(1, right, traces.faces, loads.length, loads, 0);
    double goal = reduction * Math.sqrt(ThreadedVector.dot(right, right));
    double start = Math.sqrt(ThreadedVector.combine(0, loads, -1, loads));
    int iterations =
        start == 0
            ? 0
            : new FlexibleGmres((from, to) -> multiply(from, NONE, to), preconditioner, Communicator.SELF, workspace)
                .solve(loads, heads, goal / start, most);
    lines.forEach((line, faces) -> recover(line, right, faces, x));
    System.arraycopy(heads, 0, x, traces.faces, heads.length);
    return iterations;
  }

  private void sumDiagonal(int from, int to) {
    for (int cell = from; cell != to; cell++) {
      double sum = slopes.ofCell(cell);
      for (int side = cell * sides; side != (cell + 1) * sides; side++) {
        sum += byCell(side);
      }
      diagonal[cell] = sum * (1 + shift);
    }
  }

  /** Thomas's algorithm. */
  private void factorize(int line, BitSet held) {
    int at = lines.starts[line] + line;
    double pivot = 0;
    int side = -1;
    for (int step = lines.starts[line]; step != lines.starts[line + 1]; step++, at++) {
      side = lines.entries[step];
      inverses[at] = held.get(traces.faceOf[side]) ? 0 : 1 / (pivot + leak(side) - byOwn(side));
      pivot = leak(side ^ 1) - byOwn(side ^ 1) - byOpposite(side ^ 1) * inverses[at] * byOpposite(side);
    }
    inverses[at] = held.get(traces.faceOf[side ^ 1]) ? 0 : 1 / pivot;
  }

  /** What leaves the cells at these heads, if the faces' rows meet a right side or none. */
  private void multiply(double[] cells, double[] right, double[] outflows) {
    Parallel.forRange(cells.length, Parallel.GRAIN, (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            outflows[cell] = diagonal[cell] * cells[cell];
          }
        });
    lines.forEach(
        (line, faces) -> {
          forward(line, cells, right, faces);
          backward(line, faces, outflows);
        });
  }

  private void forward(int line, double[] cells, double[] right, double[] faces) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    double load = 0;
    int side = -1;
    for (int k = 0; k != count; k++) {
      side = lines.entries[from + k];
      double head = cells[TraceSpace.cellOfSide(side, sides)];
      double own = byCell(side) * head + (right.length == 0 ? 0 : right[traces.faceOf[side]]);
      faces[k] = (load + own) * inverses[from + line + k];
      load = byCell(side ^ 1) * head + byOpposite(side ^ 1) * faces[k];
    }
    faces[count] = (load + (right.length == 0 ? 0 : right[traces.faceOf[side ^ 1]])) * inverses[from + line + count];
  }

  /** Completes the heads of a line's faces, and adds what they drive out of its cells, if asked. */
  private void backward(int line, double[] faces, double[] outflows) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    boolean stores = slopes.storesBySides();
    double ahead = faces[count];
    for (int k = count - 1; k != -1; k--) {
      int side = lines.entries[from + k];
      double back = faces[k] += byOpposite(side) * inverses[from + line + k] * ahead;
      if (outflows.length > 0) {
        outflows[TraceSpace.cellOfSide(side, sides)] +=
            (byOwn(side) + byOpposite(side ^ 1) + (stores ? stored(side) : 0)) * back
                + (byOwn(side ^ 1) + byOpposite(side) + (stores ? stored(side ^ 1) : 0)) * ahead;
      }
      ahead = back;
    }
  }

  private void recover(int line, double[] right, double[] faces, double[] x) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    forward(line, heads, right, faces);
    backward(line, faces, NONE);
    for (int k = 0; k != count; k++) {
      x[traces.faceOf[lines.entries[from + k]]] = faces[k];
    }
    x[traces.faceOf[lines.entries[from + count - 1] ^ 1]] = faces[count];
  }
}
