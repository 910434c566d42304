package org.mimflow.app.internal.casefile;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.meshing.Extrusion;
import org.mimflow.app.internal.meshing.Groups;
import org.mimflow.field.Field;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Gmsh;
import org.mimflow.mesh.Mesh;

/** Makes the mesh that a case names or describes, with the regions that its shapes select. */
final class MeshTables {
  private final Entry root;
  private final CaseFiles files;

  MeshTables(Entry root, CaseFiles files) {
    this.root = root;
    this.files = files;
  }

  private boolean isLayered() {
    return root.isTable("mesh")
        && (root.table("mesh").has("plan") || root.table("mesh").has("surfaces"));
  }

  /** The file that the mesh or its plan is in, if any. */
  @Nullable Path file() {
    Entry owner = isLayered() ? root.table("mesh") : root;
    String key = isLayered() ? "plan" : "mesh";
    return owner.isTable(key) ? null : owner.path(key);
  }

  /** The mesh of the file or the box, unless that needs a field. */
  @Nullable Mesh read(Formulas formulas) {
    Path file = file();
    if (file == null) {
      return boxTable().has("grid") ? null : box(boxTable(), formulas);
    }
    Gmsh read = root.at("mesh", () -> files.kept(file, Gmsh.class, () -> Gmsh.read(file)));
    files.inputs.add(file);
    read.repairs().forEach(repair -> files.notices.add(file + ": " + repair));
    read.warnings().forEach(warning -> files.warnings.add(file + ": " + warning));
    return read.mesh();
  }

  /** From the mesh that was read, if there is one. It binds the formulas to the result. */
  Mesh finish(@Nullable Mesh read, Formulas formulas) {
    Mesh mesh = read != null ? read : box(boxTable(), formulas);
    for (String name : root.has("regions") ? root.table("regions").keys() : List.<String>of()) {
      Entry entry = root.table("regions").table(name).allow("file", "select");
      Mesh before = mesh;
      mesh = entry.at("file", () -> Groups.add(before, name, files.features(entry)));
    }
    formulas.bind(file(), mesh);
    if (isLayered()) {
      mesh = raise(root.table("mesh").allow("plan", "surfaces", "layers", "cells"), mesh, formulas);
      formulas.bind(file(), mesh);
    }
    return mesh;
  }

  private Entry boxTable() {
    return isLayered() ? root.table("mesh").table("plan") : root.table("mesh");
  }

  private Mesh box(Entry box, Formulas formulas) {
    box.allow("cells", "lower", "upper", "axes", "grid");
    if ((box.has("axes") || box.has("grid")) && box.keys().size() > 1) {
      throw box.error(
          "",
          "a box takes 'axes', or 'grid', or else 'cells', 'lower' and 'upper'; remove the others");
    }
    if (box.has("grid")) {
      Grid grid = formulas.tables.gridOf(box.text("grid"));
      if (grid == null) {
        throw box.error("grid", "grid must name one of the [fields] that lies on a grid");
      }
      return box.at(
          "grid",
          () ->
              Mesh.box(
                  grid.axes().stream()
                      .limit(isLayered() ? 2 : 3)
                      .map(
                          axis ->
                              IntStream.rangeClosed(0, axis.cells())
                                  .mapToDouble(axis::edge)
                                  .sorted()
                                  .toArray())
                      .toArray(double[][]::new)));
    }
    if (box.has("axes")) {
      return box.at("axes", () -> Mesh.box(box.rows("axes", "[[0, 1, 3], [0, 2]]")));
    }
    int[] cells = box.integers("cells");
    double[] lower = box.has("lower") ? box.numbers("lower") : new double[cells.length];
    return root.at("mesh", () -> Mesh.box(cells, lower, box.numbers("upper")));
  }

  private Mesh raise(Entry entry, Mesh plan, Formulas formulas) {
    if (plan.spaceDimension() != 2) {
      throw entry.error("plan", "the plan must be a 2D mesh in a plane of constant z");
    }
    if (plan.periodicSides().length > 0) {
      files.warnings.add(
          entry.origin("plan")
              + ": the plan's periodic faces do not carry over, and are walls; extrude it in Gmsh to join them");
    }
    List<Field> surfaces = List.of(formulas.vector(entry, "surfaces"));
    int count = surfaces.size() - 1;
    List<?> names =
        entry.has("layers")
            ? entry.items("layers")
            : IntStream.rangeClosed(1, count).mapToObj(i -> "layer " + i).toList();
    int[] cells = entry.has("cells") ? entry.integers("cells") : new int[] {1};
    if (count < 1
        || names.size() != count
        || !names.stream().allMatch(name -> name instanceof String text && !text.isBlank())) {
      throw entry.error(
          "layers",
          "a mesh needs two or more surfaces, and in layers a name for each gap between them; it has "
              + surfaces.size()
              + " and "
              + names.size());
    }
    if ((cells.length != 1 && cells.length != count)
        || Arrays.stream(cells).anyMatch(number -> number < 1)) {
      throw entry.error(
          "cells",
          "cells must be a number from 1, or such a number for each of the " + count + " layers");
    }
    for (Object surface : entry.items("surfaces")) {
      if (surface instanceof String text
          && (FormulaParser.mentions(text, "z")
              || formulas.parse(text, entry.origin("surfaces")).usesTime())) {
        throw entry.error(
            "surfaces",
            "the surface "
                + Words.quote(text)
                + " depends on z or t; write it in x, y and the fields");
      }
    }
    List<Extrusion.Layer> layers =
        IntStream.range(0, count)
            .mapToObj(
                i -> new Extrusion.Layer(names.get(i).toString(), cells[cells.length == 1 ? 0 : i]))
            .toList();
    Extrusion raised = entry.at("surfaces", () -> new Extrusion(plan, surfaces, layers));
    raised.warnings.forEach(
        warning -> files.warnings.add(entry.origin("surfaces") + ": " + warning));
    return entry.at("surfaces", raised::mesh);
  }
}
