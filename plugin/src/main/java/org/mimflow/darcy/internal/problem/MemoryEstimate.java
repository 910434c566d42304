package org.mimflow.darcy.internal.problem;

import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** Estimates the memory of a solve from its sizes alone. */
public final class MemoryEstimate {
  private MemoryEstimate() {}

  /** The bytes that all threads need to eliminate one cell each. */
  public static double workspace(int dimension, int order) {
    double size = dimension * Math.pow(order, dimension - 1) * (order + 1);
    return size * size * (6 + 6 * Parallel.threads());
  }

  public static double bytes(double cells, int dimension, int order) {
    double faceRows = 2 * dimension * Math.pow(order, dimension - 1);
    double matrix = (faceRows + 1) * (faceRows + 2) / 2;
    double weights = dimension * (dimension + 1) / 2.0 * Math.pow(order + 1, dimension);
    double vectors = 8 * faceRows + (2 * dimension + 2) * Math.pow(order, dimension);
    double coarse = dimension == 2 ? 100 : 60;
    return cells * 8 * (matrix + (order > 1 ? weights : 0) + vectors + coarse)
        + workspace(dimension, order);
  }

  public static void require(double cells, int dimension, int order) {
    Memory.require(
        bytes(cells, dimension, order),
        "order " + order + " on " + Words.number(cells, 9) + " cells");
  }
}
