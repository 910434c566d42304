package org.mimflow.solver.internal.lines;

import java.util.BitSet;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.amg.Aggregation;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.lattice.MultigridChoice;
import org.mimflow.solver.internal.lines.Lines.Strip;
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
  public FlexibleGmres iteration(BitSet held, MultigridChoice choice) {
    Conductances network = lumped(held);
    LinearMap multigrid =
        choice
            .geometric(network, 1)
            .orElseGet(
                () ->
                    Aggregation.of(
                        SparseMatrix.build(
                                traces.cells, traces.cells, () -> new Conductances.Rows(network))
                            .transpose()));
    return new FlexibleGmres(this::multiply, multigrid, Communicator.SELF);
  }

  private Conductances lumped(BitSet held) {
    return new Conductances() {
      @Override
      public int cells() {
        return traces.cells;
      }

      @Override
      public boolean isSymmetric() {
        return false;
      }

      @Override
      public double list(int cell, Links links) {
        return lump(cell, held, links);
      }
    };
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

  /** The two-point scheme with its faces eliminated, as {@link Conductances#list} gives it. */
  private double lump(int cell, BitSet held, Conductances.Links links) {
    double leaks = slopes.ofCell(cell);
    double all = leaks;
    boolean stores = slopes.storesBySides();
    for (int side = cell * sides; side != (cell + 1) * sides; side++) {
      int other = traces.across(side);
      double pushes = pushes(side);
      double onward = other < 0 ? 0 : resists(other);
      double lost = leak(side) + (other < 0 ? 0 : leak(other));
      double pivot = resists(side) + onward + lost;
      all += pushes;
      if (held.get(traces.faceOf[side]) || pivot == 0) {
        leaks += pushes;
        continue;
      }
      double kept = stores && other >= 0 ? Math.min(onward, stored(other)) : 0;
      leaks += pushes * ((lost + kept + (stores ? stored(side) : 0)) / pivot);
      if (other >= 0) {
        links.add(TraceSpace.cellOfSide(other, sides), pushes * ((onward - kept) / pivot));
      }
    }
    return leaks + shift * all;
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
        (strip, faces) -> {
          factorize(strip, held, right, faces);
          backward(strip, faces, loads);
          addTo(strip, faces, x);
        });
    Vectors.clear(heads);
    Lanes.SCALAR.subtractMultiple(1, right, traces.faces, loads.length, loads, 0);
    double goal = reduction * Math.sqrt(ThreadedVector.dot(right, right));
    double start = Math.sqrt(ThreadedVector.combine(0, loads, -1, loads));
    int iterations = start == 0 ? 0 : iteration.solve(loads, heads, goal / start, most);
    lines.forEach(
        (strip, faces) -> {
          forward(strip, heads, faces);
          backward(strip, faces, NONE);
          addTo(strip, faces, x);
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
  private void factorize(Strip strip, BitSet held, double[] right, double[] faces) {
    int width = strip.width();
    gather(strip, right, faces);
    double[] inverses = new double[width];
    for (int line = 0; line != width; line++) {
      int side = lines.inlet(strip, line);
      inverses[line] = held.get(traces.faceOf[side]) ? 0 : 1 / (leak(side) - byOwn(side));
      faces[line] = inverses[line] * right[traces.faceOf[side]];
    }
    boolean stores = slopes.storesBySides();
    for (int k = 0, line = 0; k != strip.steps(); k++, line = line + 1 == width ? 0 : line + 1) {
      int step = strip.firstStep() + k;
      int at = PER_STEP * step;
      int side = lines.entries[step];
      int exit = side ^ 1;
      double beyond =
          k + width >= strip.steps()
              ? 0
              : leak(lines.entries[step + width]) - sweeps[at + PER_STEP * width + 4];
      double pivot = leak(exit) - sweeps[at + 5] + beyond;
      diagonal[TraceSpace.cellOfSide(side, sides)] += (1 + shift) * (sweeps[at] + sweeps[at + 1]);
      sweeps[at + 4] += sweeps[at + 2] + (stores ? stored(side) : 0);
      sweeps[at + 5] += sweeps[at + 3] + (stores ? stored(exit) : 0);
      sweeps[at] *= inverses[line];
      sweeps[at + 3] *= inverses[line];
      double inverse =
          inverses[line] =
              held.get(traces.faceOf[exit]) ? 0 : 1 / (pivot - sweeps[at + 2] * sweeps[at + 3]);
      sweeps[at + 1] *= inverse;
      sweeps[at + 2] *= inverse;
      faces[k + width] = inverse * faces[k + width] + sweeps[at + 2] * faces[k];
    }
  }

  /**
   * Fetches a strip's slopes and right sides. In a loop of their own, many are on their way at
   * once.
   */
  private void gather(Strip strip, double[] right, double[] faces) {
    for (int k = 0, at = PER_STEP * strip.firstStep(); k != strip.steps(); k++, at += PER_STEP) {
      int side = lines.entries[strip.firstStep() + k];
      int exit = side ^ 1;
      sweeps[at] = byCell(side);
      sweeps[at + 1] = byCell(exit);
      sweeps[at + 2] = byOpposite(exit);
      sweeps[at + 3] = byOpposite(side);
      sweeps[at + 4] = byOwn(side);
      sweeps[at + 5] = byOwn(exit);
      faces[k + strip.width()] = right[traces.faceOf[exit]];
    }
  }

  /** What leaves the cells at these heads, once the faces balance. */
  private void multiply(double[] cells, double[] outflows) {
    ThreadedVector.multiply(diagonal, cells, outflows);
    lines.forEach(
        (strip, faces) -> {
          forward(strip, cells, faces);
          backward(strip, faces, outflows);
        });
  }

  private void forward(Strip strip, double[] cells, double[] faces) {
    int from = strip.firstStep();
    int width = strip.width();
    Vectors.clear(faces, 0, width);
    for (int k = 0, at = PER_STEP * from; k != strip.steps(); k++, at += PER_STEP) {
      double head = cells[TraceSpace.cellOfSide(lines.entries[from + k], sides)];
      double behind = faces[k] += sweeps[at] * head;
      faces[k + width] = sweeps[at + 1] * head + sweeps[at + 2] * behind;
    }
  }

  /**
   * Completes the heads of a strip's faces, and adds what they drive out of its cells, if asked.
   */
  private void backward(Strip strip, double[] faces, double[] outflows) {
    int from = strip.firstStep();
    int width = strip.width();
    for (int k = strip.steps() - 1, at = PER_STEP * (from + k); k != -1; k--, at -= PER_STEP) {
      double ahead = faces[k + width];
      double behind = faces[k] += sweeps[at + 3] * ahead;
      if (outflows.length > 0) {
        outflows[TraceSpace.cellOfSide(lines.entries[from + k], sides)] +=
            sweeps[at + 4] * behind + sweeps[at + 5] * ahead;
      }
    }
  }

  private void addTo(Strip strip, double[] faces, double[] x) {
    for (int k = 0; k != strip.steps(); k++) {
      x[traces.faceOf[lines.entries[strip.firstStep() + k]]] += faces[k];
    }
    for (int line = 0; line != strip.width(); line++) {
      x[traces.faceOf[lines.outlet(strip, line)]] += faces[strip.steps() + line];
    }
  }
}
