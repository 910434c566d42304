package org.mimflow.solver.internal.direct;

/** One cell's square matrix by rows, and the unknowns of those rows. */
public record CellMatrix(int[] unknowns, double[] entries) {
  public static CellMatrix of(int size) {
    return new CellMatrix(new int[size], new double[size * size]);
  }
}
