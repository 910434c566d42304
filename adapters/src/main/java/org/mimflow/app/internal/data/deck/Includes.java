package org.mimflow.app.internal.data.deck;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;

/** Finds the files that a deck includes. */
final class Includes {
  private static final int MOST_FILES = 10_000;
  private static final int MOST_NESTING = 50;

  final List<Path> files = new ArrayList<>();

  /** What PATHS calls each folder. */
  final Map<String, String> aliases = new HashMap<>();

  private final Deque<Path> open = new ArrayDeque<>();

  /** Reads a file, unless it is being read already. */
  void enter(Path file, String place, Runnable reading) {
    Path real;
    try {
      real = file.toRealPath();
    } catch (IOException failure) {
      throw new InputException(
          (open.isEmpty() ? "" : place + ": ") + InputFiles.unreadable(file, failure).getMessage(),
          failure);
    }
    if (open.contains(real)) {
      throw new InputException(
          place
              + ": this INCLUDE is circular, since "
              + file
              + " is already being read; remove it");
    }
    if (files.size() == MOST_FILES || open.size() == MOST_NESTING) {
      throw new InputException(
          place
              + ": a deck may INCLUDE "
              + MOST_FILES
              + " files, nested "
              + MOST_NESTING
              + " deep; join some");
    }
    files.add(file);
    open.push(real);
    reading.run();
    open.pop();
  }

  /** Relative to the deck, or else to the including file. Decks from Windows ignore case. */
  Path find(String written, Path from, String place) {
    String name = written.replace('\\', '/');
    Matcher alias = Pattern.compile("\\$(\\w+)").matcher(name);
    if (alias.lookingAt()) {
      name =
          aliases.getOrDefault(alias.group(1), alias.group()).replace('\\', '/')
              + name.substring(alias.end());
    }
    try {
      List<Path> tries = List.of(files.get(0).resolveSibling(name), from.resolveSibling(name));
      return Stream.concat(tries.stream(), tries.stream().map(Includes::inAnyCase))
          .filter(Files::exists)
          .findFirst()
          .orElse(tries.get(0));
    } catch (InvalidPathException invalid) {
      throw new InputException(
          place + ": " + Words.quote(name) + " cannot be the name of a file here", invalid);
    }
  }

  private static Path inAnyCase(Path file) {
    Path parent = file.toAbsolutePath().getParent();
    if (parent == null || Files.exists(file)) {
      return file;
    }
    Path folder = inAnyCase(parent);
    String[] names = folder.toFile().list();
    return Arrays.stream(names == null ? new String[0] : names)
        .filter(String.valueOf(file.getFileName())::equalsIgnoreCase)
        .sorted()
        .map(folder::resolve)
        .findFirst()
        .orElse(file);
  }
}
