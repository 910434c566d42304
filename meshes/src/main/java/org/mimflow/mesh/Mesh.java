package org.mimflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.internal.geometry.Bezier;
import org.mimflow.mesh.internal.geometry.Leaves;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.topology.Adjacency;
import org.mimflow.mesh.internal.topology.Boxes;
import org.mimflow.mesh.internal.topology.Splitter;
import org.mimflow.mesh.internal.topology.Stitcher;

/**
 * An immutable mesh of curved quadrilaterals or hexahedra.
 *
 * <p>Every cell has a positive Jacobian. {@link Twist} says how sides are numbered and how they
 * meet. A refined cell is a box within the reference cell of the one it came from, so refinement
 * keeps the curved map exactly. After {@link #split}, or where a file has them, some sides meet in
 * {@link #hangingFaces}.
 */
public final class Mesh {
  /** The most times a mesh can be refined. */
  public static final int MOST_REFINEMENTS = 12;

  /** No cell is split to less than 2 to the minus this of the cell that it came from. */
  public static final int MOST_LEVELS = 50;

  /** What a cell takes while it is split. */
  private static final double SPLITTING_BYTES = 1500;

  private final Origin origin;
  private final int dimension;
  private final int level;
  private final Adjacency adjacency;

  /** Each cell's number in the whole refined mesh, in rising order; null if all are there. */
  private final int @Nullable [] kept;

  /** For each position within a root cell along one axis, the map from its nodes to ours. */
  private final Table[] restrictions;

  private final Local local;

  /**
   * What a mesh has besides its roots and their uniform refinement. One with leaves or hanging
   * faces is at level 0.
   *
   * @param periodic the leaves' periodic sides
   * @param bySide the hanging faces of each side that has any
   */
  private record Local(
      @Nullable Leaves leaves,
      List<int[]> periodic,
      List<HangingFace> hanging,
      Map<Integer, List<HangingFace>> bySide) {
    static final Local NONE = of(null, List.of(), List.of());

    static Local of(@Nullable Leaves leaves, List<int[]> periodic, List<HangingFace> hanging) {
      Map<Integer, List<HangingFace>> bySide =
          new HashMap<>(
              hanging.stream()
                  .collect(
                      Collectors.groupingBy(HangingFace::coarse, Collectors.toUnmodifiableList())));
      hanging.forEach(face -> bySide.put(face.fine(), List.of(face)));
      return new Local(
          leaves,
          periodic,
          hanging.stream().sorted(Comparator.comparingInt(HangingFace::coarse)).toList(),
          bySide);
    }

    /** With other numbers for the sides, and without the faces of a side that has none. */
    Local renumbered(IntUnaryOperator sides) {
      return of(
          leaves,
          periodic,
          hanging.stream()
              .map(
                  face ->
                      face.between(sides.applyAsInt(face.coarse()), sides.applyAsInt(face.fine())))
              .filter(face -> face.coarse() >= 0 && face.fine() >= 0)
              .toList());
    }
  }

  /** What a mesh shares with its refinements and parts. */
  private static final class Origin {
    final RootCells cells;
    final Adjacency adjacency;
    final int spaceDimension;
    final double[][] bounds;
    final Lagrange basis;
    final Bezier bezier;
    final List<Group> groups = new ArrayList<>();
    private @Nullable Locator locator;

    final List<String> warnings = new ArrayList<>();

    /** The sides that hang, and so are not on the boundary. */
    final BitSet hanging = new BitSet();

    /** Is the same for a mesh and its detached parts. */
    final Object identity;

    Origin(RootCells cells, Adjacency adjacency) {
      this(cells, adjacency, cells.bounds(), cells.spaceDimension(), new Object());
    }

    /** The listed cells alone. */
    Origin subset(int[] roots) {
      Origin part =
          new Origin(
              cells.subset(roots), adjacency.restrict(roots), bounds, spaceDimension, identity);
      part.warnings.addAll(warnings);
      part.hanging.or(RootCells.subset(hanging, roots, 2 * cells.dimension()));
      return part;
    }

