package org.mimflow.solver.internal.direct;

import static java.util.Objects.requireNonNullElseGet;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.direct.EliminationTree.Node;

/**
 * The numeric step at a node of an {@link EliminationTree}: it adds up its parts, and eliminates
 * its faces (Duff and Reid, 1983).
 */
public final class Multifrontal {

  private static final double[] NONE = {};

  private final EliminationTree tree;
  private final Lanes lanes;
  private final CellSum matrix;
  private final int[] starts;
  private final double shift;

  /** By node: its Schur complement, until its parent has added it. */
  private final double[][] fronts;

  /** Those that no thread is using. */
  private final Deque<FrontalMatrix.Room> rooms = new ConcurrentLinkedDeque<>();

  /** The most rows of any front that has been reserved. */
  private volatile int largest;

  /** Whether no pivot was lost to round-off. */
  volatile boolean sound = true;

  /** Where an unknown that a node does not eliminate is in the vector of substitution. */
  interface Places {
    int of(long key, int unknown);
  }

  /** It raises each diagonal entry by the share {@code shift}. */
  public Multifrontal(EliminationTree tree, Lanes lanes, CellSum matrix, double shift) {
    this.tree = tree;
    this.lanes = lanes;
    this.matrix = matrix;
    this.starts = matrix.starts();
    this.shift = shift;
    this.fronts = new double[tree.nodeCount][0];
  }

  /** Makes room in a factor for a node, or for its whole subtree, and returns the factor. */
  CholeskyFactor reserve(Node node, boolean whole, CholeskyFactor factor) {
    int size = node.count(node.keys.length, starts);
    factor.reserve(size, node.count(node.pivots, starts));
    if (size > largest) {
      largest = size;
    }
    for (int i = 0; whole && i < node.children.size(); i++) {
      reserve(node.children.get(i), true, factor);
    }
    return factor;
  }

  /** Its children must have had their turn. */
  void eliminate(Node node, CholeskyFactor factor, Places later) {
    int[] places = node.unknowns(starts);
    int pivots = node.count(node.pivots, starts);
    FrontalMatrix.Room room = requireNonNullElseGet(rooms.poll(), FrontalMatrix.Room::new);
    FrontalMatrix front = room.zeros(lanes, places.length, largest);
    if (node.children.isEmpty()) {
      addCells(node, places, front.rows);
    }
    for (Node child : node.children) {
      extendAdd(child, node, front.rows, room);
    }
    if (!front.eliminate(pivots, node.depth < EliminationTree.SHARED_DEPTH)) {
      sound = false;
    }
    for (int i = node.pivots, at = pivots; i < node.keys.length; i++) {
      for (int end = at + width(node.keys[i]); at < end; at++) {
        places[at] = later.of(node.keys[i], places[at]);
      }
    }
    factor.add(front, pivots, places);
    fronts[node.number] = front.complement(pivots, room.borrow(places.length - pivots));
    rooms.addFirst(room);
  }

  /** Eliminates a whole subtree, whose boundary has these places. */
  public CholeskyFactor eliminateAll(Node top, IntUnaryOperator boundary) {
    CholeskyFactor factor = reserve(top, true, new CholeskyFactor());
    EliminationTree.upwards(
        top,
        node ->
            eliminate(
                node,
                factor,
                (key, unknown) ->
                    -(key >> 32) < top.depth ? boundary.applyAsInt(unknown) : unknown));
    return factor;
  }

  /** Hands over a node's {@link FrontalMatrix#complement}. */
  public double[] take(Node node) {
    double[] triangle = fronts[node.number];
    fronts[node.number] = NONE;
    return triangle;
  }

  private int width(long key) {
    return starts[(int) key + 1] - starts[(int) key];
  }

  private void extendAdd(Node child, Node parent, double[][] rows, FrontalMatrix.Room room) {
    double[] source = take(child);
    int[] places =
        new int[child.count(child.keys.length, starts) - child.count(child.pivots, starts)];
    for (int i = child.pivots, at = 0, face = 0, place = 0; i < child.keys.length; i++) {
      while (parent.keys[face] != child.keys[i]) {
        place += width(parent.keys[face++]);
      }
      for (int k = 0; k < width(child.keys[i]); k++) {
        places[at++] = place + k;
      }
    }
    for (int i = 0, at = 0; i < places.length; at += places.length - i++) {
      addRow(source, at - i, places, i, rows[places[i]]);
    }
    room.giveBack(source, places.length);
  }

  private static void addRow(double[] source, int offset, int[] places, int from, double[] target) {
    for (int j = from; j < places.length; j++) {
      target[places[j]] += source[offset + j];
    }
  }

  private void addCells(Node leaf, int[] unknowns, double[][] rows) {
    IntFunction<CellMatrix> reader = matrix.readers().get();
    for (int at = leaf.low; at < leaf.high; at++) {
      CellMatrix cell = reader.apply(tree.order[at]);
      double[] square = cell.entries();
      int[] places = cell.unknowns();
      int count = places.length;
      for (int i = 0; i < count; i++) {
        int place = 0;
        while (unknowns[place] != places[i]) {
          place++;
        }
        places[i] = place;
        square[i * count + i] *= 1 + shift;
      }
      for (int i = 0; i < count; i++) {
        addRow(square, i * count, places, 0, rows[places[i]]);
      }
    }
  }
}
