package org.mimflow.solver.internal.lines;

import java.util.BitSet;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.amg.SymmetricPart;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.space.internal.TraceSpace;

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
  private static final int PER_STEP = 6;

  private final TraceSpace traces;
  private final int sides;
  private final Lines lines;
  private final Slopes slopes;
  private final double[] ofFlows;

  /** The share by which the cells' diagonal is raised. */
  private final double shift;

  /**
   * By step of the lines, in their order, since a sweep would else wait for memory. On the way
   * forward: the head of the face behind by the cell's, and that of the face ahead by the cell's
   * and by the one behind. On the way back: the head behind by the one ahead, and the cell's
   * outflow by both.
   */
  private final double[] sweeps;

  private final double[] diagonal;
  private final double[] loads;
  private final double[] heads;

  /** It takes whatever the slopes are at the time. */
  public AxialSystem(TraceSpace traces, Lines lines, Slopes slopes, double shift) {
    this.traces = traces;
    this.sides = traces.sides;
    this.lines = lines;
    this.slopes = slopes;
    this.ofFlows = slopes.ofFlows();
    this.shift = shift;
    this.sweeps = new double[Memory.length((double) PER_STEP * lines.entries.length, "the model")];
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

  /** An iteration for the cells' heads, whose multigrid is that of the present slopes. */
  public FlexibleGmres iteration(BitSet held) {
    SparseMatrix twoPoint =
        SparseMatrix.build(traces.cells, traces.cells, () -> (cell, row) -> lump(cell, held, row));
    return new FlexibleGmres(
        this::multiply, SymmetricPart.multigridFor(twoPoint), Communicator.SELF);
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
      int other = traces.across(side);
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
        row.add(
            TraceSpace.cellOfSide(other, sides),
            pushes(other) * ((stored - resists(side)) / pivot));
      }
    }
    row.add(cell, own + shift * all);
  }

  /**
   * Solves until the residual has fallen by a factor, or for so many iterations, and returns those.
   * The solution must start at zero, and the held faces stay there.
   */
  public int solve(
      double[] right,
      BitSet held,
      FlexibleGmres iteration,
      double reduction,
      int most,
      double[] x) {
    Parallel.forRange(heads.length, Parallel.GRAIN, this::startDiagonal);
    Vectors.clear(loads);
    lines.forEach(
        (line, faces) -> {
          factorize(line, held, right, faces);
          backward(line, faces, loads);
          addTo(line, faces, x);
        });
    Vectors.clear(heads);
    Lanes.SCALAR.subtractMultiple(1, right, traces.faces, loads.length, loads, 0);
    double goal = reduction * Math.sqrt(ThreadedVector.dot(right, right));
    double start = Math.sqrt(ThreadedVector.combine(0, loads, -1, loads));
    int iterations = start == 0 ? 0 : iteration.solve(loads, heads, goal / start, most);
    lines.forEach(
        (line, faces) -> {
          forward(line, heads, faces);
          backward(line, faces, NONE);
          addTo(line, faces, x);
        });
    System.arraycopy(heads, 0, x, traces.faces, heads.length);
    return iterations;
  }

  private void startDiagonal(int from, int to) {
    for (int cell = from; cell != to; cell++) {
      diagonal[cell] = (1 + shift) * slopes.ofCell(cell);
    }
  }

  /**
   * Thomas's algorithm, with the way forward for the faces' right side and no heads in the cells.
   */
  private void factorize(int line, BitSet held, double[] right, double[] faces) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    int side = lines.entries[from];
    gather(from, count, right, faces);
    boolean stores = slopes.storesBySides();
    double inverse = held.get(traces.faceOf[side]) ? 0 : 1 / (leak(side) - byOwn(side));
    faces[0] = inverse * right[traces.faceOf[side]];
    for (int k = 0, at = PER_STEP * from; k != count; k++, at += PER_STEP) {
      int exit = side ^ 1;
      int next = k + 1 == count ? -1 : lines.entries[from + k + 1];
      double pivot =
          leak(exit) - sweeps[at + 5] + (next < 0 ? 0 : leak(next) - sweeps[at + PER_STEP + 4]);
      diagonal[TraceSpace.cellOfSide(side, sides)] += (1 + shift) * (sweeps[at] + sweeps[at + 1]);
      sweeps[at + 4] += sweeps[at + 2] + (stores ? stored(side) : 0);
      sweeps[at + 5] += sweeps[at + 3] + (stores ? stored(exit) : 0);
      sweeps[at] *= inverse;
      sweeps[at + 3] *= inverse;
      inverse = held.get(traces.faceOf[exit]) ? 0 : 1 / (pivot - sweeps[at + 2] * sweeps[at + 3]);
      sweeps[at + 1] *= inverse;
      sweeps[at + 2] *= inverse;
      faces[k + 1] = inverse * faces[k + 1] + sweeps[at + 2] * faces[k];
      side = next;
    }
  }

  /**
   * Fetches a line's slopes and right sides. In a loop of their own, many are on their way at once.
   */
  private void gather(int from, int count, double[] right, double[] faces) {
    for (int k = 0, at = PER_STEP * from; k != count; k++, at += PER_STEP) {
      int side = lines.entries[from + k];
      int exit = side ^ 1;
      sweeps[at] = byCell(side);
      sweeps[at + 1] = byCell(exit);
      sweeps[at + 2] = byOpposite(exit);
      sweeps[at + 3] = byOpposite(side);
      sweeps[at + 4] = byOwn(side);
      sweeps[at + 5] = byOwn(exit);
      faces[k + 1] = right[traces.faceOf[exit]];
    }
  }

  /** What leaves the cells at these heads, once the faces balance. */
  private void multiply(double[] cells, double[] outflows) {
    ThreadedVector.multiply(diagonal, cells, outflows);
    lines.forEach(
        (line, faces) -> {
          forward(line, cells, faces);
          backward(line, faces, outflows);
        });
  }

  private void forward(int line, double[] cells, double[] faces) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    double ahead = 0;
    for (int k = 0, at = PER_STEP * from; k != count; k++, at += PER_STEP) {
      double head = cells[TraceSpace.cellOfSide(lines.entries[from + k], sides)];
      double behind = faces[k] = ahead + sweeps[at] * head;
      ahead = sweeps[at + 1] * head + sweeps[at + 2] * behind;
    }
    faces[count] = ahead;
  }

  /** Completes the heads of a line's faces, and adds what they drive out of its cells, if asked. */
  private void backward(int line, double[] faces, double[] outflows) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    double ahead = faces[count];
    for (int k = count - 1, at = PER_STEP * (from + k); k != -1; k--, at -= PER_STEP) {
      double behind = faces[k] += sweeps[at + 3] * ahead;
      if (outflows.length > 0) {
        outflows[TraceSpace.cellOfSide(lines.entries[from + k], sides)] +=
            sweeps[at + 4] * behind + sweeps[at + 5] * ahead;
      }
      ahead = behind;
    }
  }

  private void addTo(int line, double[] faces, double[] x) {
    int from = lines.starts[line];
    int count = lines.starts[line + 1] - from;
    for (int k = 0; k != count; k++) {
      x[traces.faceOf[lines.entries[from + k]]] += faces[k];
    }
    x[traces.faceOf[lines.entries[from + count - 1] ^ 1]] += faces[count];
  }
}
