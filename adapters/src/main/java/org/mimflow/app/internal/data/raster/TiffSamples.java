package org.mimflow.app.internal.data.raster;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.io.enc.DecoderStream;
import com.twelvemonkeys.io.enc.PackBitsDecoder;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import javax.imageio.stream.ImageInputStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Grid;

/** Reads one band of a TIFF image, a strip or tile at a time. */
final class TiffSamples {
  static final String CURE =
      "save it again with: gdal_translate -ot Float32 -co COMPRESS=DEFLATE IN OUT";

  private static final int PLAIN = 1;
  private static final int LZW = 5;
  private static final int DEFLATE = 8;
  private static final int OLD_DEFLATE = 32946;
  private static final int PACK_BITS = 32773;
  private static final int SIGNED = 2;
  private static final int FLOATING = 3;
  private static final int DIFFERENCES = 2;
  private static final int BYTE_PLANES = 3;

  /** No compression that is read unpacks a byte into more. */
  private static final double MOST_RATIO = 4096;

  final int width;
  final int height;
  final int bands;

  private final ImageInputStream in;
  private final int blockWidth;
  private final int blockHeight;
  private final int bytes;
  private final int format;
  private final int compression;
  private final int predictor;

  /** The samples of a pixel that lie together. */
  private final int interleaved;

  private final double[] offsets;
  private final double[] lengths;

  TiffSamples(ImageInputStream in, TiffTags tags) {
    this.in = in;
    this.width = tags.integer(TIFF.TAG_IMAGE_WIDTH, 0);
    this.height = tags.integer(TIFF.TAG_IMAGE_HEIGHT, 0);
    this.bands = tags.integer(TIFF.TAG_SAMPLES_PER_PIXEL, 1);
    this.blockWidth = tags.integer(TIFF.TAG_TILE_WIDTH, width);
    this.blockHeight =
        tags.integer(
            TIFF.TAG_TILE_HEIGTH, Math.min(height, tags.integer(TIFF.TAG_ROWS_PER_STRIP, height)));
    this.format = tags.integer(TIFF.TAG_SAMPLE_FORMAT, 1);
    this.compression = tags.integer(TIFF.TAG_COMPRESSION, PLAIN);
    this.predictor =
        compression == PLAIN || compression == PACK_BITS ? 1 : tags.integer(TIFF.TAG_PREDICTOR, 1);
    this.interleaved = tags.integer(TIFF.TAG_PLANAR_CONFIGURATION, 1) == 1 ? bands : 1;
    boolean tiled = tags.numbers(TIFF.TAG_TILE_OFFSETS).length > 0;
    this.offsets = tags.numbers(tiled ? TIFF.TAG_TILE_OFFSETS : TIFF.TAG_STRIP_OFFSETS);
    this.lengths = tags.numbers(tiled ? TIFF.TAG_TILE_BYTE_COUNTS : TIFF.TAG_STRIP_BYTE_COUNTS);
    int bits = tags.integer(TIFF.TAG_BITS_PER_SAMPLE, 1);
    this.bytes = bits / 8;
    if (!List.of(8, 16, 32, 64).contains(bits)
        || format > FLOATING
        || (format == FLOATING && bits < 32)) {
      throw new InputException(
          "its samples, of " + bits + " bits, are of a kind that is not read; " + CURE);
    }
    if (!List.of(PLAIN, LZW, DEFLATE, OLD_DEFLATE, PACK_BITS).contains(compression)
        || predictor > BYTE_PLANES) {
      throw new InputException("its compression is not LZW, Deflate or PackBits; " + CURE);
    }
  }

  /** Refuses a size that the file cannot hold, before any memory is taken. */
  void requireWhole() throws IOException {
    double blocks =
        Math.ceil((double) width / blockWidth)
            * Math.ceil((double) height / blockHeight)
            * bands
            / interleaved;
    double each = (double) blockWidth * blockHeight * interleaved * bytes;
    if (IntStream.of(width, height, blockWidth, blockHeight, bands).anyMatch(size -> size < 1)
        || blocks != offsets.length
        || blocks != lengths.length
        || each > Math.min(Grid.MOST_CELLS, MOST_RATIO * in.length())) {
      throw new IOException("its sizes contradict each other");
    }
    for (int block = 0; block < offsets.length; block++) {
      if (offsets[block] + lengths[block] > in.length()) {
        throw new EOFException("it ends too early");
      }
    }
  }

  /** By rows from the top. A block that the file leaves out has the value {@code blank}. */
  void read(int band, double blank, double[] values) throws IOException {
    int rowBytes = blockWidth * interleaved * bytes;
    int block = interleaved == 1 ? band * (offsets.length / bands) : 0;
    for (long top = 0; top < height; top += blockHeight) {
      int rows = (int) Math.min(blockHeight, height - top);
      for (long left = 0; left < width; left += blockWidth, block++) {
        int columns = (int) Math.min(blockWidth, width - left);
        ByteBuffer data =
            lengths[block] == 0
                ? null
                : ByteBuffer.wrap(unpack(block, rows * rowBytes)).order(in.getByteOrder());
        for (int row = 0; row < rows; row++) {
          int start = (int) ((top + row) * width + left);
          if (data == null) {
            Arrays.fill(values, start, start + columns, blank);
          } else {
            readRow(data, row * rowBytes, band % interleaved, values, start, columns);
          }
        }
      }
    }
  }

  private byte[] unpack(int block, int length) throws IOException {
    byte[] packed = new byte[(int) lengths[block]];
    in.seek((long) offsets[block]);
    in.readFully(packed);
    byte[] data = compression == PLAIN ? packed : new byte[length];
    int given = compression == LZW ? Lzw.decode(packed, data) : packed.length;
    if (compression != PLAIN && compression != LZW) {
      InputStream source = new ByteArrayInputStream(packed);
      try (InputStream stream =
          compression == PACK_BITS
              ? new DecoderStream(source, new PackBitsDecoder())
              : new InflaterInputStream(source)) {
        given = stream.readNBytes(data, 0, length);
      }
    }
    if (given < length) {
      throw new EOFException("a strip or tile holds too few values");
    }
    return data;
  }

  private void readRow(ByteBuffer data, int at, int band, double[] values, int start, int columns) {
    int samples = blockWidth * interleaved;

    // Adobe's TIFF Technical Note 3: differences of bytes, with each sample's highest byte first.
    for (int i = at + interleaved; predictor == BYTE_PLANES && i < at + samples * bytes; i++) {
      data.put(i, (byte) (data.get(i) + data.get(i - interleaved)));
    }
    long bits = 0;
    for (int column = 0, sample = band; column < columns; column++, sample += interleaved) {
      if (predictor == BYTE_PLANES) {
        for (int plane = 0; plane < bytes; plane++) {
          bits = bits << 8 | (data.get(at + plane * samples + sample) & 0xff);
        }
      } else {
        bits = word(data, at + sample * bytes) + (predictor == DIFFERENCES ? bits : 0);
      }
      values[start + column] = value(bits);
    }
  }

  private long word(ByteBuffer data, int at) {
    return switch (bytes) {
      case 1 -> data.get(at);
      case 2 -> data.getShort(at);
      case 4 -> data.getInt(at);
      default -> data.getLong(at);
    };
  }

  /** Of the lowest bytes. */
  private double value(long bits) {
    if (format == FLOATING) {
      return bytes == 4 ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
    }
    int spare = 64 - 8 * bytes;
    return (double) (format == SIGNED ? bits << spare >> spare : bits << spare >>> spare);
  }
}
