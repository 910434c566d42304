package org.mimflow.solver.internal;

import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;

/**
 * Moves numbers between face vectors and the vectors of a batch of cells, by a flat table.
 *
 * <p>A <i>two-sided</i> vector holds each face unknown twice: at {@code 2 i} for the face's first
 * side, and at {@code 2 i + 1} for its second. No two cells write one place, so threads need no
 * locks.
 */
final class Wiring {
  private static final double[] SIGNS = {1, -1};

  private final int width;
  private final int perBatch;

  /**
   * By batch, face row and lane: twice the place in a two-sided vector, plus 1 if the sign changes.
   */
  private final int[] codes;

  /** The length of a two-sided vector. Lanes without a cell write to its last two places. */
  final int twoSidedLength;

  Wiring(Skeleton skeleton, int width) {
    this.width = width;
    this.perBatch = skeleton.perCell() * width;
    this.twoSidedLength = Memory.length(4.0 * skeleton.size() + 4, "the face system") / 2;
    int lanes = (skeleton.cells + width - 1) / width * width;
    this.codes = new int[Memory.length((double) lanes * skeleton.perCell(), "the face system")];
    Parallel.forRange(
        lanes,
        4096,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            connect(skeleton, cell);
          }
        });
  }

  private void connect(Skeleton skeleton, int cell) {
    FaceModes modes = skeleton.modes;
    int start = cell / width * perBatch + cell % width;
    for (int side = 0; side < skeleton.sides; side++) {
      boolean real = cell < skeleton.cells;
      int twist = real ? skeleton.twists[cell * skeleton.sides + side] : -1;
      int first =
          4 * modes.count * (real ? skeleton.face(cell, side) : skeleton.faces)
              + (twist < 0 ? 0 : 2);
      twist = Math.max(twist, 0);
      for (int mode = 0; mode < modes.count; mode++) {
        codes[start + skeleton.row(side, mode) * width] =
            real
                ? first + 4 * modes.targets[twist][mode] + (modes.signs[twist][mode] < 0 ? 1 : 0)
                : first;
      }
    }
  }

  private int start(int firstCell) {
    return firstCell / width * perBatch;
  }

  private static double signed(double value, int code) {
    return value * SIGNS[code & 1];
  }

  /** Reads a face vector into the last rows of a batch's vector. */
  void gather(int firstCell, double[] faces, double[] local) {
    int last = faces.length - 1;
    for (int i = local.length - perBatch, at = start(firstCell); i < local.length; i++, at++) {
      local[i] = signed(faces[Math.min(codes[at] >> 2, last)], codes[at]);
    }
  }

  /** Reads the last {@code rows} rows from a two-sided vector. */
  void gatherSides(int firstCell, double[] twoSided, int rows, double[] local) {
    for (int i = local.length - rows * width, at = start(firstCell) + perBatch - rows * width;
        i < local.length;
        i++, at++) {
      local[i] = signed(twoSided[codes[at] >> 1], codes[at]);
    }
  }

  /** Writes the last {@code rows} rows to a two-sided vector. */
  void scatter(int firstCell, double[] local, int rows, double[] twoSided) {
    for (int i = local.length - rows * width, at = start(firstCell) + perBatch - rows * width;
        i < local.length;
        i++, at++) {
      twoSided[codes[at] >> 1] = signed(local[i], codes[at]);
    }
  }
}
