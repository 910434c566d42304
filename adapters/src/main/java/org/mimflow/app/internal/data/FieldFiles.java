package org.mimflow.app.internal.data;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.deck.Deck;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.app.internal.data.grid.NoData;
import org.mimflow.app.internal.data.raster.AsciiRaster;
import org.mimflow.app.internal.data.raster.GeoTiff;
import org.mimflow.app.internal.data.shapes.DistanceField;
import org.mimflow.app.internal.data.shapes.GeoJson;
import org.mimflow.app.internal.data.shapes.PolygonField;
import org.mimflow.app.internal.data.shapes.ScatteredField;
import org.mimflow.app.internal.data.shapes.ShapeIndex;
import org.mimflow.app.internal.data.table.ArrayText;
import org.mimflow.app.internal.data.table.Columns;
import org.mimflow.app.internal.data.table.Placement;
import org.mimflow.app.internal.data.vtk.VtkFile;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.internal.geometry.RootCells;

/**
 * Tells each file's format from its content, and reads it. A deck is read once for all its fields.
 */
public final class FieldFiles {
  private static final int HEAD_BYTES = 1 << 16;
  private static final Pattern DECK_NAME = Pattern.compile("(?i).*\\.(grdecl|inc|ecl)(\\.gz)?");
  private static final Pattern DECK_KEYWORD =
      Pattern.compile("(?m)^[ \\t]*[A-Za-z][A-Za-z0-9_]{0,15}[ \\t]*(--.*)?$");
  private static final Pattern DECK_SLASH =
      Pattern.compile("(?m)^([-+*., \\t\\deEdD]*+|[ \\t]*'[^'\\n]*'[ \\t]*)/(?![/\\d])");

  /** Every file that was read, with those that they name. */
  public final List<Path> files = new ArrayList<>();

  private record DeckUse(Deck deck, Set<String> keywords, List<Grid> grids) {}

  private final Map<Path, DeckUse> decks = new LinkedHashMap<>();

  public FieldData read(FieldRequest request) {
    files.add(request.file());
    return Memory.during("reading " + request.file(), InputFiles.CURE, () -> dispatch(request));
  }

  /** What the decks say that the fields read from them leave out. */
  public List<String> warnings() {
    return decks.values().stream()
        .flatMap(use -> use.deck.warnings(use.keywords, use.grids.get(0)).stream())
        .toList();
  }

