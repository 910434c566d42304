package org.mimflow.solver.internal.precondition;

import java.util.BitSet;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.trace.CoarseSystem;
import org.mimflow.solver.internal.trace.SchurComplements;
import org.mimflow.space.internal.TraceSpace;

/**
 * Cells as the two-point flux scheme sees them, with sides and faces numbered as in {@link
 * TraceSpace}.
 *
 * @param conductances by side: from its cell's centre
 * @param leaks by cell: its conductance to a pressure of zero, as from storage
 * @param fixed the faces whose pressure is held
 */
public record TwoPointNetwork(
    int sides, int[] faceOf, int[] sidesOf, double[] conductances, double[] leaks, BitSet fixed)
    implements Conductances {
  /** Measures the cells by their matrices over the sides' means. */
  public static TwoPointNetwork of(CoarseSystem system) {
    TraceSpace traces = system.traces;

    TwoPointNetwork network =
        new TwoPointNetwork(
            traces.sides,
            traces.faceOf,
            traces.sidesOf,
            new double[traces.faceOf.length],
            new double[traces.cells],
            system.structure.coarseFixed);
    Parallel.forRange(
        traces.cells, 4096, (from, to) -> network.measure(system.matrices.faces, from, to));
    return network;
  }

  private void measure(SchurComplements matrices, int from, int to) {
    double[] square = new double[sides * sides];
    for (int cell = from; cell < to; cell++) {
      matrices.readCoarse(cell, square);
      for (int side = 0; side < sides; side++) {
        conductances[cell * sides + side] =
            SchurComplements.energy(square, sides, side & -2, side & -2) / 2;
      }
      for (int i = 0; !matrices.conservative && i < square.length; i++) {
        leaks[cell] += square[i];
      }
    }
  }

  int cellOf(int side) {
    return TraceSpace.cellOfSide(side, sides);
  }

  @Override
  public int cells() {
    return leaks.length;
  }

  /** It leaves out the links to other ranks. */
  @Override
  public double list(int cell, Links links) {
    double own = Math.max(leaks[cell], 0);
    for (int side = cell * sides; side < (cell + 1) * sides; side++) {
      int face = faceOf[side];
      int other = sidesOf[2 * face] + sidesOf[2 * face + 1] - side;
      if (fixed.get(face)) {
        own += conductances[side];
      } else if (other >= 0) {
        links.add(
            cellOf(other),
            conductances[side] * conductances[other] / (conductances[side] + conductances[other]));
      }
    }
    return own;
  }
}
