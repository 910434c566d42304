package org.mimflow.internal.poly;

/** Tensor-product arrays. Throughout mimflow the first axis runs fastest. */
public final class Tensors {
  private Tensors() {}

  public static int power(int base, int exponent) {
    int result = 1;
    for (int i = 0; i < exponent; i++) {
      result = Math.multiplyExact(result, base);
    }
    return result;
  }

  /** The index along one axis of an entry in a tensor with equal extents. */
  public static int digit(int index, int extent, int axis) {
    return index / power(extent, axis) % extent;
  }

  public static int[] digits(int index, int extent, int dimension) {
    int[] digits = new int[dimension];
    for (int axis = 0; axis < dimension; axis++, index /= extent) {
      digits[axis] = index % extent;
    }
    return digits;
  }

  /** The inverse of {@link #digits}. */
  public static int index(int[] digits, int extent) {
    int index = 0;
    for (int axis = digits.length - 1; axis >= 0; axis--) {
      index = index * extent + digits[axis];
    }
    return index;
  }

  /** One point of the grid that has the given coordinates along every axis. */
  public static double[] gridPoint(double[] coordinates, int dimension, int index) {
    double[] point = new double[dimension];
    for (int axis = 0; axis < dimension; axis++, index /= coordinates.length) {
      point[axis] = coordinates[index % coordinates.length];
    }
    return point;
  }

  /** All products of one entry from each factor. */
  public static double[] outer(double[]... factors) {
    double[] product = {1};
    for (double[] factor : factors) {
      double[] next = new double[product.length * factor.length];
      for (int j = 0; j < factor.length; j++) {
        for (int i = 0; i < product.length; i++) {
          next[j * product.length + i] = product[i] * factor[j];
        }
      }
      product = next;
    }
    return product;
  }

  /** Applies one table along each axis of a tensor whose entries are {@code width} numbers. */
  public static double[] apply(Table[] tables, double[] tensor, int width) {
    int inner = width;
    for (Table table : tables) {
      int outer = tensor.length / (inner * table.columns());
      double[] next = new double[outer * table.rows() * inner];
      table.apply(tensor, 0, next, 0, outer, inner);
      tensor = next;
      inner *= table.rows();
    }
    return tensor;
  }
}
