package org.mimflow.app.internal.data.grid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;

/** The edges of a grid's cells along one axis. They may rise or fall. */
public final class GridAxis {
  /** Along an axis that a grid lacks, one cell holds everything. */
  static final GridAxis ENDLESS = new GridAxis(0, Double.POSITIVE_INFINITY, 1, null);

  /** How far outside the grid, in cells, a point still belongs to it. */
  private static final double SLACK = 1e-6;

  private final double origin;
  private final double spacing;
  private final int cells;

  /** For uneven cells, each edge's distance from the origin over the spacing, which is 1 or -1. */
  private final double @Nullable [] distances;

  private GridAxis(double origin, double spacing, int cells, double @Nullable [] distances) {
    this.origin = origin;
    this.spacing = spacing;
    this.cells = cells;
    this.distances = distances;
  }

  public static GridAxis even(double origin, double spacing, int cells) {
    if (cells < 1 || spacing == 0 || !Double.isFinite(origin + cells * spacing)) {
      throw new InputException(
          "a grid needs at least one cell along each axis, and a spacing that is not 0");
    }
    return new GridAxis(origin, spacing, cells, null);
  }

  public static GridAxis ofWidths(double origin, double[] widths) {
    double[] edges = new double[widths.length + 1];
    edges[0] = origin;
    for (int i = 0; i < widths.length; i++) {
      edges[i + 1] = edges[i] + widths[i];
    }
    return ofEdges(edges);
  }

  public static GridAxis ofEdges(double[] edges) {
    double sign = edges.length < 2 ? 0 : Math.signum(edges[1] - edges[0]);
    double[] distances = Arrays.stream(edges).map(edge -> sign * (edge - edges[0])).toArray();
    if (sign == 0
        || !IntStream.range(1, edges.length)
            .allMatch(i -> distances[i] > distances[i - 1] && Double.isFinite(distances[i]))) {
      throw new InputException(
          "the widths of a grid's cells along one axis must be all positive or all negative");
    }
    return new GridAxis(edges[0], sign, edges.length - 1, distances);
  }

  public int cells() {
    return cells;
  }

  /** Edge 0 is the origin. */
  public double edge(int index) {
    return origin + spacing * (distances == null ? index : distances[index]);
  }

  /** As a case gives it: one width, or a list of them. */
  public Object spacing() {
    double[] own = distances;
    return own == null
        ? (Object) spacing
        : IntStream.range(0, cells)
            .mapToObj(cell -> spacing * (own[cell + 1] - own[cell]))
            .toList();
  }

  public double centre(int cell) {
    return edge(cell) / 2 + edge(cell + 1) / 2;
  }

  /** The same cells from another origin. */
  public GridAxis from(double start) {
    return new GridAxis(start, spacing, cells, distances);
  }

  /** A coordinate in cells from the origin. Beyond the ends, the last widths go on. */
  public double place(double coordinate) {
    double distance = (coordinate - origin) / spacing;
    if (distances == null) {
      return distance;
    }
    int found = Arrays.binarySearch(distances, distance);
    int cell = Math.max(0, Math.min(found < 0 ? -found - 2 : found, cells - 1));
    return cell + (distance - distances[cell]) / (distances[cell + 1] - distances[cell]);
  }

  /** The cell that holds a coordinate, or -1. */
  public int step(double coordinate) {
    double place = place(coordinate);
    return place >= -SLACK && place <= cells + SLACK ? Math.min((int) place, cells - 1) : -1;
  }

  /** The cell nearest to a coordinate. */
  public int nearest(double coordinate) {
    return Math.max(0, Math.min((int) place(coordinate), cells - 1));
  }
}