    private Origin(
        RootCells cells,
        Adjacency adjacency,
        double[][] bounds,
        int spaceDimension,
        Object identity) {
      this.cells = cells;
      this.adjacency = adjacency;
      this.bounds = bounds;
      this.spaceDimension = spaceDimension;
      this.identity = identity;
      this.basis = new Lagrange(Lagrange.evenNodes(cells.order()));
      this.bezier = new Bezier(cells.dimension(), cells.order());
      for (RootCells.Members members : cells.groups()) {
        groups.add(new Group(members));
      }
    }

    synchronized Locator locator() {
      if (locator == null) {
        locator = new Locator(new Mesh(this), cells);
      }
      return locator;
    }
  }

  private Mesh(Origin origin) {
    this(origin, 0, origin.adjacency, null, Local.NONE);
  }

  /** A mesh as it was read, with its hanging faces joined. */
  static Mesh joined(Stitcher stitcher, Consumer<String> notices, Consumer<String> warnings) {
    Origin origin = new Origin(stitcher.cells(), stitcher.adjacency());
    Mesh roots = new Mesh(origin);
    NavigableMap<Integer, Integer> touching = Seams.touching(roots);
    Local local = Local.of(null, List.of(), Tilings.find(roots, origin.cells, touching));
    local.bySide.keySet().forEach(origin.hanging::set);
    touching.keySet().removeAll(local.bySide.keySet());
    Seams.warning(roots, touching).ifPresent(warnings);
    if (local.hanging.isEmpty()) {
      return roots;
    }
    notices.accept(
        "joined "
            + Words.count(local.hanging.size(), "hanging face")
            + " to the larger faces that they tile");
    Mesh mesh = new Mesh(origin, 0, origin.adjacency, null, local);
    boolean grouped =
        origin.cells.groups().stream()
            .anyMatch(group -> group.faces() && group.set().intersects(origin.hanging));
    return grouped ? mesh.split(cell -> new double[0]) : mesh;
  }

  private Mesh(Origin origin, int level, Adjacency adjacency, int @Nullable [] kept, Local local) {
    this.local = local;
    this.origin = origin;
    this.dimension = origin.cells.dimension();
    this.level = level;
    this.adjacency = adjacency;
    this.kept = kept;
    this.restrictions = new Table[1 << level];
    double[] nodes = Lagrange.evenNodes(origin.cells.order());
    for (int step = 0; step < restrictions.length; step++) {
      int offset = 2 * step + 1;
      restrictions[step] =
          Table.at(nodes, x -> origin.basis.values(Math.scalb(x + offset, -level) - 1));
    }
  }

  /**
   * A box of equal cells, numbered with x fastest. Its sides are the groups left and right (x),
   * bottom and top (y), front and back (z), with tags 1 to 6.
   */
  public static Mesh box(int[] cells, double[] lower, double[] upper) {
    return box(Boxes.evenAxes(cells, lower, upper));
  }

  /** The same with the given positions of the nodes along each axis, in rising order. */
  public static Mesh box(double[][] axes) {
    Adjacency adjacency = Adjacency.unconnected(axes.length, Boxes.count(Boxes.cellsAlong(axes)));
    return new Mesh(new Origin(Boxes.cells(axes, adjacency), adjacency));
  }

  /**
   * A mesh from a host's arrays. Cells may be mirrored, and neighbours may meet in any way.
   *
   * @param coordinates x, y and z of each node
   * @param cellNodes for each cell, the indices of its (geometryOrder + 1)^dimension nodes, evenly
   *     spaced in the reference cell with the first axis fastest. Neighbours share corner nodes. An
   *     edge with the same node at both ends is collapsed, as where a layer pinches out.
   */
  public static Mesh of(int dimension, int geometryOrder, double[] coordinates, int[] cellNodes) {
    return of(dimension, geometryOrder, coordinates, cellNodes, Map.of(), Map.of());
  }

