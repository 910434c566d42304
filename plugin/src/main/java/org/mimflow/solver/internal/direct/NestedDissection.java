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
 * Solves a sum of cell matrices by nested dissection (George, 1973) in multifrontal form.
 *
 * <p>Substitution works in one vector. A face between two tasks has a second place at its end, for
 * the task beyond its first side, so no two tasks write one place.
 */
public final class NestedDissection implements LinearMap {

  /**
   * What one thread substitutes at a time.
   *
   * @param parted the unknowns between tasks that it eliminates
   * @param secondPlaces where their second places start
   */
  private record Task(CholeskyFactor factor, int[] parted, int secondPlaces) {}

  private final EliminationTree tree;
  private final Map<Node, Task> tasks = new HashMap<>();
  private final double[] work;
  private final boolean sound;

  /**
   * Factorizes, after raising each diagonal entry by the share {@code shift}. Unless it is to be
   * {@code exact}, most of the factor keeps seven digits.
   */
  public NestedDissection(
      EliminationTree tree, Lanes lanes, CellSum matrix, double shift, boolean exact) {
    this.tree = tree;
    Multifrontal fronts = new Multifrontal(tree, lanes, matrix, shift);
    int length = matrix.size();
    for (List<Node> level : tree.levels) {
      for (Node node : level) {
        boolean whole = node.depth == EliminationTree.SHARED_DEPTH;
        int parted = whole ? 0 : node.count(node.pivots, matrix.starts());
        tasks.put(
            node,
            new Task(
                fronts.reserve(
                    node, whole, exact ? new CholeskyFactor() : new CholeskyFactor(lanes)),
                Arrays.copyOf(node.unknowns(matrix.starts()), parted),
                length));
        length += parted;
      }
    }
    this.work = new double[length];
    tree.upwards(
        node ->
            fronts.eliminate(
                node,
                task(node, Math.min(node.depth, EliminationTree.SHARED_DEPTH)).factor,
                (key, unknown) -> place(node, key, unknown)));
    this.sound = fronts.sound;
  }

  /** Whether no pivot was lost to round-off. */
  public boolean isSound() {
    return sound;
  }

  private Task task(Node node, int depth) {
    return requireNonNull(tasks.get(tree.ancestor(node, depth)));
  }

  private int place(Node node, long key, int unknown) {
    int depth = (int) -(key >> 32);
    if (depth >= EliminationTree.SHARED_DEPTH) {
      return unknown;
    }
    int first = tree.places[tree.graph.ends()[2 * (int) key]];
    Task owner = task(node, depth);
    return first >= node.low && first < node.high
        ? unknown
        : owner.secondPlaces + Arrays.binarySearch(owner.parted, unknown);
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
