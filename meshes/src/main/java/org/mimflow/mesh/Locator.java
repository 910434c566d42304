package org.mimflow.mesh;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.internal.geometry.BoxTree;
import org.mimflow.mesh.internal.geometry.RootCells;

/** Finds the cells that hold a point. */
final class Locator {
  /** How far outside the mesh, as a share of a cell's size, a point still counts as on its edge. */
  private static final double NEAR = 1e-3;

  /** A surface mesh strays further from the true surface than that. */
  private static final double NEAR_SURFACE = 0.1;

  private static final double ON = 1e-10;

  private final Mesh roots;
  private final BoxTree tree;
  private final double near;

  Locator(Mesh roots, RootCells cells) {
    this.roots = roots;
    this.near = roots.dimension() < roots.spaceDimension() ? NEAR_SURFACE : NEAR;
    this.tree = new BoxTree(cells, near);
  }

  /** The root cells that may hold, or nearly hold, a point of the box between two corners. */
  int[] near(double[][] box) {
    return tree.overlapping(box[0], box[1]);
  }

  /** The root cells that hold a point; if none does and {@code lenient}, one that nearly does. */
  List<Location> find(double[] point, boolean lenient, int skipped) {
    List<Location> found = new ArrayList<>();
    List<Location> nearest = List.of();
    double least = Double.POSITIVE_INFINITY;
    double roundOff = 4 * Math.ulp(Vectors.norm(point));
    int[] candidates = tree.overlapping(point, point);
    // In a strongly curved cell Newton's method may need a start near the answer.
    int starts = lenient && roots.geometryOrder() > 1 ? 1 << roots.dimension() : 0;
    for (int start = -1; start < starts && found.isEmpty(); start++) {
      double[] guess =
          start < 0
              ? new double[roots.dimension()]
              : Tensors.gridPoint(new double[] {-0.7, 0.7}, roots.dimension(), start);
      for (int cell : candidates) {
        if (cell == skipped) {
          continue;
        }
        CellMap map = roots.map(cell);
        double[] reference = map.invert(point, guess);
        double distance = Vectors.norm(Vectors.plus(map.position(reference), -1, point));
        if (distance <= ON * map.size() + roundOff) {
          found.add(new Location(cell, reference));
        } else if (distance < least && distance <= near * map.size()) {
          least = distance;
          nearest = List.of(new Location(cell, reference));
        }
      }
    }
    return found.isEmpty() && lenient ? nearest : found;
  }
}
