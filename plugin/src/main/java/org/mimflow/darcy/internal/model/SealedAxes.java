package org.mimflow.darcy.internal.model;

import java.util.Map;
import java.util.stream.IntStream;
import org.mimflow.darcy.Permeability;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Hull;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;

/**
 * Lets a zero on the diagonal of a permeability stop the flow along its axis. The mixed method
 * needs the tensor's inverse, so the zero becomes a share of the largest entry that is too small to
 * show.
 */
public final class SealedAxes {
  /** The conductance across the model that is left, against that along it. */
  private static final double LEAK = 1e-11;

  /** Below this share, the tensor of a sloping cell could not be inverted. */
  private static final double LEAST_SHARE = 1e-14;

  private SealedAxes() {}

  /** The share of the largest entry that stands for zero along an axis. */
  public static double share(Mesh mesh, int axis) {
    double[] extents = Vectors.plus(mesh.bounds()[1], -1, mesh.bounds()[0]);
    return Math.max(LEAST_SHARE, LEAK * Math.pow(extents[axis] / Vectors.largest(extents), 2));
  }

  /** The tensor itself, if no axis of it may be sealed. */
  static Permeability opened(Permeability tensor, Mesh mesh) {
    int size = Math.min(tensor.size(), mesh.spaceDimension());
    int[] sealed =
        IntStream.range(0, size).filter(axis -> size > 1 && maySeal(tensor, axis, mesh)).toArray();
    if (sealed.length == 0) {
      return tensor;
    }
    Field[][] rows = new Field[size][size];
    for (int i = 0; i < size * size; i++) {
      rows[i / size][i % size] = tensor.get(i / size, i % size);
    }
    for (int axis : sealed) {
      Map<String, Field> names =
          Map.of(
              "own", tensor.get(axis, axis),
              "next", tensor.get((axis + 1) % size, (axis + 1) % size),
              "last", tensor.get((axis + size - 1) % size, (axis + size - 1) % size),
              "share", Field.constant(share(mesh, axis)));
      rows[axis][axis] =
          Formula.of(tensor.get(axis, axis))
              .replacedBy(Field.parse("if(own == 0, share * max(next, last), own)", names));
    }
    return Permeability.tensor(rows);
  }

  private static boolean maySeal(Permeability tensor, int axis, Mesh mesh) {
    Formula own = Formula.of(tensor.get(axis, axis));
    return IntStream.range(0, tensor.size())
            .allMatch(other -> other == axis || Formula.of(tensor.get(axis, other)).constant() == 0)
        && !own.neverZero()
        && Enclosure.of(own)
                .over(Hull.box(mesh.bounds()[0], mesh.bounds()[1]))[0]
                .values()
                .mignitude()
            == 0;
  }
}
