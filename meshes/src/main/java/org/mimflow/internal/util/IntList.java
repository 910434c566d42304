package org.mimflow.internal.util;

import java.util.Arrays;
import org.mimflow.ResourceException;

/** A growing array of ints. */
public final class IntList {
  private int[] values = new int[16];
  private int size;

  public void add(int value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, grown(size));
    }
    values[size++] = value;
  }

  /** A length for so many more, which many small requests raise only a few times. */
  static int grown(int size, long more) {
    return Math.max(Memory.length((double) size + more, "the mesh file"), size + size / 2);
  }

  static int grown(int size) {
    if (size >= Integer.MAX_VALUE - 8) {
      throw new ResourceException("the input holds more than 2^31 numbers of one kind");
    }
    return (int) Math.min(2L * size, Integer.MAX_VALUE - 8);
  }

  /** Makes room for so many more. */
  public void reserve(long count) {
    if (size + count > values.length) {
      values = Arrays.copyOf(values, grown(size, count));
    }
  }

  public int get(int index) {
    return values[index];
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public int[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
