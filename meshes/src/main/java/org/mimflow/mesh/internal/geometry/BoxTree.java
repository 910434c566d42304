package org.mimflow.mesh.internal.geometry;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import org.mimflow.internal.parallel.Parallel;

/** A hierarchy of bounding boxes over the root cells, sorted along a space-filling curve. */
public final class BoxTree {
  private static final int LEAF = 4;
  private static final int KEY_BITS = 11;

  private final int[] order;
  private final double[] cellBoxes;
  private final double[] boxes;
  private final int leaves;
  private final double[] bounds = emptyBoxes(1);

  /** Boxes grow by {@code slack} times their size, to catch points just off a curved boundary. */
  public BoxTree(RootCells cells, double slack) {
    int count = cells.count();
    cellBoxes = emptyBoxes(count);
    Bezier bezier = new Bezier(cells.dimension(), cells.order());
    Parallel.forRange(
        count,
        4096,
        (from, to) -> {
          double[] anchor = new double[3];
          double[] offsets = new double[3 * cells.nodesPerCell()];
          for (int cell = from; cell < to; cell++) {
            cells.gather(cell, anchor, offsets);
            enclose(6 * cell, anchor, bezier.control(offsets), slack);
          }
        });
    for (int cell = 0; cell < count; cell++) {
      merge(cellBoxes, cell, bounds, 0);
    }
    long[] keys = new long[count];
    Parallel.forRange(
        count,
        4096,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            keys[cell] = (morton(cell) << 30) | cell;
          }
        });
    Arrays.sort(keys);
    order = new int[count];
    leaves = Integer.highestOneBit(2 * ((count + LEAF - 1) / LEAF) - 1);
    boxes = emptyBoxes(2 * leaves);
    for (int i = 0; i < count; i++) {
      order[i] = (int) (keys[i] & ((1 << 30) - 1));
      merge(cellBoxes, order[i], boxes, leaves + i / LEAF);
    }
    for (int node = 2 * leaves - 1; node > 1; node--) {
      merge(boxes, node, boxes, node / 2);
    }
  }

  /** Each box is its lowest corner and then its highest. */
  private static double[] emptyBoxes(int count) {
    double[] boxes = new double[6 * count];
    for (int at = 0; at < boxes.length; at += 6) {
      for (int c = 0; c < 3; c++) {
        boxes[at + c] = Double.POSITIVE_INFINITY;
        boxes[at + 3 + c] = Double.NEGATIVE_INFINITY;
      }
    }
    return boxes;
  }

  private void enclose(int at, double[] anchor, double[] control, double slack) {
    double size = 0;
    for (int c = 0; c < 3; c++) {
      double low = 0;
      double high = 0;
      for (int i = c; i < control.length; i += 3) {
        low = control[i] < low ? control[i] : low;
        high = control[i] > high ? control[i] : high;
      }
      cellBoxes[at + c] = anchor[c] + low;
      cellBoxes[at + 3 + c] = anchor[c] + high;
      size = Math.max(size, high - low);
    }
    for (int c = 0; c < 3; c++) {
      cellBoxes[at + c] -= slack * size;
      cellBoxes[at + 3 + c] += slack * size;
    }
  }

  private static void merge(double[] from, int source, double[] into, int target) {
    for (int c = 0; c < 3; c++) {
      into[6 * target + c] = Math.min(into[6 * target + c], from[6 * source + c]);
      into[6 * target + 3 + c] = Math.max(into[6 * target + 3 + c], from[6 * source + 3 + c]);
    }
  }

  private long morton(int cell) {
    long key = 0;
    for (int c = 0; c < 3; c++) {
      double centre = (cellBoxes[6 * cell + c] + cellBoxes[6 * cell + 3 + c]) / 2;
      double size = bounds[3 + c] - bounds[c];
      boolean flat = cellBoxes[6 * cell + 3 + c] - cellBoxes[6 * cell + c] > size / 2;
      long step = flat ? 0 : (long) ((centre - bounds[c]) / size * ((1 << KEY_BITS) - 1));
      for (int bit = 0; bit < KEY_BITS; bit++) {
        key |= (step >> bit & 1) << (3 * bit + c);
      }
    }
    return key;
  }

  /** The cells, in rising order, whose boxes meet the box between two corners. */
  public int[] overlapping(double[] lower, double[] upper) {
    IntArrayList found = new IntArrayList();
    search(1, lower, upper, found);
    int[] cells = found.toArray();
    Arrays.sort(cells);
    return cells;
  }

  private void search(int node, double[] lower, double[] upper, IntArrayList found) {
    if (!meets(boxes, node, lower, upper)) {
      return;
    }
    if (node < leaves) {
      search(2 * node, lower, upper, found);
      search(2 * node + 1, lower, upper, found);
      return;
    }
    int first = (node - leaves) * LEAF;
    for (int i = first; i < Math.min(first + LEAF, order.length); i++) {
      if (meets(cellBoxes, order[i], lower, upper)) {
        found.add(order[i]);
      }
    }
  }

  private static boolean meets(double[] boxes, int box, double[] lower, double[] upper) {
    for (int c = 0; c < 3; c++) {
      if (!(upper[c] >= boxes[6 * box + c] && lower[c] <= boxes[6 * box + 3 + c])) {
        return false;
      }
    }
    return true;
  }
}
