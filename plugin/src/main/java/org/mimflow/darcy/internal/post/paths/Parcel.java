package org.mimflow.darcy.internal.post.paths;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Numbers, arrays and names as one array of doubles, which is all that ranks send. It is read in
 * the order in which it was written.
 */
final class Parcel {
  private final DoubleArrayList values = new DoubleArrayList();
  private int read;

  Parcel() {}

  Parcel(double[] received) {
    values.add(received);
  }

  Parcel put(double number) {
    values.add(number);
    return this;
  }

  Parcel putArray(double[] numbers) {
    values.add(numbers.length);
    values.add(numbers);
    return this;
  }

  Parcel putText(String text) {
    return putArray(text.codePoints().asDoubleStream().toArray());
  }

  <T> Parcel putList(List<T> items, Consumer<T> writer) {
    put(items.size());
    items.forEach(writer);
    return this;
  }

  double[] toArray() {
    return values.toArray();
  }

  boolean hasMore() {
    return read < values.size();
  }

  double number() {
    return values.get(read++);
  }

  int integer() {
    return (int) number();
  }

  double[] array() {
    int length = integer();
    read += length;
    return Arrays.copyOfRange(values.buffer, read - length, read);
  }

  String text() {
    int[] letters = Arrays.stream(array()).mapToInt(letter -> (int) letter).toArray();
    return new String(letters, 0, letters.length);
  }

  <T> List<T> list(Supplier<T> reader) {
    List<T> items = new ArrayList<>();
    for (int left = integer(); left > 0; left--) {
      items.add(reader.get());
    }
    return items;
  }
}
