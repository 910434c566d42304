package org.mimflow.app.internal.gis;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.picture.Canvas;
import org.mimflow.app.internal.picture.Contours;
import org.mimflow.app.internal.picture.Layer;
import org.mimflow.app.internal.picture.View;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.run.CaptureZone;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.internal.util.Words;

/** Contours, particle paths and capture zones; or by the end of its name, one of these kinds. */
public final class GeoJsonFormat implements OutputFormat {
  private static final List<String> KINDS = List.of("contour", "path", "zone");

  @Override
  public String extension() {
    return ".geojson";
  }

  @Override
  public boolean usesPictures() {
    return true;
  }

  private static List<String> kinds(Path file) {
    List<String> named =
        KINDS.stream().filter(kind -> OutputFormat.isNamedFor(file, kind)).toList();
    return named.isEmpty() ? KINDS : named;
  }

  /** NAME-contours takes the picture NAME. */
  private static PictureStyle style(Case source, Path file) {
    return source
        .queries()
        .picture(
            file.resolveSibling(
                String.valueOf(file.getFileName())
                    .replaceFirst("(?i)[-_. ]?contours?(?=\\.geojson$)", "")));
  }

  @Override
  public void check(Case source, Path file) {
    if (kinds(file).contains("contour")) {
      View.map(source.unrefined().mesh(), style(source, file));
    } else if (source.particles().stream()
        .noneMatch(release -> release.captured() || kinds(file).contains("path"))) {
      throw new InputException(
          file
              + " is named for paths or capture zones, and the case has none; add a [[particle]], for a zone with 'well' and backward = true");
    }
  }

  @Override
  public void write(Results results, Path file) {
    Crs crs = results.source().queries().crs();
    String system = crs.code() != 0 ? "urn:ogc:def:crs:EPSG::" + crs.code() : crs.text();
    if (system.isEmpty() && crs.isKnown()) {
      results
          .model()
          .warn(
              file
                  + " names no coordinate system, since that of the inputs has no EPSG code; give the case its well-known text as 'crs'");
    }
    List<Report> features = new ArrayList<>();
    if (kinds(file).contains("contour")) {
      addContours(results, style(results.source(), file), features);
    }
    if (kinds(file).contains("path")) {
      addPaths(results, features);
    }
    for (CaptureZone zone :
        kinds(file).contains("zone") ? CaptureZone.of(results) : List.<CaptureZone>of()) {
      // RFC 7946 has outlines run anticlockwise, and JTS the other way.
      List<double[]> ring =
          Arrays.stream(zone.outline().norm().reverse().getCoordinates())
              .map(at -> new double[] {at.x, at.y})
              .toList();
      features.add(
          feature(
              "Polygon",
              List.of(ring),
              new Report()
                  .put("kind", "capture zone")
                  .put("name", zone.name())
                  .put("area", zone.outline().getArea())));
    }
    Report all = new Report().put("type", "FeatureCollection");
    if (!system.isEmpty()) {
      all.section("crs").put("type", "name").section("properties").put("name", system);
    }
    AtomicFile.write(file, all.put("features", features)::writeCompactJson);
  }

  private static Report feature(String type, List<?> coordinates, Report properties) {
    return new Report()
        .put("type", "Feature")
        .put("properties", properties)
        .put("geometry", new Report().put("type", type).put("coordinates", coordinates));
  }

  private static void addContours(Results results, PictureStyle style, List<Report> features) {
    View view = View.map(results.model().mesh, style);
    Canvas canvas = new Canvas(results.model(), view, style, true);
    Layer.Levels levels = Layer.contours(results, style, canvas);
    for (Contours.Line line : Layer.waterTable(results, canvas)) {
      features.add(
          feature(
              "LineString",
              Arrays.stream(line.points()).map(at -> view.coordinates(at.x, at.y)).toList(),
              new Report().put("kind", "water table")));
    }
    for (Contours.Line line : levels.lines()) {
      features.add(
          feature(
              "LineString",
              Arrays.stream(line.points()).map(at -> view.coordinates(at.x, at.y)).toList(),
              new Report()
                  .put("kind", "contour")
                  .put("name", levels.layer().quantity().name())
                  .put("level", Double.parseDouble(Words.number(line.level(), 14)))));
    }
  }

  private static void addPaths(Results results, List<Report> features) {
    results
        .paths()
        .forEach(
            (name, path) -> {
              List<double[]> points =
                  Arrays.stream(path.points())
                      .map(row -> Arrays.copyOfRange(row, 1, row.length))
                      .toList();
              features.add(
                  feature(
                      "LineString",
                      points.size() > 1 ? points : List.of(path.end(), path.end()),
                      new Report()
                          .put("kind", "path")
                          .put("name", name)
                          .put("time", path.time())
                          .put("exit", path.exit())));
            });
  }
}