  /**
   * The same with named groups. They get tags from 1, the faces' first, in order of name.
   *
   * @param cellGroups for each name, the indices of its cells
   * @param faceGroups for each name, the corner nodes of one face after another: 2 for each in 2D
   *     and 4 in 3D, in any order
   */
  public static Mesh of(
      int dimension,
      int geometryOrder,
      double[] coordinates,
      int[] cellNodes,
      Map<String, int[]> cellGroups,
      Map<String, int[]> faceGroups) {
    Stitcher stitcher = Stitcher.ofArrays(dimension, geometryOrder, coordinates, cellNodes);
    stitcher.addGroups(cellGroups, faceGroups);
    List<String> warnings = new ArrayList<>(stitcher.overlapWarning().stream().toList());
    Mesh mesh = joined(stitcher, notice -> {}, warnings::add);
    mesh.origin.warnings.addAll(warnings);
    return mesh;
  }

  /**
   * What may not be as the author of a mesh from arrays meant, such as a cell that overlaps its
   * neighbour. Solutions repeat these. {@link Gmsh#warnings} has those of a file.
   */
  public List<String> warnings() {
    return List.copyOf(origin.warnings);
  }

  /** 2 for quadrilaterals, 3 for hexahedra. */
  public int dimension() {
    return dimension;
  }

  /** 2 for a mesh in a plane of constant z, and 3 for any other. */
  public int spaceDimension() {
    return origin.spaceDimension;
  }

  /** The degree of the cell maps along each axis. */
  public int geometryOrder() {
    return origin.cells.order();
  }

  public int cellCount() {
    return adjacency.across().length / (2 * dimension);
  }

  /** The cell beyond a side; -1 on the boundary, and where the side has {@link #hangingFaces}. */
  public int neighbour(int cell, int side) {
    int across = adjacency.across()[2 * dimension * cell + side];
    // Division by a constant is far quicker than by a field.
    return across < 0 ? -1 : dimension == 2 ? across / 4 : across / 6;
  }

  /** The neighbour's own number for the side they share, or -1 on the boundary. */
  public int neighbourSide(int cell, int side) {
    int across = adjacency.across()[2 * dimension * cell + side];
    return dimension == 2 ? across % 4 : across % 6;
  }

  /** The {@link Twist} from a side to the neighbour's. */
  public int twist(int cell, int side) {
    return adjacency.twists()[2 * dimension * cell + side];
  }

  /** The faces at which a side meets a larger one, in rising order of that. */
  public List<HangingFace> hangingFaces() {
    return local.hanging;
  }

  /** Those of one side: one if it is the smaller, and all its tiles if it is the larger. */
  public List<HangingFace> hangingFaces(int cell, int side) {
    return local.hanging.isEmpty()
        ? List.of()
        : local.bySide.getOrDefault(2 * dimension * cell + side, List.of());
  }

  /** The cells beyond a side, hanging or not. */
  public int[] neighbours(int cell, int side) {
    int own = 2 * dimension * cell + side;
    return neighbour(cell, side) >= 0
        ? new int[] {neighbour(cell, side)}
        : hangingFaces(cell, side).stream()
            .mapToInt(face -> (face.coarse() + face.fine() - own) / (2 * dimension))
            .toArray();
  }

  /** A cell's length along an axis, as a share of the cell that it came from. */
  public double share(int cell, int axis) {
    Leaves leaves = local.leaves;
    return leaves == null
        ? Math.scalb(1.0, -level)
        : leaves.get(place(cell)).upper()[axis] - leaves.get(place(cell)).lower()[axis];
  }

  /** The tag of the element in the mesh file that a cell is, or is part of. */
  public long tag(int cell) {
    return origin.cells.tags()[root(cell)];
  }

  public List<Group> groups() {
    return List.copyOf(origin.groups);
  }

