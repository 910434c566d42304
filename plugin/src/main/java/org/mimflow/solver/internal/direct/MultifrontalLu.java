package org.mimflow.solver.internal.direct;

import com.carrotsearch.hppc.IntIntHashMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * As {@link NestedDissection}, for cell matrices that are not symmetric and have inner unknowns.
 */
public final class MultifrontalLu implements LinearMap {
  /** A matrix over some unknowns, of which it eliminates the leading ones. */
  public record Front(int[] unknowns, int pivots, DenseLu matrix) {
    public static Front of(Lanes lanes, int[] unknowns, int pivots) {
      return new Front(unknowns, pivots, new DenseLu(lanes, unknowns.length, pivots));
    }
  }

  private final EliminationTree tree;

  /** By node: the fronts of its own cells, and then its own. Children have higher numbers. */
  private final Front[][] fronts;

  /** A face's unknowns are numbered {@code face * perFace + i}. */
  public MultifrontalLu(EliminationTree tree, Lanes lanes, int perFace, IntFunction<Front> cells) {
    this.tree = tree;
    this.fronts = new Front[tree.nodeCount][0];
    int[] starts = CellGraph.evenly(tree.graph.faces(), perFace);
    tree.upwards(node -> factorize(node, lanes, starts, cells));
  }

  private void factorize(
      EliminationTree.Node node, Lanes lanes, int[] starts, IntFunction<Front> cells) {
    int[] unknowns = node.unknowns(starts);
    IntIntHashMap places = new IntIntHashMap(unknowns.length);
    for (int i = 0; i < unknowns.length; i++) {
      places.put(unknowns[i], i);
    }
    Front[] own = new Front[1 + (node.children.isEmpty() ? node.high - node.low : 0)];
    Front front = own[own.length - 1] = Front.of(lanes, unknowns, node.count(node.pivots, starts));
    for (int i = 0; i < own.length - 1; i++) {
      own[i] = cells.apply(tree.order[node.low + i]);
      own[i].matrix.eliminate();
      extendAdd(own[i], places, front);
    }
    for (EliminationTree.Node child : node.children) {
      extendAdd(fronts[child.number][fronts[child.number].length - 1], places, front);
    }
    front.matrix.eliminate();
    fronts[node.number] = own;
  }

  /** Moves a child's Schur complement to its parent. */
  private static void extendAdd(Front child, IntIntHashMap places, Front parent) {
    int[] targets = new int[child.unknowns.length];
    for (int i = child.pivots; i < targets.length; i++) {
      targets[i] = places.get(child.unknowns[i]);
    }
    for (int i = child.pivots; i < targets.length; i++) {
      double[] source = child.matrix.rows[i];
      double[] target = parent.matrix.rows[targets[i]];
      for (int j = child.pivots; j < targets.length; j++) {
        target[targets[j]] += source[j];
      }
      child.matrix.rows[i] = child.matrix.rows[0];
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, x, 0, b.length);
    for (int node = tree.nodeCount - 1; node >= 0; node--) {
      for (Front front : fronts[node]) {
        substitute(front, x, front.matrix::forward);
      }
    }
    for (Front[] own : fronts) {
      for (int i = own.length - 1; i >= 0; i--) {
        substitute(own[i], x, own[i].matrix::backward);
      }
    }
  }

  private static void substitute(Front front, double[] x, Consumer<double[]> sweep) {
    double[] local = new double[front.unknowns.length];
    for (int i = 0; i < local.length; i++) {
      local[i] = x[front.unknowns[i]];
    }
    sweep.accept(local);
    for (int i = 0; i < local.length; i++) {
      x[front.unknowns[i]] = local[i];
    }
  }
}
