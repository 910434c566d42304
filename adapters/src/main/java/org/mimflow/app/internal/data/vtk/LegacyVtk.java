package org.mimflow.app.internal.data.vtk;

import com.carrotsearch.hppc.DoubleArrayList;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/** VTK's legacy format, as text or with big-endian binary arrays, up to version 5.1. */
final class LegacyVtk {
  private final ByteBuffer in;
  private final VtkPiece piece = new VtkPiece();
  private boolean binary;
  private boolean atPoints;
  private double places;
  private int[] counts = {};
  private double[] origin = new double[3];
  private double[] spacing = {1, 1, 1};

  private LegacyVtk(byte[] bytes) {
    this.in = ByteBuffer.wrap(bytes);
  }

  static VtkPiece read(byte[] bytes) {
    return new LegacyVtk(bytes).read();
  }

  private VtkPiece read() {
    restOfLine();
    restOfLine();
    binary = word().equalsIgnoreCase("BINARY");
    word();
    String kind = word().toUpperCase(Locale.ROOT);
    if (!List.of("STRUCTURED_POINTS", "RECTILINEAR_GRID", "STRUCTURED_GRID", "UNSTRUCTURED_GRID")
        .contains(kind)) {
      throw VtkFile.unknownKind(kind);
    }
    for (String keyword; !(keyword = word().toUpperCase(Locale.ROOT)).isEmpty(); ) {
      section(keyword);
    }
    if (kind.equals("STRUCTURED_POINTS")) {
      piece.setLattice(counts, origin, spacing);
    } else if (kind.equals("STRUCTURED_GRID")) {
      piece.connect(counts);
    }
    return piece;
  }

  private void section(String keyword) {
    switch (keyword) {
      case "DIMENSIONS" -> counts = VtkPiece.counts(triple());
      case "ORIGIN" -> origin = triple();
      case "SPACING", "ASPECT_RATIO" -> spacing = triple();
      case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES" ->
          piece.axes.add(array(number(), word()));
      case "POINTS" -> piece.points = array(3 * number(), word());
      case "CELLS" -> cells(number(), number());
      case "CELL_TYPES" -> piece.types = array(number(), "int");
      case "CELL_DATA", "POINT_DATA" -> {
        atPoints = keyword.equals("POINT_DATA");
        places = number();
      }
      case "SCALARS" -> scalars(word(), word());
      case "VECTORS", "NORMALS" -> attribute(word(), 3, word());
      case "TENSORS" -> attribute(word(), 9, word());
      case "GLOBAL_IDS", "PEDIGREE_IDS" -> attribute(word(), 1, word());
      case "TEXTURE_COORDINATES" -> attribute(word(), number(), word());
      case "COLOR_SCALARS" -> attribute(word(), number(), "unsigned_char");
      case "LOOKUP_TABLE" -> {
        word();
        array(4 * number(), "unsigned_char");
      }
      case "FIELD" -> field();
      case "METADATA" -> skipMetadata();
      default ->
          throw new InputException(
              "expected a keyword such as SCALARS but found "
                  + Words.quote(keyword)
                  + "; a count before it is wrong, so save the file again");
    }
  }

  private void cells(double count, double size) {
    if (take("OFFSETS")) {
      double[] offsets = array(count, word());
      piece.ends = Arrays.copyOfRange(offsets, Math.min(1, offsets.length), offsets.length);
      word();
      piece.connectivity = array(size, word());
      return;
    }
    // Before version 5 each cell starts with its number of points.
    double[] listed = array(size, "int");
    DoubleArrayList points = new DoubleArrayList();
    DoubleArrayList ends = new DoubleArrayList();
    for (int at = 0; at < listed.length; ends.add(points.size())) {
      for (int left = (int) listed[at++]; left > 0; left--) {
        points.add(listed[at++]);
      }
    }
    piece.connectivity = points.toArray();
    piece.ends = ends.toArray();
  }

  private void scalars(String name, String type) {
    int start = in.position();
    String rest = restOfLine();
    boolean counted = rest.matches("\\d");
    // Leave the line's end, which binary data follow.
    in.position(counted ? in.position() - 1 : start);
    if (take("LOOKUP_TABLE")) {
      word();
    }
    attribute(name, counted ? Integer.parseInt(rest) : 1, type);
  }

  private void attribute(String name, double components, String type) {
    keep(name, components, array(components * places, type));
  }

  private void keep(String name, double components, double[] values) {
    piece.add(
        name.replace("%20", " "), new VtkPiece.Data((int) components, atPoints, () -> values));
  }

  private void field() {
    word();
    for (double left = number(); left > 0; left--) {
      if (take("METADATA")) {
        skipMetadata();
      }
      String name = word();
      double components = number();
      double[] values = array(components * number(), word());
      if (places > 0) {
        keep(name, components, values);
      }
    }
  }

  /** It ends at an empty line. */
  private void skipMetadata() {
    restOfLine();
    for (String line = "-"; !line.isEmpty(); ) {
      line = restOfLine();
    }
  }

  private double[] array(double count, String typeName) {
    NumberType type = NumberType.named(typeName);
    if (binary) {
      restOfLine();
    }
    if (!(count >= 0 && count * (binary ? type.bytes : 2) <= in.remaining() + (binary ? 0 : 1))) {
      throw new InputException(
          "it ends before the "
              + Words.number(count)
              + " values that it promises; it was cut short, so save or copy it again");
    }
    return binary
        ? type.read(in, (int) count)
        : IntStream.range(0, (int) count).mapToDouble(i -> number()).toArray();
  }

  private double[] triple() {
    return new double[] {number(), number(), number()};
  }

  private double number() {
    return NumberType.parse(word());
  }

  private boolean take(String keyword) {
    int start = in.position();
    boolean found = word().equalsIgnoreCase(keyword);
    in.position(found ? in.position() : start);
    return found;
  }

  /** Empty at the end of the file. */
  private String word() {
    until(next -> next > ' ');
    return until(next -> next <= ' ');
  }

  private String restOfLine() {
    String line = until(next -> next == '\n');
    in.position(Math.min(in.limit(), in.position() + 1));
    return line.strip();
  }

  private String until(IntPredicate stop) {
    int start = in.position();
    int end = start;
    while (end < in.limit() && !stop.test(in.get(end) & 0xff)) {
      end++;
    }
    in.position(end);
    return new String(in.array(), start, end - start, StandardCharsets.UTF_8);
  }
}
