package org.mimflow.solver.internal.direct;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.direct.EliminationTree.Node;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * Solves a sum of cell matrices exactly, by nested dissection (George, 1973) in multifrontal form.
 * Each node of an {@link EliminationTree} adds up its two halves and eliminates the faces between
 * them.
 *
 * <p>Substitution works in one vector. A face between two tasks has a second place at its end, for
 * the task beyond its first side, so no two tasks write one place.
 */
public final class NestedDissection implements LinearMap {
  /**
   * Gives a cell's matrix: in the scratch, which has a row for each of its own unknowns, or in a
   * larger one.
   */
  @FunctionalInterface
  public interface CellReader {
    CellMatrix read(int cell, CellMatrix scratch);
  }

  /**
   * What one thread substitutes at a time.
   *
   * @param parted the unknowns between tasks that it eliminates
   * @param secondPlaces where their second places start
   */
  private record Task(CholeskyFactor factor, int[] parted, int secondPlaces) {}

  private final EliminationTree tree;
  private final CellReader cells;
  private final int perFace;
  private final double shift;
  private final Map<Node, Task> tasks = new HashMap<>();
  private final double[] work;

  /** By node: its front, until its parent has added it. */
  private final double[][][] fronts;

  private volatile boolean sound = true;

  /** Factorizes, after raising each diagonal entry by the share {@code shift}. */
  public NestedDissection(
      EliminationTree tree, Lanes lanes, int perFace, CellReader cells, double shift) {
    this.tree = tree;
    this.cells = cells;
    this.perFace = perFace;
    this.shift = shift;
    this.fronts = new double[tree.nodeCount][0][];
    int length = tree.traces.faces * perFace;
    for (List<Node> level : tree.levels) {
      for (Node node : level) {
        int parted = node.depth < EliminationTree.SHARED_DEPTH ? node.pivots * perFace : 0;
        tasks.put(
            node,
            new Task(
                new CholeskyFactor(entries(node)),
                Arrays.copyOf(node.unknowns(perFace), parted),
                length));
        length += parted;
      }
    }
    this.work = new double[length];
    tree.upwards(node -> factorize(node, lanes));
  }

  /** Whether no pivot was lost to round-off. */
  public boolean isSound() {
    return sound;
  }

  /** The size of a node's factor, which for a whole task includes all nodes below. */
  private double entries(Node node) {
    double entries = CholeskyFactor.entries(node.keys.length * perFace, node.pivots * perFace);
    for (int i = 0; node.depth >= EliminationTree.SHARED_DEPTH && i < node.children.size(); i++) {
      entries += entries(node.children.get(i));
    }
    return entries;
  }

  private Task task(Node node, int depth) {
    return requireNonNull(tasks.get(tree.ancestor(node, depth)));
  }

  private void factorize(Node node, Lanes lanes) {
    int[] places = node.unknowns(perFace);
    int pivots = node.pivots * perFace;
    FrontalMatrix front = new FrontalMatrix(lanes, places.length);
    if (node.children.isEmpty()) {
      addCells(node, places, front.rows);
    }
    for (Node child : node.children) {
      extendAdd(child, node, front.rows);
    }
    if (!front.eliminate(pivots, node.depth == 0)) {
      sound = false;
    }
    for (int i = pivots; i < places.length; i++) {
      places[i] = place(node, node.keys[i / perFace], places[i]);
    }
    task(node, Math.min(node.depth, EliminationTree.SHARED_DEPTH))
        .factor
        .add(front, pivots, places);
    Arrays.fill(front.rows, 0, pivots, work);
    fronts[node.number] = front.rows;
  }

  /** Adds a child's Schur complement to its parent's front. */
  private void extendAdd(Node child, Node parent, double[][] rows) {
    int first = child.pivots * perFace;
    int[] places = new int[child.keys.length * perFace - first];
    for (int i = 0, face = 0; i < places.length; i++) {
      while (parent.keys[face] != child.keys[child.pivots + i / perFace]) {
        face++;
      }
      places[i] = face * perFace + i % perFace;
    }
    for (int i = 0; i < places.length; i++) {
      addRow(fronts[child.number][first + i], first, places, i, rows[places[i]]);
    }
    fronts[child.number] = new double[0][];
  }

  private int place(Node node, long key, int unknown) {
    int depth = (int) -(key >> 32);
    if (depth >= EliminationTree.SHARED_DEPTH) {
      return unknown;
    }
    int first = tree.order.places[tree.traces.cell((int) key, 0)];
    Task owner = task(node, depth);
    return first >= node.low && first < node.high
        ? unknown
        : owner.secondPlaces + Arrays.binarySearch(owner.parted, unknown);
  }

  private static void addRow(double[] source, int offset, int[] places, int from, double[] target) {
    for (int j = from; j < places.length; j++) {
      target[places[j]] += source[offset + j];
    }
  }

  private void addCells(Node leaf, int[] unknowns, double[][] rows) {
    CellMatrix scratch = CellMatrix.of(perFace * tree.traces.sides);
    for (int at = leaf.low; at < leaf.high; at++) {
      CellMatrix matrix = cells.read(tree.order.cells[at], scratch);
      double[] square = matrix.entries();
      int[] places = matrix.unknowns();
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

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, work, 0, b.length);
    Arrays.fill(work, b.length, work.length, 0);
    for (int depth = tree.levels.size() - 1; depth >= 0; depth--) {
      List<Node> level = tree.levels.get(depth);
      Parallel.forRange(
          level.size(), 1, (i, unused) -> forward(requireNonNull(tasks.get(level.get(i)))));
    }
    for (List<Node> level : tree.levels) {
      Parallel.forRange(
          level.size(), 1, (i, unused) -> backward(requireNonNull(tasks.get(level.get(i)))));
    }
    System.arraycopy(work, 0, x, 0, x.length);
  }

  private void forward(Task task) {
    for (int i = 0; i < task.parted.length; i++) {
      work[task.parted[i]] += work[task.secondPlaces + i];
    }
    task.factor.forward(work);
  }

  private void backward(Task task) {
    task.factor.backward(work);
    for (int i = 0; i < task.parted.length; i++) {
      work[task.secondPlaces + i] = work[task.parted[i]];
    }
  }
}
