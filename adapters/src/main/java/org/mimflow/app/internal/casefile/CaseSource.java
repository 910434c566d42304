package org.mimflow.app.internal.casefile;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** A case's tables, from a file or a program, before its mesh and data are read. */
public final class CaseSource {
  private final Entry root;

  private CaseSource(Entry root) {
    this.root = root;
  }

  public static CaseSource of(Path file) {
    return new CaseSource(Entry.parse(file));
  }

  /** Copies the tables. Their paths are relative to the folder. */
  public static CaseSource of(Map<?, ?> tables, Path folder) {
    return new CaseSource(Entry.of(tables, folder));
  }

  public Case read() {
    return CaseReader.read(root);
  }

  /** Reads the [fields] alone, and gives a parser of formulas in them. */
  public Function<String, Field> formulas(Mesh mesh) {
    Formulas formulas = new Formulas(root, new CaseFiles());
    formulas.tables.read();
    formulas.bind(root.has("mesh") && !root.isTable("mesh") ? root.path("mesh") : null, mesh);
    return text -> formulas.parse(text, root.file.toString());
  }
}
