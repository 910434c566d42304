package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.mimflow.internal.parallel.Parallel;

/**
 * The symbolic part of {@link NestedDissection}: a tree of cells, each of whose nodes eliminates
 * the faces between its two parts. It serves any matrix on the same faces, with any unknowns on
 * each.
 */
public final class EliminationTree {
  /** Subtrees from this depth are whole tasks for a thread. */
  static final int SHARED_DEPTH = 3;

  private static final int LEAF_CELLS = 8;

  /** The cells from {@code low} to {@code high} in the bisection's order. */
  public static final class Node {
    final int low;
    final int high;
    final int depth;
    private final long path;
    final List<Node> children = new ArrayList<>(2);

    /** Its children have higher ones. */
    int number;

    /** Its faces, each with the depth that eliminates it, so that its own come first. */
    long[] keys = {};

    int pivots;

    Node(int low, int high, int depth, long path) {
      this.path = path;
      this.low = low;
      this.high = high;
      this.depth = depth;
    }

    /** The unknowns of its first so many faces. */
    int count(int faces, int[] starts) {
      int count = 0;
      for (int i = 0; i < faces; i++) {
        count += starts[(int) keys[i] + 1] - starts[(int) keys[i]];
      }
      return count;
    }

    /** The faces that it leaves to the nodes above. */
    public int[] boundary() {
      return Arrays.stream(keys, pivots, keys.length).mapToInt(key -> (int) key).toArray();
    }

    public int[] unknowns(int[] starts) {
      int[] unknowns = new int[count(keys.length, starts)];
      int filled = 0;
      for (long key : keys) {
        for (int unknown = starts[(int) key]; unknown < starts[(int) key + 1]; unknown++) {
          unknowns[filled++] = unknown;
        }
      }
      return unknowns;
    }

    /** A sum over it and all nodes below. */
    double sum(ToDoubleFunction<Node> term) {
      double sum = term.applyAsDouble(this);
      for (Node child : children) {
        sum += child.sum(term);
      }
      return sum;
    }
  }

  public final CellGraph graph;
  private final Bisection families;

  /** The cells in the order of the leaves, and each one's place in it. */
  final int[] order;

  final int[] places;

  final Node root;

  /** The nodes down to {@link #SHARED_DEPTH}. */
  final List<List<Node>> levels = new ArrayList<>();

  final int nodeCount;
  private final double operations;

  /** By cell: the way to its leaf, with a bit for each step from the highest down. */
  private final long[] paths;

  /** For the same number of unknowns on each face. */
  public EliminationTree(CellGraph graph) {
    this(graph, CellGraph.evenly(graph.faces(), 1));
  }

  /** Its cuts avoid the faces with many unknowns, whose starts are given. */
  public EliminationTree(CellGraph graph, int[] starts) {
    this.graph = graph;
    this.families = new Bisection(Families.of(graph, starts));
    this.order = new int[graph.cells()];
    this.places = new int[order.length];
    this.paths = new long[graph.cells()];
    this.root = new Node(0, graph.cells(), 0, 0);
    for (List<Node> next = List.of(root); !next.isEmpty() && levels.size() <= SHARED_DEPTH; ) {
      List<Node> level = next;
      levels.add(level);
      Parallel.forRange(level.size(), 1, (i, unused) -> grow(level.get(i)));
      next = level.stream().flatMap(node -> node.children.stream()).toList();
    }
    this.nodeCount = number(root, 0);
    upwards(this::findFaces);
    this.operations = root.sum(node -> operations(node.keys.length, node.pivots));
  }

  private void grow(Node node) {
    int bits = graph.familyBits();
    if (node.high - node.low > LEAF_CELLS) {
      int middle =
          node.high - node.low > 1 << bits
              ? families.part(node.low >> bits, node.high >> bits) << bits
              : (node.low + node.high) >>> 1;
      node.children.add(new Node(node.low, middle, node.depth + 1, node.path));
      node.children.add(
          new Node(middle, node.high, node.depth + 1, node.path | Long.MIN_VALUE >>> node.depth));
      if (node.depth >= SHARED_DEPTH) {
        node.children.forEach(this::grow);
      }
    } else {
      for (int i = node.low; i < node.high; i++) {
        int cell = order[i] = families.cells[i >> bits] << bits | (i & ((1 << bits) - 1));
        places[cell] = i;
        paths[cell] = node.path;
      }
    }
  }

