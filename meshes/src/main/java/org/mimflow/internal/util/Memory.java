package org.mimflow.internal.util;

import java.util.function.Supplier;
import org.mimflow.ResourceException;

/** Refuses work that cannot fit before it starts. */
public final class Memory {
  private Memory() {}

  /** Throws unless the heap can hold {@code bytes}. */
  public static void require(double bytes, String work) {
    require(bytes, work, "lower the order or the refinement, or use a larger machine");
  }

  /** The same, for work that has another cure. */
  public static void require(double bytes, String work, String cure) {
    double heap = (double) Runtime.getRuntime().maxMemory();
    if (bytes > heap) {
      throw new ResourceException(
          work
              + " needs about "
              + gigabytes(bytes)
              + " of memory, and "
              + gigabytes(heap)
              + " is available; "
              + cure);
    }
  }

  /** The length of an array, if Java can index it. */
  public static int length(double entries, String work) {
    if (entries > Integer.MAX_VALUE - 16) {
      throw new ResourceException(
          work
              + " needs "
              + Words.number(entries, 3)
              + " numbers in one block of memory, and 2^31 is the most; lower the order or the refinement");
    }
    return (int) entries;
  }

  /** Does work whose size is not known beforehand, and names it if the heap runs out. */
  public static <T> T during(String work, String cure, Supplier<T> task) {
    try {
      return task.get();
    } catch (OutOfMemoryError exhausted) {
      throw new ResourceException(
          "the "
              + gigabytes((double) Runtime.getRuntime().maxMemory())
              + " of memory ran out in "
              + work
              + "; "
              + cure);
    }
  }

  /** What to say when the heap has run out all the same. */
  public static String exhausted() {
    return "the "
        + gigabytes((double) Runtime.getRuntime().maxMemory())
        + " of memory ran out; lower the order or the refinement, or use a larger machine";
  }

  private static String gigabytes(double bytes) {
    return Words.number(bytes / 1e9, 3) + " GB";
  }
}
