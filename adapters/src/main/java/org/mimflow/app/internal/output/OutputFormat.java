package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.run.Results;

/**
 * A kind of file that {@code --output} writes. Implementations are found by {@link ServiceLoader},
 * one for each file.
 */
public interface OutputFormat {
  /** Such as ".vtu". */
  String extension();

  /** Refuses, before the solve, a case that this format cannot show. */
  default void check(Case source, Path file) {}

  /** Whether the case's [[picture]] tables and --color say what it shows. */
  default boolean usesPictures() {
    return false;
  }

  /** Whether a file's name, less its extension, ends in a word or its plural. */
  static boolean isNamedFor(Path file, String word) {
    return String.valueOf(file.getFileName()).matches("(?is).*" + word + "s?\\.[^.]*");
  }

  /** Whether {@link #frame} is to hear of a transient run's output times. */
  default boolean takesFrames() {
    return false;
  }

  /** Whether it can write a model that is cut among ranks. All of them call it. */
  default boolean takesPieces() {
    return false;
  }

  default void frame(Results results, Path file) {}

  void write(Results results, Path file);

  /** Writes a solve that is over, whose earlier time steps are gone. */
  static void save(Results results, Path file) {
    OutputFormat format = of(file);
    AtomicFile.check(file, results.source().inputs());
    format.check(results.source(), file);
    format.write(results, file);
  }

  /** As {@link #save}, but refuses a series that would hold only its last step. */
  static void saveWhole(Results results, Path file) {
    if (results.source().schedule() != null && of(file).takesFrames()) {
      throw new InputException(
          "cannot write "
              + file
              + " after the solve, whose steps are gone; give it to the solve as its output option");
    }
    save(results, file);
  }

  static OutputFormat of(Path file) {
    String name =
        String.valueOf(file.getFileName())
            .toLowerCase(Locale.ROOT)
            .replaceFirst("\\.tiff$", ".tif");
    List<String> known = new ArrayList<>();
    for (OutputFormat format :
        ServiceLoader.load(OutputFormat.class, OutputFormat.class.getClassLoader())) {
      if (name.endsWith(format.extension())) {
        return format;
      }
      known.add(format.extension());
    }
    throw new InputException(
        "cannot tell the format of "
            + file
            + " from its name; end it in one of "
            + String.join(", ", known));
  }
}
