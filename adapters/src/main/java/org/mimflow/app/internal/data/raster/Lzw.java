package org.mimflow.app.internal.data.raster;

/** The LZW code of TIFF 6.0, section 13. The libraries keep theirs behind their image readers. */
final class Lzw {
  private static final int CLEAR = 256;
  private static final int END = 257;
  private static final int WIDEST = 12;

  private Lzw() {}

  /** Fills as much of the output as the input gives, and returns that length. */
  static int decode(byte[] in, byte[] out) {
    // Each string of the table already stands in the output.
    int[] starts = new int[1 << WIDEST];
    int[] lengths = new int[1 << WIDEST];
    int next = END + 1;
    int written = 0;
    int previous = 0;
    for (int read = 0, bits = 0, held = 0; written < out.length; ) {
      // Codes widen one entry early.
      int width = Math.min(WIDEST, 32 - Integer.numberOfLeadingZeros(next + 1));
      for (; held < width && read < in.length; held += 8) {
        bits = bits << 8 | (in[read++] & 0xff);
      }
      held -= width;
      int code = held < 0 ? END : bits >>> held & ((1 << width) - 1);
      if (code == CLEAR) {
        next = END + 1;
        previous = 0;
        continue;
      }
      if (previous > 0 && next < starts.length) {
        starts[next] = written - previous;
        lengths[next++] = previous + 1;
      }
      if (code == END || code >= next) {
        break;
      }
      previous = code < CLEAR ? 1 : Math.min(lengths[code], out.length - written);
      for (int i = 0; i < previous; i++) {
        out[written++] = code < CLEAR ? (byte) code : out[starts[code] + i];
      }
    }
    return written;
  }
}
