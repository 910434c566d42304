package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.FieldData;
import org.mimflow.app.internal.data.FieldFiles;
import org.mimflow.app.internal.data.FieldRequest;
import org.mimflow.app.internal.data.ViewField;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** Reads a case's [fields]. */
final class FieldTables {
  private static final String KEY = "values";
  private static final List<String> OPTIONAL =
      List.of("name", "grid", "between", "no_data", "select", "distance");

  final Map<String, Entry> entries = new LinkedHashMap<>();

  private final CaseFiles files;
  private final Map<String, FieldData> data = new HashMap<>();

  FieldTables(Entry root, CaseFiles files) {
    this.files = files;
    for (String name : root.has("fields") ? root.table("fields").keys() : List.<String>of()) {
      Entry entry =
          root.table("fields")
              .table(name)
              .allow("file", "name", "grid", KEY, "between", "no_data", "select", "distance");
      if (entry.has(KEY) && (entry.has("file") || entry.has("name"))) {
        throw entry.error(KEY, "a field with 'values' takes no 'file' or 'name'; remove one");
      }
      entries.put(name, entry);
    }
  }

  private static boolean isView(Entry entry) {
    return !entry.has(KEY) && entry.path("file").toString().matches("(?i).*\\.msh[124]?(\\.gz)?");
  }

  /**
   * Reads what needs no mesh, so that it can go on while the mesh is read. Returns its warnings.
   */
  List<String> read() {
    FieldFiles reader = new FieldFiles();
    List<String> warnings = new ArrayList<>();
    entries.forEach(
        (name, entry) -> {
          if (isView(entry)) {
            files.inputs.add(entry.allow("file", "name").path("file"));
            return;
          }
          FieldRequest request = request(name, entry);
          FieldData read =
              entry.has(KEY)
                  ? listed(entry, request)
                  : entry.at("file", () -> reader.read(request));
          data.put(name, read);
          files.add(request.file(), read.crs());
          OPTIONAL.stream()
              .filter(key -> entry.has(key) && !read.keys().contains(key))
              .forEach(
                  key ->
                      warnings.add(
                          entry.origin(key)
                              + ": "
                              + key
                              + " has no effect on this kind of data; remove it"));
        });
    files.inputs.addAll(reader.files);
    warnings.addAll(reader.warnings());
    return warnings;
  }

  private static FieldData listed(Entry entry, FieldRequest request) {
    Grid grid = grid(entry);
    return FieldData.ofGrids(
        request, List.of(new GridData(grid, GridValues.read(entry, grid))), Crs.UNKNOWN);
  }

  private static FieldRequest request(String name, Entry entry) {
    boolean moved = entry.has("grid") && entry.table("grid").keys().equals(List.of("origin"));
    return new FieldRequest(
        name,
        entry.has(KEY) ? entry.file : entry.path("file"),
        entry.has("name") ? entry.text("name") : null,
        entry.has("grid") && !moved ? grid(entry) : null,
        moved ? entry.table("grid").numbers("origin") : new double[0],
        entry.choice("between", "", "steps", "lines"),
        entry.has("no_data") ? entry.number("no_data") : Double.NaN,
        CaseFiles.selection(entry),
        entry.flag("distance", false));
  }

  private static Grid grid(Entry field) {
    Entry grid = field.table("grid").allow("cells", "spacing", "origin");
    List<?> spacing = grid.items("spacing");
    int[] cells =
        grid.has("cells") || !spacing.stream().allMatch(List.class::isInstance)
            ? grid.integers("cells")
            : spacing.stream().mapToInt(widths -> ((List<?>) widths).size()).toArray();
    double[] origin = grid.has("origin") ? grid.numbers("origin") : new double[cells.length];
    if (spacing.size() != cells.length || origin.length != cells.length || cells.length > 3) {
      throw field.error(
          "grid",
          "a grid needs cells, spacing and any origin with the same number of entries, up to 3");
    }
    List<GridAxis> axes = new ArrayList<>();
    for (int axis = 0; axis < cells.length; axis++) {
      int c = axis;
      boolean listed = spacing.get(c) instanceof List;
      double[] widths =
          grid.numbers("spacing", listed ? (List<?>) spacing.get(c) : spacing.subList(c, c + 1));
      if (listed && widths.length != cells[c]) {
        throw grid.error(
            "spacing",
            "spacing lists "
                + Words.count(widths.length, "width")
                + " along "
                + "xyz".charAt(c)
                + " for "
                + Words.count(cells[c], "cell")
                + "; give one for each");
      }
      axes.add(
          field.at(
              "grid",
              () ->
                  listed
                      ? GridAxis.ofWidths(origin[c], widths)
                      : GridAxis.even(origin[c], widths[0], cells[c])));
    }
    return field.at("grid", () -> new Grid(axes));
  }

  /** The grid of a field that has been read, if it has one. */
  @Nullable Grid gridOf(String name) {
    FieldData read = data.get(name);
    return read == null ? null : read.grid();
  }

  /** A field's components on a mesh, which came from a file unless that is null. */
  List<? extends Tabulated> on(String name, @Nullable Path meshFile, Mesh mesh) {
    Entry entry = requireNonNull(entries.get(name));
    FieldData read = data.get(name);
    return entry.at(
        "file",
        () ->
            read != null
                ? read.components().apply(mesh)
                : ViewField.read(
                    entry.path("file"),
                    entry.has("name") ? entry.text("name") : null,
                    meshFile,
                    mesh));
  }
}
