package org.mimflow.internal.util;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Maps a file's tags, which may be sparse and in any order, to consecutive indices. */
public final class TagIndex {
  private static final int ALWAYS_DENSE = 1 << 22;

  /** Index plus one. It grows only in step with the count, so a huge tag costs no memory. */
  private int[] dense = new int[16];

  private final Map<Long, Integer> sparse = new HashMap<>();
  private int size;

  /** Gives a new tag the next index. */
  public void add(long tag) {
    size++;
    if (tag >= 0 && tag < Math.min(ALWAYS_DENSE + 8L * size, 1 << 30)) {
      if (tag >= dense.length) {
        dense = Arrays.copyOf(dense, 2 * Integer.highestOneBit((int) tag));
      }
      dense[(int) tag] = size;
    } else {
      sparse.put(tag, size - 1);
    }
  }

  /** The tag's index, or -1. */
  public int find(long tag) {
    if (tag >= 0 && tag < dense.length && dense[(int) tag] > 0) {
      return dense[(int) tag] - 1;
    }
    return sparse.isEmpty() ? -1 : sparse.getOrDefault(tag, -1);
  }

  public int size() {
    return size;
  }
}
