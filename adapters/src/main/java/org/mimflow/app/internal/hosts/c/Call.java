package org.mimflow.app.internal.hosts.c;

import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.mimflow.InputException;
import org.mimflow.element.Form;
import org.mimflow.internal.util.Words;

/** A C function's arguments: its integers and its arrays, each in the order of its declaration. */
record Call(IntPointer integers, PointerPointer<?> arrays) {
  /** In the order of mimflow_form. */
  private static final List<Form> FORMS =
      List.of(Form.POINT, Form.EDGE, Form.FLUX, Form.VOLUME, Form.PRESSURE);

  int integer(int index) {
    return integers.get(index);
  }

  int integer(int index, String name, int least, int most) {
    if (integer(index) < least || integer(index) > most) {
      throw new InputException(
          name + " must be from " + least + " to " + most + ", not " + integer(index));
    }
    return integer(index);
  }

  int count(int index) {
    return integer(index, "the count", 0, Integer.MAX_VALUE);
  }

  Form form(int index) {
    return FORMS.get(integer(index, "the form", 0, FORMS.size() - 1));
  }

  boolean has(int array) {
    return arrays.get(array) != null;
  }

  private Pointer input(int array) {
    if (!has(array)) {
      throw new InputException("an input of this function is NULL");
    }
    return arrays.get(array);
  }

  String text(int array) {
    return new BytePointer(input(array)).getString(StandardCharsets.UTF_8);
  }

  Path path(int array) {
    try {
      return Path.of(text(array));
    } catch (InvalidPathException invalid) {
      throw new InputException(
          Words.quote(text(array)) + " cannot be the name of a file here; use a UTF-8 locale",
          invalid);
    }
  }

  /** One of an array's consecutive blocks. */
  double[] read(int array, long block, int length) {
    double[] values = new double[length];
    new DoublePointer(input(array)).position(block * length).get(values);
    return values;
  }

  /** An output that is NULL is not wanted. */
  void write(int array, long block, double... values) {
    if (has(array)) {
      new DoublePointer(arrays.get(array)).position(block * values.length).put(values);
    }
  }

  void writeIntegers(int array, long block, int... values) {
    if (has(array)) {
      new IntPointer(arrays.get(array)).position(block * values.length).put(values);
    }
  }

  /** Writes as much as fits, and returns the bytes that all would take. */
  int writeText(int array, String text, int capacity) {
    return copy(text, new BytePointer(arrays.get(array)), has(array) ? capacity : 0);
  }

  static int copy(String text, BytePointer target, int capacity) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    if (capacity > 0) {
      int length = Math.min(bytes.length, capacity - 1);
      // A cut must not fall within a character.
      while (length < bytes.length && (bytes[length] & 0xC0) == 0x80) {
        length--;
      }
      target.put(Arrays.copyOf(Arrays.copyOf(bytes, length), length + 1));
    }
    return bytes.length + 1;
  }
}
