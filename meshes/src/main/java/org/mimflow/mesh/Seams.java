package org.mimflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Words;

/** Finds parts of a mesh that touch or overlap without sharing nodes. */
final class Seams {
  private static final double STEP = 1e-4;

  private Seams() {}

  /** Steps just outside each boundary face, and warns if that lands in a cell. */
  static Optional<String> warning(Mesh mesh) {
    int sides = 2 * mesh.dimension();
    double[][] bounds = mesh.bounds();
    long[] beyond = new long[mesh.cellCount()];
    double touching =
        Parallel.sum(
            mesh.cellCount(),
            1024,
            (from, to) -> {
              int count = 0;
              for (int cell = from; cell < to; cell++) {
                for (int side = 0; side < sides; side++) {
                  if (mesh.isOuter(cell, side)) {
                    double[] point = outside(mesh, cell, side);
                    List<Location> hits =
                        isWithin(bounds, point, mesh.spaceDimension())
                            ? mesh.locator().find(point, false, cell)
                            : List.of();
                    if (!hits.isEmpty()) {
                      count++;
                      beyond[cell] = 1 + side + (long) sides * hits.get(0).cell();
                    }
                  }
                }
              }
              return count;
            });
    if (touching == 0) {
      return Optional.empty();
    }
    int cell = 0;
    while (beyond[cell] == 0) {
      cell++;
    }
    double[] place = outside(mesh, cell, (int) ((beyond[cell] - 1) % sides));
    return Optional.of(
        "parts of the mesh touch or overlap without sharing nodes at "
            + Words.count((long) touching, "face")
            + ", first between cells "
            + mesh.tag(cell)
            + " and "
            + mesh.tag((int) ((beyond[cell] - 1) / sides))
            + " near "
            + Words.point(Arrays.copyOf(place, mesh.spaceDimension()))
            + ". Nothing flows across them. Unless that is a slit, add Coherence; or BooleanFragments"
            + " to the .geo file and mesh again");
  }

  private static boolean isWithin(double[][] bounds, double[] point, int axes) {
    boolean within = true;
    for (int c = 0; c < axes; c++) {
      within &= point[c] >= bounds[0][c] && point[c] <= bounds[1][c];
    }
    return within;
  }

  private static double[] outside(Mesh mesh, int cell, int side) {
    double[] reference = new double[mesh.dimension()];
    reference[side / 2] = (2 * (side % 2) - 1) * (1 + STEP);
    return mesh.map(cell).position(reference);
  }
}
