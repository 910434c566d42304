package org.mimflow.space.internal;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.Supplier;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;

/**
 * The operator C that takes every cell's side moments to the unknowns of a {@link TraceSpace}, as
 * in MFEM's {@code Hybridization}. C q = 0 says that what leaves one cell enters the next, C' gives
 * each cell the pressure on its sides, and the trace system is C S C' for cell matrices S.
 *
 * <p>This part ties whole sides, with their orientation, barriers and periodic pairs, and {@link
 * HangingConstraints} the rest. Each column has one entry, 1 or -1, kept in a flat table in the
 * order of the batches.
 *
 * <p>A <i>two-sided</i> vector holds the two terms of each row apart: at {@code 2 i} for the face's
 * first side, and at {@code 2 i + 1} for its second. No two cells write one place, so threads need
 * no locks. In a plain vector a slab of cells owns the faces that it is first at, and what it has
 * for other faces waits in a list until all slabs are done.
 */
public final class ConstraintOperator {
  private static final double[] SIGNS = {1, -1};
  private static final int CHANGES_SIGN = 1;
  private static final int WAITS = 2;
  private static final int SECOND_SIDE = 4;

  /** The length of a two-sided vector. Lanes without a cell write to its last two places. */
  public final int twoSidedLength;

  public final Batches batches;

  private final TraceSpace traces;
  private final double secondSign;
  private final int modes;
  private final int width;
  private final int perBatch;

  /** By batch, face row and lane: 8 times the unknown, plus its flags. */
  private final int[] codes;

  private final int[] firstFaces;

  /** By batch, and one more: its first term that waits. */
  private final int[] firstWaiting;

  /** The unknowns of those terms, and the terms. */
  private final int[] waiting;

  private final double[] spare;

  /** For the lowest so many modes of each face. */
  public ConstraintOperator(TraceSpace traces, Batches batches, int modes) {
    this(traces, batches, modes, 1);
  }

  /** For outflows, which a face's second side sees with the other sign. */
  public static ConstraintOperator ofFlows(TraceSpace traces, Batches batches) {
    return new ConstraintOperator(traces, batches, traces.modes.count, -1);
  }

  private ConstraintOperator(TraceSpace traces, Batches batches, int modes, double secondSign) {
    this.secondSign = secondSign;
    this.traces = traces;
    this.batches = batches;
    this.modes = modes;
    this.width = batches.lanes.width;
    this.perBatch = traces.sides * modes * width;
    this.twoSidedLength = Memory.length(8.0 * traces.faces * modes + 8, "the face system") / 4;
    this.codes =
        new int[Memory.length((double) (traces.cells / width + 1) * perBatch, "the face system")];
    Arrays.fill(codes, start(traces.cells), codes.length, 8 * traces.faces * modes + WAITS);
    this.firstWaiting = new int[traces.cells / width + 2];
    int slabs = traces.cells / batches.cellsPerSlab + 1;
    this.firstFaces = new int[slabs + 1];
    int[][] waits = new int[slabs][0];
    Parallel.forRange(
        traces.cells,
        batches.cellsPerSlab,
        (from, to) -> waits[from / batches.cellsPerSlab] = connect(from, to));
    for (int batch = 1; batch < firstWaiting.length; batch++) {
      firstWaiting[batch] += firstWaiting[batch - 1];
    }
    IntArrayList all = new IntArrayList();
    for (int slab = 0; slab < slabs; slab++) {
      firstFaces[slab + 1] += firstFaces[slab];
      all.add(waits[slab]);
    }
    this.waiting = all.toArray();
    this.spare = new double[waiting.length];
  }

  /**
   * Fills in a slab's columns, counts the faces that it owns, and returns the unknowns of its terms
   * that wait.
   */
  private int[] connect(int from, int to) {
    int owned = 0;
    for (int cell = from; cell < to; cell++) {
      for (int side = 0; side < traces.sides; side++) {
        int twist = traces.twists[cell * traces.sides + side];
        int face = traces.face(cell, side);
        int first = twist < 0 ? cell : traces.cell(face, 0);
        int flags = twist < 0 ? 0 : SECOND_SIDE;
        flags |= first < from || first >= to ? WAITS : 0;
        owned += twist < 0 ? 1 : 0;
        connect(
            start(cell) + side * width + (cell & (width - 1)),
            8 * face * modes + flags,
            Math.max(twist, 0));
      }
    }
    firstFaces[from / batches.cellsPerSlab + 1] = owned;
    IntArrayList waits = new IntArrayList();
    for (int cell = from; cell < to; cell += width) {
      firstWaiting[cell / width + 1] = listWaiting(cell, waits);
    }
    return waits.toArray();
  }

