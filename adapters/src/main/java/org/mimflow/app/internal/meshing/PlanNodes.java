package org.mimflow.app.internal.meshing;

import java.util.Arrays;
import org.mimflow.InputException;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/** The nodes of a 2D mesh, numbered so that cells share those of their common sides. */
final class PlanNodes {
  /** Nodes along each axis of a cell. */
  final int extent;

  /** Each cell's nodes, with the first axis fastest. */
  final int[] nodes;

  final double[] x;
  final double[] y;

  PlanNodes(Mesh plan) {
    if (!plan.hangingFaces().isEmpty()) {
      throw new InputException(
          "the plan has hanging nodes, as at cell "
              + plan.tag(plan.hangingFaces().get(0).coarse() / 4)
              + ", where layers would not meet; extrude a conforming plan, and add [[refinement]] to the case");
    }
    this.extent = plan.geometryOrder() + 1;
    DisjointSets same = new DisjointSets(plan.cellCount() * extent * extent);
    for (int side = 0; side < 4 * plan.cellCount(); side++) {
      int other = plan.neighbour(side / 4, side % 4);
      boolean reversed = Twist.reverses(plan.twist(side / 4, side % 4), 0);
      for (int i = 0; other >= 0 && i < extent; i++) {
        same.join(
            onSide(side / 4, side % 4, i),
            onSide(other, plan.neighbourSide(side / 4, side % 4), reversed ? extent - 1 - i : i));
      }
    }
    this.nodes = same.labels();
    this.x = new double[1 + Arrays.stream(nodes).max().orElseThrow()];
    this.y = new double[x.length];
    double[] anchor = new double[3];
    double[] offsets = new double[3 * extent * extent];
    for (int cell = 0, at = 0; cell < plan.cellCount(); cell++) {
      plan.nodes(cell, anchor, offsets);
      for (int i = 0; i < offsets.length; i += 3, at++) {
        x[nodes[at]] = anchor[0] + offsets[i];
        y[nodes[at]] = anchor[1] + offsets[i + 1];
      }
    }
  }

  private int onSide(int cell, int side, int along) {
    int fixed = side % 2 * (extent - 1);
    return cell * extent * extent + (side < 2 ? along * extent + fixed : fixed * extent + along);
  }

  int[] of(int cell) {
    return Arrays.copyOfRange(nodes, cell * extent * extent, (cell + 1) * extent * extent);
  }

  /** Makes values bilinear over a cell, from those at its corners. */
  void straighten(int cell, double[] values) {
    int[] own = of(cell);
    int last = extent - 1;
    double[] corners = {
      values[own[0]], values[own[last]], values[own[last * extent]], values[own[own.length - 1]]
    };
    for (int j = 0; j < extent; j++) {
      for (int i = 0; i < extent; i++) {
        double[] weights =
            Tensors.outer(
                new double[] {1 - (double) i / last, (double) i / last},
                new double[] {1 - (double) j / last, (double) j / last});
        values[own[j * extent + i]] = Vectors.dot(weights, corners);
      }
    }
  }
}
