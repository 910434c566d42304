package org.mimflow.internal.util;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;

/** Opens and decodes users' files. */
public final class InputFiles {
  /** What to do about a file that does not fit in memory. */
  public static final String CURE =
      "check its size once unpacked, cut it down to what the model needs, or give Java more memory";

  private static final int BUFFER = 1 << 16;

  /** The content of a gzip file. */
  static final class Unpacked extends BufferedInputStream {
    Unpacked(InputStream packed) throws IOException {
      super(new GZIPInputStream(packed, BUFFER), BUFFER);
    }
  }

  private InputFiles() {}

  /**
   * The file's bytes: unpacked if it is gzip, as UTF-8 if it is UTF-16, with no byte-order mark.
   */
  public static InputStream open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InputException(file + " is a folder; name a file in it");
    }
    InputStream in = new BufferedInputStream(Files.newInputStream(file), BUFFER);
    try {
      byte[] head = peek(in);
      if (head[0] == 0x1f && head[1] == (byte) 0x8b) {
        in = new Unpacked(in);
        head = peek(in);
      }
      if (head[0] == (byte) 0xef && head[1] == (byte) 0xbb && head[2] == (byte) 0xbf) {
        in.skipNBytes(3);
      }
      Charset wide = wideCharset(head);
      if (wide == null) {
        return in;
      }
      String text = new String(in.readAllBytes(), wide);
      in.close();
      return new java.io.ByteArrayInputStream(
          text.substring(text.startsWith("\uFEFF") ? 1 : 0).getBytes(StandardCharsets.UTF_8));
    } catch (IOException failure) {
      in.close();
      throw failure;
    }
  }

  private static byte[] peek(InputStream in) throws IOException {
    byte[] head = {' ', ' ', ' ', ' '};
    in.mark(head.length);
    in.readNBytes(head, 0, head.length);
    in.reset();
    return head;
  }

  /** Unmarked UTF-16 shows as a zero beside the first character. */
  private static @Nullable Charset wideCharset(byte[] head) {
    if ((head[0] == (byte) 0xff && head[1] == (byte) 0xfe) || (head[0] != 0 && head[1] == 0)) {
      return head[2] == 0 && head[3] == 0 ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
    }
    if ((head[0] == (byte) 0xfe && head[1] == (byte) 0xff) || (head[0] == 0 && head[1] != 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }

  /** UTF-8 where the bytes are that, and else Windows-1252. */
  public static String decode(byte[] bytes) {
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUnicode) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  /** A whole text file with Unix line ends. */
  public static String readText(Path file, int mostBytes) {
    return Memory.during("reading " + file, CURE, () -> readAll(file, mostBytes));
  }

  private static String readAll(Path file, int mostBytes) {
    try (InputStream in = open(file)) {
      byte[] bytes = in.readNBytes(mostBytes);
      if (in.read() >= 0) {
        throw new InputException(
            file
                + " is larger than the "
                + (mostBytes >> 20)
                + " MB allowed; is it the right file?");
      }
      return decode(bytes).replace("\r\n", "\n").replace('\r', '\n');
    } catch (IOException failure) {
      throw unreadable(file, failure);
    }
  }

  public static InputException unreadable(Path file, IOException failure) {
    String why =
        failure instanceof NoSuchFileException
            ? "there is no such file; check the path"
            : failure instanceof AccessDeniedException
                ? "permission is denied"
                : failure.getMessage()
                    + "; the file may be cut short or damaged, so save or copy it again";
    return new InputException("cannot read " + file + ": " + why, failure);
  }
}
