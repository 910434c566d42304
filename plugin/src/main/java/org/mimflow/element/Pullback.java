package org.mimflow.element;

import java.util.Arrays;
import org.mimflow.internal.poly.Vectors;

/**
 * How a field on a cell relates to its counterpart on the reference cell.
 *
 * <p>The Jacobian J is given by columns: {@code tangents[a]} is the derivative of the cell's map
 * along reference axis a. On a surface in space, det J is the area factor and the inverse is the
 * pseudo-inverse. Scalars are arrays of length 1.
 */
public enum Pullback {
  /** u = û, which keeps point values. */
  COMPOSITION,

  /** u = J^-T û, which keeps integrals along curves. */
  COVARIANT_PIOLA,

  /** u = J û / det J, which keeps flow through surfaces. */
  CONTRAVARIANT_PIOLA,

  /** u = û / det J, which keeps integrals over volumes. */
  DENSITY;

  /** The field on the cell, with as many components as a tangent if it is a vector. */
  public double[] toCell(double[][] tangents, double... reference) {
    double[][] frame = Vectors.frame(tangents);
    double determinant = Vectors.determinant(frame);
    return switch (this) {
      case COMPOSITION -> reference.clone();
      case DENSITY -> Vectors.scaled(1 / determinant, reference);
      case COVARIANT_PIOLA -> combine(Vectors.dual(frame), reference, tangents[0].length);
      case CONTRAVARIANT_PIOLA ->
          combine(frame, Vectors.scaled(1 / determinant, reference), tangents[0].length);
    };
  }

  /** The field on the reference cell. A vector's part normal to a surface is dropped. */
  public double[] toReference(double[][] tangents, double... value) {
    double[][] frame = Vectors.frame(tangents);
    double determinant = Vectors.determinant(frame);
    return switch (this) {
      case COMPOSITION -> value.clone();
      case DENSITY -> Vectors.scaled(determinant, value);
      case COVARIANT_PIOLA -> project(frame, value, tangents.length);
      case CONTRAVARIANT_PIOLA ->
          project(Vectors.dual(frame), Vectors.scaled(determinant, value), tangents.length);
    };
  }

  /**
   * The weight W for which û' W v̂ on the reference cell integrates to the same as u' T v on the
   * cell. For flux and T = K^-1 it is J' K^-1 J / |det J|.
   *
   * @param tensor T by rows: 1 x 1 for a multiple of the identity, and else as wide as a tangent
   */
  public double[][] metric(double[][] tangents, double[][] tensor) {
    int count = this == COMPOSITION || this == DENSITY ? 1 : tangents.length;
    double[][] images = new double[count][];
    for (int a = 0; a < count; a++) {
      double[] unit = new double[count];
      unit[a] = 1;
      images[a] = toCell(tangents, unit);
    }
    double volume = Math.abs(Vectors.determinant(Vectors.frame(tangents)));
    double[][] metric = new double[count][];
    for (int a = 0; a < count; a++) {
      double[] weighted =
          tensor.length == 1
              ? Vectors.scaled(tensor[0][0], images[a])
              : combine(tensor, Arrays.copyOf(images[a], tensor.length), tensor.length);
      metric[a] = Vectors.scaled(volume, project(images, weighted, count));
    }
    return metric;
  }

  private static double[] combine(double[][] vectors, double[] factors, int length) {
    double[] sum = new double[length];
    for (int a = 0; a < factors.length; a++) {
      sum = Vectors.plus(sum, factors[a], vectors[a]);
    }
    return sum;
  }

  private static double[] project(double[][] vectors, double[] value, int count) {
    double[] parts = new double[count];
    for (int a = 0; a < count; a++) {
      parts[a] = Vectors.dot(vectors[a], value);
    }
    return parts;
  }
}