  /**
   * This mesh, which must be neither refined nor a part, with one more group.
   *
   * @param members cells, or with {@code faces} sides numbered {@code 2 dimension cell + side}
   */
  public Mesh withGroup(String name, int tag, boolean faces, BitSet members) {
    if (level > 0
        || local.leaves != null
        || !adjacency.equals(origin.adjacency)
        || members.length() > (faces ? 2 * dimension : 1) * cellCount()) {
      throw new InputException("a group needs cells or sides of a whole mesh that is not refined");
    }
    if (faces && members.intersects(origin.hanging)) {
      throw new InputException(
          "group "
              + Words.quote(name)
              + " runs along a hanging face of cell "
              + tag(
                  members.stream().filter(origin.hanging::get).findFirst().orElseThrow()
                      / (2 * dimension))
              + "; name those faces in the mesh file instead");
    }
    RootCells old = origin.cells;
    RootCells cells =
        new RootCells(
            dimension,
            old.order(),
            old.coordinates(),
            old.nodes(),
            old.tags(),
            new ArrayList<>(old.groups()),
            old.periodic());
    BitSet set = (BitSet) members.clone();
    int[] across =
        members.stream()
            .filter(side -> faces)
            .map(side -> adjacency.across()[side])
            .filter(side -> side >= 0)
            .toArray();
    Arrays.stream(across).forEach(set::set);
    if (across.length > 0) {
      new Stitcher("the mesh", cells).addGroup(name, tag, true, set);
    } else {
      cells.groups().add(new RootCells.Members(name, tag, faces, set, new BitSet()));
    }
    Origin grouped = new Origin(cells, adjacency);
    grouped.warnings.addAll(origin.warnings);
    grouped.hanging.or(origin.hanging);
    return new Mesh(grouped, 0, adjacency, null, local);
  }

  /** Whether a cell is, or is part of, one with an edge of no length. */
  public boolean isCollapsed(int cell) {
    return origin.cells.isCollapsed(root(cell));
  }

  /** Whether a cell is in a group of cells. */
  public boolean contains(Group group, int cell) {
    return !group.holdsFaces() && group.holds(root(cell));
  }

  /**
   * The sides in a group of faces, numbered {@code 2 dimension cell + side}, in rising order. An
   * interior face is there from both its cells.
   */
  public int[] sides(Group group) {
    IntArrayList found = new IntArrayList();
    int sides = 2 * dimension;
    if (local.leaves != null) {
      return IntStream.range(0, group.holdsFaces() ? cellCount() * sides : 0)
          .filter(
              side ->
                  group.holds(root(side / sides) * sides + side % sides)
                      && touchesRoot(side / sides, side % sides))
          .toArray();
    }
    for (int root = group.nextSide(0); root >= 0; root = group.nextSide(root + 1)) {
      for (int path = 0; path < 1 << ((dimension - 1) * level); path++) {
        int place = childOn(root, path, 0);
        if (cellAt(place) >= 0) {
          found.add(cellAt(place) * sides + root % sides);
        }
      }
    }
    int[] sorted = found.toArray();
    Arrays.sort(sorted);
    return sorted;
  }

  /**
   * The place of a refined cell on a root side. The path has a corner of the face for each level.
   */
  private int childOn(int rootSide, int path, int twist) {
    int place = rootSide / (2 * dimension);
    for (int depth = level - 1; depth >= 0; depth--) {
      int corner = (path >> ((dimension - 1) * depth)) & ((1 << (dimension - 1)) - 1);
      place =
          (place << dimension)
              + Adjacency.cellCorner(rootSide % (2 * dimension), Adjacency.twisted(corner, twist));
    }
    return place;
  }

  /**
   * The boundary sides that a file's $Periodic section pairs. Each row has two sides, numbered
   * {@code 2 dimension cell + side}, and the {@link Twist} from the first to the second.
   */
  public int[][] periodicSides() {
    int sides = 2 * dimension;
    List<int[]> pairs = new ArrayList<>();
    for (int[] pair : local.periodic) {
      int cell = cellAt(pair[0] / sides);
      int copy = cellAt(pair[1] / sides);
      if (cell >= 0 && copy >= 0) {
        pairs.add(
            new int[] {cell * sides + pair[0] % sides, copy * sides + pair[1] % sides, pair[2]});
      }
    }
    for (RootCells.Pair pair :
        local.leaves == null ? origin.cells.periodic() : List.<RootCells.Pair>of()) {
      for (int path = 0; path < 1 << ((dimension - 1) * level); path++) {
        int cell = cellAt(childOn(pair.side(), path, 0));
        int copy = cellAt(childOn(pair.copy(), path, pair.twist()));
        if (cell >= 0 && copy >= 0) {
          pairs.add(
              new int[] {
                cell * sides + pair.side() % sides, copy * sides + pair.copy() % sides, pair.twist()
              });
        }
      }
    }
    return pairs.toArray(new int[0][]);
  }

