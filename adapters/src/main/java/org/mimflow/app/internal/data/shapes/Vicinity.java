package org.mimflow.app.internal.data.shapes;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Envelope;
import org.mimflow.internal.poly.Vectors;

/** The places near a rank's cells, as those tiles of a coarse raster that they touch. */
final class Vicinity {
  /** By dimension: the tiles along an axis. */
  private static final int[] TILES = {0, 0, 64, 16};

  /** A point outside the mesh by this share of a cell's size may still count as in it. */
  private static final double MARGIN = 0.1;

  record Tile(double[] lower, double[] upper) {
    double[] centre() {
      return Vectors.scaled(0.5, Vectors.plus(lower, 1, upper));
    }

    double diameter() {
      return Vectors.norm(Vectors.plus(upper, -1, lower));
    }

    Envelope plan() {
      return new Envelope(lower[0], upper[0], lower[1], upper[1]);
    }
  }

  private final int dimension;
  private final int count;
  private final Tile whole;
  private final BitSet touched = new BitSet();

  /** Of the boxes' coordinates, the first so many count. */
  Vicinity(List<double[][]> boxes, int dimension) {
    this.dimension = dimension;
    this.count = TILES[dimension];
    this.whole = new Tile(new double[dimension], new double[dimension]);
    Arrays.fill(whole.lower, Double.POSITIVE_INFINITY);
    Arrays.fill(whole.upper, Double.NEGATIVE_INFINITY);
    List<Tile> widened = boxes.stream().map(this::widened).toList();
    for (Tile box : widened) {
      Arrays.setAll(whole.lower, c -> Math.min(whole.lower[c], box.lower[c]));
      Arrays.setAll(whole.upper, c -> Math.max(whole.upper[c], box.upper[c]));
    }
    widened.forEach(box -> under(box.lower, box.upper).forEach(touched::set));
  }

  private Tile widened(double[][] box) {
    double margin = MARGIN * Vectors.largest(Vectors.plus(box[1], -1, box[0]));
    return new Tile(
        Arrays.stream(box[0], 0, dimension).map(x -> Math.nextDown(x - margin)).toArray(),
        Arrays.stream(box[1], 0, dimension).map(x -> Math.nextUp(x + margin)).toArray());
  }

  /** The tiles that a box within the raster meets. */
  private IntStream under(double[] lower, double[] upper) {
    IntStream tiles = IntStream.of(0);
    for (int c = dimension - 1; c >= 0; c--) {
      int first = step(c, lower[c]);
      int last = step(c, upper[c]);
      tiles =
          tiles.flatMap(tile -> IntStream.rangeClosed(tile * count + first, tile * count + last));
    }
    return tiles;
  }

  private int step(int axis, double x) {
    double share = (x - whole.lower[axis]) / (whole.upper[axis] - whole.lower[axis]);
    return Math.min(count - 1, (int) (share * count));
  }

  boolean holds(double[] lower, double[] upper) {
    return IntStream.range(0, dimension)
            .allMatch(c -> lower[c] >= whole.lower[c] && upper[c] <= whole.upper[c])
        && under(lower, upper).allMatch(touched::get);
  }

  /** A value from what is left of the data would be wrong elsewhere. */
  void require(double... place) {
    int tile = 0;
    boolean within = true;
    for (int c = dimension - 1; c >= 0; c--) {
      within &= place[c] >= whole.lower[c] && place[c] <= whole.upper[c];
      tile = tile * count + step(c, place[c]);
    }
    if (!within || !touched.get(tile)) {
      throw new IllegalStateException("a value was asked for far from this rank's cells");
    }
  }

  List<Tile> tiles() {
    return touched.stream().mapToObj(this::tile).toList();
  }

  private Tile tile(int index) {
    Tile tile = new Tile(new double[dimension], new double[dimension]);
    for (int c = 0, rest = index; c < dimension; c++, rest /= count) {
      double width = (whole.upper[c] - whole.lower[c]) / count;
      // Tiles overlap, so that round-off leaves no place between them.
      tile.lower[c] = whole.lower[c] + (rest % count - MARGIN) * width;
      tile.upper[c] = whole.lower[c] + (rest % count + 1 + MARGIN) * width;
    }
    return tile;
  }
}
