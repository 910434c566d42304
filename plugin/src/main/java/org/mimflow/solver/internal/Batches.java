package org.mimflow.solver.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.dense.Lanes;

/**
 * An array of {@link Lanes} entries for each batch of cells, in slabs that are also the pieces of
 * parallel loops. A last, short batch repeats its last cell.
 */
public final class Batches {
  private static final int SLAB_DOUBLES = 1 << 15;

  /** Work on one batch, whose entries start at {@code base}. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int firstCell, int count, double[] slab, int base);
  }

  public final Lanes lanes;
  private final int cells;
  private final int entries;
  private final int cellsPerSlab;
  private final double[] @Nullable [] slabs;

  public Batches(Lanes lanes, int cells, int entries) {
    this(lanes, cells, entries, lanes.width * (1 + SLAB_DOUBLES / (entries * lanes.width)));
  }

  private Batches(Lanes lanes, int cells, int entries, int cellsPerSlab) {
    this.lanes = lanes;
    this.cells = cells;
    this.entries = entries;
    this.cellsPerSlab = cellsPerSlab;
    this.slabs = new double[cells / cellsPerSlab + 1][];
  }

  /** Other arrays in the same slabs, which a visitor of these can therefore use without locks. */
  public Batches alike(int otherEntries) {
    return new Batches(lanes, cells, otherEntries, cellsPerSlab);
  }

  /** Visits every batch, with one visitor for each thread. */
  public void forEach(Supplier<Visitor> visitors) {
    forEach(false, visitors);
  }

  /** The same, from the end of each slab if the visitor reads its entries downwards. */
  public void forEach(boolean downwards, Supplier<Visitor> visitors) {
    Parallel.forRangeWith(
        cells,
        cellsPerSlab,
        () -> {
          Visitor visitor = visitors.get();
          return (from, to) -> {
            double[] slab = slab(from);
            for (int i = 0, count = (to - from + lanes.width - 1) / lanes.width; i < count; i++) {
              int batch = downwards ? count - 1 - i : i;
              int cell = from + batch * lanes.width;
              visitor.visit(cell, Math.min(lanes.width, to - cell), slab, batch * entries);
            }
          };
        });
  }

  /**
   * The slab that holds a cell. The thread that first needs it makes it, which spreads the page
   * faults.
   */
  public double[] slab(int cell) {
    double[] slab = slabs[cell / cellsPerSlab];
    if (slab == null) {
      slab = slabs[cell / cellsPerSlab] = new double[cellsPerSlab * entries];
    }
    return slab;
  }

  /** The entry in its slab at which a cell's batch starts. */
  public int base(int cell) {
    return cell % cellsPerSlab / lanes.width * entries;
  }
}
