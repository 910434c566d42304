package org.mimflow.field.internal;

import java.util.List;
import java.util.Optional;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** A field read from data, which is NaN where the data do not reach. */
public interface Tabulated extends Field {
  /** Why there is no value at a point, and the cure. */
  String whyUndefined(double x, double y, double z);

  /** The values within a hull, as far as the data reach. */
  Range over(Hull hull);

  /** Whether those are all one. */
  default boolean isLevelOver(Hull hull) {
    return over(hull).values().width() == 0;
  }

  /** If the data have gaps: a field that is 0 in those, 1 elsewhere, and NaN beyond the data. */
  default Optional<Tabulated> presence() {
    return Optional.empty();
  }

  /**
   * Lets go of the values that are far from all of some boxes, each of which is its lowest and its
   * highest corner. Ranges still hold anywhere, but values may no longer be asked for there. No
   * thread may be reading.
   */
  default void keepNear(List<double[][]> boxes) {}

  /** Whether {@link #ofElement} serves on this mesh, which saves a search. */
  default boolean isByElementOf(Mesh mesh) {
    return false;
  }

  /** The value on the element with this tag. */
  default double ofElement(long tag) {
    return Double.NaN;
  }
}
