package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntArrayList;

/**
 * The graph of a {@link CellGraph}'s families, with one face from each to each of its neighbours.
 *
 * @param cells of each
 * @param starts by such face, and one more: where its unknowns start
 * @param unit so many of the cells' unknowns count as one of those, which keeps their numbers small
 */
record Families(CellGraph graph, int cells, int[] starts, int unit) {
  /** The unit is such that a face has about so many unknowns. */
  private static final int TYPICAL = 4;

  /** The starts are those of each face's unknowns. */
  static Families of(CellGraph cells, int[] starts) {
    int bits = cells.familyBits();
    if (bits == 0) {
      return new Families(cells, 1, starts, 1);
    }
    int[] firsts = new int[(cells.cells() >> bits) + 1];
    IntArrayList ends = new IntArrayList();
    IntArrayList sums = new IntArrayList();
    for (int family = 0; family < firsts.length - 1; family++) {
      for (int cell = family << bits; cell < (family + 1) << bits; cell++) {
        link(cells, starts, cell, firsts[family], ends, sums);
      }
      firsts[family + 1] = sums.size();
    }
    long total = 0;
    for (int face = 0; face < sums.size(); face++) {
      total += sums.get(face);
    }
    int unit = (int) Math.max(1, total / Math.max(1, sums.size()) / TYPICAL);
    int[] faces = new int[sums.size()];
    int[] summed = new int[faces.length + 1];
    for (int face = 0; face < faces.length; face++) {
      faces[face] = face;
      summed[face + 1] = summed[face] + (sums.get(face) + unit - 1) / unit;
    }
    return new Families(
        new CellGraph(firsts, faces, ends.toArray(), 0, cells.centres()), 1 << bits, summed, unit);
  }

  /**
   * Adds a cell's unknowns towards other families to its own one's faces, which start at {@code
   * first}.
   */
  private static void link(
      CellGraph cells, int[] starts, int cell, int first, IntArrayList ends, IntArrayList sums) {
    int family = cell >> cells.familyBits();
    for (int at = cells.starts()[cell]; at < cells.starts()[cell + 1]; at++) {
      int face = cells.faceOf()[at];
      int other = cells.across(cell, face) >> cells.familyBits();
      if (other >= 0 && other != family) {
        int known = first;
        while (known < sums.size() && ends.get(2 * known + 1) != other) {
          known++;
        }
        if (known == sums.size()) {
          ends.add(family, other);
          sums.add(0);
        }
        sums.buffer[known] += starts[face + 1] - starts[face];
      }
    }
  }
}
