package org.mimflow.app.internal.data;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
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

/** One component of a Gmsh $ElementData, $NodeData or $ElementNodeData view. */
public final class ViewField implements Tabulated {
  private final String source;
  private final Mesh mesh;

  /** The case's mesh, if the view's element tags are its own. */
  private final @Nullable Mesh tagged;

  private final MshFile.View view;
  private final int component;

  /** By cell, or for node data by cell and node. */
  private final double[] values;

  private final Lagrange basis;
  private final BoxTree tree;
  private final Interval all;

  private ViewField(
      String source,
      MshMesh cells,
      Mesh mesh,
      @Nullable Mesh tagged,
      MshFile.View view,
      int component) {
    this.source = source;
    this.mesh = mesh;
    this.view = view;
    this.component = component;
    this.values =
        view.kind != MshFile.Kind.ELEMENTS
            ? cells.nodeValues(view, component)
            : cells.cellValues(view, component);
    boolean byTag =
        view.kind == MshFile.Kind.ELEMENTS
            && IntStream.range(0, values.length)
                .allMatch(cell -> values[cell] == view.value(mesh.tag(cell), component));
    this.tagged = byTag ? tagged : null;
    this.basis = new Lagrange(Lagrange.evenNodes(mesh.geometryOrder()));
    this.tree = new BoxTree(cells.stitcher().cells(), 0);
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
    return IntStream.range(0, view.components)
        .mapToObj(c -> new ViewField(source, cells, mesh, same ? caseMesh : null, view, c))
        .toList();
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
    if (view.kind == MshFile.Kind.ELEMENTS) {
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
    double[] lower = Arrays.copyOf(hull.lower, 3);
    double[] upper = Arrays.copyOf(hull.upper, 3);
    if (mesh.spaceDimension() == 2) {
      lower[2] = Double.NEGATIVE_INFINITY;
      upper[2] = Double.POSITIVE_INFINITY;
    }
    Interval near = range(Arrays.stream(tree.overlapping(lower, upper)));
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
        + (view.kind == MshFile.Kind.NODES ? "node" : "element")
        + " a value";
  }

  @Override
  public boolean isByElementOf(Mesh other) {
    return tagged != null && tagged.sharesOriginWith(other);
  }

  @Override
  public double ofElement(long tag) {
    return view.value(tag, component);
  }
}
