package org.mimflow.app.internal.casefile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.FieldFiles;
import org.mimflow.app.internal.data.shapes.GeoJson;
import org.mimflow.app.internal.data.table.Columns;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/**
 * A well, a probe or a profile: an entry of the case, or one row or feature of the entry's file. A
 * key of the entry goes before a column of that name, and its formula may use the row's columns.
 *
 * @param points its place or its path, perhaps in plan alone
 * @param columns the names of the row's values
 * @param cells gives each of those as a number or a formula
 */
record Site(
    Entry entry,
    String name,
    String origin,
    double[][] points,
    List<String> columns,
    UnaryOperator<String> cells) {
  private static final List<String> NAMES = List.of("name", "id", "well", "probe", "label");

  /**
   * The sites of all the entries under a key. Their names are keys of the report, so they differ.
   */
  static List<Site> all(Entry root, String key, CaseFiles files, String... allowed) {
    Map<String, Site> sites = new LinkedHashMap<>();
    for (Entry entry : root.tables(key)) {
      entry.allow(
          Stream.concat(Stream.of("name", "at", "file", "select"), Stream.of(allowed))
              .toArray(String[]::new));
      if (Stream.of("at", "path", "file").filter(entry::has).count() != 1
          || (entry.has("select") && !entry.has("file"))) {
        throw entry.error(
            "at",
            "a "
                + key
                + " needs either "
                + (key.equals("well") ? "'at' or 'path'" : key.equals("probe") ? "'at'" : "'path'")
                + ", or else a 'file'");
      }
      String name =
          entry.has("name")
              ? entry.text("name")
              : key + (entry.has("file") ? "" : sites.size() + 1);
      for (Site site :
          entry.has("file")
              ? entry.at("file", () -> inFile(entry, name, files))
              : List.of(listed(entry, name))) {
        if (sites.put(site.name, site) != null) {
          throw new InputException(
              (entry.has("file") ? site.origin : entry.origin("name"))
                  + ": there is another "
                  + key
                  + " called "
                  + Words.quote(site.name)
                  + "; rename one");
        }
      }
    }
    return List.copyOf(sites.values());
  }

  static Site listed(Entry entry, String name) {
    double[][] points =
        entry.has("at")
            ? new double[][] {entry.numbers("at")}
            : entry.rows("path", "[[0, 0, 0], [0, 0, 5]]");
    return new Site(
        entry,
        name,
        entry.origin(entry.has("at") ? "at" : "path"),
        points,
        List.of(),
        column -> "");
  }

  static List<Site> inFile(Entry entry, String prefix, CaseFiles files) {
    List<Site> sites = new ArrayList<>();
    if (FieldFiles.isGeoJson(entry.path("file"))) {
      List<GeoJson.Feature> features = files.features(entry).features();
      for (GeoJson.Feature feature : features) {
        if (feature.geometry().getDimension() == 2) {
          throw new InputException(
              feature.place()
                  + ": a polygon cannot be placed here; pick points or lines with 'select'");
        }
        double[][] points =
            Arrays.stream(feature.geometry().getCoordinates())
                .map(
                    at ->
                        Double.isNaN(at.z)
                            ? new double[] {at.x, at.y}
                            : new double[] {at.x, at.y, at.z})
                .toArray(double[][]::new);
        sites.add(
            row(
                entry,
                features.size() == 1 ? prefix : prefix + (sites.size() + 1),
                feature.place(),
                points,
                List.copyOf(feature.properties().keySet()),
                column -> feature.properties().getOrDefault(column, "")));
      }
      return sites;
    }
    Columns table = files.table(entry.path("file"), "x");
    List<double[]> axes =
        "xyz"
            .chars()
            .map(axis -> table.coordinate((char) axis))
            .filter(column -> column > 0)
            .mapToObj(column -> table.valuesOrGaps(Integer.toString(column)))
            .toList();
    if (axes.size() < 2 || entry.has("select")) {
      throw new InputException(
          entry.path("file")
              + " needs columns headed x and y, and takes no 'select'; correct the file or the entry");
    }
    Map<String, List<String>> known = new HashMap<>();
    for (int i = 0; i < axes.get(0).length; i++) {
      int row = i;
      double[] at =
          axes.stream().mapToDouble(axis -> axis[row]).takeWhile(Double::isFinite).toArray();
      if (at.length < 2) {
        throw table.error(row, "a coordinate is missing; fill it in");
      }
      sites.add(
          row(
              entry,
              prefix + (row + 1),
              table.place(row),
              new double[][] {at},
              table.header(),
              column ->
                  known
                      .computeIfAbsent(
                          column,
                          unused ->
                              NAMES.contains(bare(column))
                                  ? table.texts(column)
                                  : table.formulas(column))
                      .get(row)));
    }
    return sites;
  }

  private static Site row(
      Entry entry,
      String otherwise,
      String place,
      double[][] points,
      List<String> columns,
      UnaryOperator<String> cells) {
    String name =
        NAMES.stream()
            .flatMap(wanted -> columns.stream().filter(column -> bare(column).equals(wanted)))
            .map(cells)
            .filter(text -> !text.isBlank())
            .findFirst()
            .orElse(otherwise);
    return new Site(entry, name, entry.origin("file") + ": " + place, points, columns, cells);
  }

  /** A heading without its unit, in small letters. */
  private static String bare(String column) {
    return withoutUnit(column).toLowerCase(Locale.ROOT);
  }

  private static String withoutUnit(String column) {
    return column.replaceFirst("\\s*[\\[(].*", "");
  }

  private Optional<String> cell(String key) {
    return columns.stream()
        .filter(column -> bare(column).equals(key))
        .map(cells)
        .filter(text -> !text.isBlank())
        .findFirst();
  }

  boolean has(String key) {
    return entry.has(key) || cell(key).isPresent();
  }

  double number(String key, Formulas formulas) {
    double value = Formula.of(field(key, formulas)).constant();
    if (!Double.isFinite(value)) {
      throw new InputException(
          origin
              + ": the "
              + key
              + " of "
              + Words.quote(name)
              + " must be a number; remove x, y, z and t from it");
    }
    return value;
  }

  Field field(String key, Formulas formulas) {
    if (!entry.has("file")) {
      return formulas.field(entry, key);
    }
    if (!has(key)) {
      throw new InputException(
          origin
              + ": "
              + Words.quote(name)
              + " has no "
              + key
              + "; give it one in a column of that name, or give the entry '"
              + key
              + "'");
    }
    if (!entry.has(key)) {
      return formulas.parse(cell(key).orElseThrow(), origin);
    }
    String text = entry.value(key).toString();
    Map<String, Field> own = new HashMap<>();
    columns.stream()
        .filter(column -> FormulaParser.mentions(text, withoutUnit(column)))
        .forEach(
            column -> own.put(withoutUnit(column), formulas.parse(cells.apply(column), origin)));
    return formulas.parse(text, own, origin);
  }

  /** Its points on a mesh. In 3D, z, or top and bottom, lift those that are given in plan. */
  double[][] path(Mesh mesh, Formulas formulas) {
    int axes = mesh.spaceDimension();
    if (axes == 3 && points.length == 1 && points[0].length >= 2 && (has("top") || has("bottom"))) {
      return new double[][] {
        lifted(points[0], "top", formulas), lifted(points[0], "bottom", formulas)
      };
    }
    if (axes == 3 && has("z") && Arrays.stream(points).allMatch(at -> at.length >= 2)) {
      return Arrays.stream(points).map(at -> lifted(at, "z", formulas)).toArray(double[][]::new);
    }
    if (Stream.of("z", "top", "bottom").anyMatch(entry::has)) {
      throw new InputException(
          origin
              + ": z, top and bottom need a 3D mesh, and top and bottom a single point; remove them");
    }
    for (double[] at : points) {
      if (at.length < axes || at.length > 3) {
        throw new InputException(
            origin
                + ": "
                + (entry.has("path") ? "path" : entry.has("at") ? "at" : "a point")
                + " needs "
                + axes
                + " components on this mesh, not "
                + at.length
                + (at.length == 2 ? "; give z too" : ""));
      }
    }
    return points;
  }

  private double[] lifted(double[] at, String key, Formulas formulas) {
    Formula height = Formula.of(field(key, formulas));
    double z = height.at(at[0], at[1], 0, 0);
    if (!Double.isFinite(z)) {
      throw height.unfit(key, z, Arrays.copyOf(at, 2), "a finite number");
    }
    return new double[] {at[0], at[1], z};
  }
}
