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
  private final double[] unit;

  /** By higher mode: half of its product, and that times the diagonal. */
  private final double[][] halves;

  private final double[][] scaled;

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
    this.unit = cells.newVector();

    this.halves = new double[count][unit.length];
    this.scaled = new double[count][unit.length];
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
      for (int mode = 0; mode < count; mode++) {
        cells.halfMultiply(firstCell, unit(side, mode, unit), halves[mode]);
        scale(mode, slab, diagonal, false);
      }
      at = products(cells.higher, out, at);
      for (int mode = 0; mode < count; mode++) {
        cells.halfSolve(firstCell, unit(side, mode, halves[mode]));
        System.arraycopy(halves[mode], cells.higher * width, low, 0, low.length);
        coarseShape.forward(coarse, 0, 0, coarseShape.size(), low);
        System.arraycopy(low, 0, halves[mode], cells.higher * width, low.length);
        scale(mode, slab, diagonal, true);
      }
      at = products(cells.higher + coarseShape.size(), out, at);
    }
  }

  private double[] unit(int side, int mode, double[] vector) {
    Vectors.clear(vector);
    int row = traces.row(side, kept + mode);
    Arrays.fill(vector, row * width, (row + 1) * width, 1);
    return vector;
  }

  private void scale(int mode, double[] slab, int diagonal, boolean divide) {
    System.arraycopy(halves[mode], 0, scaled[mode], 0, unit.length);
    lanes.scale(slab, diagonal, cells.higher, divide, scaled[mode]);
  }

  private int products(int rows, double[] out, int start) {
    int at = start;
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++) {
        lanes.addDot(1, halves[i], 0, scaled[j], 0, rows, out, at++);
      }
    }
    return at;
  }
}
