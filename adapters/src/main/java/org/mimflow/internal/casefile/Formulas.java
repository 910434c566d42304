package org.mimflow.internal.casefile;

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
import org.mimflow.darcy.Permeability;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.Words;
import org.mimflow.internal.data.Grid;
import org.mimflow.internal.data.GridField;
import org.mimflow.internal.data.GridFiles;
import org.mimflow.internal.data.ViewField;
import org.mimflow.mesh.Mesh;

/** A case's [fields], and the formulas that use them. */
final class Formulas {
  private static final List<String> AXES = List.of("x", "y", "z");

  final List<Path> files = new ArrayList<>();

  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final Map<String, GridFiles.Request> requests = new LinkedHashMap<>();
  private final Map<String, double[]> gridValues = new HashMap<>();
  private final Map<String, Field> fields = new HashMap<>();

  /** The views of 3 or 9 components, which formulas know by component. */
  private final Map<String, Integer> compound = new HashMap<>();

  Formulas(Entry root) {
    for (String name : root.has("fields") ? root.table("fields").keys() : List.<String>of()) {
      Entry entry = root.table("fields").table(name).allow("file", "name", "grid");
      if (!FormulaParser.isFreeName(name)) {
        throw entry.error(
            "",
            "formulas cannot call a field "
                + Words.quote(name)
                + "; use letters, digits and _, and not x, y, z, t, pi or a function's name");
      }
      Path file = entry.path("file");
      files.add(file);
      entries.put(name, entry);
      if (file.toString().matches("(?i).*\\.msh[124]?(\\.gz)?")) {
        entry.allow("file", "name");
      } else {
        Entry grid = entry.table("grid").allow("cells", "spacing", "origin");
        int[] cells = grid.integers("cells");
        double[] origin = grid.has("origin") ? grid.numbers("origin") : new double[cells.length];
        requests.put(
            name,
            new GridFiles.Request(
                file,
                inner(entry),
                entry.at("grid", () -> new Grid(cells, grid.numbers("spacing"), origin))));
      }
    }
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
          GridFiles.Request request = requests.get(name);
          if (request != null) {
            fields.put(
                name,
                new GridField(name, request.grid(), requireNonNull(gridValues.get(name)), mesh));
            return;
          }
          List<ViewField> parts =
              entry.at(
                  "file", () -> ViewField.read(entry.path("file"), inner(entry), meshFile, mesh));
          for (int c = 0; c < parts.size(); c++) {
            fields.put(name + suffix(c, parts.size()), parts.get(c));
          }
          if (parts.size() == 3 || parts.size() == 9) {
            compound.put(name, parts.size());
          }
        });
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
      Formula formula = FormulaParser.parse(text, fields, entry.origin(key));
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
