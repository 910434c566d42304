package org.mimflow.app.internal.data.vtk;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.topology.Stitcher;

/**
 * A file's cells of the highest dimension, as quadrilaterals or hexahedra that share no nodes.
 * Other shapes have edges collapsed, on which multilinear interpolation is their own.
 */
public final class LooseCells {
  private static final int LAGRANGE_QUADRILATERAL = 70;
  private static final int LAGRANGE_HEXAHEDRON = 72;

  /** By VTK's type, the point at each corner with the first axis fastest. */
  private static final Map<Integer, String> CORNERS =
      Map.of(
          5,
          "0122",
          8,
          "0123",
          9,
          "0132",
          10,
          "01223333",
          11,
          "01234567",
          12,
          "01324576",
          13,
          "01223455",
          14,
          "01324444");

  /** The straight types of the quadratic ones. */
  private static final Map<Integer, Integer> STRAIGHT =
      Map.of(22, 5, 23, 9, 28, 9, 24, 10, 25, 12, 29, 12, 26, 13, 27, 14);

  /** Vertices and lines, straight and curved. */
  private static final Set<Integer> THIN = Set.of(0, 1, 2, 3, 4, 21, 35, 68);

  private final DoubleArrayList coordinates = new DoubleArrayList();
  private final IntArrayList nodes = new IntArrayList();
  private final List<DoubleArrayList> values = new ArrayList<>();
  private final Map<List<Integer>, int[]> layouts = new HashMap<>();
  private final boolean atPoints;
  private final int dimension;
  private int perCell;

  LooseCells(List<VtkPiece> pieces, String name, VtkPiece.Data kind) {
    this.atPoints = kind.atPoints();
    this.dimension =
        pieces.stream()
            .flatMapToDouble(piece -> Arrays.stream(piece.types))
            .mapToInt(type -> dimension((int) type))
            .max()
            .orElse(0);
    if (dimension < 2) {
      throw new InputException(
          "it has no surface or volume cells; save its points as a table with columns x, y and z");
    }
    for (VtkPiece piece : pieces) {
      double[] data = piece.values(name);
      while (values.size() < kind.components()) {
        values.add(new DoubleArrayList());
      }
      for (int cell = 0; cell < piece.types.length; cell++) {
        if (dimension((int) piece.types[cell]) == dimension) {
          add(piece, cell, data);
        }
      }
    }
  }

  private static int dimension(int type) {
    String corners = CORNERS.get(STRAIGHT.getOrDefault(type, type));
    if (corners == null
        && !THIN.contains(type)
        && type != LAGRANGE_QUADRILATERAL
        && type != LAGRANGE_HEXAHEDRON) {
      throw new InputException(
          "its cells of type "
              + type
              + " are not read; split them with ParaView's Tetrahedralize filter");
    }
    return THIN.contains(type)
        ? 0
        : type == LAGRANGE_QUADRILATERAL || (corners != null && corners.length() == 4) ? 2 : 3;
  }

  private int order(int count) {
    return (int) Math.round(Math.pow(count, 1.0 / dimension)) - 1;
  }

  /** The cell's point for each node of ours. */
  private int[] layout(int type, int count, boolean early) {
    if (atPoints && STRAIGHT.containsKey(type)) {
      throw new InputException(
          "point data on quadratic cells are not read; split them with ParaView's Tessellate filter");
    }
    String corners = CORNERS.get(STRAIGHT.getOrDefault(type, type));
    if (corners != null) {
      return corners.chars().map(digit -> digit - '0').toArray();
    }
    int[] places = NodeOrder.of(dimension, order(count), early);
    int[] layout = new int[places.length];
    IntStream.range(0, places.length).forEach(point -> layout[places[point]] = point);
    return layout;
  }

  private void add(VtkPiece piece, int cell, double[] data) {
    int start = cell == 0 ? 0 : (int) piece.ends[cell - 1];
    double[] points =
        Arrays.copyOfRange(
            piece.connectivity, start, (int) Math.min(piece.connectivity.length, piece.ends[cell]));
    int type = (int) piece.types[cell];
    int[] layout =
        layouts.computeIfAbsent(
            List.of(type, points.length), unused -> layout(type, points.length, piece.early));
    if ((perCell != 0 && perCell != layout.length)
        || (type >= LAGRANGE_QUADRILATERAL && layout.length != points.length)) {
      throw new InputException(
          "its cells differ in order; split them with ParaView's Tessellate filter");
    }
    perCell = layout.length;
    Map<Integer, Integer> own = new HashMap<>();
    for (int local : layout) {
      int point = (int) points[local];
      if (own.putIfAbsent(point, coordinates.size() / 3) == null) {
        IntStream.range(0, 3).forEach(c -> coordinates.add(piece.points[3 * point + c]));
        if (atPoints) {
          take(data, point);
        }
      }
      nodes.add(requireNonNull(own.get(point)));
    }
    if (!atPoints) {
      take(data, cell);
    }
  }

  private void take(double[] data, int place) {
    for (int c = 0; c < values.size(); c++) {
      values.get(c).add(data[place * values.size() + c]);
    }
  }

  /** The cells, each turned to a positive Jacobian. */
  public RootCells cells() {
    return Stitcher.ofArrays(dimension, order(perCell), coordinates.toArray(), nodes.toArray())
        .cells();
  }

  /** For each component, the values by cell, or for point data by cell and node. */
  public List<double[]> values(RootCells cells) {
    return values.stream()
        .map(
            own ->
                atPoints
                    ? Arrays.stream(cells.nodes()).mapToDouble(own::get).toArray()
                    : own.toArray())
        .toList();
  }
}