  /** The inverse of {@link #place}; negative for a cell that was not kept. */
  private int cellAt(int place) {
    return kept == null ? place : Arrays.binarySearch(kept, place);
  }

  /**
   * Whether flow out through a side crosses a group's interior faces forwards: out of a closed
   * patch, or through an open one towards the positive end of the axis that it faces most.
   */
  public boolean leadsForward(Group group, int cell, int side) {
    return touchesRoot(cell, side) && group.leadsForward(2 * dimension * root(cell) + side);
  }

  /**
   * Whether a side is on the boundary of the mesh as it was read, before any subset or cut. A side
   * that has collapsed to no area has no neighbour, and is not on the boundary either.
   */
  public boolean isOuter(int cell, int side) {
    int rootSide = 2 * dimension * root(cell) + side;
    return origin.adjacency.across()[rootSide] < 0
        && !origin.hanging.get(rootSide)
        && touchesRoot(cell, side)
        && origin.cells.hasArea(root(cell), side);
  }

  private boolean touchesRoot(int cell, int side) {
    if (local.leaves != null) {
      Leaves.Leaf leaf = local.leaves.get(place(cell));
      return side % 2 == 0 ? leaf.lower()[side / 2] == 0 : leaf.upper()[side / 2] == 1;
    }
    return step(cell, side / 2) == side % 2 * ((1 << level) - 1);
  }

  private int place(int cell) {
    return kept == null ? cell : kept[cell];
  }

  private int root(int cell) {
    return local.leaves == null
        ? place(cell) >> (dimension * level)
        : local.leaves.get(place(cell)).root();
  }

  /** A cell's position along one axis of its root cell. */
  private int step(int cell, int axis) {
    int bits = place(cell) >> axis;
    int step = 0;
    for (int bit = 0; bit < level; bit++, bits >>= dimension) {
      step |= (bits & 1) << bit;
    }
    return step;
  }

  public CellMap map(int cell) {
    double[] anchor = new double[3];
    double[] offsets = new double[3 * origin.cells.nodesPerCell()];
    nodes(cell, anchor, offsets);
    return new CellMap(origin.basis, dimension, anchor, offsets);
  }

  /**
   * Writes a cell's (geometryOrder + 1)^dimension nodes, evenly spaced in the reference cell with
   * the first axis fastest. Node i is at {@code anchor[c] + offsets[3 i + c]}; the anchor is a
   * point near the cell, so that differences of nodes keep their digits at map coordinates.
   */
  public void nodes(int cell, double[] anchor, double[] offsets) {
    if (local.leaves != null) {
      Leaves.Leaf leaf = local.leaves.get(place(cell));
      System.arraycopy(leaf.anchor(), 0, anchor, 0, 3);
      System.arraycopy(leaf.offsets(), 0, offsets, 0, leaf.offsets().length);
      return;
    }
    origin.cells.gather(root(cell), anchor, offsets);
    if (level == 0) {
      return;
    }
    int extent = geometryOrder() + 1;
    int length = 3 * origin.cells.nodesPerCell();
    double[] line = new double[extent <= 3 ? 0 : 3 * extent];
    for (int axis = 0, stride = 3; axis < dimension; axis++, stride *= extent) {
      double[] table = restrictions[step(cell, axis)].entries();
      for (int block = 0; block < length; block += stride * extent) {
        // Cells of order 1 and 2 come by the million, and their lines need no loop.
        if (extent == 2) {
          restrictPairs(table, offsets, block, stride);
        } else if (extent == 3) {
          restrictTriples(table, offsets, block, stride);
        }
        for (int start = block; extent > 3 && start < block + stride; start += 3) {
          restrictLine(table, extent, offsets, start, stride, line);
        }
      }
    }
  }

