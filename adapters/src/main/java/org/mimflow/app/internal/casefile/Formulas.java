package org.mimflow.app.internal.casefile;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.grid.GridField;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** A case's parameters, fields and series, and the formulas that use them. */
final class Formulas {
  private static final List<String> AXES = List.of("x", "y", "z");

  final FieldTables tables;
  final SeriesTables readings;
  private final ParameterTables parameters;

  /** Of the fields and the series. */
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  private final Map<String, Field> fields = new HashMap<>();
  private final IdentityHashMap<Field, String> owners = new IdentityHashMap<>();
  private final Set<String> used = new HashSet<>();

  /** The views of 3 or 9 components, which formulas know by component. */
  private final Map<String, Integer> compound = new HashMap<>();

  Formulas(Entry root, CaseFiles files) {
    parameters = root.parameters;
    fields.putAll(parameters.names);
    tables = new FieldTables(root, files);
    tables.entries.forEach(this::declare);
    readings = new SeriesTables(root, files);
    readings.series.forEach(
        (name, series) -> {
          declare(name, root.table("series").table(name));
          define(name, "", series);
        });
  }

  private void declare(String name, Entry entry) {
    if (!FormulaParser.isFreeName(name)) {
      throw entry.error(
          "",
          "formulas cannot call a field or series "
              + Words.quote(name)
              + "; use letters, digits and _, and not x, y, z, t, pi or a function's name");
    }
    if (parameters.names.containsKey(name)) {
      throw entry.error("", "a parameter is called " + Words.quote(name) + " too; rename one");
    }
    if (entries.put(name, entry) != null) {
      throw entry.error("", "a field is called " + Words.quote(name) + " too; rename one");
    }
  }

  /** Lays the fields on a mesh, for the formulas that are read from now on. */
  void bind(@Nullable Path meshFile, Mesh mesh) {
    for (String name : tables.entries.keySet()) {
      List<? extends Tabulated> parts = tables.on(name, meshFile, mesh);
      for (int c = 0; c < parts.size(); c++) {
        define(name, suffix(c, parts.size()), parts.get(c));
      }
      if (parts.size() == 3 || parts.size() == 9) {
        compound.put(name, parts.size());
      }
    }
  }

  private void define(String name, String suffix, Field field) {
    fields.put(name + suffix, field);
    owners.put(field, name);
  }

  Map<String, Field> names() {
    return Map.copyOf(fields);
  }

  /** A warning for each field or series that no formula read so far has used. */
  List<String> unused() {
    List<String> warnings = new ArrayList<>();
    entries.forEach(
        (name, entry) -> {
          boolean field = tables.entries.containsKey(name);
          if (!used.contains(name)) {
            warnings.add(
                entry.origin("")
                    + ": no formula uses the "
                    + (field ? "field " : "series ")
                    + Words.quote(name)
                    + ", so it has no effect; name it in one, as in "
                    + (field ? "permeability" : "rate")
                    + " = \""
                    + name
                    + "\", or remove it");
          }
        });
    return warnings;
  }

  Formula parse(String text, String origin) {
    return noteUse(parameters.note(FormulaParser.parse(text, fields, origin)));
  }

  /** With some more names, which go before the case's. */
  Formula parse(String text, Map<String, Field> own, String origin) {
    Map<String, Field> all = new HashMap<>(fields);
    all.putAll(own);
    return noteUse(parameters.note(FormulaParser.parse(text, all, origin)));
  }

  Formula noteUse(Formula formula) {
    parameters.noteUse(formula);
    formula.lookups().stream().map(owners::get).filter(Objects::nonNull).forEach(used::add);
    return formula;
  }

  /** A formula in the solution. */
  ResultFormula ofResults(Object text, String origin) {
    ResultFormula formula = new ResultFormula(text.toString(), origin, names());
    noteUse(formula.outline());
    return formula;
  }

  /**
   * An entry's {@code region} and {@code where}, whose groups of faces or cells a mesh must have.
   */
  Region region(Entry entry, Mesh mesh, boolean faces) {
    Region region = region(entry);
    entry.at("region", () -> Selection.groups(mesh, region, faces));
    return region;
  }

  Region region(Entry entry) {
    List<String> names = new ArrayList<>();
    List<Integer> tags = new ArrayList<>();
    for (Object item : entry.has("region") ? entry.items("region") : List.of()) {
      if (item instanceof String name) {
        names.add(name);
      } else if (item instanceof Long tag && tag == tag.intValue()) {
        tags.add(tag.intValue());
      } else {
        throw entry.error(
            "region", "region must be a physical name in quotes, a tag, or a list of them");
      }
    }
    Region region =
        entry.has("region")
            ? entry.at("region", () -> Region.of(names, tags))
            : Region.everywhere();
    return entry.has("where") ? region.where(field(entry, "where")) : region;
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
          throw entry.error(key, grid.shortfall());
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
