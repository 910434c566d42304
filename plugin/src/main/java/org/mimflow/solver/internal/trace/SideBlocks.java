package org.mimflow.solver.internal.trace;

import java.util.Arrays;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/**
 * Measures each side of a batch of cells on its higher modes: the block of the cell's matrix, which
 * holds the other sides still, and that of its inverse, which lets nothing through them. One thread
 * uses one.
 */
final class SideBlocks {
  /** Keeps a coarse matrix definite that round-off has made singular. */
  private static final double SHIFT = 1e-14;

  private final SchurComplements cells;
  private final TraceSpace traces;
  private final Lanes lanes;
  private final int width;
  private final int kept;
  private final int count;
  private final Skyline coarseShape;
  private final double[] coarse;
  private final double[] low;

  /** By higher mode: half of its product. */
  private final double[][] halves;

  /** One of those with the diagonal applied. */
  private final double[] scaled;

  SideBlocks(CellMatrices matrices) {
    this.cells = matrices.faces;
    this.traces = matrices.traces;
    this.lanes = cells.batches.lanes;
    this.width = lanes.width;
    this.kept = matrices.structure.coarseModes;
    this.count = traces.modes.count - kept;
    // With one mean held, a conservative cell's matrix has an inverse.
    this.coarseShape =
        Skyline.full(lanes, cells.size - cells.higher - (cells.conservative ? 1 : 0));
    this.coarse = new double[coarseShape.entries() * width];
    this.low = new double[coarseShape.size() * width];

    this.halves = new double[count][cells.size * width];
    this.scaled = cells.newVector();
  }

  /** Writes the lower triangles for each side: of the matrix, and then of the inverse. */
  void measure(int firstCell, double[] out) {
    double[] slab = cells.batches.slab(firstCell);
    int diagonal = cells.batches.base(firstCell);
    System.arraycopy(slab, (diagonal + cells.higher) * width, coarse, 0, coarse.length);
    for (int i = 0; i < low.length; i++) {
      coarse[coarseShape.at(i / width, i / width) * width + i % width] *= 1 + SHIFT;
    }
    coarseShape.eliminate(coarse, 0, 0, coarseShape.size());
    int at = 0;
    for (int side = 0; side < traces.sides; side++) {
      // Rows go by falling degree, so a mode's row comes before those of all lower modes.
      for (int mode = 0; mode < count; mode++) {
        int row = traces.row(side, kept + mode);
        cells.halfMultiply(firstCell, row, unit(row, scaled), halves[mode]);
        System.arraycopy(halves[mode], 0, scaled, 0, (row + 1) * width);
        lanes.scale(slab, diagonal, row + 1, false, scaled);
        for (int other = 0; other <= mode; other++) {
          lanes.addDot(1, scaled, 0, halves[other], 0, row + 1, out, at++);
        }
      }
      for (int mode = 0; mode < count; mode++) {
        int row = traces.row(side, kept + mode);
        cells.halfSolve(firstCell, row, unit(row, halves[mode]));
        System.arraycopy(halves[mode], cells.higher * width, low, 0, low.length);
        coarseShape.forward(coarse, 0, 0, coarseShape.size(), low);
        System.arraycopy(low, 0, halves[mode], cells.higher * width, low.length);
        System.arraycopy(halves[mode], 0, scaled, 0, scaled.length);
        lanes.scale(slab, diagonal, cells.higher, true, scaled);
        for (int other = 0; other <= mode; other++) {
          int first = traces.row(side, kept + other);
          lanes.addDot(
              1,
              scaled,
              first,
              halves[other],
              first,
              cells.higher + coarseShape.size() - first,
              out,
              at++);
        }
      }
    }
  }

  private double[] unit(int row, double[] vector) {
    Vectors.clear(vector);
    Arrays.fill(vector, row * width, (row + 1) * width, 1);
    return vector;
  }
}
