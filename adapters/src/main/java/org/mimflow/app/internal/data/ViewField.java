package org.mimflow.app.internal.data;

import com.carrotsearch.hppc.LongDoubleHashMap;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.internal.geometry.BoxTree;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.msh.MshFile;
import org.mimflow.mesh.internal.msh.MshMesh;
import org.mimflow.mesh.internal.msh.MshReader;

/** One component of data on a mesh of their own: a Gmsh view, or an array of a VTK file. */
public final class ViewField implements Tabulated {
  private final String source;

  /** This and the other fields that are not final change once, if {@link #keepNear} is called. */
  private Mesh mesh;

  /** Finds values by the element tags of the case's mesh, if the data lie on that. */
  private @Nullable ByTag byTag;

  private record ByTag(Mesh mesh, LongToDoubleFunction values) {}

  private final Optional<Tabulated> presence;

  /** By cell, or for node data by cell and node. */
  private double[] values;

  private final Lagrange basis;
  private BoxTree tree;
  private boolean partial;
  private final Interval all;

  private ViewField(
      String source,
      Mesh mesh,
      BoxTree tree,
      double[] values,
      @Nullable ByTag byTag,
      Optional<Tabulated> presence) {
    this.source = source;
    this.mesh = mesh;
    this.tree = tree;
    this.values = values;
    this.byTag = byTag;
    this.presence = presence;
    this.basis = new Lagrange(Lagrange.evenNodes(mesh.geometryOrder()));
    this.all = range(IntStream.range(0, mesh.cellCount()));
  }

  /**
   * Every component of a view. A file with no mesh of its own refers to the tags of the case's mesh
   * file.
   */
  public static List<ViewField> read(
      Path file, @Nullable String name, @Nullable Path caseMeshFile, Mesh caseMesh) {
    MshFile content = MshReader.read(file, true);
    List<String> names = content.views.stream().map(known -> known.name).toList();
    if (names.isEmpty() || (name == null && names.size() > 1)) {
      throw new InputException(
          file
              + (names.isEmpty()
                  ? " has no $ElementData, $NodeData or $ElementNodeData; save the view with the mesh in Gmsh"
                  : " holds the views "
                      + Words.printable(String.join(", ", names))
                      + "; choose one with 'name'"));
    }
    if (name != null && !names.contains(name)) {
      throw new InputException(
          file + " has no view " + Words.quote(name) + Words.suggest(name, names));
    }
    if (!content.hasElements() && caseMeshFile == null) {
      throw new InputException(
          file + " has data but no mesh; set PostProcessing.SaveMesh = 1 in Gmsh");
    }
    MshFile.View view = content.views.get(name == null ? 0 : names.indexOf(name));
    MshMesh cells =
        new MshMesh(
            content.hasElements() || caseMeshFile == null
                ? content
                : MshReader.read(caseMeshFile, false));
    RootCells roots = cells.stitcher().cells();
    boolean same =
        !content.hasElements()
            || (caseMeshFile != null
                && file.toAbsolutePath()
                    .normalize()
                    .equals(caseMeshFile.toAbsolutePath().normalize()));
    Mesh mesh =
        same
            ? caseMesh
            : Mesh.of(roots.dimension(), roots.order(), roots.coordinates(), roots.nodes());
    String source = "the view " + Words.quote(view.name) + " in " + file;
    BoxTree tree = new BoxTree(roots, 0);
    List<ViewField> fields = new ArrayList<>();
    for (int component = 0; component < view.components; component++) {
      int c = component;
      boolean byCell = view.kind == MshFile.Kind.ELEMENTS;
      double[] values = byCell ? cells.cellValues(view, c) : cells.nodeValues(view, c);
      boolean tagged =
          same
              && byCell
              && IntStream.range(0, values.length)
                  .allMatch(cell -> values[cell] == view.value(mesh.tag(cell), c));
      fields.add(
          new ViewField(
              source,
              mesh,
              tree,
              values,
              tagged ? new ByTag(caseMesh, tag -> view.value(tag, c)) : null,
              Optional.empty()));
    }
    return fields;
  }

  /** Each component has its values by cell, or by cell and node. A cell with a NaN has no data. */
  static List<ViewField> of(String source, RootCells cells, List<double[]> components) {
    Mesh mesh = Mesh.of(cells.dimension(), cells.order(), cells.coordinates(), cells.nodes());
    BoxTree tree = new BoxTree(cells, 0);
    List<ViewField> fields = new ArrayList<>();
    for (double[] values : components) {
      int each = values.length / cells.count();
      double[] present =
          IntStream.range(0, cells.count())
              .mapToDouble(
                  cell ->
                      Arrays.stream(values, cell * each, (cell + 1) * each).anyMatch(Double::isNaN)
                          ? 0
                          : 1)
              .toArray();
      Optional<Tabulated> presence =
          Arrays.stream(present).allMatch(flag -> flag == 1)
              ? Optional.empty()
              : Optional.of(new ViewField(source, mesh, tree, present, null, Optional.empty()));
      fields.add(new ViewField(source, mesh, tree, values, null, presence));
    }
    return fields;
  }

