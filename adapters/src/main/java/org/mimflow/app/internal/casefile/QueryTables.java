package org.mimflow.app.internal.casefile;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.app.internal.query.Units;
import org.mimflow.app.internal.query.Viewpoint;
import org.mimflow.darcy.Region;
import org.mimflow.mesh.Mesh;

/** Reads a case's measures, zones, profiles, pictures and units. */
final class QueryTables {

  private static final int USUAL_POINTS = 201;
  private static final int MOST_POINTS = 100_000;

  private final Entry root;
  private final Mesh mesh;
  private final Formulas formulas;

  QueryTables(Entry root, Mesh mesh, Formulas formulas) {
    this.root = root;
    this.mesh = mesh;
    this.formulas = formulas;
  }

  Queries read(CaseFiles files) {
    List<Queries.Measure> measures = root.named("measure", this::measure);
    List<Queries.Zone> zones = root.named("zone", this::zone);
    List<Queries.Profile> profiles =
        Site.all(root, "profile", files, "path", "z", "of", "count").stream()
            .map(this::profile)
            .toList();
    List<PictureStyle> pictures =
        root.named(
            "picture",
            (entry, name) ->
                picture(entry, root.tables("picture").size() > 1 || entry.has("name") ? name : ""));
    Queries queries =
        new Queries(
            measures,
            zones,
            profiles,
            pictures.isEmpty() ? List.of(PictureStyle.usual(root.file.toString())) : pictures,
            units(),
            files.crs(root),
            formulas.names());
    pictures.stream()
        .filter(picture -> !picture.isByCell())
        .forEach(picture -> formulas.noteUse(queries.check(picture)));
    return queries;
  }

  private Units units() {
    Entry entry =
        root.has("units") ? root.table("units").allow("length", "time", "pressure") : null;
    return entry == null
        ? new Units("", "", "")
        : new Units(entry.label("length"), entry.label("time"), entry.label("pressure"));
  }

  private ResultFormula formula(Entry entry, Object text) {
    return formulas.ofResults(text, entry.origin("of"));
  }

  private Queries.Measure measure(Entry entry, String name) {
    entry.allow("name", "region", "where", "over", "of");
    String over = entry.choice("over", "either", "cells", "faces");
    if (over.equals("either") && entry.has("region")) {
      Region named = formulas.region(entry);
      boolean cells = names(named, false);
      if (cells && names(named, true)) {
        throw entry.error(
            "region",
            "the mesh has both cells and faces of this name or tag; add over = \"cells\" or over = \"faces\"");
      }
      over = cells ? "cells" : "faces";
    }
    return new Queries.Measure(
        name,
        formulas.region(entry, mesh, over.equals("faces")),
        Queries.Over.valueOf(over.toUpperCase(Locale.ROOT)),
        formula(entry, entry.value("of")),
        entry.origin(""));
  }

  /** Whether a region names any group of faces, or of cells. */
  private boolean names(Region region, boolean faces) {
    return mesh.groups().stream()
        .anyMatch(
            group ->
                group.holdsFaces() == faces
                    && (region.names().contains(group.name())
                        || region.tags().contains(group.tag())));
  }

  private Queries.Zone zone(Entry entry, String name) {
    if (name.equals(Queries.OUTSIDE)) {
      throw entry.error(
          "name",
          "budgets call the cells in no zone '"
              + Queries.OUTSIDE
              + "'; give this zone another name");
    }
    return new Queries.Zone(
        name,
        formulas.region(entry.allow("name", "region", "where"), mesh, false),
        entry.origin(""));
  }

  private Queries.Profile profile(Site site) {
    Entry entry = site.entry();
    double[][] path = site.path(mesh, formulas);
    int count = entry.has("count") ? entry.integer("count") : USUAL_POINTS;
    if (count < 2
        || count > MOST_POINTS
        || Arrays.stream(path).allMatch(at -> Arrays.equals(at, path[0]))) {
      throw new InputException(
          site.origin()
              + ": a profile needs a path with some length, and a count from 2 to "
              + MOST_POINTS);
    }
    List<?> texts =
        entry.has("of") && !entry.items("of").isEmpty() ? entry.items("of") : List.of("pressure");
    return new Queries.Profile(
        site.name(),
        path,
        count,
        texts.stream().map(text -> formula(entry, text)).toList(),
        site.origin());
  }

  private PictureStyle picture(Entry entry, String name) {
    entry.allow(
        "name",
        "title",
        "color",
        "unit",
        "flow_net",
        "cells",
        "contours",
        "exaggeration",
        "window",
        "pixel",
        "slice",
        "view",
        "region",
        "where");
    ToDoubleFunction<String> optional = key -> entry.has(key) ? entry.number(key) : 0;
    return entry.at(
        "",
        () ->
            new PictureStyle(
                name,
                entry.label("title"),
                entry.has("color") ? entry.text("color") : "",
                entry.label("unit"),
                entry.flag("flow_net", true),
                entry.flag("cells", true),
                optional.applyAsDouble("contours"),
                optional.applyAsDouble("exaggeration"),
                entry.has("window") ? entry.numbers("window") : new double[0],
                optional.applyAsDouble("pixel"),
                viewpoint(entry),
                formulas.region(entry, mesh, false),
                entry.origin("")));
  }

  private @Nullable Viewpoint viewpoint(Entry entry) {
    if (!entry.has("slice") && !entry.has("view")) {
      return null;
    }
    if ((entry.has("slice") && entry.has("view")) || mesh.dimension() == 2) {
      throw entry.error(
          entry.has("slice") ? "slice" : "view",
          "a picture of a 3D mesh takes a slice or a view, and one of a 2D mesh neither; remove it");
    }
    if (entry.has("view")) {
      if (entry.items("view").size() != 2) {
        entry.choice("view", "", "top");
        return Viewpoint.along(2);
      }
      return Viewpoint.from(entry.numbers("view")[0], entry.numbers("view")[1]);
    }
    if (!entry.isTable("slice")) {
      return entry.at("slice", () -> Viewpoint.slice(entry.value("slice").toString()));
    }
    Entry plane = entry.table("slice");
    return entry.at(
        "slice",
        () ->
            plane.has("from") || plane.has("to")
                ? Viewpoint.section(plane.allow("from", "to").numbers("from"), plane.numbers("to"))
                : Viewpoint.slice(
                    plane.allow("at", "normal", "from", "to").numbers("at"),
                    plane.numbers("normal")));
  }
}
