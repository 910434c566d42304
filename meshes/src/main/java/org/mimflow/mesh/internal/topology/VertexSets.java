package org.mimflow.mesh.internal.topology;

import java.util.Arrays;
import org.mimflow.internal.util.Memory;

/** Numbers sets of up to four vertices in the order they are first seen. */
public final class VertexSets {
  /** The first slots tried depend on the least vertex alone, which keeps neighbours in cache. */
  private static final int LOCAL_PROBES = 8;

  private final int[] slots;
  private int[] keys;
  private final int mostKeys;
  private final double slotsPerVertex;
  private int size;

  public VertexSets(int mostSets, int vertexCount) {
    mostKeys = Memory.length(4.0 * mostSets, "the mesh's topology");
    // Nearly every set is seen twice.
    keys = new int[4 * (int) (0.55 * mostSets)];
    slots = new int[mostSets + mostSets / 2 + LOCAL_PROBES + 1];
    slotsPerVertex = 1.5 * mostSets / vertexCount;
  }

  public int size() {
    return size;
  }

  /** The number of the set of the first {@code count} vertices, which is added if it is new. */
  public int add(int[] vertices, int count) {
    return lookUp(vertices, count, true);
  }

  /** The set's number, or -1. */
  public int find(int[] vertices, int count) {
    return lookUp(vertices, count, false);
  }

  private int lookUp(int[] vertices, int count, boolean add) {
    int p = vertices[0];
    int q = count > 1 ? vertices[1] : Integer.MAX_VALUE;
    int r = count > 2 ? vertices[2] : Integer.MAX_VALUE;
    int s = count > 3 ? vertices[3] : Integer.MAX_VALUE;
    int a = Math.min(Math.min(p, q), Math.min(r, s));
    int d = Math.max(Math.max(p, q), Math.max(r, s));
    int low = Math.max(Math.min(p, q), Math.min(r, s));
    int high = Math.min(Math.max(p, q), Math.max(r, s));
    int b = Math.min(low, high);
    int c = Math.max(low, high);
    int slot = (int) (a * slotsPerVertex);
    for (int probe = 0; ; probe++, slot++) {
      if (probe == LOCAL_PROBES) {
        long mixed = 0;
        for (int vertex : new int[] {a, b, c, d}) {
          mixed = (mixed + vertex) * 0x9E3779B97F4A7C15L;
        }
        slot = (int) ((mixed >>> 24) % slots.length);
      }
      slot = slot == slots.length ? 0 : slot;
      int at = 4 * (slots[slot] - 1);
      if (at < 0) {
        if (!add) {
          return -1;
        }
        keys = 4 * size < keys.length ? keys : Arrays.copyOf(keys, mostKeys);
        keys[4 * size] = a;
        keys[4 * size + 1] = b;
        keys[4 * size + 2] = c;
        keys[4 * size + 3] = d;
        slots[slot] = ++size;
        return size - 1;
      }
      if (keys[at] == a && keys[at + 1] == b && keys[at + 2] == c && keys[at + 3] == d) {
        return at / 4;
      }
    }
  }
}
