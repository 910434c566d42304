package org.mimflow.app.internal.data.vtk;

import com.carrotsearch.hppc.DoubleArrayList;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.StringTokenizer;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/** Decodes the DataArray elements of one of VTK's XML files. */
final class XmlArrays {
  /** Deflate packs at most so many bytes into one. */
  private static final double MOST_RATIO = 1032;

  private final byte[] file;

  /** Where the appended data start. */
  private final int appended;

  private final boolean raw;
  private final ByteOrder order;
  private final NumberType header;
  private final boolean compressed;

  XmlArrays(Element root, byte[] file, int appended, boolean raw) {
    this.file = file;
    this.appended = appended;
    this.raw = raw;
    this.order =
        root.getAttribute("byte_order").equals("BigEndian")
            ? ByteOrder.BIG_ENDIAN
            : ByteOrder.LITTLE_ENDIAN;
    this.header =
        root.getAttribute("header_type").equals("UInt64") ? NumberType.UINT64 : NumberType.UINT32;
    this.compressed = root.hasAttribute("compressor");
    if (compressed && !root.getAttribute("compressor").contains("ZLib")) {
      throw new InputException("its compressor is not read; save it with ZLib, or with none");
    }
  }

  static double[] numbers(String text) {
    DoubleArrayList numbers = new DoubleArrayList();
    for (StringTokenizer words = new StringTokenizer(text); words.hasMoreTokens(); ) {
      numbers.add(NumberType.parse(words.nextToken()));
    }
    return numbers.toArray();
  }

  double[] read(Element array) {
    StringBuilder text = new StringBuilder();
    for (Node child = array.getFirstChild(); child != null; child = child.getNextSibling()) {
      text.append(child instanceof Text own ? own.getData() : "");
    }
    String format = array.getAttribute("format");
    if (format.equals("ascii")) {
      return numbers(text.toString());
    }
    Bytes source =
        format.equals("appended")
            ? new Bytes(
                file, appended + Integer.parseInt(array.getAttribute("offset").strip()), raw)
            : new Bytes(text.toString().getBytes(StandardCharsets.ISO_8859_1), 0, false);
    byte[] bytes = compressed ? inflate(source) : source.take(sizes(source, 1)[0]);
    NumberType type = NumberType.named(array.getAttribute("type"));
    return type.read(ByteBuffer.wrap(bytes).order(order), bytes.length / type.bytes);
  }

  private double[] sizes(Bytes source, double count) {
    return header.read(
        ByteBuffer.wrap(source.take(count * header.bytes)).order(order), (int) count);
  }

  /** The header has the count of blocks, their size, the last one's, and each one's packed size. */
  private byte[] inflate(Bytes source) {
    double[] head = sizes(source, 3);
    double[] packed = sizes(source, head[0]);
    double total = head[0] * head[1] - (head[2] == 0 ? 0 : head[1] - head[2]);
    if (total < 0 || total > Math.min(VtkFile.MOST_BYTES, MOST_RATIO * file.length)) {
      throw new InputException(
          "an array unpacks to "
              + Words.number(total)
              + " bytes, which is too many; save a smaller file");
    }
    byte[] bytes = new byte[(int) total];
    int filled = 0;
    for (double size : packed) {
      try (InputStream block =
          new InflaterInputStream(new ByteArrayInputStream(source.take(size)))) {
        filled += block.readNBytes(bytes, filled, bytes.length - filled);
      } catch (IOException damaged) {
        throw new UncheckedIOException(damaged);
      }
    }
    return filled == bytes.length ? bytes : Arrays.copyOf(bytes, filled);
  }

  /** Raw bytes, or base64 with padding anywhere: VTK encodes a header and its data apart. */
  private static final class Bytes {
    private static final String DIGITS =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private static final int[] VALUES = IntStream.range(0, 256).map(DIGITS::indexOf).toArray();

    private final byte[] in;
    private final boolean raw;
    private int at;
    private int bits;
    private int held;

    Bytes(byte[] in, int at, boolean raw) {
      this.in = in;
      this.at = at;
      this.raw = raw;
    }

    byte[] take(double count) {
      if (!(count >= 0 && count <= in.length - at)) {
        throw new InputException(
            "an array ends too early; the file was cut short, so save or copy it again");
      }
      byte[] out = new byte[(int) count];
      for (int i = 0; i < out.length; i++) {
        out[i] = raw ? in[at++] : decoded();
      }
      return out;
    }

    private byte decoded() {
      while (held < 8) {
        int letter = in[at++] & 0xff;
        if (VALUES[letter] >= 0) {
          bits = bits << 6 | VALUES[letter];
          held += 6;
        } else if (letter == '=') {
          held = 0;
        } else if (letter > ' ') {
          throw new InputException("an array is not base64; the file is damaged, so save it again");
        }
      }
      held -= 8;
      return (byte) (bits >> held);
    }
  }
}
