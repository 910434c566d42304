package org.mimflow.mesh.internal.topology;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mimflow.InputException;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.internal.geometry.JacobianSign;
import org.mimflow.mesh.internal.geometry.RootCells;

/**
 * Turns mirrored cells round, finds each side's neighbour, and refuses folded or overlapping cells.
 */
public final class Stitcher {
  private static final String OVERLAP_CURE = ". Mesh the model again with smaller cells there";

  /**
   * The most overlapping faces for each cell that get a warning and not a refusal. Gmsh leaves such
   * strays at sharp corners, as in the SPE11 B geometry, where no move of nodes can undo them.
   */
  private static final double STRAY = 0.0015;

  private static final int MOST_ORDER = 16;

  private final String source;
  private final RootCells cells;
  private final int dimension;
  private final int sides;
  private final boolean surface;
  private final int[] cornerNodes;
  private final boolean[] mirrored;
  private final boolean[] collapsed;
  private final JacobianSign sign;
  private final Adjacency adjacency;
  private final VertexSets faces;
  private final int[] firstSides;
  private final IntArrayList overlaps = new IntArrayList();

  /** Takes over the cells: mirrored ones are renumbered in place. */
  public Stitcher(String source, RootCells cells) {
    this.source = source;
    this.cells = cells;
    this.dimension = cells.dimension();
    this.sides = 2 * dimension;
    this.surface = cells.spaceDimension() > dimension;
    this.cornerNodes = cornerNodes(dimension, cells.order());
    this.mirrored = new boolean[cells.count()];
    this.collapsed = new boolean[cells.count()];
    this.sign = new JacobianSign(dimension, cells.order());
    this.adjacency = Adjacency.unconnected(dimension, cells.count());
    this.faces = new VertexSets(sides * cells.count(), cells.coordinates().length / 3);
    this.firstSides = new int[sides * cells.count()];
    Parallel.forRange(cells.count(), 1024, this::orient);
    connect();
    if (overlaps.size() > STRAY * cells.count()) {
      throw refusal(firstOverlap() + OVERLAP_CURE);
    }
  }

  public static Stitcher ofArrays(int dimension, int order, double[] coordinates, int[] nodes) {
    if (dimension < 2 || dimension > 3 || order < 1 || order > MOST_ORDER) {
      throw new InputException(
          "a mesh needs dimension 2 or 3 and a geometry order from 1 to " + MOST_ORDER);
    }
    int perCell = Tensors.power(order + 1, dimension);
    if (coordinates.length % 3 != 0 || nodes.length == 0 || nodes.length % perCell != 0) {
      throw new InputException(
          "a mesh needs 3 coordinates for each node and " + perCell + " nodes for each cell");
    }
    for (int node : nodes) {
      if (node < 0 || node >= coordinates.length / 3) {
        throw new InputException(
            "a cell names node " + node + ", but there are " + coordinates.length / 3);
      }
    }
    long[] tags = new long[nodes.length / perCell];
    Arrays.setAll(tags, cell -> cell + 1L);
    return new Stitcher(
        "the mesh",
        new RootCells(
            dimension,
            order,
            coordinates.clone(),
            nodes.clone(),
            tags,
            new ArrayList<>(),
            List.of()));
  }

  /** Where a cell's corners are among its nodes. */
  public static int[] cornerNodes(int dimension, int order) {
    int[] nodes = new int[1 << dimension];
    for (int corner = 0; corner < nodes.length; corner++) {
      nodes[corner] = order * Tensors.index(Tensors.digits(corner, 2, dimension), order + 1);
    }
    return nodes;
  }

  public RootCells cells() {
    return cells;
  }

  public Adjacency adjacency() {
    return adjacency;
  }

  public boolean wasMirrored(int cell) {
    return mirrored[cell];
  }

  /** Adds a group of cells, or of faces as sides. An interior face is there from both its cells. */
  public void addGroup(String name, int tag, boolean ofFaces, BitSet members) {
    BitSet forward = ofFaces ? Crossings.forwardSides(this, members) : new BitSet();
    cells.groups().add(new RootCells.Members(name, tag, ofFaces, members, forward));
  }

