package org.mimflow.solver.internal.direct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.space.internal.TraceSpace;

/**
 * The symbolic part of {@link NestedDissection}: a tree of cells, each of whose nodes eliminates
 * the faces between its two halves. It serves any matrix on the same faces, with any number of
 * unknowns a face.
 */
public final class EliminationTree {
  /** Subtrees from this depth are whole tasks for a thread. */
  static final int SHARED_DEPTH = 3;

  /** The cells from {@code low} to {@code high} in the bisection's order. */
  static final class Node {
    final int low;
    final int high;
    final int depth;
    final int number;
    final List<Node> children = new ArrayList<>(2);

    /** Its faces, each with the depth that eliminates it, so that its own come first. */
    long[] keys = {};

    int pivots;

    Node(int low, int high, int depth, int number) {
      this.low = low;
      this.high = high;
      this.depth = depth;
      this.number = number;
    }

    /** The unknowns of its faces. */
    int[] unknowns(int perFace) {
      int[] unknowns = new int[keys.length * perFace];
      Arrays.setAll(unknowns, i -> (int) keys[i / perFace] * perFace + i % perFace);
      return unknowns;
    }
  }

  final TraceSpace traces;
  final CoordinateBisection order;

  /** The nodes down to {@link #SHARED_DEPTH}. */
  final List<List<Node>> levels = new ArrayList<>();

  int nodeCount;
  private final AtomicLong operations = new AtomicLong();

  /** The centres are by axis and cell. */
  public EliminationTree(TraceSpace traces, double[][] centres) {
    this.traces = traces;
    this.order = new CoordinateBisection(traces, centres);
    grow(0, traces.cells, 0);
    upwards(this::findFaces);
  }

  private Node grow(int low, int high, int depth) {
    Node node = new Node(low, high, depth, nodeCount++);
    if (depth <= SHARED_DEPTH) {
      if (depth == levels.size()) {
        levels.add(new ArrayList<>());
      }
      levels.get(depth).add(node);
    }
    if (high - low > CoordinateBisection.LEAF_CELLS) {
      node.children.add(grow(low, (low + high) >>> 1, depth + 1));
      node.children.add(grow((low + high) >>> 1, high, depth + 1));
    }
    return node;
  }

  /** Visits each node after its children, with the subtrees shared among threads. */
  void upwards(Consumer<Node> task) {
    for (int depth = levels.size() - 1; depth >= 0; depth--) {
      List<Node> level = levels.get(depth);
      Parallel.forRange(level.size(), 1, (i, unused) -> upwards(level.get(i), task));
    }
  }

  private static void upwards(Node node, Consumer<Node> task) {
    for (int i = 0; node.depth >= SHARED_DEPTH && i < node.children.size(); i++) {
      upwards(node.children.get(i), task);
    }
    task.accept(node);
  }

  /** Sorts by falling depth of the smallest node that holds both of a face's cells. */
  private long key(int face) {
    int one = order.places[traces.cell(face, 0)];
    int other = traces.beyond(face) < 0 ? one : order.places[traces.beyond(face)];
    long depth = 0;
    for (int low = 0, high = traces.cells; high - low > CoordinateBisection.LEAF_CELLS; depth++) {
      int middle = (low + high) >>> 1;
      if ((one < middle) != (other < middle)) {
        break;
      }
      low = one < middle ? low : middle;
      high = one < middle ? middle : high;
    }
    return (-depth << 32) | face;
  }

  private void findFaces(Node node) {
    long[] keys = new long[0];
    for (int at = node.low; node.children.isEmpty() && at < node.high; at++) {
      int[] faces = traces.facesOf(order.cells[at]);
      keys = Arrays.copyOf(keys, keys.length + faces.length);
      for (int i = 0; i < faces.length; i++) {
        keys[keys.length - 1 - i] = key(faces[i]);
      }
    }
    for (Node child : node.children) {
      int remaining = child.keys.length - child.pivots;
      keys = Arrays.copyOf(keys, keys.length + remaining);
      System.arraycopy(child.keys, child.pivots, keys, keys.length - remaining, remaining);
    }
    Arrays.sort(keys);
    int size = 0;
    for (long key : keys) {
      if (size == 0 || keys[size - 1] != key) {
        keys[size++] = key;
        node.pivots += key >> 32 == -node.depth ? 1 : 0;
      }
    }
    node.keys = Arrays.copyOf(keys, size);
    operations.addAndGet((long) ((Math.pow(size, 3) - Math.pow(size - node.pivots, 3)) / 3));
  }

  /** The node at a shared depth that holds another. */
  Node ancestor(Node node, int depth) {
    List<Node> level = levels.get(depth);
    int place = 0;
    while (level.get(place).high <= node.low) {
      place++;
    }
    return level.get(place);
  }

  /** The floating-point operations of a factorization with so many unknowns a face. */
  public double operations(int perFace) {
    return Math.pow(perFace, 3) * (double) operations.get();
  }
}
