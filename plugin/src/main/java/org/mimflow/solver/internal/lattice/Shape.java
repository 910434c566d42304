package org.mimflow.solver.internal.lattice;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;

/**
 * How a box of sites lies in an array: slab after slab, each a stack of rows, one for each layer.
 * Rows are padded to an even length, and an empty slab lies at each end, so loops need no edge
 * cases.
 */
record Shape(int columns, int layers, int slabs) {
  /** From a site to the one above it. */
  int rowLength() {
    return columns + (columns & 1);
  }

  int slabLength() {
    return rowLength() * layers;
  }

  int length() {
    return Memory.length((slabs + 2.0) * slabLength(), "the lattice");
  }

  /** Where a row starts. */
  int row(int layer, int slab) {
    return (slab + 1) * slabLength() + layer * rowLength();
  }

  /** Slabs that are worth handing to another thread. */
  int grain() {
    return 1 + Parallel.GRAIN / 8 / slabLength();
  }
}
