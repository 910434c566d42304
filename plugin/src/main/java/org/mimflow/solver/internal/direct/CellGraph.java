package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntArrayList;
import org.mimflow.space.internal.TraceSpace;

/**
 * Cells, and the faces that join them.
 *
 * @param starts by cell, and one more: where its faces start
 * @param faceOf the faces that act on each cell
 * @param ends by face: its first cell, and then its second, -1 or {@link #SHARED}
 * @param centres by axis and cell
 */
public record CellGraph(int[] starts, int[] faceOf, int[] ends, double[][] centres) {
  /** Stands for a cell of another rank. No node of a tree eliminates a face to one. */
  public static final int SHARED = -2;

  public static CellGraph of(TraceSpace traces, int[] sharedFaces, double[][] centres) {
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
    return new CellGraph(starts, plain ? traces.faceOf : faces.toArray(), ends, centres);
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