  /** The start of a file, unpacked. */
  private static String head(Path file) {
    try (InputStream in = InputFiles.open(file)) {
      return new String(in.readNBytes(HEAD_BYTES), StandardCharsets.ISO_8859_1);
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
  }

  public static boolean isGeoJson(Path file) {
    return file.toString().matches("(?i).*json(\\.gz)?")
        || head(file).stripLeading().startsWith("{");
  }

  private FieldData dispatch(FieldRequest request) {
    Path file = request.file();
    String head = head(file);
    if (Stream.of("II*\0", "MM\0*", "II+\0", "MM\0+").anyMatch(head::startsWith)) {
      GeoTiff tiff = GeoTiff.read(file, request.name());
      return placed(request, List.of(tiff.data()), tiff.crs());
    }
    if (AsciiRaster.starts(head)) {
      FieldData data = placed(request, List.of(AsciiRaster.read(file)), Crs.beside(file));
      return new FieldData(
          data.components(), data.grid(), data.crs(), List.of("grid", "between", "no_data"));
    }
    if (VtkFile.starts(head)) {
      return vtk(request);
    }
    if (isGeoJson(file)) {
      return shapes(request);
    }
    if (file.toString().matches("(?i).*\\.(shp|gpkg|nc|img|egrid|init|h5)")) {
      throw new InputException(
          file + " is of a format that is not read; export it as GeoJSON, GeoTIFF or text");
    }
    return isDeck(request, head) ? deck(request) : text(request, head);
  }

  private static boolean isDeck(FieldRequest request, String head) {
    if (DECK_NAME.matcher(request.file().toString()).matches()
        || Pattern.compile("(?m)^(RUNSPEC|SPECGRID|DIMENS|INCLUDE|PERM[XYZ]\\s+--)\\b")
            .matcher(head)
            .find()) {
      return true;
    }
    // The slash that ends a long array lies beyond the head.
    return DECK_KEYWORD.matcher(head).find()
        && DECK_SLASH
            .matcher(
                head.length() < HEAD_BYTES
                    ? head
                    : InputFiles.readText(request.file(), Columns.MOST_BYTES))
            .find();
  }

  /** A file's own grid, moved to the case's origin if it gives one. */
  private static Grid moved(FieldRequest request, Grid own) {
    double[] origin = request.origin();
    return new Grid(
        IntStream.range(0, own.axes().size())
            .mapToObj(c -> c < origin.length ? own.axis(c).from(origin[c]) : own.axis(c))
            .toList());
  }

  private static FieldData placed(FieldRequest request, List<GridData> parts, Crs crs) {
    if (request.grid() != null || request.origin().length > 0) {
      throw new InputException(request.file() + " says itself where its values lie; remove 'grid'");
    }
    return FieldData.ofGrids(request, parts, crs);
  }

  private FieldData vtk(FieldRequest request) {
    VtkFile vtk = VtkFile.read(request.file(), request.name());
    files.addAll(vtk.files());
    RootCells cells = vtk.cells();
    if (cells == null) {
      return placed(request, vtk.onGrid(), Crs.UNKNOWN);
    }
    List<ViewField> fields =
        ViewField.of(
            "the data in " + request.file(),
            cells,
            vtk.onCells().stream()
                .map(values -> NoData.blanked(values, request.noData()))
                .toList());
    return new FieldData(mesh -> fields, null, Crs.UNKNOWN, List.of("name", "no_data"));
  }

  /** The features that a request selects. */
  public static GeoJson features(Path file, Map<String, List<String>> select) {
    GeoJson shapes = GeoJson.read(file);
    for (Map.Entry<String, List<String>> wanted : select.entrySet()) {
      shapes = shapes.select(wanted.getKey(), wanted.getValue());
    }
    return shapes;
  }

  private static FieldData shapes(FieldRequest request) {
    GeoJson shapes = features(request.file(), request.select());
    Set<Integer> dimensions =
        shapes.features().stream()
            .map(feature -> feature.geometry().getDimension())
            .collect(Collectors.toSet());
    String name = request.name();
    boolean polygons = dimensions.equals(Set.of(2));
    if (name != null && (request.distance() || !(polygons || dimensions.equals(Set.of(0))))) {
      throw new InputException(
          "'name' takes values from polygons alone or points alone, and not with 'distance'; remove it, or pick features of "
              + request.file()
              + " with 'select'");
    }
    return new FieldData(
        mesh -> {
          shapes.requireNear(mesh);
          return List.of(
              polygons && !request.distance()
                  ? PolygonField.of(shapes, name)
                  : name == null
                      ? new DistanceField(new ShapeIndex(shapes.features()))
                      : ScatteredField.of(shapes, name, request.between().equals("steps"), mesh));
        },
        null,
        shapes.crs(),
        List.of("name", "select", polygons || name == null ? "distance" : "between"));
  }

  private FieldData deck(FieldRequest request) {
    DeckUse use =
        decks.computeIfAbsent(
            request.file(),
            file -> new DeckUse(new Deck(file), new HashSet<>(), new ArrayList<>()));
    files.addAll(use.deck.files());
    String keyword = use.deck.keyword(request.name());
    Grid grid = request.grid() != null ? request.grid() : moved(request, use.deck.grid());
    use.keywords.add(keyword);
    use.grids.add(grid);
    return FieldData.ofGrids(
        request, List.of(new GridData(grid, use.deck.values(keyword, grid))), Crs.UNKNOWN);
  }

  private static FieldData text(FieldRequest request, String head) {
    Grid grid = request.grid();
    if (grid == null) {
      return scattered(request);
    }
    boolean array =
        request.name() == null
            || Pattern.compile("(?im)^\\s*BEGIN\\s+GRIDDATA").matcher(head).find();
    double[] values = array ? ArrayText.read(request.file(), request.name(), grid) : null;
    if (values == null) {
      Columns table = Columns.read(request.file(), request.name());
      values = table.values(request.name());
      grid.requireCount(values.length, request.file().toString());
      values = request.name() == null ? values : Placement.inGridOrder(table, grid, values);
    }
    return FieldData.ofGrids(request, List.of(new GridData(grid, values)), Crs.UNKNOWN);
  }

  private static FieldData scattered(FieldRequest request) {
    String name = request.name();
    Columns table = Columns.read(request.file(), name);
    int own = name == null ? 0 : table.column(name) + 1;
    List<double[]> coordinates =
        "xyz"
            .chars()
            .map(axis -> table.coordinate((char) axis))
            .filter(column -> column > 0 && column != own)
            .mapToObj(column -> table.values(Integer.toString(column)))
            .toList();
    if (name == null || coordinates.size() < 2 || request.origin().length > 0) {
      throw new InputException(
          request.file()
              + " does not say where its values lie, so the field needs the key 'grid', with cells and spacing; or give it columns x and y, and choose the values with 'name'");
    }
    double[] values = NoData.blanked(table.valuesOrGaps(name), request.noData());
    return new FieldData(
        mesh ->
            List.of(
                new ScatteredField(
                    request.file(),
                    coordinates.subList(0, Math.min(coordinates.size(), mesh.spaceDimension())),
                    values,
                    table::place,
                    request.between().equals("steps"),
                    mesh)),
        null,
        Crs.UNKNOWN,
        List.of("name", "between", "no_data"));
  }
}