  private static int number(Node node, int first) {
    node.number = first;
    int next = first + 1;
    for (Node child : node.children) {
      next = number(child, next);
    }
    return next;
  }

  /** Visits each node after its children, with the subtrees shared among threads. */
  void upwards(Consumer<Node> task) {
    for (int depth = levels.size() - 1; depth >= 0; depth--) {
      List<Node> level = levels.get(depth);
      Parallel.forRange(
          level.size(),
          1,
          (i, unused) -> {
            Node node = level.get(i);
            if (node.depth < SHARED_DEPTH) {
              task.accept(node);
            } else {
              upwards(node, task);
            }
          });
    }
  }

  static void upwards(Node node, Consumer<Node> task) {
    for (Node child : node.children) {
      upwards(child, task);
    }
    task.accept(node);
  }

  /** Sorts by falling depth of the smallest node that holds both of a face's cells. */
  private long key(int face, Node leaf) {
    int other = graph.ends()[2 * face + 1];
    if (other == CellGraph.SHARED) {
      return 1L << 32 | face;
    }
    long parting = other < 0 ? 0 : paths[graph.ends()[2 * face]] ^ paths[other];
    return (long) -Math.min(leaf.depth, Long.numberOfLeadingZeros(parting)) << 32 | face;
  }

  private void findFaces(Node node) {
    node.keys =
        node.children.isEmpty()
            ? leafKeys(node)
            : union(node.children.get(0), node.children.get(1));
    while (node.pivots < node.keys.length && node.keys[node.pivots] >> 32 == -node.depth) {
      node.pivots++;
    }
  }

  /** By insertion, since a library's sort takes longer to compile than all leaves take to sort. */
  private long[] leafKeys(Node leaf) {
    LongArrayList keys = new LongArrayList(6 * LEAF_CELLS);
    for (int i = leaf.low; i < leaf.high; i++) {
      int cell = order[i];
      for (int at = graph.starts()[cell]; at < graph.starts()[cell + 1]; at++) {
        insert(key(graph.faceOf()[at], leaf), keys);
      }
    }
    return keys.toArray();
  }

  private static void insert(long key, LongArrayList sorted) {
    int place = Arrays.binarySearch(sorted.buffer, 0, sorted.size(), key);
    if (place < 0) {
      sorted.insert(~place, key);
    }
  }

  /** Merges the faces that two nodes leave. */
  private static long[] union(Node one, Node other) {
    long[] keys = new long[one.keys.length - one.pivots + other.keys.length - other.pivots];
    int size = 0;
    for (int i = one.pivots, j = other.pivots; i < one.keys.length || j < other.keys.length; ) {
      long first = i < one.keys.length ? one.keys[i] : Long.MAX_VALUE;
      long second = j < other.keys.length ? other.keys[j] : Long.MAX_VALUE;
      keys[size++] = Math.min(first, second);
      i += first <= second ? 1 : 0;
      j += second <= first ? 1 : 0;
    }
    return Arrays.copyOf(keys, size);
  }

  public int[] cells(Node node) {
    return Arrays.copyOfRange(order, node.low, node.high);
  }

  /** The largest subtrees that have no front of more than so many unknowns, or are leaves. */
  public List<Node> subtrees(int[] starts, int mostFront) {
    List<Node> found = new ArrayList<>();
    addSubtrees(root, starts, mostFront, found);
    return found;
  }

  /** Returns whether it has added the node itself. */
  private static boolean addSubtrees(Node node, int[] starts, int mostFront, List<Node> found) {
    int before = found.size();
    boolean small = node.children.isEmpty() || node.count(node.keys.length, starts) <= mostFront;
    for (Node child : node.children) {
      small &= addSubtrees(child, starts, mostFront, found);
    }
    if (small) {
      found.subList(before, found.size()).clear();
      found.add(node);
    }
    return small;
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

  static double operations(double size, double pivots) {
    double rest = size - pivots;
    return (size * size * size - rest * rest * rest) / 3;
  }

  /** The floating-point operations of a factorization with so many unknowns a face. */
  public double operations(int perFace) {
    return Math.pow(perFace, 3) * operations;
  }

  /** The same, given where each face's unknowns start. */
  public double operations(int[] starts) {
    return root.sum(
        node -> operations(node.count(node.keys.length, starts), node.count(node.pivots, starts)));
  }
}
