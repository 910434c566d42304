package org.mimflow.app.internal.output;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.mimflow.InputException;

/**
 * Writes a file under a temporary name and renames it, so that a failure never leaves half of it.
 */
public final class AtomicFile {
  /** Writes the whole content. */
  @FunctionalInterface
  public interface Content {
    void write(OutputStream out) throws IOException;
  }

  private static final Set<Path> PENDING = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(AtomicFile::discardPending));
  }

  private AtomicFile() {}

  /** Deletes what was written and never renamed. */
  public static void discardPending() {
    PENDING.forEach(temporary -> temporary.toFile().delete());
  }

  /** Refuses, before any work is done, a name that could not be written or that is an input. */
  public static void check(Path file, List<Path> inputs) {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file) || folder == null) {
      throw new InputException("cannot write " + file + ": it is a folder; name a file");
    }
    if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new InputException(
          "cannot write "
              + file
              + ": the folder "
              + folder
              + (Files.isDirectory(folder) ? " is read-only" : " does not exist; create it first"));
    }
    try {
      for (Path input : inputs) {
        if (Files.exists(file) && Files.isSameFile(file, input)) {
          throw new InputException(
              "cannot write " + file + ": the case reads that file; choose another name");
        }
      }
    } catch (IOException failure) {
      throw unwritable(file, failure);
    }
  }

  public static void write(Path file, Content content) {
    commit(stage(file, content), file);
  }

  /** Writes the content beside the file, and returns its temporary name. */
  public static Path stage(Path file, Content content) {
    Path temporary =
        file.resolveSibling(
            ".mimflow-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
    PENDING.add(temporary);
    boolean written = false;
    try {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(temporary), 1 << 16)) {
        keepMode(temporary, file);
        content.write(out);
      }
      written = true;
      return temporary;
    } catch (IOException failure) {
      throw unwritable(file, failure);
    } finally {
      if (!written) {
        temporary.toFile().delete();
      }
    }
  }

  public static void commit(Path temporary, Path file) {
    try {
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      PENDING.remove(temporary);
    } catch (IOException failure) {
      throw unwritable(file, failure);
    }
  }

  /**
   * Gives a replacement the permissions, and as far as allowed the owners, of the file it replaces.
   */
  private static void keepMode(Path temporary, Path file) throws IOException {
    PosixFileAttributeView view =
        Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
    if (view == null || !Files.isRegularFile(file)) {
      return;
    }
    PosixFileAttributes old = Files.readAttributes(file, PosixFileAttributes.class);
    try {
      view.setGroup(old.group());
      view.setOwner(old.owner());
    } catch (IOException notAllowed) {
      // Only an administrator may give a file away.
    }
    view.setPermissions(old.permissions());
  }

  private static InputException unwritable(Path file, IOException failure) {
    return new InputException(
        "cannot write "
            + file
            + ": "
            + failure.getMessage()
            + "; check the folder's permissions and free space",
        failure);
  }
}
