package org.mimflow.solver.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.dense.Front;
import org.mimflow.solver.internal.sparse.LinearMap;

/**
 * Solves a coarse system exactly, by nested dissection. Each node of a tree of cells adds up its
 * two halves and eliminates the faces between them.
 */
final class Dissection implements LinearMap {
  /** Subtrees from this depth are whole tasks for a thread. */
  static final int SHARED_DEPTH = 3;

  private static final class Node {
    final int low;
    final int high;
    final List<Node> children = new ArrayList<>(2);

    /** Its faces, each with the depth that eliminates it, so that its own come first. */
    long[] keys = {};

    int pivots;

    /** Where each of its remaining unknowns is in its parent. */
    int[] inParent = {};

    int[] unknowns = {};
    double[] work = {};
    double[][] rows = {};
    @Nullable Front front;

    Node(int low, int high) {
      this.low = low;
      this.high = high;
    }
  }

  private final CoarseSystem system;
  private final Skeleton skeleton;
  private final Bisection order;
  private final int kept;
  private final List<List<Node>> levels = new ArrayList<>();
  private final AtomicLong operations = new AtomicLong();

  /** Plans the work; {@link #factorize} does it. */
  Dissection(CoarseSystem system, double[][] centres) {
    this.system = system;
    this.skeleton = system.skeleton;
    this.order = new Bisection(skeleton, centres);
    this.kept = system.kept;
    grow(new Node(0, skeleton.cells), 0);
    upwards(this::plan);
  }

  private Node grow(Node node, int depth) {
    if (depth <= SHARED_DEPTH) {
      if (depth == levels.size()) {
        levels.add(new ArrayList<>());
      }
      levels.get(depth).add(node);
    }
    if (node.high - node.low > Bisection.LEAF_CELLS) {
      int middle = (node.low + node.high) >>> 1;
      node.children.add(grow(new Node(node.low, middle), depth + 1));
      node.children.add(grow(new Node(middle, node.high), depth + 1));
    }
    return node;
  }

  private interface Task {
    void run(Node node, int depth);
  }

  private void upwards(Task task) {
    for (int depth = levels.size() - 1; depth >= 0; depth--) {
      int at = depth;
      Parallel.forRange(
          levels.get(at).size(), 1, (i, unused) -> upwards(levels.get(at).get(i), at, task));
    }
  }

  private static void upwards(Node node, int depth, Task task) {
    for (int i = 0; depth >= SHARED_DEPTH && i < node.children.size(); i++) {
      upwards(node.children.get(i), depth + 1, task);
    }
    task.run(node, depth);
  }

  /** Sorts by falling depth of the smallest node that holds both of a face's cells. */
  private long key(int face) {
    int one = order.places[skeleton.cell(face, 0)];
    int other = skeleton.cell(face, 1) < 0 ? one : order.places[skeleton.cell(face, 1)];
    long depth = 0;
    for (int low = 0, high = skeleton.cells; high - low > Bisection.LEAF_CELLS; depth++) {
      int middle = (low + high) >>> 1;
      if ((one < middle) != (other < middle)) {
        break;
      }
      low = one < middle ? low : middle;
      high = one < middle ? middle : high;
    }
    return (-depth << 32) | face;
  }

  private void plan(Node node, int depth) {
    int count = node.children.isEmpty() ? (node.high - node.low) * skeleton.sides : 0;
    long[] keys = new long[count];
    for (int i = 0; i < count; i++) {
      keys[i] = key(skeleton.face(order.cells[node.low + i / skeleton.sides], i % skeleton.sides));
    }
    for (Node child : node.children) {
      int remaining = child.keys.length - child.pivots / kept;
      keys = Arrays.copyOf(keys, keys.length + remaining);
      System.arraycopy(child.keys, child.pivots / kept, keys, keys.length - remaining, remaining);
    }
    Arrays.sort(keys);
    int distinct = 0;
    for (long key : keys) {
      if (distinct == 0 || keys[distinct - 1] != key) {
        keys[distinct++] = key;
        node.pivots += key >> 32 == -depth ? kept : 0;
      }
    }
    node.keys = Arrays.copyOf(keys, distinct);
    for (Node child : node.children) {
      child.inParent = new int[child.keys.length * kept - child.pivots];
      for (int i = 0, face = 0; i < child.inParent.length; i++) {
        while (node.keys[face] != child.keys[(child.pivots + i) / kept]) {
          face++;
        }
        child.inParent[i] = face * kept + i % kept;
      }
    }
    double size = (double) distinct * kept;
    double rest = size - node.pivots;
    operations.addAndGet((long) ((size * size * size - rest * rest * rest) / 3));
  }

  /** The floating-point operations that {@link #factorize} takes. */
  double operations() {
    return (double) operations.get();
  }

  Dissection factorize() {
    upwards(this::factorize);
    return this;
  }

  private void factorize(Node node, int depth) {
    int size = node.keys.length * kept;
    node.unknowns = new int[size];

    node.rows = new double[size][];
    for (int i = 0; i < size; i++) {
      node.unknowns[i] = (int) node.keys[i / kept] * kept + i % kept;
      node.rows[i] = new double[size];
    }
    if (node.children.isEmpty()) {
      addCells(node);
    }
    for (Node child : node.children) {
      for (int i = 0; i < child.inParent.length; i++) {
        addRow(
            child.rows[child.pivots + i],
            child.pivots,
            child.inParent,
            i,
            node.rows[child.inParent[i]]);
      }
      child.rows = new double[0][];
      child.keys = new long[0];
    }
    node.front = new Front(system.matrices.batches.lanes, node.rows, node.pivots, depth == 0);
    node.work = new double[node.front.length];
    Arrays.fill(node.rows, 0, node.pivots, node.work);
  }

  private static void addRow(double[] source, int offset, int[] places, int from, double[] target) {
    for (int j = from; j < places.length; j++) {
      target[places[j]] += source[offset + j];
    }
  }

  private void addCells(Node leaf) {
    int count = system.perCell;
    double[] square = new double[count * count];
    int[] places = new int[count];
    for (int at = leaf.low; at < leaf.high; at++) {
      system.read(order.cells[at], square, places);
      for (int i = 0; i < count; i++) {
        int place = 0;
        while (leaf.unknowns[place] != places[i]) {
          place++;
        }
        places[i] = place;
      }
      for (int i = 0; i < count; i++) {
        addRow(square, i * count, places, 0, leaf.rows[places[i]]);
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    upwards((node, depth) -> forward(node, b));
    for (int depth = 0; depth < levels.size(); depth++) {
      int at = depth;
      Parallel.forRange(
          levels.get(at).size(), 1, (i, unused) -> backward(levels.get(at).get(i), at, x));
    }
  }

  private static void forward(Node node, double[] b) {
    for (int i = 0; i < node.work.length; i++) {
      node.work[i] = i < node.pivots ? b[node.unknowns[i]] : 0;
    }
    for (int i = 0; i < node.children.size(); i++) {
      Node child = node.children.get(i);
      addRow(child.work, child.pivots, child.inParent, 0, node.work);
    }
    requireNonNull(node.front).forward(node.work);
  }

  private static void backward(Node node, int depth, double[] x) {
    for (int i = node.pivots; i < node.unknowns.length; i++) {
      node.work[i] = x[node.unknowns[i]];
    }
    requireNonNull(node.front).backward(node.work);
    for (int i = 0; i < node.pivots; i++) {
      x[node.unknowns[i]] = node.work[i];
    }
    for (int i = node.children.size() - 1; depth >= SHARED_DEPTH && i >= 0; i--) {
      backward(node.children.get(i), depth + 1, x);
    }
  }
}
