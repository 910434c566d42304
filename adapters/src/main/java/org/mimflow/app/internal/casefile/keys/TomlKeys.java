package org.mimflow.app.internal.casefile.keys;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** A table of a TOML file, in which a place is a line. */
public record TomlKeys(TomlTable table, int line) implements KeyTable {
  @Override
  public List<String> keys() {
    return List.copyOf(table.keySet());
  }

  @Override
  public @Nullable Object get(String key) {
    Object value = table.get(List.of(key));
    return value == null ? null : unwrap(value, lineOf(key));
  }

  @Override
  public String place(String key) {
    return Integer.toString(lineOf(key));
  }

  private int lineOf(String key) {
    TomlPosition position = table.inputPositionOf(List.of(key));
    return position == null ? line : position.line();
  }

  private static Object unwrap(Object value, int line) {
    if (value instanceof TomlArray array) {
      List<Object> items = new ArrayList<>();
      for (int i = 0; i < array.size(); i++) {
        items.add(unwrap(array.get(i), array.inputPositionOf(i).line()));
      }
      return items;
    }
    return value instanceof TomlTable inner ? new TomlKeys(inner, line) : value;
  }

  @Override
  public String toString() {
    return "a table";
  }
}
