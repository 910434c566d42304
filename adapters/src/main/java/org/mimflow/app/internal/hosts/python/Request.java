package org.mimflow.app.internal.hosts.python;

import static java.util.Objects.requireNonNull;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/** A call from Python, which has checked the types of its arguments. */
record Request(Map<?, ?> arguments) {
  Object get(String key) {
    return requireNonNull(arguments.get(key), key);
  }

  String text(String key) {
    return (String) get(key);
  }

  /** One that is too large for an int becomes the largest, which every range then refuses. */
  int integer(String key) {
    return (int) ((Number) get(key)).doubleValue();
  }

  <T> List<T> list(String key, Class<T> type) {
    return ((List<?>) get(key)).stream().map(type::cast).toList();
  }

  Path path(String key) {
    try {
      return Path.of(text(key));
    } catch (InvalidPathException invalid) {
      throw new InputException(
          Words.quote(text(key)) + " cannot be the name of a file here; use a plainer name",
          invalid);
    }
  }
}
