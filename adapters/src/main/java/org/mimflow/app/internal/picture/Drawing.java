package org.mimflow.app.internal.picture;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Graphics2D;
import java.awt.Image;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.batik.svggen.DefaultImageHandler;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.mimflow.InputException;
import org.mimflow.app.internal.output.AtomicFile;
import org.w3c.dom.Element;

/** A picture that can be drawn on any surface, and saved as PNG or SVG. */
public record Drawing(int width, int height, Consumer<Graphics2D> painter) {
  /** Gives a plain message where Java cannot draw. */
  public static void requireFonts(Path file) {
    System.setProperty("java.awt.headless", "true");
    try {
      new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics().getFontMetrics();
    } catch (LinkageError | InternalError | RuntimeException missing) {
      throw new InputException(
          "cannot draw "
              + file
              + ": Java finds no fonts; install some (Debian: apt install fontconfig fonts-dejavu-core libharfbuzz0b)",
          missing);
    }
    ImageIO.setUseCache(false);
  }

  /** As SVG if the name ends so. */
  public static void save(Path file, Supplier<Drawing> maker) {
    requireFonts(file);
    Drawing drawing = maker.get();
    AtomicFile.write(
        file,
        file.toString().toLowerCase(Locale.ROOT).endsWith(".svg")
            ? drawing::writeSvg
            : drawing::writePng);
  }

  void paint(Graphics2D pen) {
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, width, height);
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    painter.accept(pen);
  }

  private void writePng(OutputStream out) throws IOException {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    paint(image.createGraphics());
    ImageIO.write(image, "png", out);
  }

  public void writeSvg(OutputStream out) throws IOException {
    Svg.write(this, out);
  }

  /** Lines and text stay so, and images are embedded. Only this class loads Batik. */
  private static final class Svg extends DefaultImageHandler {
    static void write(Drawing drawing, OutputStream out) throws IOException {
      SVGGeneratorContext context;
      try {
        context =
            SVGGeneratorContext.createDefault(
                DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .getDOMImplementation()
                    .createDocument(SVG_NAMESPACE_URI, "svg", null));
      } catch (ParserConfigurationException impossible) {
        throw new IllegalStateException(impossible);
      }
      context.setComment(null);
      context.setPrecision(2);
      context.setImageHandler(new Svg());
      SVGGraphics2D pen = new SVGGraphics2D(context, false);
      pen.setSVGCanvasSize(new Dimension(drawing.width, drawing.height));
      drawing.paint(pen);
      Element root = pen.getRoot();
      root.setAttribute("viewBox", "0 0 " + drawing.width + " " + drawing.height);
      try {
        // Batik's own writer names a DTD, which XML readers would try to download.
        TransformerFactory.newDefaultInstance()
            .newTransformer()
            .transform(new DOMSource(root), new StreamResult(out));
      } catch (TransformerException failure) {
        throw new IOException(failure.getMessage(), failure);
      }
    }

    @Override
    protected void handleHREF(Image image, Element element, SVGGeneratorContext context) {
      ByteArrayOutputStream png = new ByteArrayOutputStream();
      try {
        ImageIO.write((BufferedImage) image, "png", png);
      } catch (IOException impossible) {
        throw new UncheckedIOException(impossible);
      }
      element.setAttributeNS(
          XLINK_NAMESPACE_URI,
          "xlink:href",
          "data:image/png;base64," + Base64.getEncoder().encodeToString(png.toByteArray()));
    }
  }
}
