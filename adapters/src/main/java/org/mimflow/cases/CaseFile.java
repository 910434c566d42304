package org.mimflow.cases;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.cli.Embedded;
import org.mimflow.app.internal.cli.Findings;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/**
 * A case, read with its mesh and data. It may be run any number of times, from any thread.
 *
 * <p>Options are the command line's, as in {@code solve("--order", "5", "--bounds")}. Nothing is
 * printed: read {@link Report#warnings}. Bad input throws {@link InputException}.
 */
public final class CaseFile {
  private static final Path HERE = Path.of("");

  private final CaseSource source;
  private final Case contents;
  private @Nullable Function<String, Field> formulas;

  private CaseFile(CaseSource source) {
    this.source = source;
    this.contents = source.read();
  }

  public static CaseFile read(Path file) {
    return new CaseFile(CaseSource.of(file));
  }

  /**
   * A case with the keys of a case file, made of maps, lists, arrays, numbers, booleans, strings
   * and paths. They are copied. Paths are relative to the working folder.
   */
  public static CaseFile of(Map<String, ?> tables) {
    return new CaseFile(CaseSource.of(tables, HERE));
  }

  /**
   * Reads data for a problem that is built without a case.
   *
   * @param fields what [fields] holds in a case: for each name, its file or values, and its grid
   * @param formula in those names, such as "9.87e-16*k"
   */
  public static Field readField(Mesh mesh, Map<String, ?> fields, String formula) {
    return CaseSource.of(Map.of("fields", fields), HERE).formulas(mesh).apply(formula);
  }

  /** The mesh before refinement. */
  public Mesh mesh() {
    return contents.unrefined().mesh();
  }

  /** One of the case's [fields] by its name, or any formula in them. */
  public synchronized Field field(String formula) {
    if (formulas == null) {
      formulas = source.formulas(mesh());
    }
    return formulas.apply(formula);
  }

  /** As {@code mimflow solve}. */
  public Result solve(String... options) {
    return result(find("solve", options));
  }

  /**
   * As {@code mimflow fit}. The result is the solution at the fitted values, and its report has
   * those.
   */
  public Result fit(String... options) {
    return result(find("fit", options));
  }

  private static Result result(Findings found) {
    return new Result(new Report(found), requireNonNull(found.results()));
  }

  /** What {@link #fit} minimizes, for an optimizer of your own. */
  public Objective objective(String... options) {
    return new Objective(
        new Embedded(HERE, (stage, done) -> {}).misfit(() -> source, List.of(options)));
  }

  /** Any command that takes a case, such as "sweep", "converge", "upscale" or "export". */
  public Report run(String command, String... options) {
    return new Report(find(command, options));
  }

  private Findings find(String command, String... options) {
    return new Embedded(HERE, (stage, done) -> {}).run(command, () -> source, List.of(options));
  }

  @Override
  public String toString() {
    return contents.file() + " (" + mesh().cellCount() + " cells)";
  }
}
