package org.mimflow.app.internal.casefile.keys;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys and values behind an {@link Entry}, from TOML or from a program. */
public interface KeyTable {
  List<String> keys();

  /** A String, Long, Double, Boolean, KeyTable or List of these; null if the key is absent. */
  @Nullable Object get(String key);

  /** What follows the case's name and a colon in a message. An absent key has the table's place. */
  String place(String key);
}
