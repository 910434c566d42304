package org.mimflow.app.internal.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.gis.GeoTiffFormat;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.Viewpoint;
import org.mimflow.app.internal.run.Results;

/** The files of a solution that --output asks for. */
final class Outputs {
  final Map<Path, OutputFormat> formats = new LinkedHashMap<>();
  private final Invocation call;

  /** The files that do not pass the test are the command's own. */
  Outputs(Invocation call, Predicate<Path> ofSolution) {
    this.call = call;
    call.arguments().all("output").stream()
        .map(call.arguments()::path)
        .filter(ofSolution)
        .forEach(file -> formats.put(file, OutputFormat.of(file)));
  }

  boolean hasRaster() {
    return formats.values().stream().anyMatch(GeoTiffFormat.class::isInstance);
  }

  static boolean shows(Case source, String color) {
    return source.queries().pictures().stream().anyMatch(picture -> picture.color().equals(color));
  }

  /**
   * Refuses what could not be written, and returns the case with its pictures as the options want
   * them.
   *
   * @param usualColor what a picture shows unless the case or an option says otherwise; may be
   *     empty
   */
  Case prepare(Case read, String usualColor) {
    Case source = restyled(read, usualColor);
    formats.forEach(
        (file, format) -> {
          AtomicFile.check(file, source.inputs());
          format.check(source, file);
        });
    for (String flag : shows(source, "error") ? List.of("slice") : List.of("color", "slice")) {
      if (call.arguments().has(flag)
          && formats.values().stream().noneMatch(OutputFormat::usesPictures)) {
        call.terminal()
            .note("note: --" + flag + " has no effect without a picture; add --output NAME.png");
      }
    }
    return source;
  }

  Case restyled(Case read, String usualColor) {
    return read.withPictures(picture -> restyled(picture, read, usualColor));
  }

  private PictureStyle restyled(PictureStyle picture, Case source, String usualColor) {
    PictureStyle colored =
        picture.withColor(
            call.arguments()
                .text("color", picture.color().isEmpty() ? usualColor : picture.color()));
    if (call.arguments().has("color") && !colored.isByCell()) {
      source.queries().check(colored);
    }
    if (!call.arguments().has("slice")) {
      return colored;
    }
    if (source.unrefined().mesh().dimension() == 2) {
      throw new InputException("--slice cuts a 3D mesh, and this one is 2D; remove it");
    }
    return colored.withViewpoint(Viewpoint.slice(call.arguments().text("slice", "")));
  }

  /** What hears of a transient run's output times, if any file does. */
  @Nullable Consumer<Results> frames() {
    return formats.values().stream().anyMatch(OutputFormat::takesFrames)
        ? frame -> formats.forEach((file, format) -> format.frame(frame, file))
        : null;
  }

  void write(Results results) {
    if (!formats.isEmpty()) {
      call.progress().begin("write");
      formats.forEach((file, format) -> format.write(results, file));
    }
  }

  /** A line for each file of --output and --plot. */
  String summary() {
    return Stream.of("output", "plot")
        .flatMap(flag -> call.arguments().all(flag).stream())
        .distinct()
        .map(word -> "\nwrote " + call.arguments().path(word))
        .collect(Collectors.joining());
  }
}
