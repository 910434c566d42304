package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mimflow.internal.parallel.Communicator;

/**
 * Files that are written under temporary names, and appear only when every rank has written all of
 * its own.
 */
public final class Staged {
  private final Map<Path, Path> files = new LinkedHashMap<>();

  public void add(Path file, AtomicFile.Content content) {
    files.put(AtomicFile.stage(file, content), file);
  }

  /** Adds a file that lists the others. Rank 0 writes it. */
  void addIndex(Communicator communicator, Path file, AtomicFile.Content content) {
    if (communicator.rank() == 0) {
      add(file, content);
    }
  }

  public void commit(Communicator communicator) {
    communicator.any(true);
    files.forEach(AtomicFile::commit);
    communicator.any(true);
  }
}
