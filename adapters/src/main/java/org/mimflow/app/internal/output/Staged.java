package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mimflow.solver.internal.Team;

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
  void addIndex(Team team, Path file, AtomicFile.Content content) {
    if (team.rank() == 0) {
      add(file, content);
    }
  }

  public void commit(Team team) {
    team.any(true);
    files.forEach(AtomicFile::commit);
    team.any(true);
  }
}
