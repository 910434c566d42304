package org.mimflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Words;

/** Finds parts of a mesh that touch or overlap without sharing nodes. */
final class Seams {
  private static final double STEP = 1e-4;

  private Seams() {}

  /**
   * Steps just outside each boundary side, and gives the cell that this lands in, where there is
   * one.
   */
  static NavigableMap<Integer, Integer> touching(Mesh mesh) {
    int sides = 2 * mesh.dimension();
    double[][] bounds = mesh.bounds();
    NavigableMap<Integer, Integer> beyond = new ConcurrentSkipListMap<>();
    Parallel.forRange(
        mesh.cellCount(),
        1024,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            for (int side = 0; side < sides; side++) {
              if (mesh.isOuter(cell, side)) {
                double[] point = outside(mesh, cell, side);
                List<Location> hits =
                    isWithin(bounds, point, mesh.spaceDimension())
                        ? mesh.locator().find(point, false, cell)
                        : List.of();
                if (!hits.isEmpty()) {
                  beyond.put(cell * sides + side, hits.get(0).cell());
                }
              }
            }
          }
        });
    return beyond;
  }

  static Optional<String> warning(Mesh mesh, NavigableMap<Integer, Integer> touching) {
    if (touching.isEmpty()) {
      return Optional.empty();
    }
    int sides = 2 * mesh.dimension();
    int side = touching.firstKey();
    return Optional.of(
        "parts of the mesh touch or overlap without sharing nodes at "
            + Words.count(touching.size(), "face")
            + ", first between cells "
            + mesh.tag(side / sides)
            + " and "
            + mesh.tag(touching.firstEntry().getValue())
            + " near "
            + Words.point(
                Arrays.copyOf(outside(mesh, side / sides, side % sides), mesh.spaceDimension()))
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