  private static void restrictPairs(double[] table, double[] nodes, int start, int stride) {
    for (int at = start; at != start + stride; at++) {
      double low = nodes[at];
      double high = nodes[at + stride];
      nodes[at] = table[0] * low + table[1] * high;
      nodes[at + stride] = table[2] * low + table[3] * high;
    }
  }

  private static void restrictTriples(double[] table, double[] nodes, int start, int stride) {
    for (int at = start; at != start + stride; at++) {
      double low = nodes[at];
      double middle = nodes[at + stride];
      double high = nodes[at + 2 * stride];
      nodes[at] = table[0] * low + table[1] * middle + table[2] * high;
      nodes[at + stride] = table[3] * low + table[4] * middle + table[5] * high;
      nodes[at + 2 * stride] = table[6] * low + table[7] * middle + table[8] * high;
    }
  }

  private static void restrictLine(
      double[] table, int extent, double[] nodes, int start, int stride, double[] line) {
    for (int i = 0; i < extent; i++) {
      double x = 0;
      double y = 0;
      double z = 0;
      for (int j = 0, at = start; j < extent; j++, at += stride) {
        double weight = table[i * extent + j];
        x += weight * nodes[at];
        y += weight * nodes[at + 1];
        z += weight * nodes[at + 2];
      }
      line[3 * i] = x;
      line[3 * i + 1] = y;
      line[3 * i + 2] = z;
    }
    for (int i = 0, at = start; i < extent; i++, at += stride) {
      nodes[at] = line[3 * i];
      nodes[at + 1] = line[3 * i + 1];
      nodes[at + 2] = line[3 * i + 2];
    }
  }

  /**
   * Splits every cell in two along each axis, so many times. One split turns cell c into the cells
   * {@code (c << dimension) + corner}, where bit a of the corner is set on the upper half of axis
   * a.
   */
  public Mesh refine(int times) {
    if (times < 0 || times > MOST_REFINEMENTS - level) {
      throw new InputException(
          "refine must be from 0 to " + MOST_REFINEMENTS + ", not " + ((long) level + times));
    }
    if (times == 0) {
      return this;
    }
    double count = Math.scalb((double) cellCount(), dimension * times);
    String work = "a mesh of " + Words.number(count) + " cells";
    Memory.require(40 * count, work);
    Memory.length(2 * dimension * count, work);
    if (local.leaves != null || !local.hanging.isEmpty()) {
      Memory.require(SPLITTING_BYTES * count, work);
      return split(cell -> new double[dimension], false).refine(times - 1);
    }
    Memory.length(Math.scalb((double) origin.cells.count(), dimension * (level + times)), work);
    Adjacency fine = adjacency;
    for (int i = 0; i < times; i++) {
      fine = fine.refine();
    }
    int shift = dimension * times;
    int[] children = kept == null ? null : new int[kept.length << shift];
    for (int i = 0; children != null && i < children.length; i++) {
      children[i] = (place(i >> shift) << shift) | (i & ((1 << shift) - 1));
    }
    return new Mesh(origin, level + times, fine, children, local);
  }

  /**
   * Splits chosen cells. Their neighbours follow as far as is needed: sides that overlap nest, a
   * new side is at least half of the one beyond it along each axis, and no face hangs that is
   * periodic or in a group. Each cell's parts take its place in the order.
   *
   * @param cuts for a cell, the reference coordinate at which each axis is cut, or NaN where it is
   *     not; 0 halves it. An empty array keeps the cell
   */
  public Mesh split(IntFunction<double[]> cuts) {
    return split(cuts, true);
  }

