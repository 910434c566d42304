package org.mimflow.app.internal.query;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.darcy.Region;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.util.Words;

/**
 * What a case asks to have reported, beyond flows, probes and particles.
 *
 * @param pictures at least one
 * @param names the case's fields and series
 */
public record Queries(
    List<Measure> measures,
    List<Zone> zones,
    List<Profile> profiles,
    List<PictureStyle> pictures,
    Units units,
    Crs crs,
    Map<String, Field> names) {
  /** What a zone's budget calls the cells that are in no zone. */
  public static final String OUTSIDE = "unzoned";

  /** What a measure is taken over: cells, faces, or else cells if the region has any. */
  public enum Over {
    CELLS,
    FACES,
    EITHER
  }

  /** Each origin is a file and line. */
  public record Measure(String name, Region region, Over over, ResultFormula of, String origin) {}

  public record Zone(String name, Region region, String origin) {}

  /** So many points, evenly spaced along a path. */
  public record Profile(
      String name, double[][] path, int count, List<ResultFormula> of, String origin) {}

  public Queries withPictures(UnaryOperator<PictureStyle> change) {
    return new Queries(
        measures, zones, profiles, pictures.stream().map(change).toList(), units, crs, names);
  }

  /** The picture with the longest name that ends a file's, less its extension; or the first. */
  public PictureStyle picture(Path file) {
    String stem = String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
    return pictures.stream()
        .filter(
            picture ->
                stem.regionMatches(
                    true,
                    stem.length() - picture.name().length(),
                    picture.name(),
                    0,
                    picture.name().length()))
        .max(Comparator.comparingInt(picture -> picture.name().length()))
        .orElse(pictures.get(0));
  }

  /** Refuses a colour that is no formula, and returns the formula's outline. */
  public Formula check(PictureStyle picture) {
    return color(picture).outline();
  }

  /** A picture's colour, other than the error. */
  public ResultFormula color(PictureStyle picture) {
    String color = picture.color().isEmpty() ? "pressure" : picture.color();
    if (FormulaParser.isFreeName(color)
        && !ResultFormula.RESULTS.contains(color)
        && !names.containsKey(color)) {
      throw new InputException(
          picture.origin()
              + ": unknown color "
              + Words.quote(color)
              + Words.suggest(
                  color,
                  Stream.of(PictureStyle.COLORS, ResultFormula.RESULTS, names.keySet())
                      .flatMap(Collection::stream)
                      .distinct()
                      .toList()));
    }
    return new ResultFormula(color, picture.origin(), names);
  }
}
