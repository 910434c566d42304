package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.keys.TomlText;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.field.Field;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** A case's tables, from a file or a program, before its mesh and data are read. */
public final class CaseSource {
  private final Entry root;

  /** The values that stand in for those of parameters and fitted fields. */
  private final Map<String, double[]> given;

  /** The files that have been read, for any such values. */
  private final Map<Object, Object> kept;

  private @Nullable Case contents;

  private CaseSource(Entry root) {
    this(root, Map.of(), new ConcurrentHashMap<>());
  }

  private CaseSource(Entry root, Map<String, double[]> given, Map<Object, Object> kept) {
    this.root = root;
    this.given = given;
    this.kept = kept;
  }

  public static CaseSource of(Path file) {
    return new CaseSource(Entry.parse(file));
  }

  /** Copies the tables. Their paths are relative to the folder. */
  public static CaseSource of(Map<?, ?> tables, Path folder) {
    return new CaseSource(Entry.of(tables, folder));
  }

  /** The same case with one value for each of some parameters, or all values of fitted fields. */
  public CaseSource with(Map<String, double[]> values) {
    Map<String, double[]> all = new HashMap<>(given);
    all.putAll(values);
    return values.isEmpty() ? this : new CaseSource(root, all, kept);
  }

  /** Refuses a name that is no parameter's. */
  public void requireParameter(String name) {
    Set<String> known = withParameters().parameters.names.keySet();
    if (!known.contains(name)) {
      throw new InputException(
          root.file
              + ": the case has no parameter "
              + Words.quote(name)
              + (known.isEmpty()
                  ? "; add it to [parameters], and use it in a formula"
                  : Words.suggest(name, known)));
    }
  }

  private Entry withParameters() {
    return root.with(new ParameterTables(root, given));
  }

  public synchronized Case read() {
    contents = contents == null ? CaseReader.read(withParameters(), new CaseFiles(kept)) : contents;
    return contents;
  }

  /** Reads the whole case anew, and keeps nothing of it. */
  public Case readAgain() {
    return new CaseSource(root, given, new ConcurrentHashMap<>()).read();
  }

  /**
   * Cuts the case among the ranks at an order and a refinement, and keeps nothing of it but this
   * rank's piece.
   */
  public synchronized Case cut(int order, int refinements, Communicator communicator) {
    contents = read().cut(order, refinements, communicator);
    kept.clear();
    return contents;
  }

  /**
   * As the text of a case file that is to be saved under a name, with the values that it was given,
   * at an order and a refinement.
   */
  public String toToml(Path file, int order, int refine) {
    Map<String, Object> tables =
        root.copy(requireNonNull(file.toAbsolutePath().normalize().getParent()));
    if (order != read().unrefined().order()) {
      tables.put("order", (long) order);
    }
    if (refine != read().refine()) {
      tables.put("refine", (long) refine);
    }
    Calibration open = read().calibration();
    for (Calibration.Parameter parameter : open.parameters()) {
      Map<String, Object> all = table(tables, "parameters");
      if (all.get(parameter.name()) instanceof Map) {
        table(all, parameter.name()).put("value", parameter.value());
      } else if (given.containsKey(parameter.name())) {
        all.put(parameter.name(), parameter.value());
      }
    }
    for (Calibration.FittedField field : open.fields()) {
      Map<String, Object> own = table(table(tables, "fields"), field.name());
      own.keySet().retainAll(List.of("fit"));
      List<GridAxis> axes = field.grid().axes();
      Map<String, Object> grid = new LinkedHashMap<>();
      grid.put("cells", axes.stream().map(axis -> (long) axis.cells()).toList());
      grid.put("origin", axes.stream().map(axis -> axis.edge(0)).toList());
      grid.put("spacing", axes.stream().map(GridAxis::spacing).toList());
      own.put("grid", grid);
      own.put("values", Arrays.stream(field.values()).boxed().toList());
    }
    return TomlText.of(tables);
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> table(Map<String, Object> tables, String key) {
    return (Map<String, Object>) requireNonNull(tables.get(key));
  }

  /** Reads the [fields] alone, and gives a parser of formulas in them. */
  public Function<String, Field> formulas(Mesh mesh) {
    Formulas formulas = new Formulas(withParameters(), new CaseFiles(kept));
    formulas.tables.read();
    formulas.bind(root.has("mesh") && !root.isTable("mesh") ? root.path("mesh") : null, mesh);
    return text -> formulas.parse(text, root.file.toString());
  }
}
