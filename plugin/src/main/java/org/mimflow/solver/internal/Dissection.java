package org.mimflow.solver.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.dense.Factor;
import org.mimflow.solver.internal.dense.Front;
import org.mimflow.solver.internal.sparse.LinearMap;

/**
 * Solves a coarse system exactly, by nested dissection. Each node of a tree of cells adds up its
 * two halves and eliminates the faces between them.
 *
 * <p>Substitution works in one vector. A face between two tasks has a second place at its end, for
 * the task beyond its first side, so no two tasks write one place.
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

    /** The size of its factor, which for a whole task includes all nodes below. */
    double entries;

    double[][] rows = {};
    @Nullable Factor factor;

    /** Between tasks: the unknowns that it eliminates, and where their second places start. */
    int[] parted = {};

    int secondPlaces;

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

  private double[] work = {};
  private double shift;
  private volatile boolean sound = true;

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
    node.entries = Factor.entries(distinct * kept, node.pivots);
    for (int i = 0; depth >= SHARED_DEPTH && i < node.children.size(); i++) {
      node.entries += node.children.get(i).entries;
    }
    double size = (double) distinct * kept;
    double rest = size - node.pivots;
    operations.addAndGet((long) ((size * size * size - rest * rest * rest) / 3));
  }

  /** The floating-point operations that {@link #factorize} takes. */
  double operations() {
    return (double) operations.get();
  }

  /**
   * Adds this share to each diagonal entry first. Returns whether no pivot was lost to round-off.
   */
  boolean factorize(double share) {
    shift = share;
    int length = system.size();
    for (int depth = 0; depth < Math.min(levels.size(), SHARED_DEPTH); depth++) {
      for (Node node : levels.get(depth)) {
        node.parted = Arrays.copyOf(unknowns(node), node.pivots);
        node.secondPlaces = length;
        length += node.pivots;
      }
    }
    work = new double[length];
    upwards(this::factorize);
    return sound;
  }

  private int[] unknowns(Node node) {
    int[] unknowns = new int[node.keys.length * kept];
    for (int i = 0; i < unknowns.length; i++) {
      unknowns[i] = (int) node.keys[i / kept] * kept + i % kept;
    }
    return unknowns;
  }

  private Node ancestor(Node node, int depth) {
    List<Node> level = levels.get(depth);
    int place = 0;
    while (level.get(place).high <= node.low) {
      place++;
    }
    return level.get(place);
  }

  private void factorize(Node node, int depth) {
    int[] places = unknowns(node);
    Front front = new Front(system.matrices.batches.lanes, places.length);
    node.rows = front.rows;
    if (node.children.isEmpty()) {
      addCells(node, places);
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
      child.inParent = new int[0];
    }
    if (!front.eliminate(node.pivots, depth == 0)) {
      sound = false;
    }
    for (int i = node.pivots; i < places.length; i++) {
      places[i] = place(node, node.keys[i / kept], places[i]);
    }
    Node task = ancestor(node, Math.min(depth, SHARED_DEPTH));
    task.factor = task.factor == null ? new Factor(task.entries) : task.factor;
    task.factor.add(front, node.pivots, places);
    Arrays.fill(node.rows, 0, node.pivots, work);
  }

  private int place(Node node, long key, int unknown) {
    int depth = (int) -(key >> 32);
    if (depth >= SHARED_DEPTH) {
      return unknown;
    }
    int first = order.places[skeleton.cell((int) key, 0)];
    Node owner = ancestor(node, depth);
    return first >= node.low && first < node.high
        ? unknown
        : owner.secondPlaces + Arrays.binarySearch(owner.parted, unknown);
  }

  private static void addRow(double[] source, int offset, int[] places, int from, double[] target) {
    for (int j = from; j < places.length; j++) {
      target[places[j]] += source[offset + j];
    }
  }

  private void addCells(Node leaf, int[] unknowns) {
    int count = system.perCell;
    double[] square = new double[count * count];
    int[] places = new int[count];
    for (int at = leaf.low; at < leaf.high; at++) {
      system.read(order.cells[at], square, places);
      for (int i = 0; i < count; i++) {
        int place = 0;
        while (unknowns[place] != places[i]) {
          place++;
        }
        places[i] = place;
        square[i * count + i] *= 1 + shift;
      }
      for (int i = 0; i < count; i++) {
        addRow(square, i * count, places, 0, leaf.rows[places[i]]);
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, work, 0, b.length);
    Arrays.fill(work, b.length, work.length, 0);
    for (int depth = levels.size() - 1; depth >= 0; depth--) {
      List<Node> level = levels.get(depth);
      Parallel.forRange(level.size(), 1, (i, unused) -> forward(level.get(i)));
    }
    for (List<Node> level : levels) {
      Parallel.forRange(level.size(), 1, (i, unused) -> backward(level.get(i)));
    }
    System.arraycopy(work, 0, x, 0, x.length);
  }

  private void forward(Node task) {
    for (int i = 0; i < task.parted.length; i++) {
      work[task.parted[i]] += work[task.secondPlaces + i];
    }
    requireNonNull(task.factor).forward(work);
  }

  private void backward(Node task) {
    requireNonNull(task.factor).backward(work);
    for (int i = 0; i < task.parted.length; i++) {
      work[task.secondPlaces + i] = work[task.parted[i]];
    }
  }
}
