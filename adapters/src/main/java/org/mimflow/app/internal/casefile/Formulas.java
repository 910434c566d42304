package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.Grid;
import org.mimflow.app.internal.data.GridField;
import org.mimflow.app.internal.data.GridFiles;
import org.mimflow.app.internal.data.ViewField;
import org.mimflow.darcy.Permeability;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** A case's [fields], and the formulas that use them. */
final class Formulas {
  private static final List<String> AXES = List.of("x", "y", "z");

  final List<Path> files = new ArrayList<>();

  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final Map<String, GridFiles.Request> requests = new LinkedHashMap<>();
  private final Map<String, Grid> grids = new HashMap<>();
  private final Map<String, double[]> gridValues = new HashMap<>();
  private final Map<String, Field> fields = new HashMap<>();
  private final IdentityHashMap<Field, String> owners = new IdentityHashMap<>();
  private final Set<String> used = new HashSet<>();

  /** The views of 3 or 9 components, which formulas know by component. */
  private final Map<String, Integer> compound = new HashMap<>();

  Formulas(Entry root) {
    for (String name : root.has("fields") ? root.table("fields").keys() : List.<String>of()) {
      Entry entry = root.table("fields").table(name).allow("file", "name", "grid", "values");
      if (!FormulaParser.isFreeName(name)) {
        throw entry.error(
            "",
            "formulas cannot call a field "
                + Words.quote(name)
                + "; use letters, digits and _, and not x, y, z, t, pi or a function's name");
      }
      entries.put(name, entry);
      if (entry.has("values")) {
        if (entry.has("file") || entry.has("name")) {
          throw entry.error(
              "values", "a field with 'values' takes no 'file' or 'name'; remove one");
        }
        Grid grid = grid(entry);
        grids.put(name, grid);
        gridValues.put(name, GridValues.read(entry, grid));
        continue;
      }
      Path file = entry.path("file");
      files.add(file);
      if (file.toString().matches("(?i).*\\.msh[124]?(\\.gz)?")) {
        entry.allow("file", "name");
      } else {
        Grid grid = grid(entry);
        grids.put(name, grid);
        requests.put(name, new GridFiles.Request(file, inner(entry), grid));
      }
    }
  }

  private static Grid grid(Entry field) {
    Entry grid = field.table("grid").allow("cells", "spacing", "origin");
    int[] cells = grid.integers("cells");
    double[] origin = grid.has("origin") ? grid.numbers("origin") : new double[cells.length];
    return field.at("grid", () -> new Grid(cells, grid.numbers("spacing"), origin));
  }

  private static @Nullable String inner(Entry entry) {
    return entry.has("name") ? entry.text("name") : null;
  }

  /** Reads what needs no mesh, so that it can go on while the mesh is read. */
  void readGrids() {
    GridFiles reader = new GridFiles(List.copyOf(requests.values()));
    requests.forEach(
        (name, request) ->
            gridValues.put(
                name, requireNonNull(entries.get(name)).at("file", () -> reader.values(request))));
  }

  void bind(@Nullable Path meshFile, Mesh mesh) {
    entries.forEach(
        (name, entry) -> {
          Grid grid = grids.get(name);
          if (grid != null) {
            define(name, "", new GridField(name, grid, requireNonNull(gridValues.get(name)), mesh));
            return;
          }
          List<ViewField> parts =
              entry.at(
                  "file", () -> ViewField.read(entry.path("file"), inner(entry), meshFile, mesh));
          for (int c = 0; c < parts.size(); c++) {
            define(name, suffix(c, parts.size()), parts.get(c));
          }
          if (parts.size() == 3 || parts.size() == 9) {
            compound.put(name, parts.size());
          }
        });
  }

  private void define(String name, String suffix, Field field) {
    fields.put(name + suffix, field);
    owners.put(field, name);
  }

  /** A warning for each field that no formula read so far has used. */
  List<String> unused() {
    List<String> warnings = new ArrayList<>();
    entries.forEach(
        (name, entry) -> {
          if (!used.contains(name)) {
            warnings.add(
                entry.origin("")
                    + ": no formula uses the field "
                    + Words.quote(name)
                    + ", so it has no effect; name it in one, as in permeability = \""
                    + name
                    + "\", or remove it");
          }
        });
    return warnings;
  }

  Formula parse(String text, String origin) {
    Formula formula = FormulaParser.parse(text, fields, origin);
    formula.tables().forEach(table -> used.add(requireNonNull(owners.get(table))));
    return formula;
  }

  private static String suffix(int component, int count) {
    return switch (count) {
      case 1 -> "";
      case 3 -> "_" + AXES.get(component);
      case 9 -> "_" + AXES.get(component / 3) + AXES.get(component % 3);
      default -> "_" + (component + 1);
    };
  }

  Field field(Entry entry, String key) {
    return field(entry, key, entry.value(key));
  }

  private Field field(Entry entry, String key, Object value) {
    if (value instanceof String text) {
      Formula formula = parse(text, entry.origin(key));
      boolean everywhere = !entry.has("region") && !entry.has("where") && !formula.hasCondition();
      for (Tabulated table : formula.tables()) {
        if (everywhere
            && key.equals("permeability")
            && table instanceof GridField grid
            && !grid.coversMesh()) {
          throw entry.error(key, grid.whyUndefined(0, 0, 0));
        }
      }
      return formula;
    }
    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      return Formula.constant(number.doubleValue(), entry.origin(key));
    }
    throw entry.error(key, key + " must be a finite number, or a formula in quotes");
  }

  /** A value, a list, or the components of a view named alone. */
  Field[] vector(Entry entry, String key) {
    if (entry.value(key) instanceof String name && compound.containsKey(name.strip())) {
      int count = compound.get(name.strip());
      return IntStream.range(0, count)
          .mapToObj(c -> field(entry, key, name.strip() + suffix(c, count)))
          .toArray(Field[]::new);
    }
    return entry.items(key).stream().map(item -> field(entry, key, item)).toArray(Field[]::new);
  }

  Permeability permeability(Entry entry, String key) {
    List<?> items = entry.items(key);
    if (!items.isEmpty() && items.stream().allMatch(List.class::isInstance)) {
      Field[][] rows =
          items.stream()
              .map(
                  row ->
                      ((List<?>) row)
                          .stream().map(item -> field(entry, key, item)).toArray(Field[]::new))
              .toArray(Field[][]::new);
      return entry.at(key, () -> Permeability.tensor(rows));
    }
    Field[] entries = vector(entry, key);
    if (entries.length == 9 && items.size() == 1) {
      return Permeability.tensor(
          IntStream.range(0, 3)
              .mapToObj(row -> Arrays.copyOfRange(entries, 3 * row, 3 * row + 3))
              .toArray(Field[][]::new));
    }
    return entry.at(key, () -> Permeability.of(entries));
  }
}
