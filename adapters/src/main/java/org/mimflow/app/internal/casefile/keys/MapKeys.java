package org.mimflow.app.internal.casefile.keys;

import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/** A copy of a program's maps, lists and arrays, in which a place is a path of keys. */
public record MapKeys(Map<String, Object> values, String path) implements KeyTable {
  /** Stands for the file in messages. */
  public static final String NAME = "case";

  /** Only a map or list that holds itself nests this deep. */
  private static final int MOST_NESTING = 32;

  public static MapKeys of(Map<?, ?> map) {
    return (MapKeys) copy(map, "", 0);
  }

  @Override
  public List<String> keys() {
    return List.copyOf(values.keySet());
  }

  @Override
  public @Nullable Object get(String key) {
    return values.get(key);
  }

  @Override
  public String place(String key) {
    String place = values.containsKey(key) || path.isEmpty() ? join(path, key) : path;
    return " " + (place.isEmpty() ? "top level" : place);
  }

  private static String join(String path, String key) {
    return (path.isEmpty() ? "" : path + ".") + Words.printable(key);
  }

  private static Object copy(@Nullable Object value, String path, int depth) {
    if (depth > MOST_NESTING) {
      throw error(path, "this nests too deeply; look for a table or list that holds itself");
    }
    if (value instanceof Map<?, ?> map) {
      Map<String, Object> values = new LinkedHashMap<>();
      map.forEach(
          (key, item) -> {
            if (item != null) {
              String name = String.valueOf(key);
              values.put(name, copy(item, join(path, name), depth + 1));
            }
          });
      return new MapKeys(values, path);
    }
    if (value instanceof double[] numbers) {
      return new Doubles(numbers.clone());
    }
    if (value instanceof Collection<?> collection) {
      List<Object> items = new ArrayList<>();
      for (Object item : collection) {
        items.add(copy(item, path + "[" + items.size() + "]", depth + 1));
      }
      return items;
    }
    if (value != null && value.getClass().isArray()) {
      return copy(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList(),
          path,
          depth);
    }
    return scalar(value, path);
  }

  private static Object scalar(@Nullable Object value, String path) {
    if (value instanceof Long || value instanceof Integer || value instanceof Short) {
      return ((Number) value).longValue();
    }
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    if (value instanceof CharSequence || value instanceof Path) {
      return value.toString();
    }
    if (value instanceof Boolean) {
      return value;
    }
    throw error(
        path,
        (value == null ? "an empty item" : "a " + value.getClass().getSimpleName())
            + " cannot be part of a case; give a number, a formula as text, a list or a table");
  }

  private static InputException error(String path, String problem) {
    return new InputException(NAME + ": " + path + ": " + problem);
  }

  @Override
  public String toString() {
    return "a table";
  }

  /** A field's values stay unboxed. */
  private static final class Doubles extends AbstractList<Double> {
    private final double[] numbers;

    Doubles(double[] numbers) {
      this.numbers = numbers;
    }

    @Override
    public Double get(int index) {
      return numbers[index];
    }

    @Override
    public int size() {
      return numbers.length;
    }
  }
}
