package org.mimflow.app.internal.output;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.function.Supplier;
import org.apache.commons.text.StringEscapeUtils;
import org.mimflow.internal.parallel.Parallel;

/** Writes VTK's XML files, with arrays as base64 that is streamed piece by piece. */
final class VtkXml {
  /** Puts the values of one item, such as a cell. One thread uses one. */
  @FunctionalInterface
  interface Item {
    void put(int index, ByteBuffer buffer);
  }

  private static final int PIECE_BYTES = 1 << 18;
  private static final int PIECES = 32;

  private final OutputStream out;

  /** meshio reads no version after 1.0. The version fixes a node order: see {@link VtkCells}. */
  VtkXml(OutputStream out, String type) throws IOException {
    this.out = out;
    line("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    line(
        "<VTKFile type=\""
            + type
            + "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">");
  }

  static String attribute(String text) {
    return '"' + StringEscapeUtils.escapeXml10(text) + '"';
  }

  void line(String text) throws IOException {
    out.write((text + "\n").getBytes(StandardCharsets.UTF_8));
  }

  /** An array in which each item has the same number of bytes. */
  void array(
      String type, String name, int components, int items, int bytesPerItem, Supplier<Item> writers)
      throws IOException {
    line(
        "<DataArray type=\""
            + type
            + "\" Name="
            + attribute(name)
            // meshio would make a column of a scalar that states its one component.
            + (components == 1 ? "" : " NumberOfComponents=\"" + components + "\"")
            + " format=\"binary\">");
    try (OutputStream encoded = Base64.getEncoder().wrap(new KeptOpen(out))) {
      byte[] header = new byte[8];
      buffer(header).putLong((long) items * bytesPerItem);
      encoded.write(header);
      int grain = 1 + PIECE_BYTES / bytesPerItem;
      for (int first = 0; first < items; first += grain * PIECES) {
        int offset = first;
        byte[][] pieces = new byte[PIECES][0];
        Parallel.forRangeWith(
            Math.min(grain * PIECES, items - first),
            grain,
            () -> {
              Item item = writers.get();
              return (from, to) -> {
                pieces[from / grain] = new byte[(to - from) * bytesPerItem];
                ByteBuffer buffer = buffer(pieces[from / grain]);
                for (int index = from; index < to; index++) {
                  item.put(offset + index, buffer);
                }
              };
            });
        for (byte[] piece : pieces) {
          encoded.write(piece);
        }
      }
    }
    line("\n</DataArray>");
  }

  private static ByteBuffer buffer(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static final class KeptOpen extends FilterOutputStream {
    KeptOpen(OutputStream out) {
      super(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
    }

    @Override
    public void close() {}
  }
}
