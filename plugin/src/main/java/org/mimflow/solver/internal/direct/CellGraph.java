package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.TraceSpace;

/**
 * Cells, and the faces that join them.
 *
 * @param starts by cell, and one more: where its faces start
 * @param faceOf the faces that act on each cell
 * @param ends by face: its first cell, and then its second, -1 or {@link #SHARED}
 * @param familyBits a <i>family</i> is a run of 2 to this power of cells. They fill a box, and so
 *     does each half of the run, and of its halves
 * @param centres by axis and family
 */
public record CellGraph(
    int[] starts, int[] faceOf, int[] ends, int familyBits, double[][] centres) {
  /** Stands for a cell of another rank. No node of a tree eliminates a face to one. */
  public static final int SHARED = -2;

  /** Fewer families would not part evenly. */
  private static final int LEAST_FAMILIES = 500;

  public static CellGraph of(Mesh mesh, TraceSpace traces, int[] sharedFaces) {
    int[] starts = new int[traces.cells + 1];
    int[] ends = new int[2 * traces.faces];
    for (int face = 0; face < traces.faces; face++) {
      ends[2 * face] = traces.cell(face, 0);
      ends[2 * face + 1] = traces.beyond(face);
    }
    for (int face : sharedFaces) {
      ends[2 * face + 1] = SHARED;
    }
    boolean plain = traces.hanging.isEmpty();
    IntArrayList faces = new IntArrayList();
    for (int cell = 0; cell < traces.cells; cell++) {
      if (!plain) {
        faces.add(traces.facesOf(cell));
      }
      starts[cell + 1] = plain ? starts[cell] + traces.sides : faces.size();
    }
    int bits = 0;
    while (traces.cells >> (bits + mesh.dimension()) >= LEAST_FAMILIES
        && hasFamilies(mesh, bits + mesh.dimension())) {
      bits += mesh.dimension();
    }
    // The last cell of a family's first child touches its centre.
    int middle = Math.max(0, (1 << bits >> mesh.dimension()) - 1);
    int shift = bits;
    double[][] centres =
        CellSampler.centres(mesh, traces.cells >> bits, family -> (family << shift) + middle);
    return new CellGraph(
        starts,
        plain ? traces.faceOf : faces.toArray(),
        ends,
        bits,
        Arrays.copyOf(centres, mesh.spaceDimension()));
  }

  /** As {@link Mesh#refine} makes them. A wrong answer would only cost time. */
  private static boolean hasFamilies(Mesh mesh, int bits) {
    int size = 1 << bits;
    double most = Math.scalb(1.0, -bits / mesh.dimension());
    boolean all = mesh.cellCount() % size == 0;
    for (int first = 0; all && first < mesh.cellCount(); first += size) {
      all =
          mesh.tag(first) == mesh.tag(first + size - 1)
              && mesh.share(first, 0) <= most
              && mesh.share(first, 0) == mesh.share(first + size - 1, 0);
    }
    return all;
  }

  public int cells() {
    return starts.length - 1;
  }

  int faces() {
    return ends.length / 2;
  }

  /** The cell beyond one of a cell's faces, or -1. */
  int across(int cell, int face) {
    return ends[2 * face] + ends[2 * face + 1] - cell;
  }

  /** By face, and one more: where its unknowns start, if each has so many. */
  public static int[] evenly(int faces, int perFace) {
    int[] starts = new int[faces + 1];
    for (int face = 0; face < faces; face++) {
      starts[face + 1] = starts[face] + perFace;
    }
    return starts;
  }
}
