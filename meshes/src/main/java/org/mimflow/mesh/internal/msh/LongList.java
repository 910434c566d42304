package org.mimflow.mesh.internal.msh;

import java.util.Arrays;
import org.mimflow.internal.Memory;

/** A growing array of tags. */
final class LongList {
  private long[] values = new long[16];
  private int size;

  void add(long value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, Memory.length(2.0 * size, "the mesh file"));
    }
    values[size++] = value;
  }

  long get(int index) {
    return values[index];
  }

  int size() {
    return size;
  }
}
