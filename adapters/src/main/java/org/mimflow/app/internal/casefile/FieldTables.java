package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.FieldData;
import org.mimflow.app.internal.data.FieldFiles;
import org.mimflow.app.internal.data.FieldRequest;
import org.mimflow.app.internal.data.ViewField;
import org.mimflow.app.internal.data.grid.AdjustableField;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.app.internal.data.grid.GridField;
import org.mimflow.app.internal.query.Calibration;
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
  private final ParameterTables parameters;

  /** Those that have the key 'fit', once they are on a mesh. */
  final Map<String, Calibration.FittedField> fitted = new LinkedHashMap<>();

  private final Map<String, FieldData> data = new HashMap<>();

  FieldTables(Entry root, CaseFiles files) {
    this.files = files;
    this.parameters = root.parameters;
    for (String name : root.has("fields") ? root.table("fields").keys() : List.<String>of()) {
      Entry entry =
          root.table("fields")
              .table(name)
              .allow(
                  "file", "name", "grid", KEY, "between", "no_data", "select", "distance", "fit");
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
    Map<String, FieldRequest> requests = new LinkedHashMap<>();
    int uses = parameters.uses();
    entries.forEach(
        (name, entry) -> {
          if (isView(entry)) {
            files.inputs.add(entry.allow("file", "name").path("file"));
          } else {
            requests.put(name, request(name, entry));
          }
        });
    Contents contents =
        parameters.uses() == uses
            ? files.kept(Contents.class, Contents.class, () -> read(requests))
            : read(requests);
    data.putAll(contents.data);
    List<String> warnings = new ArrayList<>();
    requests.forEach(
        (name, request) -> {
          Entry entry = requireNonNull(entries.get(name));
          FieldData read = requireNonNull(data.get(name));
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
    files.inputs.addAll(contents.files);
    warnings.addAll(contents.warnings);
    return warnings;
  }

  /** The data by field, every file that they came from, and what reading those showed. */
  private record Contents(Map<String, FieldData> data, List<Path> files, List<String> warnings) {}

  private Contents read(Map<String, FieldRequest> requests) {
    FieldFiles reader = new FieldFiles();
    Map<String, FieldData> read = new HashMap<>();
    requests.forEach(
        (name, request) -> {
          Entry entry = requireNonNull(entries.get(name));
          read.put(
              name,
              entry.has(KEY)
                  ? listed(entry, request)
                  : entry.at("file", () -> reader.read(request)));
        });
    return new Contents(read, reader.files, reader.warnings());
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
    List<? extends Tabulated> parts =
        entry.at(
            "file",
            () ->
                read != null
                    ? read.components().apply(mesh)
                    : ViewField.read(
                        entry.path("file"),
                        entry.has("name") ? entry.text("name") : null,
                        meshFile,
                        mesh));
    return entry.has("fit") ? List.of(adjustable(name, entry, parts)) : parts;
  }

  private AdjustableField adjustable(String name, Entry entry, List<? extends Tabulated> parts) {
    if (!entry.isTable("fit")) {
      throw entry.error(
          "fit",
          "a field's fit needs the distance over which its values are alike, as in fit = { length = 100 }");
    }
    if (parts.size() != 1 || !(parts.get(0) instanceof GridField grid)) {
      throw entry.error(
          "fit",
          "only a field with one value in each cell of a grid can be fitted; give it 'values' and a 'grid', and no between = \"lines\"");
    }
    AdjustableField field = grid.adjustable(parameters.given.get(name));
    double[] values = field.values();
    if (!Arrays.stream(values).allMatch(value -> value > 0)) {
      throw entry.error(
          "fit",
          "a field is fitted by its logarithm, so it needs a positive value in every cell of its grid; fill in the others");
    }
    Entry fit = entry.table("fit").allow("length", "spread");
    double[] lengths = fit.numbers("length");
    double spread = fit.has("spread") ? fit.number("spread") : 1;
    int axes = field.grid().axes().size();
    if ((lengths.length != 1 && lengths.length != axes)
        || !(spread > 0)
        || !Arrays.stream(lengths).allMatch(length -> length > 0)) {
      throw entry.error(
          "fit",
          "fit needs a positive length, or one for each of the grid's "
              + axes
              + " axes, and a positive spread");
    }
    fitted.put(
        name,
        new Calibration.FittedField(
            name,
            field.grid(),
            values,
            IntStream.range(0, axes).mapToDouble(axis -> lengths[axis % lengths.length]).toArray(),
            spread,
            entry.origin("fit")));
    return field;
  }
}