  /** Returns how many it has added. */
  private int listWaiting(int firstCell, IntArrayList waits) {
    int before = waits.size();
    for (int at = start(firstCell), end = at + perBatch; at < end; at++) {
      if ((codes[at] & WAITS) != 0) {
        waits.add(codes[at] >> 3);
      }
    }
    return waits.size() - before;
  }

  private void connect(int at, int code, int twist) {
    double sign = (code & SECOND_SIDE) == 0 ? 1 : secondSign;
    for (int mode = modes - 1; mode >= 0; mode--, at += traces.sides * width) {
      codes[at] =
          code
              + 8 * traces.modes.targets[twist][mode]
              + (sign * traces.modes.signs[twist][mode] < 0 ? CHANGES_SIGN : 0);
    }
  }

  private int start(int cell) {
    return (cell >> Integer.numberOfTrailingZeros(width)) * perBatch;
  }

  private int code(int cell, int row) {
    return codes[start(cell) + row * width + (cell & (width - 1))];
  }

  /** The unknown of one of a cell's face rows. */
  public int unknown(int cell, int row) {
    return code(cell, row) >> 3;
  }

  public double sign(int cell, int row) {
    return SIGNS[code(cell, row) & CHANGES_SIGN];
  }

  /** C' x, into the last rows of a batch's vector. */
  public void gather(int firstCell, double[] faces, double[] local) {
    gather(firstCell, faces, local, traces.sides * modes);
  }

  /** The same for the first so many face rows. */
  public void gather(int firstCell, double[] faces, double[] local, int rows) {
    int last = faces.length - 1;
    int first = local.length - perBatch;
    for (int i = first, at = start(firstCell); i < first + rows * width; i++, at++) {
      int code = codes[at];
      local[i] = faces[Math.min(code >> 3, last)] * SIGNS[code & 1];
    }
  }

  /** The same from a two-sided vector. */
  public void gatherSides(int firstCell, double[] twoSided, double[] local) {
    for (int i = local.length - perBatch, at = start(firstCell); i < local.length; i++, at++) {
      local[i] = twoSided[codes[at] >> 2] * SIGNS[codes[at] & 1];
    }
  }

  /** Writes the last rows to a two-sided vector. */
  public void scatter(int firstCell, double[] local, double[] twoSided) {
    for (int i = local.length - perBatch, at = start(firstCell); i < local.length; i++, at++) {
      twoSided[codes[at] >> 2] = local[i] * SIGNS[codes[at] & 1];
    }
  }

  /**
   * Works on a batch, and returns a vector whose last rows are its face rows. One thread uses one.
   */
  public interface Contribution {
    double[] of(int firstCell);
  }

  /**
   * Adds every batch's contribution to a face vector, after {@code prepare} has set each range of
   * faces.
   */
  public void assemble(
      Parallel.Range prepare, Supplier<Contribution> contributions, double[] faces) {
    assemble(prepare, contributions, faces, traces.sides * modes);
  }

  /** The same for the first so many face rows. */
  public void assemble(
      Parallel.Range prepare, Supplier<Contribution> contributions, double[] faces, int rows) {
    batches.forEach(
        (from, to) ->
            prepare.run(
                firstFaces[from / batches.cellsPerSlab],
                firstFaces[from / batches.cellsPerSlab + 1]),
        () -> {
          Contribution contribution = contributions.get();
          return (firstCell, count, slab, base) ->
              add(firstCell, contribution.of(firstCell), faces, rows);
        });
    Parallel.forRange(waiting.length, Parallel.GRAIN / 4, (from, to) -> collect(from, to, faces));
  }

  private void add(int firstCell, double[] local, double[] faces, int rows) {
    int first = local.length - perBatch;
    int next = firstWaiting[firstCell >> Integer.numberOfTrailingZeros(width)];
    for (int i = first, at = start(firstCell); i < first + rows * width; i++, at++) {
      int code = codes[at];
      double term = local[i] * SIGNS[code & 1];
      if ((code & WAITS) == 0) {
        faces[code >> 3] += term;
      } else {
        spare[next++] = term;
      }
    }
  }

  private void collect(int from, int to, double[] faces) {
    for (int i = from; i < to; i++) {
      // Lanes without a cell have an unknown past the end.
      if (waiting[i] < traces.faces * modes) {
        faces[waiting[i]] += spare[i];
      }
      // The next assembly may leave out this term's row.
      spare[i] = 0;
    }
  }
}