  private Mesh split(IntFunction<double[]> cuts, boolean graded) {
    double[][] all = new double[cellCount()][];
    double count = 0;
    for (int cell = 0; cell < all.length; cell++) {
      double[] at = all[cell] = cuts.apply(cell);
      if ((at.length > 0 && at.length != dimension)
          || Arrays.stream(at).anyMatch(x -> Math.abs(x) >= 1)) {
        throw new InputException(
            "a cell's cuts must be none, or " + dimension + " coordinates between -1 and 1");
      }
      for (int axis = 0; axis < at.length; axis++) {
        if (share(cell, axis) * (1 - Math.abs(at[axis])) / 2 < Math.scalb(1.0, -MOST_LEVELS)) {
          throw new InputException(
              "cell "
                  + tag(cell)
                  + " would be split more than "
                  + MOST_LEVELS
                  + " times, counting every kind of refinement; ask for fewer levels");
        }
      }
      count += 1 << Arrays.stream(at).filter(x -> !Double.isNaN(x)).count();
    }
    Memory.require(SPLITTING_BYTES * count, "a mesh of " + Words.number(count) + " cells");
    Splitter splitter = new Splitter(this, this::leaf, cell -> all[cell], graded);
    return new Mesh(
        origin,
        0,
        splitter.adjacency,
        null,
        Local.of(new Leaves(splitter.leaves), splitter.periodic, splitter.hanging));
  }

  private Leaves.Leaf leaf(int cell) {
    if (local.leaves != null) {
      return local.leaves.get(place(cell));
    }
    Leaves.Leaf leaf =
        new Leaves.Leaf(
            root(cell),
            new double[dimension],
            new double[dimension],
            new double[3],
            new double[3 * origin.cells.nodesPerCell()]);
    Arrays.setAll(leaf.lower(), axis -> step(cell, axis) * share(cell, axis));
    Arrays.setAll(leaf.upper(), axis -> (step(cell, axis) + 1) * share(cell, axis));
    nodes(cell, leaf.anchor(), leaf.offsets());
    return leaf;
  }

  /** The chosen cells alone, in their order. Sides that faced the others become boundary. */
  public Mesh subset(BitSet cells) {
    if (cells.length() > cellCount()) {
      throw new InputException("the mesh has no cell " + (cells.length() - 1));
    }
    if (cells.cardinality() == cellCount()) {
      return this;
    }
    int[] chosen = cells.stream().toArray();
    return new Mesh(
        origin,
        level,
        adjacency.restrict(chosen),
        Arrays.stream(chosen).map(this::place).toArray(),
        local.renumbered(
            side ->
                cells.get(side / (2 * dimension))
                    ? Arrays.binarySearch(chosen, side / (2 * dimension)) * 2 * dimension
                        + side % (2 * dimension)
                    : -1));
  }

  /**
   * The same mesh, holding no more of the one that it is a {@link #subset} of than the cells that
   * touch it. Those tell its boundary from its cut, and a point just beyond the cut from one just
   * outside the mesh.
   */
  public Mesh detached() {
    BitSet own = new BitSet();
    IntStream.range(0, cellCount()).forEach(cell -> own.set(root(cell)));
    // An origin needs a cell, even for a mesh that has none.
    own.set(0, own.isEmpty() || own.get(0));
    BitSet near = (BitSet) own.clone();
    Mesh whole = new Mesh(origin);
    own.stream()
        .filter(
            root ->
                IntStream.range(0, 2 * dimension)
                    .map(side -> whole.neighbour(root, side))
                    .anyMatch(other -> other < 0 || !own.get(other)))
        .forEach(
            root -> Arrays.stream(locator().near(whole.bounds(root, root + 1))).forEach(near::set));
    int[] roots = near.stream().toArray();
    if (local.leaves == null) {
      int shift = dimension * level;
      int[] places = new int[cellCount()];
      Arrays.setAll(
          places,
          cell -> place(cell) + ((Arrays.binarySearch(roots, root(cell)) - root(cell)) << shift));
      return new Mesh(origin.subset(roots), level, adjacency, places, local);
    }
    List<Leaves.Leaf> leaves =
        IntStream.range(0, cellCount())
            .mapToObj(this::leaf)
            .map(
                leaf ->
                    new Leaves.Leaf(
                        Arrays.binarySearch(roots, leaf.root()),
                        leaf.lower(),
                        leaf.upper(),
                        leaf.anchor(),
                        leaf.offsets()))
            .toList();
    return new Mesh(
        origin.subset(roots),
        0,
        adjacency,
        null,
        new Local(new Leaves(leaves), List.of(periodicSides()), local.hanging, local.bySide));
  }

