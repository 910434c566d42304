package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.mimflow.app.internal.data.FieldFiles;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.shapes.GeoJson;
import org.mimflow.app.internal.data.table.Columns;

/** The data files of a case, and what reading them showed. Two threads may add to it at once. */
final class CaseFiles {
  final List<Path> inputs = Collections.synchronizedList(new ArrayList<>());
  final List<String> notices = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();

  private final Map<Path, Crs> systems = new LinkedHashMap<>();

  /** What was read for the same case with other parameters. */
  private final Map<Object, Object> kept;

  CaseFiles(Map<Object, Object> kept) {
    this.kept = kept;
  }

  /** Reads something once for all values of the parameters. */
  <T> T kept(Object key, Class<T> type, Supplier<T> reader) {
    Object known = kept.get(key);
    if (known == null) {
      known = reader.get();
      kept.put(key, known);
    }
    return type.cast(known);
  }

  /** As {@link Columns#read}. */
  Columns table(Path file, String known) {
    inputs.add(file);
    return kept(List.of(file, known), Columns.class, () -> Columns.read(file, known));
  }

  synchronized void add(Path file, Crs crs) {
    inputs.add(file);
    if (crs.isKnown()) {
      systems.put(file, crs);
    }
  }

  /** An entry's {@code select}: for each property, the values that features must have. */
  static Map<String, List<String>> selection(Entry entry) {
    Map<String, List<String>> select = new LinkedHashMap<>();
    for (String property : entry.has("select") ? entry.table("select").keys() : List.<String>of()) {
      select.put(
          property, entry.table("select").items(property).stream().map(GeoJson::text).toList());
    }
    return select;
  }

  /** The features that an entry's {@code file} and {@code select} name. */
  GeoJson features(Entry entry) {
    GeoJson shapes =
        entry.at("file", () -> FieldFiles.features(entry.path("file"), selection(entry)));
    add(shapes.file(), shapes.crs());
    return shapes;
  }

  /** The case's own, or else that of its files. Nothing is converted, so they must agree. */
  Crs crs(Entry root) {
    Map<Path, Crs> all = new LinkedHashMap<>();
    if (root.has("crs")) {
      all.put(root.file, Crs.parse(root.text("crs")));
      if (!requireNonNull(all.get(root.file)).isKnown()) {
        throw root.error("crs", "crs must be a code such as \"EPSG:32632\", or well-known text");
      }
    }
    all.putAll(new TreeMap<>(systems));
    List<Map.Entry<Path, Crs>> coded =
        all.entrySet().stream().filter(entry -> entry.getValue().code() != 0).toList();
    for (Map.Entry<Path, Crs> other : coded) {
      if (other.getValue().code() != coded.get(0).getValue().code()) {
        warnings.add(
            other.getKey()
                + " is in EPSG:"
                + other.getValue().code()
                + ", and "
                + coded.get(0).getKey()
                + " in EPSG:"
                + coded.get(0).getValue().code()
                + ". Coordinates are taken as they are; bring the files into one system with gdalwarp or ogr2ogr");
      }
    }
    all.entrySet().stream()
        .filter(entry -> entry.getValue().geographic())
        .findFirst()
        .ifPresent(
            entry ->
                warnings.add(
                    entry.getKey()
                        + " says that its coordinates are degrees, which are taken as lengths; project it with gdalwarp or ogr2ogr"));
    return Stream.concat(coded.stream().map(Map.Entry::getValue), all.values().stream())
        .findFirst()
        .orElse(Crs.UNKNOWN);
  }
}
