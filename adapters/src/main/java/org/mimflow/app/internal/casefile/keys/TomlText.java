package org.mimflow.app.internal.casefile.keys;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** Writes a case's tables as TOML. */
public final class TomlText {
  private static final int LINE = 100;

  /** The tables of a case that stay on one line, and those whose own tables get the headings. */
  private static final List<String> INLINE = List.of("mesh", "units");

  private static final List<String> NESTED = List.of("fields", "series", "regions");

  private final StringBuilder text = new StringBuilder();

  private TomlText() {}

  /** A copy of a table as maps and lists, which may be changed. */
  public static Map<String, Object> copy(KeyTable table) {
    Map<String, Object> copy = new LinkedHashMap<>();
    table.keys().forEach(key -> copy.put(key, copy(requireNonNull(table.get(key)))));
    return copy;
  }

  private static Object copy(Object value) {
    return value instanceof KeyTable table
        ? copy(table)
        : value instanceof List<?> list ? list.stream().map(item -> copy(item)).toList() : value;
  }

  /** Tables and lists of tables at the top get headings. */
  public static String of(Map<String, Object> root) {
    TomlText toml = new TomlText();
    Predicate<String> headed =
        key ->
            !INLINE.contains(key)
                && (root.get(key) instanceof Map
                    || (root.get(key) instanceof List<?> list
                        && !list.isEmpty()
                        && list.stream().allMatch(Map.class::isInstance)));
    root.forEach(
        (key, value) -> {
          if (!headed.test(key)) {
            toml.line(key, value);
          }
        });
    root.forEach(
        (key, value) -> {
          if (headed.test(key) && value instanceof List<?> tables) {
            tables.forEach(table -> toml.table("[[" + key(key) + "]]", (Map<?, ?>) table));
          } else if (headed.test(key) && NESTED.contains(key)) {
            ((Map<?, ?>) value)
                .forEach(
                    (name, table) ->
                        toml.table("[" + key + "." + key(name) + "]", (Map<?, ?>) table));
          } else if (headed.test(key)) {
            toml.table("[" + key(key) + "]", (Map<?, ?>) value);
          }
        });
    return toml.text.toString();
  }

  private void table(String heading, Map<?, ?> table) {
    text.append('\n').append(heading).append('\n');
    table.forEach(this::line);
  }

  private void line(Object key, Object value) {
    text.append(key(key)).append(" = ");
    value(value);
    text.append('\n');
  }

  private static String key(Object key) {
    return key.toString().matches("[A-Za-z0-9_-]+") ? key.toString() : quoted(key);
  }

  private static String quoted(Object value) {
    StringBuilder quoted = new StringBuilder("\"");
    for (char c : value.toString().toCharArray()) {
      quoted.append(
          c == '"' || c == '\\'
              ? "\\" + c
              : Character.isISOControl(c) ? String.format(Locale.ROOT, "\\u%04x", (int) c) : c);
    }
    return quoted.append('"').toString();
  }

  private void value(Object value) {
    if (value instanceof Map<?, ?> table) {
      String separator = "{ ";
      for (Map.Entry<?, ?> entry : table.entrySet()) {
        text.append(separator).append(key(entry.getKey())).append(" = ");
        value(entry.getValue());
        separator = ", ";
      }
      text.append(table.isEmpty() ? "{}" : " }");
    } else if (value instanceof List<?> list) {
      text.append('[');
      for (int i = 0; i < list.size(); i++) {
        text.append(i == 0 ? "" : text.length() - text.lastIndexOf("\n") > LINE ? ",\n  " : ", ");
        value(list.get(i));
      }
      text.append(']');
    } else if (value instanceof Double number) {
      text.append(number.toString().replace('E', 'e'));
    } else {
      // A date is read from its text, so it may be one.
      text.append(value instanceof Long || value instanceof Boolean ? value : quoted(value));
    }
  }
}
