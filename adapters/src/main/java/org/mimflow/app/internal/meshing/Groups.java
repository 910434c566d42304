package org.mimflow.app.internal.meshing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.shapes.GeoJson;
import org.mimflow.app.internal.data.shapes.ShapeIndex;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.CellMap;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;

/** Gives a mesh groups of its cells and faces, as shapes in plan select them. */
public final class Groups {
  /** Moves the centres off a line that was drawn exactly through them; a share of a cell. */
  private static final double[] NUDGE = {1e-6, 1.7e-6, 0};

  private Groups() {}

  static BitSet matching(int count, IntPredicate test) {
    BitSet members = new BitSet();
    IntStream.range(0, count).filter(test).forEach(members::set);
    return members;
  }

  /** With the next free tag. */
  static Mesh add(Mesh mesh, String name, boolean faces, BitSet members) {
    if (mesh.groups().stream()
        .anyMatch(group -> group.holdsFaces() == faces && group.name().equals(name))) {
      throw new InputException(
          "the mesh already has a region " + Words.quote(name) + "; rename one");
    }
    return mesh.withGroup(
        name, 1 + mesh.groups().stream().mapToInt(Group::tag).max().orElse(0), faces, members);
  }

  /** Polygons take the cells whose centres they hold, points their cells, and lines faces. */
  public static Mesh add(Mesh mesh, String name, GeoJson shapes) {
    shapes.requireNear(mesh);
    int[] kinds =
        shapes.features().stream()
            .mapToInt(feature -> feature.geometry().getDimension())
            .distinct()
            .toArray();
    if (kinds.length > 1) {
      throw new InputException(
          shapes.file() + " mixes points, lines and polygons; pick one kind with 'select'");
    }
    ShapeIndex index = new ShapeIndex(shapes.features());
    int sides = 2 * mesh.dimension();
    BitSet members =
        switch (kinds[0]) {
          case 0 -> holding(mesh, shapes);
          case 1 ->
              matching(
                  sides * mesh.cellCount(),
                  side -> follows(mesh, index, side / sides, side % sides));
          default ->
              matching(
                  mesh.cellCount(),
                  cell -> index.polygonAt(centre(mesh, cell)[0], centre(mesh, cell)[1]) >= 0);
        };
    if (members.isEmpty()) {
      throw new InputException(
          "the features of "
              + shapes.file()
              + " select no "
              + (kinds[0] == 1 ? "face" : "cell")
              + "; move them onto the mesh, or use smaller cells");
    }
    return add(mesh, name, kinds[0] == 1, members);
  }

  private static BitSet holding(Mesh mesh, GeoJson points) {
    BitSet cells = new BitSet();
    for (GeoJson.Feature point : points.features()) {
      Coordinate at = point.geometry().getCoordinate();
      if (mesh.spaceDimension() == 3 && Double.isNaN(at.z)) {
        throw new InputException(point.place() + ": on a 3D mesh a point needs its z; add it");
      }
      mesh.locate(at.x, at.y, at.z).forEach(place -> cells.set(place.cell()));
    }
    return cells;
  }

  private static double[] centre(Mesh mesh, int cell) {
    double[] middle = new double[mesh.dimension()];
    CellMap map = mesh.map(cell);
    double[][] tangents = map.tangents(middle);
    return Vectors.plus(
        map.position(middle), Vectors.norm(tangents[0]) + Vectors.norm(tangents[1]), NUDGE);
  }

  /**
   * The faces between cells on either side of a line leave no gap. An outer face counts if all its
   * corners are nearer to the line than half the way from the face to its cell's centre.
   */
  private static boolean follows(Mesh mesh, ShapeIndex lines, int cell, int side) {
    int[] others = mesh.neighbours(cell, side);
    if (others.length > 0 || !mesh.isOuter(cell, side)) {
      return Arrays.stream(others)
          .anyMatch(
              other -> other > cell && lines.crosses(centre(mesh, cell), centre(mesh, other)));
    }
    double[] inward =
        Vectors.plus(
            centre(mesh, cell), -1, Selection.centre(mesh, 2 * mesh.dimension() * cell + side));
    return IntStream.range(0, 1 << mesh.dimension())
        .filter(corner -> (corner >> (side / 2) & 1) == side % 2)
        .mapToObj(
            corner ->
                mesh.map(cell)
                    .position(Tensors.gridPoint(new double[] {-1, 1}, mesh.dimension(), corner)))
        .allMatch(at -> lines.distance(at[0], at[1]) < Math.hypot(inward[0], inward[1]) / 2);
  }
}
