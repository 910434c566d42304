package org.mimflow.app.internal.data.shapes;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** The features of a GeoJSON file (RFC 7946), with the coordinate system that GIS programs add. */
public record GeoJson(Path file, List<Feature> features, Crs crs) {
  static final GeometryFactory SHAPES = new GeometryFactory();

  private static final int MOST_BYTES = 1 << 28;

  /** A geometry with its properties as text, and its file and line. */
  public record Feature(Geometry geometry, Map<String, String> properties, String place) {}

  /** A JSON object. Its values are strings, doubles, booleans, lists and objects. */
  private record JsonObject(Map<String, Object> members, String place) {
    Object get(String key) {
      return members.getOrDefault(key, "");
    }
  }

  public static GeoJson read(Path file) {
    try (JsonParser parser =
        new JsonFactory().createParser(InputFiles.readText(file, MOST_BYTES))) {
      if (parser.nextToken() == null || !(value(parser, file) instanceof JsonObject root)) {
        throw new InputException(file + " is not GeoJSON; export the layer in that format");
      }
      List<Feature> features = new ArrayList<>();
      collect(root, features);
      if (features.isEmpty()) {
        throw new InputException(file + " has no features; export the layer again");
      }
      boolean named =
          root.get("crs") instanceof JsonObject system
              && system.get("properties") instanceof JsonObject;
      return new GeoJson(
          file,
          features,
          named
              ? Crs.parse(
                  ((JsonObject) ((JsonObject) root.get("crs")).get("properties"))
                      .get("name")
                      .toString())
              : Crs.UNKNOWN);
    } catch (JsonProcessingException malformed) {
      throw new InputException(
          file
              + ":"
              + (malformed.getLocation() == null ? 1 : malformed.getLocation().getLineNr())
              + ": this is not JSON ("
              + Words.printable(malformed.getOriginalMessage().split(":", 2)[0])
              + "); export the layer as GeoJSON again",
          malformed);
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
  }

  /** A null is an empty text. */
  private static Object value(JsonParser parser, Path file) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      JsonObject object =
          new JsonObject(
              new LinkedHashMap<>(), file + ":" + parser.currentTokenLocation().getLineNr());
      for (String key; (key = parser.nextFieldName()) != null; ) {
        parser.nextToken();
        object.members.put(key, value(parser, file));
      }
      return object;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(parser, file));
      }
      return items;
    }
    return parser.currentToken().isNumeric()
        ? (Object) parser.getDoubleValue()
        : parser.getValueAsString("");
  }

  /** A property or a case's value as text, in which 2 and 2.0 are the same. */
  public static String text(Object value) {
    return value instanceof Number number && number.doubleValue() == number.longValue()
        ? Long.toString(number.longValue())
        : value.toString();
  }

  private static void collect(JsonObject object, List<Feature> features) {
    try {
      if (object.get("type").equals("FeatureCollection")) {
        list(object.get("features")).forEach(item -> collect((JsonObject) item, features));
        return;
      }
      Map<String, String> properties = new LinkedHashMap<>();
      if (object.get("properties") instanceof JsonObject given) {
        given.members.forEach((key, value) -> properties.put(key, text(value)));
      }
      if ((object.get("type").equals("Feature") ? object.get("geometry") : object)
          instanceof JsonObject shape) {
        parts(shape)
            .filter(part -> !part.isEmpty())
            .forEach(part -> features.add(new Feature(part, properties, object.place)));
      }
    } catch (InputException placed) {
      throw placed;
    } catch (ClassCastException | IllegalArgumentException | IndexOutOfBoundsException malformed) {
      throw new InputException(
          object.place + ": this is no valid GeoJSON feature; export the layer again", malformed);
    }
  }

  private static List<?> list(Object value) {
    return (List<?>) value;
  }

  /** Each part of a multiple geometry becomes a feature of its own. */
  private static Stream<Geometry> parts(JsonObject shape) {
    String type = shape.get("type").toString();
    if (type.equals("GeometryCollection")) {
      return list(shape.get("geometries")).stream().flatMap(item -> parts((JsonObject) item));
    }
    List<?> coordinates = list(shape.get("coordinates"));
    return type.startsWith("Multi")
        ? coordinates.stream().map(part -> geometry(type.substring("Multi".length()), list(part)))
        : Stream.of(geometry(type, coordinates));
  }

  private static Geometry geometry(String type, List<?> coordinates) {
    return switch (type) {
      case "Point" -> SHAPES.createPoint(position(coordinates));
      case "LineString" -> SHAPES.createLineString(positions(coordinates).toCoordinateArray());
      case "Polygon" ->
          SHAPES.createPolygon(
              ring(coordinates.get(0)),
              coordinates.stream().skip(1).map(GeoJson::ring).toArray(LinearRing[]::new));
      default -> throw new IllegalArgumentException(type);
    };
  }

  private static LinearRing ring(Object coordinates) {
    CoordinateList ring = positions(coordinates);
    ring.closeRing();
    return SHAPES.createLinearRing(ring.toCoordinateArray());
  }

  private static CoordinateList positions(Object coordinates) {
    return new CoordinateList(
        list(coordinates).stream().map(GeoJson::position).toArray(Coordinate[]::new));
  }

  private static Coordinate position(Object coordinates) {
    double[] at = list(coordinates).stream().mapToDouble(item -> (Double) item).toArray();
    if (!Double.isFinite(Vectors.norm(at))) {
      throw new IllegalArgumentException("not finite");
    }
    return new Coordinate(at[0], at[1], at.length > 2 ? at[2] : Double.NaN);
  }

  /** The features in which a property has one of some values. */
  public GeoJson select(String property, List<String> values) {
    requireProperty(property);
    List<Feature> chosen =
        features.stream()
            .filter(feature -> values.contains(feature.properties.getOrDefault(property, "")))
            .toList();
    List<String> known =
        features.stream()
            .map(feature -> feature.properties.getOrDefault(property, ""))
            .distinct()
            .toList();
    for (String value : values) {
      if (!known.contains(value)) {
        throw new InputException(
            "no feature of "
                + file
                + " has "
                + Words.quote(value)
                + " as its "
                + Words.quote(property)
                + Words.suggest(value, known));
      }
    }
    return new GeoJson(file, chosen, crs);
  }

  void requireProperty(String property) {
    List<String> known =
        features.stream()
            .flatMap(feature -> feature.properties.keySet().stream())
            .distinct()
            .toList();
    if (!known.contains(property)) {
      throw new InputException(
          file + " has no property " + Words.quote(property) + Words.suggest(property, known));
    }
  }

  /** Refuses features that all lie beside a mesh, as they do in another coordinate system. */
  public void requireNear(Mesh mesh) {
    Envelope all = new Envelope();
    features.forEach(feature -> all.expandToInclude(feature.geometry.getEnvelopeInternal()));
    requireNear(file, all, mesh);
  }

  static void requireNear(Path file, Envelope data, Mesh mesh) {
    double[][] bounds = mesh.bounds();
    Envelope near = new Envelope(bounds[0][0], bounds[1][0], bounds[0][1], bounds[1][1]);
    near.expandBy(near.getDiameter());
    if (!near.intersects(data)) {
      throw new InputException(
          file
              + " does not cover the mesh: it lies around "
              + Words.point(data.centre().x, data.centre().y)
              + ", and the mesh around "
              + Words.point(near.centre().x, near.centre().y)
              + ". Save it in the mesh's coordinate system");
    }
  }
}
