package org.mimflow.internal.kernel;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.parallel.Parallel;

/**
 * An array of {@link Lanes} entries for each batch of cells, in slabs that are also the pieces of
 * parallel loops. A last, short batch repeats its last cell.
 */
public final class Batches {
  /** Slabs are as large as lets threads share them evenly, so that few faces lie between two. */
  private static final int SLABS = 64;

  private static final int LEAST_DOUBLES = 1 << 15;
  private static final int MOST_DOUBLES = 1 << 20;

  /** Work on one batch, whose entries start at {@code base}. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int firstCell, int count, double[] slab, int base);
  }

  public final Lanes lanes;
  private final int cells;
  private final int entries;

  /** A power of two, since at low order a division would cost as much as a batch's arithmetic. */
  public final int cellsPerSlab;

  private final double[] @Nullable [] slabs;

  public Batches(Lanes lanes, int cells, int entries) {
    this(lanes, cells, entries, cellsPerSlab(lanes, cells, entries));
  }

  private static int cellsPerSlab(Lanes lanes, int cells, int entries) {
    long doubles = Math.max(LEAST_DOUBLES, Math.min(MOST_DOUBLES, (long) cells * entries / SLABS));
    return lanes.width * Integer.highestOneBit(1 + (int) doubles / (entries * lanes.width));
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

  public boolean isAlike(Batches other) {
    return cellsPerSlab == other.cellsPerSlab;
  }

  /** Visits every batch, with one visitor for each thread. */
  public void forEach(Supplier<Visitor> visitors) {
    forEach((from, to) -> {}, visitors);
  }

  /** The same, and {@code before} hears of each slab's cells just before they are visited. */
  public void forEach(Parallel.Range before, Supplier<Visitor> visitors) {
    Parallel.forRangeWith(
        cells,
        cellsPerSlab,
        () -> {
          Visitor visitor = visitors.get();
          return (from, to) -> {
            double[] slab = slab(from);
            before.run(from, to);
            for (int cell = from, base = 0; cell < to; cell += lanes.width, base += entries) {
              visitor.visit(cell, Math.min(lanes.width, to - cell), slab, base);
            }
          };
        });
  }

  /**
   * The slab that holds a cell. The thread that first needs it makes it, which spreads the page
   * faults.
   */
  public double[] slab(int cell) {
    double[] slab = slabs[slabOf(cell)];
    if (slab == null) {
      slab =
          slabs[slabOf(cell)] = new double[Math.min(cellsPerSlab, cells + lanes.width) * entries];
    }
    return slab;
  }

  /** The entry in its slab at which a cell's batch starts. */
  public int base(int cell) {
    return batchInSlab(cell) * entries;
  }

  /** Called for each batch in turn, it brings a stretch of them into the cache at a time. */
  public void prefetch(int cell) {
    int batches = batchesAhead(cell, entries * Double.BYTES);
    if (batches > 0) {
      Prefetch.of(slab(cell), base(cell) * lanes.width, batches * entries * lanes.width);
    }
  }

  /** The batches to {@link Prefetch} from a cell on, given the bytes of one cell: mostly none. */
  private int batchesAhead(int cell, int bytes) {
    int stretch =
        Math.max(
            1,
            Prefetch.BYTES >> (Integer.SIZE - Integer.numberOfLeadingZeros(bytes * lanes.width)));
    return (batchInSlab(cell) & (stretch - 1)) == 0 ? stretch : 0;
  }

  private int slabOf(int cell) {
    return cell >> Integer.numberOfTrailingZeros(cellsPerSlab);
  }

  private int batchInSlab(int cell) {
    return (cell & (cellsPerSlab - 1)) >> Integer.numberOfTrailingZeros(lanes.width);
  }

  /** Floats in the same slabs. */
  public final class Floats {
    private final int count;
    private final float[] @Nullable [] arrays = new float[slabs.length][];

    public Floats(int count) {
      this.count = count;
    }

    public float[] slab(int cell) {
      float[] slab = arrays[slabOf(cell)];
      if (slab == null) {
        slab =
            arrays[slabOf(cell)] = new float[Math.min(cellsPerSlab, cells + lanes.width) * count];
      }
      return slab;
    }

    public int base(int cell) {
      return batchInSlab(cell) * count;
    }

    public void prefetch(int cell) {
      int batches = batchesAhead(cell, count * Float.BYTES);
      if (batches > 0) {
        Prefetch.of(slab(cell), base(cell) * lanes.width, batches * count * lanes.width);
      }
    }
  }
}