  @Override
  public Optional<Tabulated> presence() {
    return presence;
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    BitSet near = new BitSet();
    // A mesh needs a cell.
    near.set(0);
    for (double[][] box : boxes) {
      Arrays.stream(overlapping(box[0], box[1])).forEach(near::set);
    }
    int[] cells = near.stream().toArray();
    double[] whole = values;
    int each = whole.length / mesh.cellCount();
    values = new double[cells.length * each];
    Arrays.setAll(values, i -> whole[cells[i / each] * each + i % each]);
    mesh = mesh.subset(near).detached();
    tree = new BoxTree(loose(mesh), 0);
    partial = true;
    if (byTag != null) {
      LongDoubleHashMap kept = new LongDoubleHashMap(cells.length);
      IntStream.range(0, cells.length).forEach(cell -> kept.put(mesh.tag(cell), values[cell]));
      byTag = new ByTag(mesh, tag -> kept.getOrDefault(tag, Double.NaN));
    }
    presence.ifPresent(mask -> mask.keepNear(boxes));
  }

  /** A mesh's cells, each with nodes of its own. */
  private static RootCells loose(Mesh mesh) {
    int length = 3 * Tensors.power(mesh.geometryOrder() + 1, mesh.dimension());
    double[] coordinates = new double[mesh.cellCount() * length];
    double[] anchor = new double[3];
    double[] offsets = new double[length];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      mesh.nodes(cell, anchor, offsets);
      for (int i = 0; i < length; i++) {
        coordinates[cell * length + i] = anchor[i % 3] + offsets[i];
      }
    }
    return new RootCells(
        mesh.dimension(),
        mesh.geometryOrder(),
        coordinates,
        IntStream.range(0, coordinates.length / 3).toArray(),
        new long[mesh.cellCount()],
        List.of(),
        List.of());
  }

  /** The cells near the box between two corners. A plane mesh holds at any height. */
  private int[] overlapping(double[] from, double[] to) {
    double[] lower = Arrays.copyOf(from, 3);
    double[] upper = Arrays.copyOf(to, 3);
    if (mesh.spaceDimension() == 2) {
      lower[2] = Double.NEGATIVE_INFINITY;
      upper[2] = Double.POSITIVE_INFINITY;
    }
    return tree.overlapping(lower, upper);
  }

  private boolean isByCell() {
    return values.length == mesh.cellCount();
  }

  @Override
  public double at(double x, double y, double z, double t) {
    List<Location> places = mesh.locate(x, y, z);
    if (places.isEmpty()) {
      return Double.NaN;
    }
    return at(places.get(0));
  }

  private double at(Location place) {
    int cell = place.cell();
    if (isByCell()) {
      return values[cell];
    }
    double[] weights =
        Tensors.outer(
            Arrays.stream(place.reference()).mapToObj(basis::values).toArray(double[][]::new));
    return Vectors.dot(
        weights, Arrays.copyOfRange(values, cell * weights.length, (cell + 1) * weights.length));
  }

  /** Of the values that some cells have. */
  private Interval range(IntStream cells) {
    int each = values.length / mesh.cellCount();
    DoubleSummaryStatistics seen =
        cells
            .mapToObj(cell -> Arrays.stream(values, cell * each, (cell + 1) * each))
            .flatMapToDouble(own -> own)
            .filter(Double::isFinite)
            .summaryStatistics();
    return seen.getCount() == 0 ? Interval.of(0) : new Interval(seen.getMin(), seen.getMax());
  }

  /** Within one of its cells a view is a polynomial, whose range is taken from the corners. */
  @Override
  public Range over(Hull hull) {
    if (hull.isWide()) {
      return Range.rough(all, null);
    }
    if (partial && hull.mesh == null && !Arrays.equals(hull.lower, 0, 3, hull.upper, 0, 3)) {
      // Only a point, or a hull within one of the model's cells, is sure to be among those that
      // were kept.
      return Range.rough(all, null);
    }
    Interval near = range(Arrays.stream(overlapping(hull.lower, hull.upper)));
    if (near.width() == 0) {
      return Range.smooth(near);
    }
    double[][] corners = hull.corners();
    List<List<Location>> places = Arrays.stream(corners).map(mesh::locate).toList();
    for (Location candidate : places.get(0)) {
      List<Location> within =
          places.stream()
              .flatMap(List::stream)
              .filter(place -> place.cell() == candidate.cell())
              .toList();
      if (within.size() == corners.length) {
        return Range.smooth(
            within.stream()
                .map(place -> Interval.of(at(place)))
                .reduce(Interval::union)
                .orElseThrow());
      }
    }
    return Range.rough(near, null);
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    List<Location> places = mesh.locate(x, y, z);
    if (places.isEmpty()) {
      return "the mesh of " + source + " does not reach there; use data that cover the whole model";
    }
    long missing =
        Arrays.stream(values).filter(Double::isNaN).count() * mesh.cellCount() / values.length;
    return source
        + " lacks values for "
        + missing
        + " of "
        + mesh.cellCount()
        + " cells; give every "
        + (isByCell() ? "element" : "node")
        + " a value";
  }

  @Override
  public boolean isByElementOf(Mesh other) {
    return byTag != null && byTag.mesh.sharesOriginWith(other);
  }

  @Override
  public double ofElement(long tag) {
    return byTag == null ? Double.NaN : byTag.values.applyAsDouble(tag);
  }
}