  /**
   * The same cells, parted at the chosen sides, which are numbered {@code 2 dimension cell + side}.
   */
  public Mesh cut(BitSet sides) {
    if (sides.length() > adjacency.across().length) {
      throw new InputException("the mesh has no side " + (sides.length() - 1));
    }
    return sides.isEmpty()
        ? this
        : new Mesh(
            origin,
            level,
            adjacency.cut(sides),
            kept,
            local.renumbered(side -> sides.get(side) ? -1 : side));
  }

  /** The lowest and the highest x, y and z among the nodes of the mesh as it was read. */
  public double[][] bounds() {
    return new double[][] {origin.bounds[0].clone(), origin.bounds[1].clone()};
  }

  /**
   * The lowest and the highest x, y and z of a box that holds the cells from {@code from} up to
   * {@code to}, curved parts and all. It holds the cells that they were refined from, too.
   */
  public double[][] bounds(int from, int to) {
    double[][] box = new double[2][3];
    Arrays.fill(box[0], Double.POSITIVE_INFINITY);
    Arrays.fill(box[1], Double.NEGATIVE_INFINITY);
    double[] anchor = new double[3];
    double[] offsets = new double[3 * origin.cells.nodesPerCell()];
    for (int cell = from; cell < to; cell++) {
      if (cell == from || root(cell) != root(cell - 1)) {
        origin.cells.gather(root(cell), anchor, offsets);
        double[] control = origin.bezier.control(offsets);
        for (int i = 0; i < control.length; i++) {
          box[0][i % 3] = Math.min(box[0][i % 3], anchor[i % 3] + control[i]);
          box[1][i % 3] = Math.max(box[1][i % 3], anchor[i % 3] + control[i]);
        }
      }
    }
    return box;
  }

  /** Whether two meshes are refinements or parts of the same one. */
  public boolean sharesOriginWith(Mesh other) {
    return origin.identity == other.origin.identity;
  }

  /** The area or volume. */
  public double measure() {
    if (kept == null && level > 0) {
      return new Mesh(origin).measure();
    }
    return Measure.of(this);
  }

  /**
   * Every cell that holds a point: none outside the mesh, and several on a face, edge or vertex. A
   * point within a thousandth of a cell's size of the boundary counts as on it, since a meshed
   * curve is not quite the true one; on a surface in space the allowance is a tenth.
   */
  public List<Location> locate(double... point) {
    if (point.length < spaceDimension() || point.length > 3) {
      throw new InputException(
          "a point in this mesh needs " + spaceDimension() + " coordinates, not " + point.length);
    }
    double[] inSpace = Arrays.copyOf(point, 3);
    if (spaceDimension() == 2) {
      inSpace[2] = origin.cells.coordinates()[3 * origin.cells.nodes()[0] + 2];
    }
    List<Location> found = new ArrayList<>();
    for (Location root : locator().find(inSpace, true, -1)) {
      if (local.leaves == null) {
        descend(root.cell(), root.reference(), 0, found);
      } else {
        local.leaves.locate(
            root.cell(),
            root.reference(),
            (reference, place) -> {
              if (cellAt(place) >= 0) {
                found.add(new Location(cellAt(place), reference));
              }
            });
      }
    }
    return found;
  }

  Locator locator() {
    return origin.locator();
  }

  private void descend(int place, double[] reference, int depth, List<Location> found) {
    if (depth == level) {
      int cell = cellAt(place);
      if (cell >= 0) {
        found.add(new Location(cell, reference));
      }
      return;
    }
    for (int corner = 0; corner < 1 << dimension; corner++) {
      double[] within = new double[dimension];
      boolean inside = true;
      for (int axis = 0; axis < dimension; axis++) {
        double coordinate = 2 * reference[axis] + 1 - 2 * (corner >> axis & 1);
        inside &= Math.abs(coordinate) <= 1 + 1e-9;
        within[axis] = Math.max(-1, Math.min(1, coordinate));
      }
      if (inside) {
        descend((place << dimension) + corner, within, depth + 1, found);
      }
    }
  }

  @Override
  public String toString() {
    return "a "
        + dimension
        + "D mesh of "
        + Words.count(cellCount(), "cell")
        + " of geometry order "
        + geometryOrder();
  }
}
