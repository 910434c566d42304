package org.mimflow.app.internal.gis;

import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.DataBufferDouble;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.plugins.tiff.GeoTIFFTagSet;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.plugins.tiff.TIFFTag;
import javax.imageio.plugins.tiff.TIFFTagSet;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.raster.GeoTiff;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.picture.Canvas;
import org.mimflow.app.internal.picture.Layer;
import org.mimflow.app.internal.picture.View;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.run.Results;

/** A picture's colour as a map of doubles, in the inputs' coordinate system. NaN is no data. */
public final class GeoTiffFormat implements OutputFormat {
  private static final int PIXEL_IS_AREA = 1;
  private static final int CITATION_KEY = 3073;

  @Override
  public String extension() {
    return ".tif";
  }

  @Override
  public boolean usesPictures() {
    return true;
  }

  @Override
  public void check(Case source, Path file) {
    View.map(source.unrefined().mesh(), source.queries().picture(file));
  }

  @Override
  public void write(Results results, Path file) {
    PictureStyle style = results.source().queries().picture(file);
    View view = View.map(results.model().mesh, style);
    double[] values =
        Layer.of(results, style).raster(results, new Canvas(results.model(), view, style, true));
    AtomicFile.write(
        file, out -> Encoder.write(values, view, results.source().queries().crs(), out));
  }

  /** Only this class loads Java's imaging. */
  private static final class Encoder {
    private final TIFFDirectory tags =
        new TIFFDirectory(
            new TIFFTagSet[] {BaselineTIFFTagSet.getInstance(), GeoTIFFTagSet.getInstance()}, null);

    static void write(double[] values, View view, Crs crs, OutputStream out) throws IOException {
      ColorModel grey =
          new ComponentColorModel(
              ColorSpace.getInstance(ColorSpace.CS_GRAY),
              false,
              false,
              Transparency.OPAQUE,
              DataBuffer.TYPE_DOUBLE);
      WritableRaster raster =
          Raster.createWritableRaster(
              grey.createCompatibleSampleModel(view.width, view.height),
              new DataBufferDouble(values, values.length),
              null);
      Encoder encoder = new Encoder();
      encoder.place(view, crs.keys() != null ? crs.keys() : keys(crs));
      ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
      ImageWriteParam settings = writer.getDefaultWriteParam();
      settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
      settings.setCompressionType("ZLib");
      try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
        writer.setOutput(stream);
        writer.write(
            null,
            new IIOImage(
                new BufferedImage(grey, raster, false, null), null, encoder.tags.getAsMetadata()),
            settings);
      } finally {
        writer.dispose();
      }
    }

    private void place(View view, Crs.GeoKeys keys) {
      double[] corner = view.coordinates(0, 0);
      add(
          GeoTiff.PIXEL_SCALE,
          TIFFTag.TIFF_DOUBLE,
          3,
          new double[] {view.pixel(), view.pixel(), 0});
      add(
          GeoTiff.TIE_POINTS,
          TIFFTag.TIFF_DOUBLE,
          6,
          new double[] {0, 0, 0, corner[0], corner[1], 0});
      add(GeoTiff.NO_DATA, TIFFTag.TIFF_ASCII, 1, new String[] {"nan"});
      char[] directory = new char[keys.directory().length];
      for (int i = 0; i < directory.length; i++) {
        directory[i] =
            (char)
                (i % 4 == 3 && i > 3 && keys.directory()[i - 3] == GeoTiff.RASTER_KEY
                    ? PIXEL_IS_AREA
                    : keys.directory()[i]);
      }
      add(GeoTiff.KEY_DIRECTORY, TIFFTag.TIFF_SHORT, directory.length, directory);
      add(GeoTiff.KEY_NUMBERS, TIFFTag.TIFF_DOUBLE, keys.numbers().length, keys.numbers());
      add(
          GeoTiff.KEY_TEXTS,
          TIFFTag.TIFF_ASCII,
          keys.texts().isEmpty() ? 0 : 1,
          new String[] {keys.texts()});
    }

    private void add(int tag, int type, int count, Object data) {
      if (count > 0) {
        tags.addTIFFField(
            new TIFFField(new TIFFTag("tag" + tag, tag, 1 << type), type, count, data));
      }
    }
  }

  /** A system without a code goes in a citation, as ESRI writes it and GDAL reads it. */
  private static Crs.GeoKeys keys(Crs crs) {
    String text = crs.code() == 0 && crs.isKnown() ? "ESRI PE String = " + crs.text() + "|" : "";
    int[] directory =
        !crs.isKnown()
            ? new int[0]
            : new int[] {
              1,
              1,
              0,
              3,
              GeoTiff.MODEL_KEY,
              0,
              1,
              crs.code() == 0 ? GeoTiff.USER_DEFINED : crs.geographic() ? 2 : 1,
              GeoTiff.RASTER_KEY,
              0,
              1,
              PIXEL_IS_AREA,
              crs.code() == 0
                  ? CITATION_KEY
                  : crs.geographic() ? GeoTiff.GEOGRAPHIC_KEY : GeoTiff.PROJECTED_KEY,
              crs.code() == 0 ? GeoTiff.KEY_TEXTS : 0,
              Math.max(1, text.length()),
              crs.code()
            };
    return new Crs.GeoKeys(directory, new double[0], text);
  }
}
