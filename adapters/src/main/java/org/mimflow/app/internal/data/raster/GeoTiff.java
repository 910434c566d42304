package org.mimflow.app.internal.data.raster;

import com.twelvemonkeys.imageio.metadata.CompoundDirectory;
import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.imageio.metadata.tiff.TIFFReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.app.internal.data.grid.NoData;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;

/** A band of a GeoTIFF (OGC 19-008r4), with GDAL's tags for no data, scale and offset. */
public record GeoTiff(GridData data, Crs crs) {
  public static final int PIXEL_SCALE = 33550;
  public static final int TIE_POINTS = 33922;
  public static final int KEY_DIRECTORY = 34735;
  public static final int KEY_NUMBERS = 34736;
  public static final int KEY_TEXTS = 34737;
  public static final int NO_DATA = 42113;
  public static final int MODEL_KEY = 1024;
  public static final int RASTER_KEY = 1025;
  public static final int GEOGRAPHIC_KEY = 2048;
  public static final int PROJECTED_KEY = 3072;
  public static final int USER_DEFINED = 32767;

  private static final int TRANSFORMATION = 34264;
  private static final int METADATA = 42112;
  private static final int PIXEL_IS_POINT = 2;
  private static final int GEOGRAPHIC_MODEL = 2;
  private static final int MASK = 4;

  /** The band is a number from 1, and may be left out if there is only one. */
  public static GeoTiff read(Path file, @Nullable String band) {
    try (ImageInputStream in = new FileImageInputStream(file.toFile())) {
      CompoundDirectory images = (CompoundDirectory) new TIFFReader().read(in);
      for (int i = 0; i < images.directoryCount(); i++) {
        if ((new TiffTags(images.getDirectory(i)).integer(TIFF.TAG_SUBFILE_TYPE, 0) & MASK) != 0) {
          throw new InputException(
              "it marks missing data by a mask; give them a value with: gdalwarp -dstnodata -9999 IN OUT");
        }
      }
      return read(file, in, new TiffTags(images.getDirectory(0)), band);
    } catch (InputException refused) {
      throw new InputException(file + ": " + refused.getMessage(), refused);
    } catch (ResourceException tooLarge) {
      throw tooLarge;
    } catch (IOException failure) {
      throw InputFiles.unreadable(
          file,
          failure.getMessage() == null ? new IOException("it ends too early", failure) : failure);
    } catch (RuntimeException malformed) {
      // The library's tags have whatever type the file claims.
      throw InputFiles.unreadable(file, new IOException("its TIFF tags make no sense", malformed));
    }
  }

  private static GeoTiff read(Path file, ImageInputStream in, TiffTags tags, @Nullable String name)
      throws IOException {
    TiffSamples samples = new TiffSamples(in, tags);
    int band =
        name == null
            ? (samples.bands == 1 ? 0 : -1)
            : name.matches("\\d{1,5}") ? Integer.parseInt(name) - 1 : -1;
    if (band < 0 || band >= samples.bands) {
      throw new InputException(
          "it has "
              + Words.count(samples.bands, "band")
              + "; give the number of one, from 1, as 'name'");
    }
    samples.requireWhole();
    double[] map = transform(file, tags);
    if (map[1] != 0 || map[2] != 0) {
      throw new InputException("its rows do not run along x; turn it with: gdalwarp IN OUT");
    }
    Grid grid =
        new Grid(
            List.of(
                GridAxis.even(map[4], map[0], samples.width),
                GridAxis.even(map[5], map[3], samples.height)));
    String marker = tags.text(NO_DATA).strip();
    double gap = Numerals.parse(marker);
    double scale = item(tags, "scale", band, 1);
    double offset = item(tags, "offset", band, 0);
    double[] values = grid.newValues(file);
    samples.read(band, marker.isEmpty() ? 0 : gap, values);
    for (int i = 0; i < values.length; i++) {
      values[i] =
          NoData.matches(values[i], gap) || Double.isInfinite(values[i])
              ? Double.NaN
              : offset + scale * values[i];
    }
    return new GeoTiff(new GridData(grid, values), crs(file, tags));
  }

  /** In a world file's order: x and y by column, x and y by row, and the first pixel's corner. */
  private static double[] transform(Path file, TiffTags tags) {
    double[] matrix = tags.numbers(TRANSFORMATION);
    double[] scale = tags.numbers(PIXEL_SCALE);
    double[] tie = tags.numbers(TIE_POINTS);
    boolean centred = key(tags, RASTER_KEY) == PIXEL_IS_POINT;
    double[] map;
    if (scale.length >= 2 && tie.length >= 6) {
      map =
          new double[] {
            scale[0], 0, 0, -scale[1], tie[3] - tie[0] * scale[0], tie[4] + tie[1] * scale[1]
          };
    } else if (matrix.length == 16) {
      map = new double[] {matrix[0], matrix[4], matrix[1], matrix[5], matrix[3], matrix[7]};
    } else {
      String world =
          Crs.sidecar(file, "tfw").map(found -> InputFiles.readText(found, 1 << 20)).orElse("");
      map =
          Arrays.stream(world.strip().replace(',', '.').split("\\s+", -1))
              .mapToDouble(Numerals::parse)
              .toArray();
      centred = true;
    }
    if (map.length != 6 || !Arrays.stream(map).allMatch(Double::isFinite)) {
      throw new InputException(
          "it does not say where it lies; place it with: gdal_translate -a_ullr LEFT TOP RIGHT BOTTOM IN OUT");
    }
    map[4] -= centred ? map[0] / 2 : 0;
    map[5] -= centred ? map[3] / 2 : 0;
    return map;
  }

  /** A key whose value stands in the directory itself, or 0. */
  private static int key(TiffTags tags, int key) {
    double[] directory = tags.numbers(KEY_DIRECTORY);
    for (int at = 4; at + 3 < directory.length; at += 4) {
      if (directory[at] == key && directory[at + 1] == 0) {
        return (int) directory[at + 3];
      }
    }
    return 0;
  }

  private static Crs crs(Path file, TiffTags tags) {
    if (key(tags, MODEL_KEY) == 0) {
      return Crs.beside(file);
    }
    boolean geographic = key(tags, MODEL_KEY) == GEOGRAPHIC_MODEL;
    int code = key(tags, geographic ? GEOGRAPHIC_KEY : PROJECTED_KEY);
    int[] directory =
        Arrays.stream(tags.numbers(KEY_DIRECTORY)).mapToInt(entry -> (int) entry).toArray();
    return new Crs(
        code == USER_DEFINED ? 0 : code,
        geographic,
        "",
        new Crs.GeoKeys(directory, tags.numbers(KEY_NUMBERS), tags.text(KEY_TEXTS)));
  }

  private static double item(TiffTags tags, String role, int band, double otherwise) {
    Matcher item =
        Pattern.compile("sample=\"" + band + "\" role=\"" + role + "\">([^<]*)<")
            .matcher(tags.text(METADATA));
    return item.find() ? Double.parseDouble(item.group(1)) : otherwise;
  }
}