  /**
   * Adds a host's groups, whose faces are given by their corner nodes, with tags from 1 in order of
   * name.
   */
  public void addGroups(Map<String, int[]> cellGroups, Map<String, int[]> faceGroups) {
    new TreeMap<>(faceGroups)
        .forEach(
            (name, nodes) ->
                addGroup(name, cells.groups().size() + 1, true, sidesWith(name, nodes)));
    new TreeMap<>(cellGroups)
        .forEach(
            (name, members) -> {
              BitSet set = new BitSet();
              for (int cell : members) {
                if (cell < 0 || cell >= cells.count()) {
                  throw refusal(
                      "the group "
                          + Words.quote(name)
                          + " names cell "
                          + cell
                          + ", but there are "
                          + cells.count());
                }
                set.set(cell);
              }
              addGroup(name, cells.groups().size() + 1, false, set);
            });
  }

  private BitSet sidesWith(String group, int[] nodes) {
    int perFace = 1 << (dimension - 1);
    BitSet found = new BitSet();
    for (int at = 0; at < nodes.length; at += perFace) {
      int[] corners = Arrays.copyOfRange(nodes, at, Math.min(nodes.length, at + perFace));
      boolean known =
          corners.length == perFace
              && Arrays.stream(corners)
                  .allMatch(node -> node >= 0 && node < cells.coordinates().length / 3);
      int side = known ? findSide(corners) : -1;
      if (side < 0) {
        throw refusal(
            "the nodes "
                + Arrays.toString(corners)
                + " in the group "
                + Words.quote(group)
                + " are not the "
                + perFace
                + " corners of a face");
      }
      found.set(side);
      found.set(adjacency.across()[side] < 0 ? side : adjacency.across()[side]);
    }
    return found;
  }

  /** One of the sides that has these corners, or -1. */
  public int findSide(int[] corners) {
    int face = faces.find(corners, corners.length);
    return face < 0 ? -1 : firstSides[face];
  }

  private void orient(int from, int to) {
    int count = cells.nodesPerCell();
    double[] anchor = new double[3];
    double[] offsets = new double[3 * count];
    for (int cell = from; cell < to; cell++) {
      collapsed[cell] = cells.isCollapsed(cell);
      cells.gather(cell, anchor, offsets);
      int orientation = sign.of(offsets, collapsed[cell]);
      if (orientation == 0) {
        throw refusal(
            describe(cell)
                + " is folded or flat: its Jacobian vanishes or changes sign. In Gmsh, "
                + (cells.order() > 1
                    ? "set Mesh.HighOrderOptimize = 2, or use smaller cells where the boundary bends"
                    : "set Mesh.Smoothing = 10, or leave triangles or tetrahedra there, which mimflow splits itself"));
      }
      mirrored[cell] = orientation < 0 && !surface;
      int[] nodes = cells.nodes();
      for (int row = cell * count;
          mirrored[cell] && row < (cell + 1) * count;
          row += cells.order() + 1) {
        for (int low = row, high = row + cells.order(); low < high; low++, high--) {
          int swapped = nodes[low];
          nodes[low] = nodes[high];
          nodes[high] = swapped;
        }
      }
    }
  }

  public void corners(int cell, int side, int[] corners) {
    int first = cell * cells.nodesPerCell();
    for (int corner = 0; corner < corners.length; corner++) {
      corners[corner] = cells.nodes()[first + cornerNodes[Adjacency.cellCorner(side, corner)]];
    }
  }

