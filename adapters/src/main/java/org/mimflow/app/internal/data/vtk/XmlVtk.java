package org.mimflow.app.internal.data.vtk;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** VTK's XML formats .vti, .vtr, .vts and .vtu, and the .pvtu that lists pieces. */
final class XmlVtk {
  private static final byte[] APPENDED = "<AppendedData".getBytes(StandardCharsets.US_ASCII);

  private final Element root;
  private final XmlArrays arrays;

  XmlVtk(byte[] bytes) {
    // Appended data are no XML, so the parser gets what stands before them.
    int end =
        IntStream.rangeClosed(0, bytes.length - APPENDED.length)
            .filter(
                at ->
                    bytes[at] == '<'
                        && Arrays.equals(
                            bytes, at, at + APPENDED.length, APPENDED, 0, APPENDED.length))
            .findFirst()
            .orElse(bytes.length);
    int mark =
        IntStream.range(end, bytes.length).filter(at -> bytes[at] == '_').findFirst().orElse(end);
    byte[] closing = (end < bytes.length ? "</VTKFile>" : "").getBytes(StandardCharsets.US_ASCII);
    this.root =
        parse(
            new SequenceInputStream(
                new ByteArrayInputStream(bytes, 0, end), new ByteArrayInputStream(closing)));
    this.arrays =
        new XmlArrays(
            root,
            bytes,
            mark + 1,
            new String(bytes, end, mark - end, StandardCharsets.US_ASCII).contains("raw"));
  }

  private static Element parse(InputStream in) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(in).getDocumentElement();
    } catch (SAXException | IOException | ParserConfigurationException malformed) {
      throw new InputException(
          (malformed instanceof SAXParseException placed
                  ? "at line " + placed.getLineNumber() + " "
                  : "")
              + "its XML is damaged ("
              + Words.printable(String.valueOf(malformed.getMessage()))
              + "); save it again",
          malformed);
    }
  }

  private static List<Element> children(Element parent, String tag) {
    NodeList found = parent.getElementsByTagName(tag);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }

  private static List<Element> arraysIn(Element piece, String section) {
    return children(piece, section).stream()
        .flatMap(found -> children(found, "DataArray").stream())
        .toList();
  }

  /** The files that a .pvtu lists. */
  List<String> sources() {
    return root.getAttribute("type").equals("PUnstructuredGrid")
        ? children(root, "Piece").stream().map(piece -> piece.getAttribute("Source")).toList()
        : List.of();
  }

  List<VtkPiece> pieces() {
    return children(root, "Piece").stream().map(this::piece).toList();
  }

  private VtkPiece piece(Element element) {
    VtkPiece piece = new VtkPiece();
    piece.early = !(Numerals.parse(root.getAttribute("version")) >= 2.1);
    arraysIn(element, "Points").forEach(array -> piece.points = arrays.read(array));
    switch (root.getAttribute("type")) {
      case "ImageData" -> image(element, piece);
      case "RectilinearGrid" ->
          arraysIn(element, "Coordinates").forEach(array -> piece.axes.add(arrays.read(array)));
      case "StructuredGrid" -> piece.connect(counts(element));
      case "UnstructuredGrid" -> {
        piece.connectivity = cells(element, "connectivity");
        piece.ends = cells(element, "offsets");
        piece.types = cells(element, "types");
      }
      default -> throw VtkFile.unknownKind(root.getAttribute("type"));
    }
    for (String section : List.of("CellData", "PointData")) {
      for (Element array : arraysIn(element, section)) {
        int components = (int) attribute(array, "NumberOfComponents", 1)[0];
        piece.add(
            array.getAttribute("Name"),
            new VtkPiece.Data(components, section.equals("PointData"), () -> arrays.read(array)));
      }
    }
    return piece;
  }

  private double[] cells(Element piece, String name) {
    return arraysIn(piece, "Cells").stream()
        .filter(array -> array.getAttribute("Name").equals(name))
        .findFirst()
        .map(arrays::read)
        .orElse(new double[0]);
  }

  private static double[] attribute(Element element, String name, double... otherwise) {
    return element.hasAttribute(name) ? XmlArrays.numbers(element.getAttribute(name)) : otherwise;
  }

  private static int[] counts(Element piece) {
    double[] extent = attribute(piece, "Extent");
    return VtkPiece.counts(
        IntStream.range(0, extent.length / 2)
            .mapToDouble(c -> extent[2 * c + 1] - extent[2 * c] + 1)
            .toArray());
  }

  private void image(Element element, VtkPiece piece) {
    Element image = children(root, "ImageData").get(0);
    double[] upright = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    if (Vectors.largest(Vectors.plus(upright, -1, attribute(image, "Direction", upright))) != 0) {
      throw new InputException("its image is turned; save it as a structured or unstructured grid");
    }
    double[] spacing = attribute(image, "Spacing", 1, 1, 1);
    double[] origin = attribute(image, "Origin", 0, 0, 0);
    double[] extent = attribute(element, "Extent");
    Arrays.setAll(origin, c -> origin[c] + extent[2 * c] * spacing[c]);
    piece.setLattice(counts(element), origin, spacing);
  }
}