  private void connect() {
    int[] ours = new int[1 << (dimension - 1)];
    int[] theirs = new int[ours.length];
    int[] across = adjacency.across();
    for (int cell = 0, side = 0; cell < cells.count(); cell++) {
      for (int local = 0; local < sides; local++, side++) {
        if (collapsed[cell] && !cells.hasArea(cell, local)) {
          continue;
        }
        corners(cell, local, ours);
        int known = faces.size();
        int face = faces.add(ours, ours.length);
        if (face == known) {
          firstSides[face] = side;
          continue;
        }
        int other = firstSides[face];
        if (across[other] >= 0) {
          throw refusal(
              describe(cell)
                  + " meets cells "
                  + cells.tags()[other / sides]
                  + " and "
                  + cells.tags()[across[other] / sides]
                  + " at one face, so they overlap or branch. "
                  + "Remove the doubled entity; BooleanFragments makes overlapping shapes share their parts");
        }
        corners(other / sides, other % sides, theirs);
        join(side, other, twist(ours, theirs));
        join(other, side, twist(theirs, ours));
        noteOverlap(side, other);
      }
    }
  }

  private void join(int side, int other, int twist) {
    if (twist < 0) {
      throw refusal(
          describe(side / sides)
              + " and cell "
              + cells.tags()[other / sides]
              + " join the corners of their common face in different orders. Mesh the model again");
    }
    adjacency.across()[side] = other;
    adjacency.twists()[side] = (byte) twist;
  }

  /** The twist that takes our corners of a face to theirs, or -1. */
  public static int twist(int[] ours, int[] theirs) {
    for (int twist = 0; twist < (ours.length == 2 ? 2 : 8); twist++) {
      if (theirs[Adjacency.twisted(0, twist)] == ours[0]
          && theirs[Adjacency.twisted(1, twist)] == ours[1]
          && (ours.length == 2 || theirs[Adjacency.twisted(2, twist)] == ours[2])) {
        return twist;
      }
    }
    return -1;
  }

  /** Positive cells on opposite sides of a face give it opposite orientations. */
  private void noteOverlap(int side, int other) {
    int ours = side % sides;
    int theirs = other % sides;
    boolean opposite =
        (ours / 2 + ours + theirs / 2 + theirs + Integer.bitCount(adjacency.twists()[side])) % 2
            == 1;
    if (surface) {
      double alignment = Vectors.dot(normal(side / sides), normal(other / sides));
      opposite = (opposite ? alignment : -alignment) > -1 + 1e-9;
    }
    if (!opposite) {
      overlaps.add(side);
    }
  }

  /** A warning if a stray cell lies inside out over its neighbours. */
  public Optional<String> overlapWarning() {
    return overlaps.size() == 0
        ? Optional.empty()
        : Optional.of(
            firstOverlap()
                + ". With only "
                + Words.count(overlaps.size(), "such face")
                + " the mesh is solved as it is connected, but flow near there is wrong"
                + OVERLAP_CURE);
  }

  private String firstOverlap() {
    return describe(overlaps.get(0) / sides)
        + " overlaps its neighbour, cell "
        + cells.tags()[adjacency.across()[overlaps.get(0)] / sides]
        + ": one of them is turned inside out";
  }

  /**
   * A side's corner nodes, anticlockwise as seen from outside; in 2D, anticlockwise round the cell.
   */
  int[] cornerLoop(int side) {
    int[] c = new int[1 << (dimension - 1)];
    corners(side / sides, side % sides, c);
    boolean direct = (side % sides / 2 + side) % 2 == 1;
    if (dimension == 2) {
      return direct ? c : new int[] {c[1], c[0]};
    }
    return direct ? new int[] {c[0], c[1], c[3], c[2]} : new int[] {c[0], c[2], c[3], c[1]};
  }

  double[] normal(int cell) {
    double[] offsets = new double[3 * cells.nodesPerCell()];
    cells.gather(cell, new double[3], offsets);
    return sign.meanFrame(offsets)[2];
  }

  private String describe(int cell) {
    double[] centre = new double[cells.spaceDimension()];
    for (int corner : cornerNodes) {
      int node = cells.nodes()[cell * cells.nodesPerCell() + corner];
      for (int c = 0; c < centre.length; c++) {
        centre[c] += cells.coordinates()[3 * node + c] / cornerNodes.length;
      }
    }
    return "cell " + cells.tags()[cell] + " at " + Words.point(centre);
  }

  private InputException refusal(String problem) {
    return new InputException(source + ": " + problem);
  }
}
